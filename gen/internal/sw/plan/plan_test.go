package plan_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

// expected is what the model gives for an input, laid out as the interpreter's results are.
type expected struct {
	input []int16
	z     [][]int64
	swtest.Outputs
	flushLLRs []int64
}

func runModel(d *quant.Detector, input []int16) expected {
	lookback := plan.Lookback(d)
	want, m := expected{input: input, z: [][]int64{make([]int64, lookback), make([]int64, lookback)}}, d.NewModel()
	for codes := range slices.Chunk(input, d.CodesPerSymbol()) {
		z, decision, llr := m.Step(codes)
		want.z[0], want.z[1] = append(want.z[0], z.Re), append(want.z[1], z.Im)
		want.Decisions, want.LLRs = append(want.Decisions, int64(decision)), append(want.LLRs, widen(llr)...)
	}
	_, llr := m.Flush()
	want.z, want.flushLLRs = want.z[:d.Axes()], widen(llr)
	return want
}

func widen(llr []int8) (wide []int64) {
	for _, v := range llr {
		wide = append(wide, int64(v))
	}
	return wide
}

// stage names the stage that failed or gave a wrong result.
func stage(name string, got, want []int64, err error) error {
	if err = cmp.Or(err, swtest.Differ(got, want)); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// checkScalar gives each stage the model's samples, so that a fault stays in its own.
func checkScalar(s *plan.Scalar, paired []ir.Stmt, want expected) error {
	z, err := swtest.Equalize(s.Detector, s.Filter, want.input)
	fault := stage("filter", slices.Concat(z...), slices.Concat(want.z...), err)
	decisions, err := swtest.Decide(s, s.Step, ir.Metric, want.z)
	fault = cmp.Or(fault, stage("step", decisions, want.Decisions, err))
	if paired != nil {
		decisions, err = swtest.Decide(s, paired, ir.Pair, want.z)
		fault = cmp.Or(fault, stage("paired step", decisions, want.Decisions, err))
	}
	if s.SoftOutput != nil {
		llrs, err := swtest.SoftOutput(s, want.z)
		fault = cmp.Or(fault, stage("soft output", llrs, slices.Concat(want.LLRs, want.flushLLRs), err))
	}
	return fault
}

func checkLanes(l *plan.Lanes, want expected) error {
	d, lane := l.Detector, swtest.NewLane(l)
	_, first := l.Rows()
	for n := range want.Decisions {
		if err := lane.Advance(want.z); err != nil {
			return fmt.Errorf("lane step: %w", err)
		}
		// Generated code leaves the start of a stream to the scalar step.
		if n < plan.Lag(d) {
			clear(lane.Trellis[first[plan.Lagging]:][:d.States()])
		}
		if n < d.Depth {
			clear(lane.LLRs)
		}
	}
	return cmp.Or(stage("lane step", swtest.Finish(d, lane.Decisions), want.Decisions, nil), stage("lane soft output", lane.LLRs, want.LLRs, nil))
}

const periods = 60

func TestPlansEqualTheModel(t *testing.T) {
	seen := map[string]bool{}
	fixture.Check(t, 90, func(t *rapid.T) {
		limits := rapid.SampledFrom([]fixture.Limits{
			{MaxBits: 5, MaxDepth: 6, Soft: true, MaxBranches: 27}, {MaxBits: 4, MaxDepth: 12, Hard: true}, {Hard: true}, {MaxDepth: 4},
		}).Draw(t, "limits")
		d := fixture.Detector(t, limits)
		switch rapid.IntRange(0, 3).Draw(t, "kind") {
		case 0, 1:
			d = fixture.RandomTrellis(t, d)
		case 2:
			d = fixture.RandomTable(t, d)
		}
		want := runModel(d, fixture.Input(t, d, periods))
		for _, form := range []struct {
			name string
			plan func(*quant.Detector, int) (*plan.Scalar, error)
		}{{"unrolled", plan.NewScalar}, {"looped", plan.NewLooped}, {"with variables", plan.NewWithVariables}} {
			s, err := form.plan(d, periods)
			if err != nil {
				t.Fatal(err)
			}
			var paired []ir.Stmt
			if form.name == "unrolled" {
				paired = s.PairedStep()
			}
			if err := checkScalar(s, paired, want); err != nil {
				t.Fatalf("%s: %v", form.name, err)
			}
			seen[fmt.Sprint("paired ", paired != nil, ", separable ", plan.Separable(d))] = true
			for _, table := range s.Tables {
				seen[table.Name] = true
			}
		}
		if l, _ := plan.NewLanes(d); l != nil {
			seen[fmt.Sprint(l.Bits, " bits, separable ", plan.Separable(d))] = true
			if err := checkLanes(l, want); err != nil {
				t.Fatal(err)
			}
		}
	})
	for _, form := range []string{
		"paired true, separable true", "paired true, separable false", "predecessors", "offsetDeltas",
		"8 bits, separable true", "8 bits, separable false", "16 bits, separable true", "16 bits, separable false", "32 bits, separable false",
	} {
		if !seen[form] {
			t.Errorf("no design has %s", form)
		}
	}
}

func TestOnlySeparableWeightsGetTheFastStep(t *testing.T) {
	d := swtest.Plain(t, 8, 0, 5, 3, -2)
	if !plan.Separable(d) {
		t.Error("a linear target does not get the fast step")
	}
	for b := range d.Weights {
		weights, offsets := slices.Clone(d.Weights), slices.Clone(d.Offsets)
		weights[b].Re++
		offsets[b]++
		if plan.Separable(fixture.WithTable(t, d, d.Trellis(), weights, d.Offsets)) {
			t.Errorf("a change in weight %d goes unnoticed", b)
		}
		if !plan.Separable(fixture.WithTable(t, d, d.Trellis(), d.Weights, offsets)) {
			t.Errorf("a change in offset %d loses the fast step", b)
		}
	}
}

func TestRefusesATrellisWithoutButterflies(t *testing.T) {
	d := swtest.Plain(t, 8, 0, 5, 3, -2)
	graph := trellis.Full(d.Signal, d.Memory)
	graph.Edges[0].To, graph.Edges[1].To = 1, 0
	graph.Into[0][0], graph.Into[1][0] = 1, 0
	d = fixture.WithTable(t, d, graph, d.Weights, d.Offsets)
	if _, err := plan.NewScalar(d, periods); err == nil || !strings.Contains(err.Error(), "butterflies") {
		t.Errorf("the scalar plan gives %v", err)
	}
	if l, _ := plan.NewLanes(d); l != nil {
		t.Error("there is a plan in lanes")
	}
}

// plans holds every form of one detector, for a fault to be planted in.
type plans struct {
	scalar *plan.Scalar
	paired []ir.Stmt
	lanes  *plan.Lanes
}

// reverseTies makes the comparisons with a variable prefer the later of two equals.
func reverseTies(list []ir.Stmt, prefix string) {
	for i, s := range list {
		if s, ok := s.(ir.IfLess); ok && strings.Contains(fmt.Sprint(s.B), prefix) {
			s.A = ir.Sub(s.A, ir.Const(1))
			list[i] = s
		}
	}
}

// raiseFirst adds 1 to the first variable of a name.
func raiseFirst(list []ir.Stmt, prefix string) {
	i := slices.IndexFunc(list, func(s ir.Stmt) bool {
		let, ok := s.(ir.Let)
		return ok && strings.HasPrefix(string(let.Name), prefix)
	})
	let := list[i].(ir.Let)
	let.X = ir.Add(let.X, ir.Const(1))
	list[i] = let
}

func TestAFaultNamesItsStage(t *testing.T) {
	d := swtest.Plain(t, 2, 8, 2, 2)
	want := runModel(d, rapid.Custom(func(t *rapid.T) []int16 { return fixture.Input(t, d, 400) }).Example(1))
	for _, c := range []struct {
		fault, stage string
		plant        func(plans)
	}{
		{"a tap", "filter", func(p plans) { p.scalar.Filter.Axes[0].Weights[0]++ }},
		{"a narrow sum", "filter", func(p plans) { p.scalar.Filter.SumBits = 8 }},
		{"the tie between branches", "step", func(p plans) { reverseTies(p.scalar.Step, "metric") }},
		{"the tie between states", "step", func(p plans) { reverseTies(p.scalar.Step, "best") }},
		{"narrow metrics", "step", func(p plans) { p.scalar.MetricBits = 12 }},
		{"the tie between pairs", "paired step", func(p plans) { reverseTies(p.paired, "metric") }},
		{"a forward metric", "soft output", func(p plans) { raiseFirst(p.scalar.SoftOutput, "forward") }},
		{"a narrow lane", "lane step", func(p plans) { p.lanes.Bits-- }},
		{"a cost in lanes", "lane step", func(p plans) { raiseFirst(p.lanes.Step, "from") }},
		{"a total in lanes", "lane soft output", func(p plans) { raiseFirst(p.lanes.Step, "whole") }},
	} {
		s, err := plan.NewScalar(d, len(want.Decisions))
		if err != nil {
			t.Fatal(err)
		}
		l, _ := plan.NewLanes(d)
		p := plans{s, s.PairedStep(), l}
		c.plant(p)
		if err := cmp.Or(checkScalar(s, p.paired, want), checkLanes(l, want)); err == nil || !strings.HasPrefix(err.Error(), c.stage+":") {
			t.Errorf("a fault in %s gives %v, want one in the %s", c.fault, err, c.stage)
		}
	}
}
