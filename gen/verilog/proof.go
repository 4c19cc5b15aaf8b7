package verilog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// proof holds what the formal properties need to know of a core.
type proof struct {
	// Advance, Valid, Due and SkidValid name the control signals.
	Advance, Valid, Due, SkidValid string
	Stages                         int
	// Taken is the condition that a beat comes in.
	Taken string
	// Frames is nil without framing.
	Frames *frameProof
	// Payload is the ports of the output beat.
	Payload []ghost
	// Bank is nil without a bus.
	Bank *bankProof

	// Differences bound those of the path metrics.
	Differences []goal
	// The rest makes the Differences inductive, for a small fixed core with one
	// lane. LoopValid says that the loop's stage holds a beat.
	LoopValid string
	Samples   []ghost
	// Assumed are ranges of z that come from the filter and not from its clamp.
	Assumed []guarded
	// Terms are what the registers between z and the loop should hold, and Lemmas say that they do.
	Terms  []ghost
	Lemmas []guarded
	// Candidates and Twins are a second loop, too wide for a step to wrap unseen.
	Candidates, Twins []ghost
	// Agreed says that the core's metrics are the low bits of the Twins.
	Agreed []goal
	// Gaps bound the differences of Candidates into one state.
	Gaps []goal
}

// frameProof names what the properties read of the Framer. Top is the largest Position.
type frameProof struct {
	Padding, Left, Position, Ends string
	Top                           int64
}

// longestSummedPipeline is the most stages whose valid bits the properties add up.
const longestSummedPipeline = 16

// Numbered reports whether they count the beats at each stage instead.
func (p proof) Numbered() bool { return p.Stages > longestSummedPipeline && p.Frames == nil }

// goal is an assertion that the proof script takes on its own.
type goal struct{ Label, Condition string }

// Goals returns all of them.
func (p proof) Goals() []goal { return slices.Concat(p.Agreed, p.Gaps, p.Differences) }

// ghost is a signal that only the properties read.
type ghost struct{ Name, Span, Value string }

// guarded is a condition on the beat in a stage, if there is one.
type guarded struct{ Valid, Condition string }

// maxProofBranches is the largest trellis with properties on every pair of
// states. Their number grows as its square.
const maxProofBranches = 32

type prover struct {
	*datapath.Core
	printer *printer
	proof
	// stage is that of the loop.
	stage int
}

func newProof(core *datapath.Core, p *printer) proof {
	v := prover{Core: core, printer: p}
	stream := core.Stream
	v.proof.Bank = newBankProof(core, p)
	v.Advance, v.SkidValid = p.wires(stream.Advance, ""), p.wires(stream.SkidValid, "")
	chain := func(stages circuit.Word) string { return p.Nodes[stages.Bits[1].Node].Name }
	v.Valid, v.Due, v.proof.Stages, v.Taken = chain(stream.Valid), chain(stream.Due), core.Stages, "s_axis_tvalid"
	if f := core.Framer; f != nil {
		v.Frames = &frameProof{p.wires(f.Padding, ""), p.wires(f.Left, ""), p.wires(f.Position, ""), chain(f.Ends), f.Position.Range.Max}
		if v.Taken = "s_axis_tvalid && s_axis_tready"; core.NoBackPressure {
			v.Taken = "(s_axis_tvalid && !" + v.Frames.Padding + ")"
		}
	}
	for _, payload := range stream.Payload {
		v.Payload = append(v.Payload, ghost{"f_last_" + payload.Field, span(payload.Port.Width), p.wires(payload.Port, "")})
	}
	if core.Framing { // known symbols leave the metrics of some states without a bound
		return v.proof
	}
	var metrics []string
	for _, m := range core.Loop.Metrics {
		metrics = append(metrics, p.wires(m, ""))
	}
	small := len(core.Trellis.Edges) <= maxProofBranches && !core.Loadable() && core.Detector.Weights != nil
	if small && len(core.Loop.Sample) > 0 {
		v.stage = core.Loop.Metrics[0].Stage
		v.LoopValid = v.valid(v.stage)
		v.followSamples()
		v.followTerms()
		metrics = v.twin(metrics)
	}
	v.boundDifferences(metrics, small)
	return v.proof
}

func (v *prover) valid(stage int) string { return v.printer.wires(v.Stream.Valid.Slice(stage, 1), "") }

func (v *prover) boundDifferences(metrics []string, everyPair bool) {
	bound := func(int, int) int64 { return v.Widths.Spread }
	if everyPair {
		bounds := v.Detector.Leads()
		bound = func(s, t int) int64 { return bounds[s][t] }
	}
	for t := range metrics {
		for s := 0; s < t && (everyPair || s == 0); s++ {
			v.Differences = append(v.Differences, goal{
				fmt.Sprintf("f_goal_states%d_%d", s, t), v.apart(metrics[s], metrics[t], quant.Interval{Min: -bound(t, s), Max: bound(s, t)}),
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
		for stage := z.Stage; stage <= v.stage && z.Stage != circuit.Static; stage++ {
			if stage > z.Stage {
				v.Samples = append(v.Samples, ghost{v.sample(axis, stage), span(z.Range.Bits()), v.sample(axis, stage-1)})
			}
			if z.Range != quant.Signed(z.Range.Bits()) {
				v.Assumed = append(v.Assumed, guarded{v.valid(stage), within(v.sample(axis, stage), z.Range)})
			}
		}
	}
}

// followTerms states what each register between z and the loop holds.
func (v *prover) followTerms() {
	for _, term := range v.Loop.Terms {
		for stage := term.Word.Stage; stage <= v.stage; stage++ {
			var held, wanted []string
			name := fmt.Sprintf("f_%s_at%d", term.Name, stage)
			copies := v.Copies(term.Word, stage)
			for high := len(copies) - 1; high >= 0; high-- {
				low := high
				for copies[high].Node != 0 && low > 0 && copies[low-1].Node != 0 {
					low--
				}
				if copies[high].Node != 0 {
					held = append(held, v.printer.parts(copies[low:high+1], "")...)
					wanted = append(wanted, fmt.Sprintf("%s[%d:%d]", name, high, low))
				}
				high = low
			}
			if held != nil {
				v.Terms = append(v.Terms, ghost{name, fmt.Sprintf("[%d:0] ", len(copies)-1), v.linear(len(copies)+1, term.Line, stage)})
				v.Lemmas = append(v.Lemmas, guarded{v.valid(stage), concatenation(held) + " == " + concatenation(wanted)})
			}
		}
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
	candidate := func(b int) string { return fmt.Sprint("f_candidate", b) }
	for b, cost := range v.BranchMetrics() {
		sum := fmt.Sprintf("$signed(%s) + (%s)", twins[v.Trellis.Edges[b].From], v.linear(width, cost, v.stage))
		v.Candidates = append(v.Candidates, ghost{candidate(b), span(width), sum})
	}
	for state, into := range v.Trellis.Into {
		least := candidate(into[0])
		for i, b := range into[1:] {
			for _, a := range into[:i+1] {
				v.Gaps = append(v.Gaps, goal{fmt.Sprintf("f_goal_branches%d_%d", a, b), v.apart(candidate(a), candidate(b), quant.Signed(width))})
			}
			choice := fmt.Sprintf("$signed(%s - %s) < %s ? %[1]s : %[2]s", candidate(b), least, signedLiteral(width, 0))
			least = fmt.Sprint("f_least", b)
			v.Candidates = append(v.Candidates, ghost{least, span(width), choice})
		}
		v.Twins = append(v.Twins, ghost{twins[state], span(width), least})
	}
	return twins
}

// linear writes a line out in signed arithmetic of at least that width.
func (v *prover) linear(width int, l datapath.Line, stage int) string {
	terms := []string{signedLiteral(width, l.Offset)}
	for axis, weight := range []int64{l.Weight.Re, l.Weight.Im} {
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
