package verilog

import (
	"cmp"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// bench fills the template of the test bench.
type bench struct {
	Name string
	Description
	wiring
	Detector *quant.Detector
	Sets     []benchSet
	// Longest is the most symbols in a set, and MostEvents the most events.
	Longest, MostEvents int
	// Loads holds the image of each load in the sets.
	Loads     [][]string
	CodeField int
	// Inputs is the ports of the input beat.
	Inputs string
	// Lead is the Framer's, and Known its signal that is set for a known symbol, if it has one.
	Lead  int
	Known string
	// Signals declares what the ports connect to.
	Signals []string
	// Equalized is z inside the core, while EqualizedMoves holds.
	Equalized, EqualizedMoves string
	// Reloaded is set where the vectors are not those of the reset values.
	Reloaded              bool
	AddressBits, DataBits int
}

// benchSet is a vector set. A stream has no Events.
type benchSet struct {
	gen.VectorSet
	Events, FirstLoad int
	Priors            bool
}

// moves returns the condition under which a beat leaves a stage.
func (p *printer) moves(core *datapath.Core, stage int, scope string) string {
	valid := p.wires(core.Stream.Valid.Slice(stage, 1), scope)
	if core.NoBackPressure {
		return valid
	}
	return p.wires(core.Stream.Advance, scope) + " && " + valid
}

func newBench(name string, core *datapath.Core, p *printer, sets []gen.VectorSet, next *quant.Detector) (bench, error) {
	b := bench{
		Name: name, Description: describe(core), wiring: newWiring(core), Longest: 1, CodeField: core.Stream.CodeField,
		Equalized:      p.wires(core.Equalized, "dut."),
		EqualizedMoves: p.moves(core, max(core.Equalized.Stage, 1), "dut."),
		Reloaded:       next != nil, AddressBits: core.WritePort.Address.Width, DataBits: core.WritePort.Data.Width,
	}
	b.Inputs = "s_axis_tdata"
	if f := core.Framer; f != nil {
		if b.Lead, b.Inputs = f.Lead, "{s_axis_tlast, s_axis_tdata}"; core.Detector.Priors {
			b.Inputs = "{s_axis_tlast, s_axis_tuser, s_axis_tdata}"
		}
		if f.Known.Present() {
			b.Known = p.wires(f.Known, "dut.")
		}
	}
	// The latency of a frame's decisions is that of the detector which is loaded.
	b.Detector = cmp.Or(next, core.Detector)
	for _, set := range sets {
		if err := b.add(core, set); err != nil {
			return bench{}, err
		}
	}
	for _, port := range b.Ports {
		if port.Output {
			b.Signals = append(b.Signals, "wire "+span(port.Width)+port.Name)
		} else {
			b.Signals = append(b.Signals, "reg "+span(port.Width)+port.Name+" = 0")
		}
	}
	return b, nil
}

// add lists a set, and the images of its loads.
func (b *bench) add(core *datapath.Core, set gen.VectorSet) error {
	d, s := b.Detector, benchSet{VectorSet: set, FirstLoad: len(b.Loads)}
	if set.Script != nil {
		for _, frame := range set.Script.Frames {
			if frame.Load == nil {
				continue
			}
			loaded, err := d.Load(d.FromWords(frame.Load))
			if err != nil {
				return err
			}
			image, err := hexImage(core, loaded)
			if err != nil {
				return err
			}
			b.Loads = append(b.Loads, image)
		}
		s.Events, s.Priors = len(set.Script.Frames)+len(b.Loads)-s.FirstLoad, set.Script.Priors
	}
	b.Sets, b.Longest, b.MostEvents = append(b.Sets, s), max(b.Longest, set.Symbols), max(b.MostEvents, s.Events)
	return nil
}

// files lists the data that the bench reads. Without a set it cannot run, and has none.
func (b bench) files() (paths []string) {
	for _, set := range b.Sets {
		signals := []string{"input", "decisions", "equalized"}
		if set.Script != nil {
			signals[2] = "events"
		}
		if b.Detector.SoftBits > 0 {
			signals = append(signals, "llr")
		}
		if set.Priors {
			signals = append(signals, "priors")
		}
		for _, signal := range signals {
			paths = append(paths, "golden/"+set.Name+"/"+signal+".hex")
		}
	}
	if paths != nil && b.Registers > 0 {
		paths = append(paths, "verilog/"+b.Name+"_image.hex")
	}
	if b.Loads != nil {
		paths = append(paths, "verilog/"+b.Name+"_loads.hex")
	}
	return paths
}
