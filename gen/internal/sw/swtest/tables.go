package swtest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

// tableFamilies are the limits from which RandomTables draws in turn.
var tableFamilies = []fixture.Limits{
	{MaxBits: 4, MaxBranches: 16, MaxDepth: 14, Hard: true},
	{MaxBits: 7, MaxDepth: 8, Soft: true},
	{MaxDepth: 70, Hard: true},
	{MaxBits: 8, MaxBranches: 256, MaxDepth: 12, Signals: []signal.Signal{signal.PAM3, signal.PAM4, signal.QAM16}},
	{MaxBits: 12, MaxBranches: 16, MaxDepth: 20, Soft: true},
}

// RandomTables is Random for arbitrary branch tables. Two in three are on
// trellises of random classes.
func RandomTables(count int) []Design {
	return draw("table", count, func(t *rapid.T, i int) *quant.Detector {
		d := fixture.Detector(t, tableFamilies[i%len(tableFamilies)])
		if i%3 == 0 {
			return fixture.RandomTable(t, d)
		}
		return fixture.RandomTrellis(t, d)
	})
}

// OddTables returns the branch tables that RandomTables seldom or never draws.
func OddTables(t testing.TB) []Design {
	t.Helper()
	var designs []Design
	add := func(name string, d *quant.Detector, graph *quant.Trellis, weights []quant.Int, offsets []int64) {
		designs = append(designs, withInput(name, fixture.WithTable(t, d, graph, weights, offsets), 2500))
	}
	for _, softBits := range []int{0, 6} {
		d, _ := Paper(t, quant.Options{SoftBits: softBits})
		weights := slices.Clone(d.Weights)
		weights[5].Re++
		add(fmt.Sprint("bent", softBits), d, d.Trellis(), weights, d.Offsets)
	}
	d := Plain(t, 5, 4, 2, 1)
	add("weightless", d, d.Trellis(), make([]quant.Int, 4), []int64{3, 0, 1, 2})
	d = Plain(t, 5, 0, 2, 1)
	add("costly", d, d.Trellis(), d.Weights, []int64{1<<47 + 3, 1 << 47, 1<<47 + 1, 1<<47 + 2})

	// These are large enough to be printed as loops.
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name     string
		signal   signal.Signal
		softBits int
		classes  [][]int
	}{
		{"looped_register", signal.BPSK, 5, slices.Repeat([][]int{{0, 1}}, 8)},
		{"looped_ragged", signal.PAM8, 0, [][]int{{3, 1, 4, 0, 5, 2, 7, 6}, {0, 1, 2, 3, 4, 0, 0, 1}}},
		{"looped_parallel", signal.QAM16, 6, [][]int{
			{0, 1, 2, 3, 4, 5, 6, 0, 1, 2, 3, 4, 5, 6, 0, 0}, {2, 0, 1, 2, 0, 1, 2, 2, 0, 1, 2, 0, 1, 2, 2, 2},
		}},
	} {
		one := []quant.Int{{Re: 1}}
		d, err := quant.New(quant.Integers{
			Signal: c.signal, InputBits: 6, SampleBits: 6, Taps: one, Target: slices.Repeat(one, len(c.classes)+1),
			Depth: len(c.classes) + 2, SoftBits: c.softBits, LLRShift: 3,
		})
		if err != nil {
			t.Fatal(err)
		}
		graph, err := trellis.New(c.signal, c.classes)
		if err != nil {
			t.Fatal(err)
		}
		weights, offsets := make([]quant.Int, len(graph.Edges)), make([]int64, len(graph.Edges))
		for b := range weights {
			weights[b].Re, offsets[b] = r.Int64N(15)-7, r.Int64N(64)
			if d.Complex {
				weights[b].Im = r.Int64N(15) - 7
			}
		}
		designs = append(designs, withInput(c.name, fixture.WithTable(t, d, graph, weights, offsets), 300))
	}
	return designs
}

// withInput gives a detector one seeded input of that many symbol periods.
func withInput(name string, d *quant.Detector, symbols int) Design {
	input := rapid.Custom(func(t *rapid.T) []int16 { return fixture.WildInput(t, d, symbols) }).Example(1)
	return Design{Name: name, Detector: d, Inputs: [][]int16{input}}
}
