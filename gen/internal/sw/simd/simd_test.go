package simd_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/simd"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// drawInputs returns three inputs, so that neighbouring lanes differ at every width.
func drawInputs(t *rapid.T, d *quant.Detector) [][]int16 {
	return [][]int16{fixture.Input(t, d, periods), fixture.Input(t, d, periods), fixture.Input(t, d, periods)}
}

func seededInputs(d *quant.Detector) [][]int16 {
	return rapid.Custom(func(t *rapid.T) [][]int16 { return drawInputs(t, d) }).Example(1)
}

func compile(t fixture.T, l *plan.Lanes) string {
	t.Helper()
	k, err := simd.Compile(l)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return string(k.Assembly)
}

func TestKernelsEqualThePlan(t *testing.T) {
	seen := map[string]bool{}
	fixture.Check(t, 40, func(t *rapid.T) {
		d := fixture.Detector(t, rapid.SampledFrom([]fixture.Limits{
			{MaxBits: 3, MaxDepth: 12, MaxBranches: 16, Hard: true}, {MaxBits: 6, MaxDepth: 5, MaxBranches: 16, Soft: true},
			{MaxBits: 13, MaxDepth: 20, MaxTaps: 30, Hard: true}, {MaxBits: 11, MaxDepth: 3, MaxBranches: 16},
		}).Draw(t, "limits"))
		if rapid.Bool().Draw(t, "any table") {
			d = fixture.RandomTrellis(t, d)
		}
		l, reason := plan.NewLanes(d)
		if l == nil {
			t.Skip(reason)
		}
		assembly := compile(t, l)
		if err := check(l, assembly, drawInputs(t, d)); err != nil {
			t.Fatal(err)
		}
		seen[fmt.Sprint(l.Bits, "-bit lanes")], seen[fmt.Sprint(d.CodesPerSymbol(), " codes a symbol")] = true, true
		seen[fmt.Sprint("LLRs ", d.SoftBits > 0)] = true
	})
	for _, form := range []string{
		"8-bit lanes", "16-bit lanes", "32-bit lanes", "1 codes a symbol", "2 codes a symbol", "4 codes a symbol", "LLRs true",
	} {
		if !seen[form] {
			t.Errorf("no design has %s", form)
		}
	}
}

func TestLoadableKernelsEqualThePlan(t *testing.T) {
	seen := map[string]bool{}
	fixture.Check(t, 16, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{With: fixture.Loadable, Features: fixture.Feedback, MaxBits: 6, MaxDepth: 4, MaxBranches: 8})
		l, reason := plan.NewLanes(d)
		if l == nil {
			t.Skip(reason)
		}
		if err := check(l, compile(t, l), drawInputs(t, d)); err != nil {
			t.Fatal(err)
		}
		seen[fmt.Sprint(d.CodesPerSymbol(), " codes a symbol")], seen[fmt.Sprint("feedback ", d.Feedback())] = true, true
	})
	for _, form := range []string{"1 codes a symbol", "2 codes a symbol", "4 codes a symbol", "feedback true", "feedback false"} {
		if !seen[form] {
			t.Errorf("no design has %s", form)
		}
	}
}

func TestSpills(t *testing.T) {
	l, _ := plan.NewLanes(swtest.Plain(t, 7, 6, 9, 5, -3, 2, 1, 1))
	assembly := compile(t, l)
	for _, set := range instructionSets {
		if newProcessor(assembly).routines["step"+set.name].frame == 0 {
			t.Errorf("%s has registers enough, so this design tests nothing", set.name)
		}
	}
	if err := check(l, assembly, seededInputs(l.Detector)); err != nil {
		t.Error(err)
	}
}

// lanesOf returns the plan of a two-state detector whose lanes have a width.
func lanesOf(t *testing.T, bits int) *plan.Lanes {
	t.Helper()
	size := map[int]int{8: 4, 16: 8, 32: 16}[bits]
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: size, SampleBits: size, Depth: 3, Shift: 2,
		Taps: []quant.Int{{Re: 3}, {Re: -1}}, Target: []quant.Int{{Re: 1 << (size - 2)}, {Re: 1 << (size - 3)}},
	})
	if err != nil {
		t.Fatal(err)
	}
	l, reason := plan.NewLanes(d)
	if l == nil || l.Bits != bits {
		t.Fatalf("there are no lanes of %d bits: %+v %s", bits, l, reason)
	}
	return l
}

var (
	sample   = ir.Cast{Type: ir.Metric, X: ir.Array{Name: "samples"}.At(plan.N)}
	metrics  = ir.Array{Owner: plan.Cur, Name: plan.Metrics}
	survivor = ir.Array{Owner: plan.Cur, Name: plan.Paths, Row: ir.Const(0)}.At(ir.Const(0))
)

func TestOperandsMayBeConstantsOrVariables(t *testing.T) {
	// Both variables fill their lanes, since a survivor wraps.
	x := ir.Add(ir.Mul(ir.Const(77), survivor), ir.Cast{Type: ir.Survivor, X: sample})
	y := ir.Add(ir.Mul(ir.Const(-93), ir.Cast{Type: ir.Survivor, X: metrics.At(ir.Const(1))}), x)
	for _, bits := range []int{8, 16, 32} {
		for _, result := range []ir.Expr{
			ir.Mul(x, y),
			ir.Binary{Op: ir.Times, A: x, B: ir.Const(5)},
			ir.Add(x, ir.Binary{Op: ir.Times, A: ir.Const(0), B: y}),
			ir.Binary{Op: ir.Mask, A: x, B: y},
		} {
			l := lanesOf(t, bits)
			l.Step = append(l.Step, ir.Set{Target: ir.Array{Owner: plan.Next, Name: plan.Paths, Row: ir.Const(0)}.At(ir.Const(0)), X: result})
			if err := check(l, compile(t, l), seededInputs(l.Detector)); err != nil {
				t.Errorf("%v in %d bits: %v", result, bits, err)
			}
		}
	}
}

func TestRefusesWhatItCannotCompile(t *testing.T) {
	let := func(x ir.Expr) ir.Stmt { return ir.Let{Name: "x", Type: ir.Metric, X: x} }
	for _, c := range []struct {
		reason    string
		statement ir.Stmt
	}{
		{"the count of a shift must be a constant", let(ir.Binary{Op: ir.Left, A: sample, B: sample})},
		{"cannot be shifted by 16", let(ir.Shift(sample, ir.Right, 16))},
		{"an index must be a constant", let(metrics.At(sample))},
		{"metrics has no element 2", let(metrics.At(ir.Const(2)))},
		{"no array weights", let(ir.Array{Name: "weights", Static: true}.At(ir.Const(0)))},
		{"missing is not declared", let(ir.Var("missing"))},
		{"the operator /", let(ir.Binary{Op: "/", A: sample, B: sample})},
		{"cannot hold the type pair", let(ir.Cast{Type: ir.Pair, X: sample})},
		{"both read and write next", let(ir.Array{Owner: plan.Next, Name: plan.Metrics}.At(ir.Const(0)))},
		{"both read and write cur", ir.Set{Target: metrics.At(ir.Const(0)), X: sample}},
		{"dst has no element 1", ir.Set{Target: ir.Array{Name: plan.Decisions}.At(ir.Const(1)), X: sample}},
		{"a loop's end must be a constant", ir.For{Index: "i", From: ir.Const(0), To: sample}},
		{"only signed values", ir.IfLess{A: survivor, B: ir.Const(1)}},
	} {
		l := lanesOf(t, 16)
		l.Step = append(l.Step, c.statement)
		if _, err := simd.Compile(l); err == nil || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("got %v, want %q", err, c.reason)
		}
	}
}

func TestAFaultNamesItsRoutine(t *testing.T) {
	l, _ := plan.NewLanes(swtest.Plain(t, 6, 6, 9, 5, -3))
	assembly, inputs := compile(t, l), seededInputs(l.Detector)
	if err := check(l, assembly, inputs); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ routine, right, wrong string }{
		{"saturateAVX2", "VPMINSW", "VPMAXSW"},
		{"saturateAVX512", "CMOVQGT", "CMPQ"},
		{"filterAVX2", "VPUNPCKLDQ", "VPUNPCKHDQ"},
		{"filterAVX512", "VPMADDWD", "VPMULLW"},
		{"spreadAVX512", "$0x03", "$0x02"},
		{"stepAVX2", "VPCMPGTW", "VPCMPGTB"},
		{"stepAVX2", "AVX2\n", "AVX512F\n"},
		{"stepAVX512", "VPBLENDMW", "VPBLENDMD"},
		{"stepAVX512", "VPSRLW", "VPSLLW"},
		{"collectAVX512", "$0x1f", "$0x1e"},
	} {
		start := strings.Index(assembly, "// func "+c.routine)
		faulty := assembly[:start] + strings.Replace(assembly[start:], c.right, c.wrong, 1)
		if err := check(l, faulty, inputs); err == nil || !strings.HasPrefix(err.Error(), c.routine+":") {
			t.Errorf("%q for %q in %s gives %v", c.wrong, c.right, c.routine, err)
		}
	}
}
