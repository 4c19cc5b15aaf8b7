// Package verilog generates a detector as one synthesizable Verilog-2001 file
// with AXI-Stream ports, and a test bench that replays the golden vectors.
// docs/hardware.md describes the core.
package verilog

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
	"github.com/cse-gen/cse-gen/templates"
)

// Options shape the hardware. None of them changes a decision.
type Options struct {
	// SymbolsPerClock is 1, 2, 4, 8, 16, 32 or 64, or with blocks 128. Zero means 1.
	SymbolsPerClock int
	// Loadable puts the taps, bias, shift and branch table behind a write port.
	// With survivor feedback, the target and the energy take the table's place.
	Loadable bool
	// Taps is the filter length that a loadable core has room for. It never has
	// less than the detector's.
	Taps int
	// NoBackPressure leaves out s_axis_tready and m_axis_tready, and with them
	// the enable of the whole pipeline.
	NoBackPressure bool
	// AsyncReset replaces rst with rst_n, which is asynchronous and active low.
	AsyncReset bool
	// Bus reaches the registers of a loadable core.
	Bus Bus
	// Framing gives both streams tlast, and each frame all its decisions. A
	// detector with known symbols or priors always has it.
	Framing bool
	// SurvivorMemory traces long survivors back through memories where that is
	// smaller than a register exchange. It adds clocks of latency.
	SurvivorMemory bool
	// RegisterDelays keeps the delays of unrolled blocks out of memories, which
	// suits standard cells without memory macros.
	RegisterDelays bool
	// SymbolRate, in symbols a second, sets the period in the clock constraint.
	// Without it the constraint asks for 100 MHz.
	SymbolRate float64
}

// Bus is how a loadable core is written.
type Bus int

// The buses. APB and AXILite have read-back, an identity register and a shadow bank.
const (
	WritePort = Bus(datapath.PlainPort)
	APB       = Bus(datapath.APB)
	AXILite   = Bus(datapath.AXILite)
)

func (o Options) build(d *quant.Detector) (*datapath.Core, error) {
	return datapath.Build(d, datapath.Options{
		Lanes: cmp.Or(o.SymbolsPerClock, 1), Loadable: o.Loadable, Taps: o.Taps, SurvivorMemory: o.SurvivorMemory, RegisterDelays: o.RegisterDelays,
		Interface: datapath.Interface{NoBackPressure: o.NoBackPressure, ResetAsync: o.AsyncReset, Bus: datapath.Bus(o.Bus), Framing: o.Framing},
	})
}

// Generate returns verilog/<name>.v, the test bench <name>_tb.v, which replays
// the sets, and the Yosys script <name>_proof.ys. A loadable core comes with
// <name>_image.hex, the designed contents of its registers, and <name>_map.csv,
// and with a bus also <name>_regs.h for firmware, and <name>_loads.hex has the
// images of any loads in the sets. For the design around the core
// there are the file list <name>.f, the constraint <name>.sdc, the wrapper
// <name>_ip.v, and <name>.core for FuseSoC, which lies above verilog/.
func Generate(name string, d *quant.Detector, sets []gen.VectorSet, o Options) (gen.Files, error) {
	return generate(name, d, nil, sets, o)
}

// Reload returns the files of Generate for a loadable core that has been built
// for one detector and is to run another. The module is unchanged, the image
// and the map hold the next detector, and the test bench loads that image before
// each of the sets. An error names the spec key at which the next one does not fit.
func Reload(name string, built, next *quant.Detector, sets []gen.VectorSet, o Options) (gen.Files, error) {
	return generate(name, built, next, sets, o)
}

func generate(name string, d, next *quant.Detector, sets []gen.VectorSet, o Options) (gen.Files, error) {
	if err := gen.CheckName(name); err != nil {
		return nil, err
	}
	core, err := o.build(d)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(describe(core).Ports, func(p Port) bool { return p.Name == name }) {
		return nil, specerr.Errorf("name", "%s is a port of this Verilog core; give another name", name)
	}
	printers := newPrinters(name, core.Circuit)
	m := newSource(name, core, printers)
	b, err := newBench(name, core, printers[0], sets, next)
	if err != nil {
		return nil, err
	}
	kit := newKit(name, core, o.SymbolRate, b)
	views := map[string]view{
		".f":        {"list.f.tmpl", kit},
		".sdc":      {"clock.sdc.tmpl", kit},
		"_ip.v":     {"wrapper.v.tmpl", kit},
		".v":        {"core.v.tmpl", m},
		"_proof.ys": {"proof.ys.tmpl", m},
		"_tb.v":     {"bench.v.tmpl", b},
	}
	if b.Loads != nil {
		views["_loads.hex"] = view{"loads.hex.tmpl", b}
	}
	if core.Loadable() || next != nil {
		values, err := core.Image(cmp.Or(next, d))
		if err != nil {
			return nil, err
		}
		maps.Copy(views, imageViews(name, core, values))
	}
	files := gen.Files{}
	for ending, v := range views {
		if files["verilog/"+name+ending], err = templates.Render("verilog/"+v.template, v.data); err != nil {
			return nil, err
		}
	}
	// FuseSoC takes only files below the folder of a core file, and the bench needs golden/.
	if files[name+".core"], err = templates.Render("verilog/fusesoc.core.tmpl", kit); err != nil {
		return nil, err
	}
	return files, nil
}

// view is a template and what fills it.
type view struct {
	template string
	data     any
}
