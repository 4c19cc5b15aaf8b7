package stress

import (
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/quant"
)

// window follows the filter's last few outputs while single codes change.
type window struct {
	d *quant.Detector
	// codes is just long enough to fill the filter for the first output.
	codes []int16
	// sums holds each output before the shift, rounding constant included.
	sums []quant.Int
}

// windowSymbols returns the symbol periods that so many outputs depend on.
func windowSymbols(d *quant.Detector, outputs int) int { return span(d) + outputs - 1 }

// newWindow watches the last outputs of codes, and changes codes in place.
func newWindow(d *quant.Detector, codes []int16, outputs int) *window {
	w := &window{d: d, codes: codes[len(codes)-windowSymbols(d, outputs)*d.CodesPerSymbol():], sums: make([]quant.Int, outputs)}
	for n := range w.sums {
		w.sums[n] = quant.Int{Re: d.Bias.Re + d.Half(), Im: d.Bias.Im + d.Half()}
	}
	for i, code := range w.codes {
		w.codes[i] = 0
		w.set(i, int64(code))
	}
	return w
}

func (w *window) set(i int, code int64) {
	d, change := w.d, code-int64(w.codes[i])
	w.codes[i] = int16(code)
	k := span(d)*d.Oversampling - 1 - i/d.Axes()
	quadrature := i%d.Axes() == 1
	for n := 0; n < len(w.sums) && k < len(d.Taps); n, k = n+1, k+d.Oversampling {
		if k < 0 {
			continue
		}
		gain := d.Taps[k]
		if quadrature {
			gain = quant.Int{Re: -gain.Im, Im: gain.Re}
		}
		w.sums[n].Re += gain.Re * change
		w.sums[n].Im += gain.Im * change
	}
}

// output returns z at position n of the window.
func (w *window) output(n int) quant.Int {
	z, shift := w.d.Ranges.Sample, w.d.Shift&63
	out := quant.Int{Re: min(max(w.sums[n].Re>>shift, z.Min), z.Max)}
	if w.d.Complex {
		out.Im = min(max(w.sums[n].Im>>shift, z.Min), z.Max)
	}
	return out
}

// descend changes up to three codes at a time and keeps each change that does
// not raise the score. It stops at a score of 0, and returns the last score.
func (w *window) descend(r *rand.Rand, tries int, propose func(code int64) int64, score func() int64) int64 {
	least := score()
	for ; tries > 0 && least != 0; tries-- {
		var places [3]int
		var before [3]int64
		changes := 1 + r.IntN(len(places))
		for c := range changes {
			places[c] = r.IntN(len(w.codes))
			before[c] = int64(w.codes[places[c]])
			w.set(places[c], min(max(propose(before[c]), w.d.Ranges.Code.Min), w.d.Ranges.Code.Max))
		}
		if now := score(); now <= least {
			least = now
			continue
		}
		for c := changes - 1; c >= 0; c-- {
			w.set(places[c], before[c])
		}
	}
	return least
}

// nudge returns a proposal that moves a code by a step of any order of
// magnitude up to an eighth of the range.
func nudge(d *quant.Detector, r *rand.Rand) func(code int64) int64 {
	return func(code int64) int64 {
		step := 1 + r.Int64N(1<<r.IntN(max(d.InputBits-2, 1)))
		return code + step*int64(2*r.IntN(2)-1)
	}
}

func abs(v int64) int64 { return max(v, -v) }
