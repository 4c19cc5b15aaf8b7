// Package datapath lays a quant.Detector out as hardware: it decides every
// adder, width, pipeline stage and control signal, as data for a printer.
//
// A beat carries one symbol period in each of its lanes. It passes the FFE, the
// branch metrics, add-compare-select, the survivors and the search for the best
// state. With several lanes, a look-ahead keeps the loop at one step a clock,
// and what the lanes have in common becomes modules. With survivor feedback or
// the pattern metric, a part of the branch metrics lies inside the loop. With
// overlapping blocks, many copies of the serial search work side by side.
package datapath

import (
	"cmp"
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// FieldBits is the width of a decision or an LLR in a beat.
const FieldBits = 8

// Options are the choices that the detector leaves open.
type Options struct {
	// Lanes is the symbols a clock.
	Lanes    int
	Loadable bool
	// Taps is the filter length that a loadable core has room for, if that is
	// more than the detector's.
	Taps int
	// SurvivorMemory allows a traceback in memory, and RegisterDelays forbids delays there.
	SurvivorMemory, RegisterDelays bool
	Interface
}

// Core is a detector with its ports, as a finished circuit that lacks only its names.
type Core struct {
	*circuit.Circuit
	Detector *quant.Detector
	Trellis  *quant.Trellis
	Lanes    int
	Widths   Widths
	// Taps is the length of the filter.
	Taps int
	// Stages is the length of the pipeline.
	Stages int

	SurvivorMemory, RegisterDelays bool

	Interface
	Stream Stream
	// Registers is what WritePort reaches, by address. It is empty unless the
	// core is loadable.
	Registers []Register
	WritePort WritePort
	// Bank takes the place of WritePort in a core with a bus.
	Bank *Bank
	// Framer is nil in a core that takes one endless stream.
	Framer *Framer

	// Equalized is z for each lane and axis, sign-extended to SampleBits.
	Equalized circuit.Word
	Loop      Loop

	// coefficients holds the registers of a loadable core by kind, as the
	// module being built sees them.
	coefficients [kinds][]circuit.Word
	costs        costPlan
	// costStages is the latency from z to the branch metrics, once they have been built.
	costStages int
}

// Build lays out the hardware of a detector, or refuses with a keyed error.
func Build(d *quant.Detector, o Options) (*Core, error) {
	c := &Core{Circuit: circuit.New(), Detector: d, Trellis: d.Trellis(), Lanes: o.Lanes, Taps: len(d.Taps), SurvivorMemory: o.SurvivorMemory, RegisterDelays: o.RegisterDelays, Interface: o.Interface}
	o.Loadable = o.Loadable || d.Loadable
	c.Framing = c.Framing || d.Framed()
	if err := cmp.Or(c.checkFraming(), c.checkLanes(), c.checkFeatures(o), checkBus(o)); err != nil {
		return nil, err
	}
	if o.Loadable {
		c.Taps = max(c.Taps, o.Taps)
		c.Registers = c.registerMap()
	} else if d.Weights != nil {
		c.costs = planCosts(d)
	}
	c.Widths = c.widths()

	c.declareStream()
	c.declareRegisters()
	c.closeStream(c.detect(c.filter(c.codes())))
	c.connectBus()

	c.Prune()
	c.Resume(c.Stream.section)
	c.Stall(c.Stream.Advance, c.liveBeats())
	c.connectResets()
	c.Clock(c.Stream.Clock)
	c.Prune()
	if c.Lanes > 1 { // a serial core's few delays are named in its proof
		c.PackDelays()
	}
	return c, c.checkSize(c.Count().Cells)
}

// detect takes each lane's z to the words of the Stream's Payload. All that it
// remembers is in State registers, so their reset starts it afresh.
func (c *Core) detect(samples []sample) []circuit.Word {
	if c.Detector.BlockLength > 0 {
		return c.payload(c.blocks(samples))
	}
	return c.payload(c.search(samples))
}

// search runs one endless search, and returns each lane's symbol and LLRs.
func (c *Core) search(samples []sample) [][]circuit.Word {
	steps := c.steps(samples)
	if plan, smaller := c.planTraceback(); smaller {
		return [][]circuit.Word{{c.traceBack(plan, steps[0])}}
	}
	return c.results(steps, c.survivors(steps))
}

// Loadable reports whether the coefficients sit behind a write port.
func (c *Core) Loadable() bool { return len(c.Registers) > 0 }

// perLane builds something that every lane has: in place if there is one lane,
// and otherwise as an instance of a module.
func (c *Core) perLane(p circuit.Part, body circuit.Body) [][]circuit.Word {
	if c.Lanes == 1 {
		return inPlace(p, body)
	}
	return c.instantiate(p, body)
}

func inPlace(p circuit.Part, body circuit.Body) [][]circuit.Word {
	inputs := make([][]circuit.Word, len(p.Inputs))
	for i, port := range p.Inputs {
		inputs[i] = port.Words
	}
	return body(inputs)
}

// instantiate adds an instance whose body may also read the coefficients. Only
// those kinds that it does read become ports.
func (c *Core) instantiate(p circuit.Part, body circuit.Body) [][]circuit.Word {
	return c.Instantiate(c.withCoefficients(p, body))
}

func (c *Core) withCoefficients(p circuit.Part, body circuit.Body) (circuit.Part, circuit.Body) {
	own, outside := len(p.Inputs), c.coefficients
	for kind, words := range outside {
		p.Inputs = append(p.Inputs, circuit.Port{Name: Kind(kind).String(), Words: words, Bus: true})
	}
	return p, func(in [][]circuit.Word) [][]circuit.Word {
		defer func() { c.coefficients = outside }()
		copy(c.coefficients[:], in[own:])
		return body(in[:own])
	}
}

// name formats a signal's name, with its lane in front if there are several.
func (c *Core) name(lane int, format string, args ...any) string {
	name := fmt.Sprintf(format, args...)
	if c.Lanes == 1 {
		return name
	}
	return fmt.Sprintf("lane%d_%s", lane, name)
}

// axis returns the ending of a name for the I or Q part of a complex value.
func (c *Core) axis(axis int) string {
	if !c.Detector.Complex {
		return ""
	}
	return [...]string{"_re", "_im"}[axis]
}

// samplePort passes a z to a module.
func (c *Core) samplePort(name string, z sample) circuit.Port {
	return circuit.Port{Name: name, Words: z, Suffixes: []string{c.axis(0), c.axis(1)}}
}

// part returns the I or Q part of v.
func part(v quant.Int, axis int) int64 { return [...]int64{v.Re, v.Im}[axis] }
