package simd_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func TestKernelsWithFeaturesEqualThePlan(t *testing.T) {
	fixture.Check(t, 15, func(t *rapid.T) {
		d := fixture.Detector(t, swtest.FeatureFamilies[rapid.Uint64().Draw(t, "family")%uint64(len(swtest.FeatureFamilies))])
		l, reason := plan.NewLanes(d)
		if l == nil {
			t.Skip(reason)
		}
		if err := check(l, compile(t, l), drawInputs(t, d)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestEachLanePicksItsOwnEntry(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, bits := range []int{8, 16, 32} {
		for _, c := range []struct{ size, valueBits int }{{2, bits}, {16, 7}, {64, bits}, {plan.MaxLookup, bits - 3}} {
			l, word := lanesOf(t, bits), quant.Signed(c.valueBits)
			table := ir.Table{Name: "table", Values: make([]int64, 2*c.size)}
			for i := range table.Values {
				table.Values[i] = word.Min + r.Int64N(word.Max-word.Min+1)
			}
			// Each step's index comes from the entry before, so no wrong one is forgotten.
			mixed := ir.Add(ir.Mul(ir.Const(3), survivor), ir.Cast{Type: ir.Survivor, X: sample})
			index := ir.Add(ir.Mul(ir.Const(2), ir.Binary{Op: ir.Mask, A: mixed, B: ir.Const(c.size - 1)}), ir.Const(1))
			entry := ir.Cast{Type: ir.Survivor, X: ir.Array{Name: table.Name, Static: true}.At(index)}
			l.Tables = []ir.Table{table}
			l.Step = append(l.Step, ir.Set{Target: ir.Array{Owner: plan.Next, Name: plan.Paths, Row: ir.Const(0)}.At(ir.Const(0)), X: ir.Add(mixed, entry)})
			if err := check(l, compile(t, l), seededInputs(l.Detector)); err != nil {
				t.Errorf("%d entries in %d bits: %v", c.size, bits, err)
			}
		}
	}
}
