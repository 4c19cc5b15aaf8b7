package quant_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// drawRun draws a detector with any features, and codes with samples that give them.
func drawRun(t *rapid.T) (d *quant.Detector, codes []int16, values []float64, random *rand.Rand) {
	random = rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "run"), rapid.Uint64().Draw(t, "run stream")))
	var limits fixture.Limits
	if random.IntN(4) > 0 {
		limits.Features = fixture.AllFeatures
	}
	d = fixture.AnyTable(t, fixture.Detector(t, limits))
	codes = fixture.WildInput(t, d, 1+random.IntN([]int{12, 200, 1500, 3000}[random.IntN(4)]))
	for _, code := range codes {
		values = append(values, (float64(code)+0.9*(random.Float64()-0.5))*d.InputStep)
	}
	return d, codes, values, random
}

func TestDeciderEqualsTheModel(t *testing.T) {
	fixture.Check(t, 150, func(r *rapid.T) {
		d, codes, values, _ := drawRun(r)
		hard := *d
		hard.SoftBits = 0
		model := hard.NewModel()
		var want []uint8
		for period := range slices.Chunk(codes, d.CodesPerSymbol()) {
			_, decision, _ := model.Step(period)
			want = append(want, decision)
		}
		var axes [2][]float64
		for n, v := range values {
			axes[n%d.Axes()] = append(axes[n%d.Axes()], v)
		}
		decide := d.NewDecider()
		vector.EachKernel(func() {
			if got := decide(t.Context(), axes[0], axes[1]); !slices.Equal(got, want[min(d.Latency, len(want)):]) {
				r.Fatalf("%s: got %v, want %v", vector.Kernel(), got, want[min(d.Latency, len(want)):])
			}
		})
	})
}

func TestStreamEqualsTheModelInAnyPieces(t *testing.T) {
	runs, inLanes, features := 0, 0, map[string]bool{}
	fixture.Check(t, 150, func(r *rapid.T) {
		d, codes, values, random := drawRun(r)
		wantDecisions, wantLLR := d.NewModel().Frame(codes, nil)
		check := func(name string, s *quant.Stream) {
			var decisions []uint8
			var llr []int8
			keep := func(moreDecisions []uint8, moreLLR []int8) {
				decisions, llr = append(decisions, moreDecisions...), append(llr, moreLLR...)
			}
			for rest := values; len(rest) > 0; {
				n := min(random.IntN([]int{5, 300, 9000}[random.IntN(3)]), len(rest))
				keep(s.Push(t.Context(), rest[:n]))
				rest = rest[n:]
			}
			keep(s.End(t.Context()))
			if !slices.Equal(decisions, wantDecisions) || !slices.Equal(llr, wantLLR) {
				r.Fatalf("%s: got %v and %v, want %v and %v", name, decisions, llr, wantDecisions, wantLLR)
			}
		}
		s := d.NewStream()
		if runs++; s.InLanes() {
			inLanes++
			for name, has := range map[string]bool{
				"feedback": d.Feedback(), "patterns": d.Metric == quant.Pattern, "precoding": d.Precoding, "blocks": d.BlockLength > 0,
				"known symbols": len(d.Head) > 0, "loadable": d.Loadable, "soft output": d.SoftBits > 0,
			} {
				features[name] = features[name] || has && len(codes) > 2*mlse.Granule
			}
		}
		vector.EachKernel(func() { check(vector.Kernel(), s) })
		if len(values) < 300 {
			check("the model's engine", d.NewModelStream())
		}
	})
	for name, met := range features {
		if !met {
			t.Errorf("no run that filled the lanes had %s", name)
		}
	}
	if inLanes < runs*9/10 {
		t.Errorf("only %d of %d detectors ran in the lanes", inLanes, runs)
	}
}
