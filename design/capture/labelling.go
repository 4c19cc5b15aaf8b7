package capture

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// clearGain is the least N·ln(σ²/σ'²), twice the log-likelihood ratio over N
	// symbols, for which a labelling replaces a more usual one.
	clearGain = 12
	// symbolsPerLabel is the least data from which levels are estimated.
	symbolsPerLabel = 8
	// levelRounds is how often taps and levels are fitted in turn.
	levelRounds = 3
)

// labelling says which symbol each label stands for.
type labelling struct {
	signal signal.Signal
	// symbol is indexed by the label. A group of bits has its first bit lowest.
	symbol []uint8
	// mirrored is set for the conjugate of a usual labelling.
	mirrored bool
	// precoded is set where the labels are the output of a precoder, and so indices.
	precoded bool
	how      []string
}

// levels is indexed by the label.
func (l labelling) levels() []complex128 {
	return levelsOf(l.symbol, l.signal.Levels()).part(0, len(l.symbol))
}

// spelled names the labelling and gives its table.
func (l labelling) spelled(name string) labelling {
	list := func(v []uint8) string { return strings.Trim(fmt.Sprintf("%d", v), "[]") }
	l.how = []string{fmt.Sprintf("%s, where the labels %s are the symbol indices %s", name, list(natural(l.signal).symbol), list(l.symbol))}
	return l
}

func natural(sig signal.Signal) labelling {
	l := labelling{signal: sig}
	for index := range sig.Size() {
		l.symbol = append(l.symbol, uint8(index))
	}
	return l
}

// code is a convention for the bits of a label.
type code struct{ binary, reversed, inverted bool }

func (c code) labelling(sig signal.Signal) labelling {
	l := natural(sig)
	for index := range l.symbol {
		label := sig.Label(index)
		if c.binary {
			label = index
		}
		if c.reversed {
			label = int(bits.Reverse8(uint8(label)) >> (8 - sig.Bits()))
		}
		if c.inverted {
			label ^= sig.Size() - 1
		}
		l.symbol[label] = uint8(index)
	}
	l.how = []string{"Gray code", "least significant bit first"}
	if c.binary {
		l.how[0] = "plain binary code"
	}
	if c.reversed {
		l.how[1] = "most significant bit first"
	}
	if c.inverted {
		l.how = append(l.how, "inverted bits")
	}
	return l
}

// labellings lists the conventions in use, the tool's own first, and then the
// mirror image of each.
func (p Pattern) labellings() (all []labelling) {
	sig := p.Signal
	switch {
	case sig.Bits() < 2:
		return []labelling{natural(sig)}
	case len(p.Symbols) > 0:
		all = []labelling{
			natural(sig),
			code{}.labelling(sig).spelled("Gray code"),
			code{reversed: true}.labelling(sig).spelled("Gray code with its bits reversed"),
			code{binary: true, reversed: true}.labelling(sig).spelled("binary code with its bits reversed"),
		}
	default:
		for variant := range 8 {
			if c := (code{reversed: variant&1 != 0, binary: variant&2 != 0, inverted: variant&4 != 0}); !c.inverted || p.PRBS != 0 {
				all = append(all, c.labelling(sig))
			}
		}
	}
	if !sig.Complex() {
		return all
	}
	for _, l := range slices.Clone(all) {
		points := l.levels()
		for k := range points {
			points[k] = cmplx.Conj(points[k])
		}
		all = append(all, labelling{signal: sig, symbol: nearestSymbols(points, sig), mirrored: true})
	}
	return all
}

// nearestSymbols returns the index of the level nearest to each point.
func nearestSymbols(points []complex128, sig signal.Signal) []uint8 {
	levels, symbols := sig.Levels(), make([]uint8, len(points))
	for k, point := range points {
		for index, level := range levels {
			if cvec.Power(point-level) < cvec.Power(point-levels[symbols[k]]) {
				symbols[k] = uint8(index)
			}
		}
	}
	return symbols
}

// bestLabelling returns the labelling that leaves the least noise: the one that
// the search matched, a usual one, or the one that the samples themselves show.
func (o *overlap) bestLabelling(matched labelling, usual []labelling) labelling {
	if matched.signal.Size() == 2 || matched.precoded {
		return matched
	}
	candidates := slices.Clone(usual)
	if !matched.mirrored {
		candidates = slices.Insert(candidates, 0, matched)
	}
	if estimated, ok := o.estimateLabelling(matched); ok {
		candidates = append(candidates, estimated)
	}
	best, least := matched, math.Inf(1)
	for _, l := range candidates {
		if _, noise := o.fit(o.symbolColumns(l.levels())); float64(o.independentRows())*math.Log(least/noise) > clearGain {
			best, least = l, noise
		}
	}
	return best
}

// estimateLabelling finds each label's level, and takes the nearest symbol for
// it. Samples cannot show a turn of the whole alphabet, so of the turns that fit
// it takes the one whose gain is nearest to positive.
func (o *overlap) estimateLabelling(start labelling) (best labelling, ok bool) {
	sig := start.signal
	if o.independentRows() < symbolsPerLabel*sig.Size() {
		return labelling{}, false
	}
	points, levels := o.estimateLevels(start.levels()), sig.Levels()
	outermost, radius := points[cmplxs.MaxAbsIdx(points)], cmplx.Abs(levels[0])
	most := math.Inf(-1)
	for _, level := range levels {
		if cmplx.Abs(level) < 0.99*radius {
			continue
		}
		l := labelling{signal: sig, symbol: nearestSymbols(cmplxs.ScaleTo(make([]complex128, len(points)), level/outermost, points), sig)}
		if len(slices.Compact(slices.Sorted(slices.Values(l.symbol)))) < len(levels) {
			continue
		}
		if upright := real(o.gain(l.levels())); upright > most {
			best, most, ok = l.spelled("a code found from the samples"), upright, true
		}
	}
	return best, ok
}

// estimateLevels minimizes Σ |y[n] − Σ h[k]·level[label[n−k]]|² over the taps h
// and the levels in turn. The result has zero mean, and any scale and phase.
func (o *overlap) estimateLevels(levels []complex128) []complex128 {
	for range levelRounds {
		taps, _ := o.fit(o.symbolColumns(levels))
		columns := make([][]complex128, len(levels))
		for label := range columns {
			columns[label] = make([]complex128, len(o.rows))
		}
		for i, n := range o.rows {
			for k, h := range taps {
				columns[o.labels[n+shortBefore-k]][i] += h
			}
		}
		// The columns sum to a constant, which the DC level absorbs, so label 0 is held at zero.
		others, _ := o.fit(columns[1:])
		levels = centre(append([]complex128{0}, others...))
	}
	return levels
}
