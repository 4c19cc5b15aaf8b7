package datapath

import "github.com/cse-gen/cse-gen/quant"

// Widths are the bounds of package quant that apply to a core, and the signed
// widths at which wrap-around values therefore compare exactly.
type Widths struct {
	// Spread bounds the difference of two path metrics, and Gap that of two
	// candidates that meet in one state.
	Spread, Gap int64
	// Best is for the search for the best state, Step for one step of the
	// trellis, and Loop for the path metric registers and the look-ahead.
	Best, Step, Loop int
	// Dropped is the low bits in which no two costs differ. The core leaves them
	// out, and so do the bounds and widths here.
	Dropped int
}

func (c *Core) widths() Widths {
	d := c.Detector
	spread, gap, lookAheadGap := d.Ranges.Spread, d.Ranges.Gap, d.LookAheadGap
	if c.Loadable() {
		r := d.LoadableRanges(c.Taps)
		spread, gap, lookAheadGap = r.Spread, r.Gap, func() int64 { return r.LookAheadGap }
	}
	dropped := c.commonZeros()
	spread, gap = spread>>dropped, gap>>dropped
	w := Widths{Dropped: dropped, Spread: spread, Gap: gap, Best: signedBits(spread), Step: signedBits(max(spread, gap))}
	if w.Loop = w.Step; c.looksAhead() {
		w.Loop = max(w.Step, signedBits(lookAheadGap()))
	}
	return w
}

func signedBits(bound int64) int { return quant.Interval{Max: max(bound, 1)}.Bits() }
