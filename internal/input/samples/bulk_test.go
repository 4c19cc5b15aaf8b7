package samples

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBulkReadingEqualsReadingByRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 60 {
		values := make([]float32, 3000+random.IntN(20_000))
		for i := range values {
			values[i] = float32(random.NormFloat64())
		}
		switch round % 5 {
		case 1:
			values[2100+random.IntN(800)] = float32(math.Inf(1))
		case 2:
			values[2100+random.IntN(800)] = float32(math.NaN())
		case 3:
			values = append(values, slices.Repeat([]float32{float32(math.NaN())}, 1+random.IntN(6))...)
		}
		data, _ := binary.Append(nil, binary.LittleEndian, values)
		o := Options{Format: []string{"float32", "int16", "int8", "complex64"}[round%4], Complex: round%3 == 0 || round%4 == 3}
		read := func(bulk bool) (all []float64, outcome string) {
			r, err := NewReader(bytes.NewReader(data), "x", o)
			if err != nil {
				t.Fatal(err)
			}
			if !bulk {
				r.source.table = struct{ table }{r.source.table}
			}
			for {
				dst := make([]float64, 1+random.IntN(5000))
				n, err := r.Read(dst)
				if all = append(all, dst[:n]...); err != nil {
					return all, fmt.Sprint(err, r.Notes())
				}
			}
		}
		got, gotOutcome := read(true)
		want, wantOutcome := read(false)
		if !slices.Equal(got, want) || gotOutcome != wantOutcome {
			t.Fatalf("%+v: %d values and %s, want %d and %s", o, len(got), gotOutcome, len(want), wantOutcome)
		}
		if o.Format == "float32" && got[2000] != float64(values[2000]) || o.Format == "int8" && got[2001] != float64(int8(data[2001])) ||
			o.Format == "int16" && got[2003] != float64(int16(binary.LittleEndian.Uint16(data[4006:]))) {
			t.Fatalf("%s is decoded wrongly", o.Format)
		}
	}
}
