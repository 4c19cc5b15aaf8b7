package verilog_test

import (
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// parent wraps a core of up to two lanes, with some more lines of its own.
func parent(head, width, body string) gen.Files {
	return gen.Files{"parent.v": []byte(head + `
module parent (input clk, rst, in_valid, out_ready, input ` + width + ` in, output in_ready, out_valid, output ` + width + ` out);
  uut core (.clk(clk), .rst(rst), .s_axis_tdata(in), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
            .m_axis_tdata(out), .m_axis_tvalid(out_valid), .m_axis_tready(out_ready));
` + body + "\nendmodule\n")}
}

func TestLintsCleanUnderAnyTimescale(t *testing.T) {
	testenv.Tool(t, "verilator")
	for _, head := range []string{"", "`timescale 1ns / 1ps"} {
		for lanes, width := range map[int]string{1: "[7:0]", 2: "[15:0]"} {
			dir := fixture.Write(t, generate(t, small(t), nil, verilog.Options{SymbolsPerClock: lanes}), parent(head, width, ""))
			lint(t, dir, "-y", "verilog", "parent.v")
			lint(t, dir, "--top-module", "parent", coreFile, "parent.v")
		}
	}
}

func TestParentsProofGetsNoAssumption(t *testing.T) {
	yosys := testenv.Tool(t, "yosys")
	d := small(t, tiny, func(n *quant.Integers) { n.SampleBits = 6 }) // z does not fill its word
	core := generate(t, d, nil, verilog.Options{})
	if !strings.Contains(string(core[coreFile]), "assume(") {
		t.Fatal("the core's own proof should need an assumption")
	}
	const script = "read_verilog -formal parent.v " + coreFile + "; prep -top parent; flatten; async2sync; opt -fast; dffunmap; " +
		"select -assert-none t:$assume; sat -seq 3 -prove-asserts -set-assumes -verify"
	// The core's assertions hold whenever the parent resets it, and if it never does.
	tool(t, fixture.Write(t, core, parent("", "[7:0]", "")), yosys, "-q", "-p", script)

	const startsInReset = "reg first = 1; always @(posedge clk) first <= 0; always @* if (first) assert(rst);"
	output, err := runTool(fixture.Write(t, core, parent("", "[7:0]", startsInReset)), yosys, "-q", "-p", script)
	if err == nil || !strings.Contains(output, "proof did fail") {
		t.Errorf("a false claim of the parent's is proved: %v\n%s", err, output)
	}
}
