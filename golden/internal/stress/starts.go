package stress

import (
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// Starts returns short frames whose first decisions depend on what a reset gives
// a detector with feedback. It plants each wrongStart, and keeps the frames that
// expose a new one. It stops after about that many branch costs.
func Starts(d *quant.Detector, r *rand.Rand, work int) (frames [][]int16) {
	if !d.Feedback() {
		return nil
	}
	// A core without a flush gives only the decisions before the last Depth.
	const decisions = 8
	s := newStart(d, d.Depth+decisions)
	for hidden := s.faults(); len(hidden) > 0 && s.work < work; {
		codes := s.propose(r, frames)
		s.record(codes)
		before := len(hidden)
		if hidden = slices.DeleteFunc(hidden, func(w wrongStart) bool { return s.work < work && s.exposes(w) }); len(hidden) < before {
			frames = append(frames, codes)
		}
	}
	return frames
}

// wrongStart is a fault in what one state starts with. Either its survivor has
// another symbol at one age, or the feedback that it has summed for an early step is off.
type wrongStart struct {
	state int
	// flip is added to the symbol of that age, modulo their number.
	age, flip int
	// offset is added at that step to the feedback of each path from the state.
	step   int
	offset quant.Int
}

// A core is taken to sum its feedback one step ahead for so many taps, and no more steps than these.
const summedTaps, summedSteps = 4, 8

func (s *start) faults() (all []wrongStart) {
	d := s.d
	for age := d.Trellis().KnownAges(); age < d.History(); age++ {
		for state := range d.States() {
			for flip := 1; flip < d.Symbols(); flip *= 2 {
				all = append(all, wrongStart{state: state, age: age, flip: flip})
			}
		}
	}
	for step := range min((len(s.shares)+summedTaps-2)/summedTaps, summedSteps) {
		var span int64 // of the feedback that the symbols of the reset can give at this step
		for _, shares := range s.shares[step+1:] {
			span += 2 * (abs(shares[0].Re) + abs(shares[0].Im))
		}
		for size := int64(1); size <= span; size *= 2 {
			for _, offset := range []quant.Int{{Re: size}, {Re: -size}, {Im: size}, {Im: -size}}[:2*d.Axes()] {
				for state := range d.States() {
					all = append(all, wrongStart{state: state, step: step, offset: offset})
				}
			}
		}
	}
	return all
}

// propose returns fresh codes, or a kept frame with a few codes changed. A fault
// shows only where its state survives and an error spreads, and such frames lie close together.
func (s *start) propose(r *rand.Rand, kept [][]int16) []int16 {
	d, codes := s.d, noise(s.d, r, s.length)
	if r.IntN(4) == 0 {
		codes = Extremes(d, r, s.length)
	}
	if len(kept) == 0 || r.IntN(3) == 0 {
		return codes
	}
	near, move := slices.Clone(kept[r.IntN(len(kept))]), nudge(d, r)
	for range 1 + r.IntN(3) {
		i := r.IntN(len(near))
		near[i] = int16(min(max(move(int64(near[i])), d.Ranges.Code.Min), d.Ranges.Code.Max))
	}
	return near
}
