package verilog

import (
	"os/exec"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/templates"
)

func TestMemorySynthesizesAsBlockRAM(t *testing.T) {
	c := circuit.New()
	clock, advance, valid := c.Input("clk", 1, circuit.Static), c.Input("advance", 1, circuit.Static), c.Input("valid", 1, circuit.Static)
	memory := c.Memory("words", circuit.Raw(16), 256)
	c.Write(memory, c.Input("write_address", 8, 0), c.Input("data", 16, 0))
	c.Output(c.Read("word_q", memory, c.Input("read_address", 8, 0)))
	c.Stall(advance, valid)
	c.Clock(clock)
	c.Prune()
	text, err := templates.Render("verilog/module.tmpl", newPrinters("ram", c)[0].print(slices.Concat(c.Inputs, c.Outputs)))
	if err != nil {
		t.Fatal(err)
	}
	dir := fixture.Write(t, gen.Files{"ram.v": append(text, "endmodule\n"...)})
	for _, command := range [][]string{
		{"verilator", "--lint-only", "-Wall", "ram.v"},
		{"yosys", "-q", "-p", "read_verilog ram.v; synth_ice40 -run :map_ffram; select -assert-count 1 t:SB_RAM40_4K"},
	} {
		cmd := exec.Command(testenv.Tool(t, command[0]), command[1:]...)
		cmd.Dir = dir
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s\n%s", command[0], err, output, text)
		}
	}
}
