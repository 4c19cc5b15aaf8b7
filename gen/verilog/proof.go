package verilog

import (
	"fmt"

	"github.com/cse-gen/cse-gen/internal/datapath"
	"github.com/cse-gen/cse-gen/internal/datapath/circuit"
)

// proof holds the formal properties of the datapath. Those of the two streams
// are the same for every core and stand in the template.
type proof struct {
	// Ranges keep the registers that carry state within their intervals.
	Ranges []string
	// Leads bound the difference of each pair of path metrics.
	Leads []string
	// Gaps compare wrapped differences of candidates with unwrapped ones. They
	// hold while a beat is in Stage and use the registers in Samples.
	Gaps    []gap
	Stage   int
	Samples []ghost
}

type gap struct {
	A, B           int // branches
	Wrapped, Exact string
}

// ghost is a register that only the properties read.
type ghost struct{ Name, Span, Next string }

// maxProofSize is the most states, and ways into one, for which properties are
// stated on every pair. Their number grows as the square.
const maxProofSize = 16

func newProof(core *datapath.Core, p *printer) proof {
	var f proof
	for id, n := range p.Nodes {
		if p.needed[id] && n.Op == circuit.State && n.Exact && n.Name[:5] != "doubt" {
			f.Ranges = append(f.Ranges, within(p.names[id], n.Format))
		}
	}
	d, metrics := core.Detector, core.Loop.Metrics
	if len(metrics) == 0 {
		return f
	}
	difference := func(a, b circuit.Word) string {
		width := circuit.Raw(metrics[0].Width)
		return fmt.Sprintf("$signed(%s - %s)", p.wires(a.As(width), ""), p.wires(b.As(width), ""))
	}
	lead := func(int, int) int64 { return core.Bounds.Spread }
	small := len(d.Weights) <= maxProofSize*4 && d.States() <= maxProofSize
	if small && !core.Loadable() {
		leads := d.Leads()
		lead = func(s, t int) int64 { return leads[s][t] }
	}
	for t := range metrics {
		for s := 0; s < t && (small || s == 0); s++ {
			gap := difference(metrics[s], metrics[t])
			f.Leads = append(f.Leads, fmt.Sprintf("%s >= %s && %[1]s <= %[3]s", gap, signedLiteral(-lead(t, s)), signedLiteral(lead(s, t))))
		}
	}
	if !small || core.Loadable() || len(core.Loop.Candidates) == 0 {
		return f
	}

	f.Stage = metrics[0].Stage
	var z []string
	for axis, w := range core.Loop.Sample {
		w = w.As(circuit.Raw(d.SampleBits))
		name := p.wires(w, "")
		for stage := w.Stage + 1; stage <= f.Stage && w.Stage != circuit.Static; stage++ {
			g := ghost{fmt.Sprintf("f_z%d_stage%d", axis, stage), span(w.Width), name}
			f.Samples, name = append(f.Samples, g), g.Name
		}
		z = append(z, "$signed("+name+")")
	}
	for state, candidates := range core.Loop.Candidates {
		for j := range candidates {
			for i := range j {
				a, b := state+i*d.States(), state+j*d.States()
				exact := difference(metrics[a/d.Symbols()], metrics[b/d.Symbols()])
				for axis, weight := range []int64{d.Weights[a].Re - d.Weights[b].Re, d.Weights[a].Im - d.Weights[b].Im} {
					if weight != 0 {
						exact += fmt.Sprintf(" + %s * %s", signedLiteral(weight), z[axis])
					}
				}
				exact += " + " + signedLiteral(d.Offsets[a]-d.Offsets[b])
				f.Gaps = append(f.Gaps, gap{a, b, difference(candidates[i], candidates[j]), exact})
			}
		}
	}
	return f
}

// signedLiteral is wide enough to keep any sum that it is part of from wrapping.
func signedLiteral(value int64) string {
	if value < 0 {
		return fmt.Sprintf("-64'sd%d", -value)
	}
	return fmt.Sprintf("64'sd%d", value)
}

func within(name string, f circuit.Format) string {
	if !f.Signed() {
		name = "{1'b0, " + name + "}"
	}
	return fmt.Sprintf("$signed(%s) >= %s && $signed(%[1]s) <= %[3]s", name, signedLiteral(f.Range.Min), signedLiteral(f.Range.Max))
}
