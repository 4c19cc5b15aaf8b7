package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// proof holds the formal properties of the path metrics. Those of the two
// streams are the same for every core and stand in the template.
type proof struct {
	// Leads bound the differences of path metrics.
	Leads []goal
	// The rest makes the Leads inductive, for a small fixed core with one lane.
	// Stage is that of the loop.
	Stage   int
	Samples []ghost
	// Assumed are ranges of z that come from the filter and not from its clamp.
	Assumed []guarded
	Costs   []ghost
	// Ways and Twins are a second loop, too wide for a step to wrap unseen.
	Ways, Twins []ghost
	// Agreed says that the core's metrics are the low bits of the Twins.
	Agreed []goal
	// Gaps bound the differences of Ways into one state.
	Gaps []goal
}

// goal is an assertion that the proof script takes on its own.
type goal struct{ Label, Condition string }

// Goals returns all of them.
func (p proof) Goals() []goal { return slices.Concat(p.Agreed, p.Gaps, p.Leads) }

// ghost is a signal that only the properties read.
type ghost struct {
	Name, Span, Value string
	Stage             int
}

// guarded is a condition on the beat in a stage.
type guarded struct {
	Condition string
	Stage     int
}

// maxProofBranches is the largest trellis with properties on every pair of
// states. Their number grows as its square.
const maxProofBranches = 32

type prover struct {
	*datapath.Core
	printer *printer
	proof
}

func newProof(core *datapath.Core, p *printer) proof {
	v := prover{Core: core, printer: p}
	var metrics []string
	for _, m := range core.Loop.Metrics {
		metrics = append(metrics, p.wires(m, ""))
	}
	small := len(core.Detector.Weights) <= maxProofBranches && !core.Loadable()
	if small && len(core.Loop.Sample) > 0 {
		v.Stage = core.Loop.Metrics[0].Stage
		v.followSamples()
		metrics = v.twin(metrics)
	}
	v.boundLeads(metrics, small)
	return v.proof
}

func (v *prover) boundLeads(metrics []string, everyPair bool) {
	lead := func(int, int) int64 { return v.Bounds.Spread }
	if everyPair {
		leads := v.Detector.Leads()
		lead = func(s, t int) int64 { return leads[s][t] }
	}
	for t := range metrics {
		for s := 0; s < t && (everyPair || s == 0); s++ {
			v.Leads = append(v.Leads, goal{
				fmt.Sprintf("f_goal_states%d_%d", s, t), v.apart(metrics[s], metrics[t], quant.Interval{Min: -lead(t, s), Max: lead(s, t)}),
			})
		}
	}
}

// apart bounds a − b by an interval, and by what the core's metrics can order.
func (v *prover) apart(a, b string, r quant.Interval) string {
	limit := quant.Signed(v.Loop.Metrics[0].Width).Max
	return within(fmt.Sprintf("$signed(%s - %s)", a, b), quant.Interval{Min: max(r.Min, -limit), Max: min(r.Max, limit)})
}

// sample returns z on one axis, as a signed value, for the beat in a stage.
func (v *prover) sample(axis, stage int) string {
	z := v.Loop.Sample[axis]
	if stage == z.Stage || z.Stage == circuit.Static {
		return "$signed(" + v.printer.wires(z.As(circuit.Raw(z.Range.Bits())), "") + ")"
	}
	return fmt.Sprintf("f_z%s_stage%d", []string{"", "q"}[axis], stage)
}

func (v *prover) followSamples() {
	for axis, z := range v.Loop.Sample {
		for stage := z.Stage; stage <= v.Stage && z.Stage != circuit.Static; stage++ {
			if stage > z.Stage {
				v.Samples = append(v.Samples, ghost{v.sample(axis, stage), span(z.Range.Bits()), v.sample(axis, stage-1), stage})
			}
			if z.Range != quant.Signed(z.Range.Bits()) {
				v.Assumed = append(v.Assumed, guarded{within(v.sample(axis, stage), z.Range), stage})
			}
		}
	}
	for _, r := range v.CostRegisters() {
		n := v.Nodes[r.Node]
		v.Costs = append(v.Costs, ghost{v.printer.names[r.Node], span(n.Width), v.affine(n.Width+1, r.Weights, r.Offset, n.Stage), n.Stage})
	}
}

// twin builds the wide loop beside the core's metrics, and returns its own.
func (v *prover) twin(metrics []string) (twins []string) {
	d, narrow := v.Detector, v.Loop.Metrics[0].Width
	step := d.Ranges.Cost.Max - d.Ranges.Cost.Min
	width := max(quant.Interval{Max: quant.Signed(narrow).Max + step}.Bits(), narrow+1)
	for state, metric := range metrics {
		twins = append(twins, fmt.Sprint("f_metric", state))
		v.Agreed = append(v.Agreed, goal{fmt.Sprint("f_goal_twin", state), fmt.Sprintf("%s == %s[%d:0]", metric, twins[state], narrow-1)})
	}
	for b, cost := range v.BranchCosts() {
		sum := fmt.Sprintf("$signed(%s) + (%s)", twins[b/d.Symbols()], v.affine(width, cost.Weights, cost.Offset, v.Stage))
		v.Ways = append(v.Ways, ghost{Name: fmt.Sprint("f_way", b), Span: span(width), Value: sum})
	}
	for state := range metrics {
		least := v.Ways[state].Name
		for b := state + d.States(); b < len(d.Weights); b += d.States() {
			way := v.Ways[b].Name
			for a := state; a < b; a += d.States() {
				v.Gaps = append(v.Gaps, goal{fmt.Sprintf("f_goal_branches%d_%d", a, b), v.apart(v.Ways[a].Name, way, quant.Signed(width))})
			}
			choice := fmt.Sprintf("$signed(%s - %s) < %s ? %[1]s : %[2]s", way, least, signedLiteral(width, 0))
			least = fmt.Sprint("f_least", b)
			v.Ways = append(v.Ways, ghost{Name: least, Span: span(width), Value: choice})
		}
		v.Twins = append(v.Twins, ghost{Name: twins[state], Span: span(width), Value: least})
	}
	return twins
}

// affine writes offset + weights·z in signed arithmetic of at least that width.
func (v *prover) affine(width int, weights []int64, offset int64, stage int) string {
	terms := []string{signedLiteral(width, offset)}
	for axis, weight := range weights {
		if weight != 0 {
			terms = append(terms, signedLiteral(width, weight)+" * "+v.sample(axis, stage))
		}
	}
	return strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- ")
}

func signedLiteral(width int, value int64) string {
	width = max(width, quant.Interval{Max: max(value, -value)}.Bits())
	return strings.Replace(literal(width, value), "'d", "'sd", 1)
}

func within(value string, r quant.Interval) string {
	return fmt.Sprintf("%s >= %s && %[1]s <= %[3]s", value, signedLiteral(r.Bits(), r.Min), signedLiteral(r.Bits(), r.Max))
}
