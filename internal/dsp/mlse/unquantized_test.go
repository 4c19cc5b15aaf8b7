package mlse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Scaled to integers, a search decides as it does in floats, at any signal level.
func TestUnquantizedDecidersEqualTheSearchInFloats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for round := range 42 {
		s, level := signal.All()[round%len(signal.All())], math.Pow(10, float64(random.IntN(13)-6))
		e := Equalizer{Taps: []complex128{1}, Rate: 1, Complex: s.Complex()}
		normal := func() complex128 {
			return complex(level*random.NormFloat64(), level*random.NormFloat64()*float64(e.axes()-1))
		}
		var z planar.Sequence
		z.Resize(FloatDepth+1+random.IntN(1500), e.Complex)
		for _, values := range z.Axes() {
			for n := range values {
				values[n] = 2 * real(normal())
			}
		}
		check := func(kind string, decide Decider, search *SurvivorSearch[float64]) {
			want := search.Run(t.Context(), Points(nil, z, func(v float64) float64 { return v }))
			vector.EachKernel(func() {
				if !slices.Equal(decide(t.Context(), z.I, z.Q), want) {
					t.Fatalf("round %d, %s, %s with %s: the decisions differ", round, s, kind, vector.Kernel())
				}
			})
		}

		taps, energy := []complex128{normal(), normal(), normal(), normal(), normal()}, 0.1*level*level
		short := taps[:2-s.Size()/16]
		check("a table", NewFloatDecider(e, NewTable(s, short, false, energy)),
			NewFeedbackSearch(trellis.Full(s, len(short)-1), FloatDepth, FloatTarget(s, short, energy)))
		graph, depth, target := randomTrellis(t, random, s), random.IntN(70), FloatTarget(s, taps, energy)
		check("feedback", NewFeedbackDecider(e, graph, depth, target), NewFeedbackSearch(graph, depth, target))
		if s.Complex() {
			continue
		}
		p := Patterns[float64]{Length: 3}
		for range s.Size() * s.Size() * s.Size() {
			p.Filters = append(p.Filters, []float64{random.Float64() / level, random.NormFloat64() / level})
			p.Means, p.Offsets = append(p.Means, random.NormFloat64()), append(p.Offsets, random.NormFloat64())
		}
		check("patterns", NewPatternDecider(e, graph, depth, p), NewPatternSearch(graph, depth, p))
	}
}
