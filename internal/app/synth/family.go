package synth

import (
	"fmt"
	"regexp"
)

// Family is a kind of FPGA. It is a flag.Value.
type Family int

// The families. Only iCE40 is placed and routed.
const (
	ICE40 Family = iota
	Xilinx
	ECP5
)

// family is how Yosys maps to one, and what its cells are called.
type family struct {
	name, device, command                                     string
	luts, carries, flipFlops, lutRAMs, blockRAMs, multipliers string
}

var families = [...]family{
	ICE40: {
		name: "ice40", device: Device, command: "synth_ice40",
		luts: "SB_LUT4", carries: "SB_CARRY", flipFlops: "SB_DFF.*", blockRAMs: "SB_RAM40.*",
	},
	Xilinx: {
		name: "xilinx", device: "Xilinx 7 series", command: "synth_xilinx -flatten -noiopad -noclkbuf",
		luts: `LUT\d|INV`, carries: "CARRY4", flipFlops: "FD.*", lutRAMs: `SRL.*|RAM\d.*`, blockRAMs: "RAMB.*", multipliers: "DSP48.*",
	},
	ECP5: {
		name: "ecp5", device: "ECP5", command: "synth_ecp5",
		luts: "LUT4", carries: "CCU2C", flipFlops: "TRELLIS_FF", lutRAMs: "TRELLIS_DPR.*", blockRAMs: "P?DPW?16KD", multipliers: "MULT18.*",
	},
}

func (f Family) String() string { return families[f].name }

// Device names what the counts are for.
func (f Family) Device() string { return families[f].device }

// Set takes a family by its name.
func (f *Family) Set(name string) error {
	for i, known := range families {
		if known.name == name {
			*f = Family(i)
			return nil
		}
	}
	return fmt.Errorf("give %s, %s or %s", ICE40, Xilinx, ECP5)
}

// Type names the flag's value in a help text.
func (*Family) Type() string { return "name" }

// census is the number of cells of each type.
type census map[string]int

// count adds up the types that a pattern matches in whole.
func (c census) count(pattern string) (total int) {
	match := regexp.MustCompile("^(?:" + pattern + ")$")
	for cell, count := range c {
		if match.MatchString(cell) {
			total += count
		}
	}
	return total
}
