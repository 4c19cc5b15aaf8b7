package numtext

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestLeadingNumberIsThatOfStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := []string{"", "-", ".", "+.5", "5.", "-0", "1e", "1e+", "1e999", "e5", "0000000000000000001", "99999999999999999999"}
	for range 20000 {
		v := random.NormFloat64() * math.Pow10(random.IntN(20)-8)
		texts = append(texts, strconv.FormatFloat(v, "ffeE"[random.IntN(4)], random.IntN(18), 64))
	}
	for _, text := range texts {
		want, err := strconv.ParseFloat(text, 64)
		got, length, _ := leadingNumber([]byte(text + ";1"))
		if err != nil && length != 0 || err == nil && (length != len(text) || math.Float64bits(got) != math.Float64bits(want)) {
			t.Errorf("%q: got %v of length %d, want %v, %v", text, got, length, want, err)
		}
	}
}
