package prbs

import (
	"math/rand/v2"
	"testing"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func TestPeriodsAreMaximal(t *testing.T) {
	for _, order := range []int{7, 9, 11, 13, 15, 23} {
		for _, p := range []Polynomial{Standard(order), Standard(order).Reciprocal()} {
			g, steps := p.From(1), 1
			for g.Next(); g.state != 1; g.Next() {
				steps++
			}
			if steps != p.Period() {
				t.Errorf("%v repeats after %d bits, want %d", p, steps, p.Period())
			}
		}
	}
}

func TestPRBS7StartsAsPublished(t *testing.T) {
	g := Standard(7).From(0x7F)
	for n, want := range "11111110000001000001100001010001111001" {
		if got := g.Next(); rune('0'+got) != want {
			t.Fatalf("bit %d is %d", n, got)
		}
	}
}

func TestRewindUndoesNext(t *testing.T) {
	for _, order := range Orders() {
		g := Standard(order).From(0x55)
		for range 1000 {
			g.Next()
		}
		if g.Rewind(1000); g.state != 0x55 {
			t.Errorf("order %d came back to %#x", order, g.state)
		}
	}
}

func TestRecover(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	p := Standard(31)
	for _, stride := range []int{1, 2, 4} {
		sent := p.From(rng.Uint32N(1<<31-1) + 1)
		y, noise, g := make([]complex128, 1<<14), make([]complex128, 1<<14), sent
		for n := range y {
			// One bit in four has the wrong sign.
			noise[n] = complex(0, 1.5*rng.NormFloat64())
			y[n] = noise[n] + complex(0, 2*float64(g.Next())-1)
			for range stride - 1 {
				g.Next()
			}
		}
		if got, ok := p.Recover(y, stride); !ok || got != sent {
			t.Errorf("stride %d: got %+v, %t, want %+v", stride, got, ok, sent)
		}
		if _, ok := p.Recover(noise, stride); ok {
			t.Errorf("stride %d: found a sequence in noise", stride)
		}
	}
}

func TestRecoverBreaksATieBetweenCopies(t *testing.T) {
	p := Standard(31)
	for seed := range uint32(10) {
		g, x := p.From(0x1234567*(seed+1)), make([]complex128, 3000)
		for n := range x {
			x[n] = complex(2*float64(g.Next())-1, 0)
		}
		if _, ok := p.Recover(cvec.Convolve(x, []complex128{1, 1, -1, -1}), 1); !ok {
			t.Errorf("seed %d: nothing was found", seed)
		}
	}
}
