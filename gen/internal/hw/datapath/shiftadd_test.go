package datapath

import (
	"math/rand/v2"
	"testing"
)

func TestAdderGraphMakesEveryConstant(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		constants := make([]int64, 1+r.IntN(40))
		reach, separate := int64(2)<<r.IntN(22), 0
		for i := range constants {
			constants[i] = r.Int64N(2*reach) - reach
			separate += max(len(signedDigits(constants[i]))-1, 0)
		}
		g := newAdderGraph(constants)
		made := map[int64]bool{1: true}
		for _, odd := range g.order[1:] {
			step := g.recipes[odd]
			a, b := step.a.odd<<step.a.shift, step.b.odd<<step.b.shift
			if step.subtract {
				b = -b
			}
			if !made[step.a.odd] || !made[step.b.odd] || a+b != odd || made[odd] {
				t.Fatalf("%v: %d is made as %+v", constants, odd, step)
			}
			made[odd] = true
		}
		for _, k := range constants {
			if k != 0 && !made[factor(max(k, -k)).odd] {
				t.Fatalf("%v: %d is not made", constants, k)
			}
		}
		if g.adders() > separate {
			t.Fatalf("%v: %d adders, and %d without sharing", constants, g.adders(), separate)
		}
	}
}

func TestAdderGraphSharesTerms(t *testing.T) {
	for _, c := range []struct {
		constants []int64
		adders    int
	}{
		{[]int64{0, 1, -128, 64}, 0},
		{[]int64{3, -6, 12, -3}, 1},
		{[]int64{45}, 2},        // 3·15, where signed digits take 3
		{[]int64{7, 29, 57}, 3}, // 4·7 + 1 and 8·7 + 1
	} {
		if got := newAdderGraph(c.constants).adders(); got != c.adders {
			t.Errorf("%v takes %d adders, want %d", c.constants, got, c.adders)
		}
	}
}
