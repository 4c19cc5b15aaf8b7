package link

import (
	"math"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

// displacement is Channel.Displacement as a Chebyshev series, Σ filters[p]·Tₚ(t).
// t is the transition's normal value over reach, clamped to ±1. Jitter then takes
// a few filters instead of a new shape for each transition.
type displacement struct {
	filters [][]complex128
	reach   float64
}

// expandDisplacement returns nil where transitions are too sharp for a short series.
func expandDisplacement(ch channel.Channel) *displacement {
	const (
		nodes, mostTerms = 48, 40
		// The channel clamps a shift to half a symbol, and no normal value reaches 10.
		halfSymbol, largestNormal = 0.5, 10
		// negligible is relative to the change that the largest shift makes.
		negligible = 1e-6
	)
	d := &displacement{filters: make([][]complex128, nodes), reach: min(halfSymbol/ch.Jitter.Sigma, largestNormal)}
	for p := range d.filters {
		d.filters[p] = make([]complex128, len(ch.Taps))
	}
	change, peak := make([]float64, len(ch.Taps)), 0.0
	for node := range nodes {
		angle := math.Pi * (float64(node) + 0.5) / nodes
		ch.Displacement(change, d.reach*math.Cos(angle))
		for p, filter := range d.filters {
			weight := math.Cos(float64(p)*angle) * min(float64(p)+1, 2) / nodes
			for k, v := range change {
				filter[k] += complex(weight*v, 0)
				peak = max(peak, math.Abs(v))
			}
		}
	}
	terms := 0
	for p, filter := range d.filters {
		for k, tap := range filter {
			if math.Abs(real(tap)) < negligible*peak {
				filter[k] = 0
			} else {
				terms = p + 1
			}
		}
	}
	if terms > mostTerms {
		return nil
	}
	d.filters = d.filters[:terms]
	return d
}

// moveTransitionsFast is moveTransitions through the series.
func (l *Link) moveTransitionsFast(f *Frame, noise *vector.Noise) {
	rate, samples := l.channel.SamplesPerSymbol(), planar.Sequence{I: f.I, Q: f.Q}
	f.shifts = planar.Resize(f.shifts, len(f.Symbols))
	noise.Fill(f.shifts)
	// term holds each transition's height times Tₚ(t), and older that of p − 1.
	term, older := &f.scratch, &f.white
	term.Fill(len(f.I), l.pairs, 0)
	older.Fill(len(f.I), l.pairs, 0)
	for m := 1; m < len(f.Symbols); m++ {
		f.shifts[m] = min(max(f.shifts[m]/l.displacement.reach, -1), 1)
		height := l.levels[f.Symbols[m]] - l.levels[f.Symbols[m-1]]
		// T₋₁ = T₁ starts the recurrence.
		term.I[m*rate], older.I[m*rate] = real(height)/2, real(height)/2*f.shifts[m]
		if l.pairs {
			term.Q[m*rate], older.Q[m*rate] = imag(height)/2, imag(height)/2*f.shifts[m]
		}
	}
	for _, filter := range l.displacement.filters {
		samples.AddFiltered(*term, filter)
		for axis, next := range older.Axes() {
			current := term.Axes()[axis]
			for m, t := range f.shifts {
				next[m*rate] = float64(2*t*current[m*rate]) - next[m*rate]
			}
		}
		term, older = older, term
	}
}
