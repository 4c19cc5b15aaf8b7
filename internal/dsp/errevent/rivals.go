package errevent

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// openRivals are taken of each of openLengths lengths beyond the depth.
	openRivals, openLengths = 24, 6
	// rivalRange is how many nats below the likeliest rival the others may lie.
	rivalRange = 12
)

// Rival is one rotation of an event that starts at time 0. With x the sent symbols
// and w the noise in z, its cost less the sent path's is
//
//	Constant + 2·Re Σ conj(ISI[i])·x[First+i] − 2·Re Σ conj(Weights[n])·w[n].
type Rival struct {
	// Errors is the rival less the sent sequence.
	Errors, ISI, Weights []complex128
	First                int
	Constant             float64
	// Log is the log of the rate of the errors that it makes.
	Log float64
	// Steepness is the s for which odds of exp(−s·gap) bring the mean gap to 0.
	Steepness float64
}

// Rivals returns the paths that make most errors at a traceback depth, likeliest
// first: the events of a Forecast, and those that lead the trellis while they are
// still open.
func (v *View) Rivals(depth int) []Rival {
	var rivals []Rival
	for _, term := range v.Forecast().Terms {
		rivals = append(rivals, v.rotations(term.Event, false)...)
	}
	b := v.newBeam(depth+openLengths, v.openLikelihood)
	b.open = true
	for length := 1; v.ages() > 0 && length <= depth+openLengths && b.grow(); length++ {
		for _, p := range b.prefixes[:min(len(b.prefixes), openRivals)] {
			if length > depth && p.differences[length-1-depth] != 0 {
				rivals = append(rivals, v.rotations(v.link.Alphabet.event(p.differences), true)...)
			}
		}
	}
	var leading []Rival
	for _, i := range highest(len(rivals), len(rivals), func(i int) float64 { return coarse(rivals[i].Log) }) {
		leading = append(leading, rivals[i])
	}
	floor := leading[0].Log - rivalRange
	return slices.DeleteFunc(leading, func(r Rival) bool { return r.Log < floor })
}

// SingleErrors returns the rivals that mistake one symbol for its neighbour,
// however unlikely noise makes them.
func (v *View) SingleErrors() []Rival { return v.rotations(v.link.Alphabet.SingleError(), false) }

func (v *View) rotations(e Event, open bool) (rivals []Rival) {
	t, turns := v.expand(e, open), v.link.Alphabet.turns
	log, steepness := v.saddle(e, t)
	if log += e.logWeight - math.Log(float64(turns)); open {
		log -= math.Log(e.Wrong)
	}
	constant := t.Mean
	for i, difference := range e.Errors {
		constant += cvec.Dot(t.residualISI[i-t.first], difference)
	}
	for turn := range turns {
		turned := func(values []complex128) []complex128 {
			return cvec.Convolve(values, []complex128{cmplx.Rect(1, 2*math.Pi*float64(turn)/float64(turns))})
		}
		rivals = append(rivals, Rival{turned(e.Errors), turned(t.residualISI), turned(t.weights), t.first, constant, log, steepness})
	}
	return rivals
}
