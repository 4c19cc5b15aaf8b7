package verilog

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/datapath"
	"github.com/cse-gen/cse-gen/internal/datapath/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// proof holds the formal properties of the path metrics. Those of the two
// streams are the same for every core and stand in the template.
type proof struct {
	// Leads bound the differences of path metrics.
	Leads []string
	// The rest makes the Leads inductive, for a small fixed core with one lane.
	// Stage is that of the loop.
	Stage   int
	Samples []ghost
	// Assumed are ranges of z that come from the filter and not from its clamp.
	Assumed []guarded
	Costs   []ghost
	Gaps    []gap
}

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

// gap is the difference of two candidates, as the core wraps it and in full.
type gap struct {
	A, B           int // branches
	Wrapped, Exact string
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
	small := len(core.Detector.Weights) <= maxProofBranches && !core.Loadable()
	v.boundLeads(small)
	if small && len(core.Loop.Candidates) > 0 {
		v.Stage = core.Loop.Metrics[0].Stage
		v.followSamples()
		v.compareGaps()
	}
	return v.proof
}

func (v *prover) boundLeads(everyPair bool) {
	metrics := v.Loop.Metrics
	lead := func(int, int) int64 { return v.Bounds.Spread }
	if everyPair {
		leads := v.Detector.Leads()
		lead = func(s, t int) int64 { return leads[s][t] }
	}
	for t := range metrics {
		for s := 0; s < t && (everyPair || s == 0); s++ {
			v.Leads = append(v.Leads, within(v.difference(metrics[s], metrics[t]), quant.Interval{Min: -lead(t, s), Max: lead(s, t)}))
		}
	}
}

func (v *prover) difference(a, b circuit.Word) string {
	wrapped := circuit.Raw(v.Loop.Metrics[0].Width)
	return fmt.Sprintf("$signed(%s - %s)", v.printer.wires(a.As(wrapped), ""), v.printer.wires(b.As(wrapped), ""))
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

func (v *prover) compareGaps() {
	d, metrics := v.Detector, v.Loop.Metrics
	// Two costs differ by no more than this, so the exact side cannot wrap.
	width := max(d.Ranges.Cost.Add(d.Ranges.Cost.Scale(-1)).Bits(), metrics[0].Width) + 1
	for state, candidates := range v.Loop.Candidates {
		for j := range candidates {
			for i := range j {
				a, b := state+i*d.States(), state+j*d.States()
				weights := []int64{d.Weights[a].Re - d.Weights[b].Re, d.Weights[a].Im - d.Weights[b].Im}
				exact := v.difference(metrics[a/d.Symbols()], metrics[b/d.Symbols()]) + " + " + v.affine(width, weights, d.Offsets[a]-d.Offsets[b], v.Stage)
				v.Gaps = append(v.Gaps, gap{a, b, v.difference(candidates[i], candidates[j]), exact})
			}
		}
	}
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
	return fmt.Sprintf("%s >= %s && %[1]s <= %[3]s", value, signedLiteral(r.Bits()+1, r.Min), signedLiteral(r.Bits()+1, r.Max))
}
