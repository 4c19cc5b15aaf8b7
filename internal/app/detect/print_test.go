package detect

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestPrinterWritesOneIndexALine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var got, want strings.Builder
	sink := Printer(&got, false)
	for round := range 200 {
		decisions := make([]uint8, random.IntN(40))
		for n := range decisions {
			decisions[n] = uint8(random.IntN([]int{2, 8, 9, 16}[round%4]))
			fmt.Fprintln(&want, decisions[n])
		}
		if err := sink(decisions, nil); err != nil || got.String() != want.String() {
			t.Fatalf("the lines of %v are wrong: %v", decisions, err)
		}
	}
}
