package verilog_test

import (
	"encoding/csv"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

var (
	onAPB = verilog.Options{Loadable: true, Bus: verilog.APB, AsyncReset: true, NoBackPressure: true}
	onAXI = verilog.Options{Loadable: true, Bus: verilog.AXILite}
)

// least keeps the datapath out of the time of a bus's proof.
func least(n *quant.Integers) {
	n.InputBits, n.Taps, n.Shift, n.SampleBits, n.Target, n.Depth = 3, words(1), 0, 3, words(1), 1
}

func TestBusesPassBenchAndProof(t *testing.T) {
	needSimulators(t)
	d := small(t, tiny)
	sets := fixture.Vectors(t, d, 60)[:1]
	for _, o := range quick(2, onAPB, onAXI, verilog.Options{Loadable: true, Bus: verilog.APB}, verilog.Options{Loadable: true, Bus: verilog.AXILite, AsyncReset: true}) {
		files := generate(t, d, sets, o)
		verify(t, files, d, sets)
		if output, err := prove(t, files); err != nil || !strings.Contains(output, "bus rules") {
			t.Errorf("%+v: %v\n%s", o, err, output)
		}
	}
}

// busFaults has a fault for each property of a bus, under the property's label.
var busFaults = map[string]struct {
	o                    verilog.Options
	pattern, replacement string
}{
	"f_bus_answer":      {onAPB, `s_apb_pready <= bus_access`, "s_apb_pready <= s_apb_psel && s_apb_penable"},
	"f_bus_error":       {onAPB, `s_apb_pslverr <= \(`, "s_apb_pslverr <= s_apb_pslverr || ("},
	"f_bus_responses":   {onAXI, `if \(bus_write \|\| s_axi_bready\) `, ""},
	"f_bus_codes":       {onAXI, `(s_axi_rresp <= \{\w+), 1'b0`, "$1, 1'b1"},
	"f_bus_takes_write": {onAXI, `s_axi_wready <= write_next`, "s_axi_wready <= s_axi_wvalid"},
	"f_bus_takes_read":  {onAXI, `s_axi_arready <= s_axi_arvalid`, "s_axi_arready <= s_axi_rready && s_axi_arvalid"},
	"f_bus_one_open":    {onAXI, `\(s_axi_arready \|\| s_axi_rvalid\)`, "s_axi_arready"},
	"f_bus_b_stands":    {onAXI, `if \(bus_write\) (s_axi_bresp)`, "$1"},
	"f_bus_r_stands":    {onAXI, `if \(bus_read\) begin`, "begin"},
	"f_bank_reset":      {onAPB, `commit_waits <= 1'd0`, "commit_waits <= 1'd1"},
	"f_bank_refusal":    {onAXI, `s_axi_wstrb == 4'd15`, "s_axi_wstrb != 4'd0"},
	"f_bank_write":      {onAPB, `(== \d'd)5(\)\) bias_shadow)`, "${1}4$2"},
	"f_bank_read":       {onAXI, `\? bias_shadow :`, "? ~bias_shadow :"},
	"f_bank_copy":       {onAPB, `  bias <= bias_shadow;`, ""},
	"f_bank_now":        {onAXI, `commit_now <= control_written && `, "commit_now <= bus_write && "},
	"f_bank_wait":       {onAPB, `if \(control_written \|\| commit\)`, "if (control_written)"},
	"f_bank_flag":       {onAXI, `if \(shadow_written \|\| commit\)`, "if (shadow_written)"},
	"f_bank_overtaken":  {onAPB, `live <= commit \?`, "live <= 1'b0 ?"},
	"f_bank_commit":     {onAXI, `commit_now \|\| \(commit_waits && between_frames\)`, "commit_now || commit_waits"},
	"f_bank_gap":        {onAPB, `(between_frames = \{valid), s_axis_tvalid`, "$1, 1'b0"},
	"f_bank_live":       {onAXI, `if \(advance \|\| commit\) `, ""},
	"f_bank_equal":      {onAPB, `shadow_changed <= shadow_written`, "shadow_changed <= 1'b0"},
}

var busLabel = regexp.MustCompile(`(f_bus_\w+|f_bank_\w+): assert`)

// Each property is the only assertion of the bus that is left, so it must find
// its fault itself, in a run from a reset.
func TestEachBusPropertyFindsItsFault(t *testing.T) {
	yosys, d := testenv.Tool(t, "yosys"), small(t, least)
	good := map[verilog.Options]gen.Files{onAPB: generate(t, d, nil, onAPB), onAXI: generate(t, d, nil, onAXI)}
	for _, files := range good {
		for _, m := range busLabel.FindAllSubmatch(files[coreFile], -1) {
			if _, ok := busFaults[string(m[1])]; !ok {
				t.Errorf("%s has no planted fault", m[1])
			}
		}
	}
	for label, fault := range busFaults {
		t.Run(label, func(t *testing.T) {
			files := maps.Clone(good[fault.o])
			plant(t, files, coreFile, fault.pattern, fault.replacement)
			script := fmt.Sprintf("read_verilog -formal %s; proc; async2sync; chformal -remove t:* c:%s %%d; delete -output; opt_clean; "+
				"sat -seq 9 -prove-asserts -verify", coreFile, label)
			if output, err := runTool(fixture.Write(t, files), yosys, "-q", "-p", script); err == nil || !strings.Contains(output, "proof did fail") {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}

func TestBenchAndProofFindBusFaults(t *testing.T) {
	needSimulators(t)
	d := small(t, tiny)
	sets := fixture.Vectors(t, d, 60)[:1]
	for _, label := range quick(1, "f_bank_commit", "f_bank_copy", "f_bank_overtaken", "f_bank_refusal") {
		fault := busFaults[label]
		files := generate(t, d, sets, fault.o)
		plant(t, files, coreFile, fault.pattern, fault.replacement)
		if label == "f_bank_copy" { // the bench notices once the bias of the image is not that of the reset
			plant(t, files, coreFile, `  bias <= \d+'d0;`, "  bias <= 9;")
			plant(t, files, benchFile, `.*// with the values from reset`, "")
		}
		if _, err := simulate(t, files, golden.Files(d, sets)); err == nil {
			t.Errorf("the bench passes with the fault of %s", label)
		}
		if output, err := prove(t, files); err == nil || !strings.Contains(output, "proof did fail") {
			t.Errorf("%s: %v\n%s", label, err, output)
		}
	}
}

func TestABusNeedsRegisters(t *testing.T) {
	for _, o := range []verilog.Options{{Bus: verilog.APB}, {Loadable: true, Bus: 7}} {
		if _, err := verilog.Describe(small(t), o); err == nil || !strings.HasPrefix(err.Error(), "verilog.bus: ") {
			t.Errorf("%+v gives %v", o, err)
		}
	}
}

func busMap(t *testing.T, files gen.Files) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(string(files["verilog/uut_map.csv"]))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func TestIdentityTellsWhetherAnImageFits(t *testing.T) {
	identity := func(o verilog.Options, change func(*quant.Integers)) string {
		return busMap(t, generate(t, small(t, change), nil, o))[0][5]
	}
	first := identity(onAPB, func(*quant.Integers) {})
	if other := identity(onAXI, func(n *quant.Integers) { n.Taps[0].Re = 2 }); other != first {
		t.Errorf("other taps and ports change the identity from %s to %s", first, other)
	}
	for _, change := range []func(*quant.Integers){soft, precoded, func(n *quant.Integers) { n.Depth++ }, func(n *quant.Integers) { n.Taps = n.Taps[:4] }} {
		if identity(onAPB, change) == first {
			t.Error("a core of another shape has the same identity")
		}
	}
}

// The firmware runs against plain memory, which must then hold what the map says.
func TestHeaderAgreesWithTheMap(t *testing.T) {
	cc := testenv.Tool(t, "gcc")
	files := generate(t, small(t, func(n *quant.Integers) { n.Loadable = true }), nil, onAXI)
	var checks strings.Builder
	for i, row := range busMap(t, files) {
		macro := "UUT_REG_" + strings.ToUpper(row[1])
		fmt.Fprintf(&checks, "  if (%s != %s) return 4;\n", macro, row[0])
		if i >= 4 {
			fmt.Fprintf(&checks, "  if (core[%s / 4] != (uint32_t)%sLL) return 5;\n", macro, row[5])
		}
	}
	dir := fixture.Write(t, files, gen.Files{"main.c": []byte(`#include "verilog/uut_regs.h"
static const uint32_t image[UUT_REG_COUNT_VALUE] = UUT_REG_IMAGE;
static uint32_t core[4 + UUT_REG_COUNT_VALUE];
int main(void) {
  if (uut_reg_load(core, image, UUT_REG_CONTROL_NOW) != UUT_REG_WRONG_CORE) return 1;
  core[0] = ` + busMap(t, files)[0][5] + `u;
  if (uut_reg_load(core, image, UUT_REG_CONTROL_BETWEEN_FRAMES) != UUT_REG_LOADED || core[1] != 2) return 2;
  if (uut_reg_load(core, image, UUT_REG_CONTROL_NOW) != UUT_REG_COMMIT_WAITS) return 3;
` + checks.String() + "  return 0;\n}\n")})
	tool(t, dir, cc, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-o", "firmware", "main.c")
	tool(t, dir, "./firmware")
	tool(t, dir, testenv.Tool(t, "g++"), "-x", "c++", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "main.c")
}
