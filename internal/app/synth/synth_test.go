package synth

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func needTools(t *testing.T) {
	t.Helper()
	testenv.Tool(t, "yosys")
	testenv.Tool(t, nextpnr)
}

// shifter is a chain of flip-flops with no logic between them.
func shifter(length string) []byte {
	return []byte(`module chain(input clk, input a, output b);
  localparam N = ` + length + `;
  reg [N-1:0] r;
  always @(posedge clk) r <= {r[N-2:0], a};
  assign b = r[N-1];
endmodule`)
}

func TestAModuleThatIsTooLargeStillGetsItsCounts(t *testing.T) {
	needTools(t)
	r, err := Run(t.Context(), "chain", shifter("7700"), Options{})
	if err != nil || r.FlipFlops != 7700 || r.LogicCells < 7700 || r.LUTs != 0 || r.ClockMHz != 0 || !strings.Contains(r.NotPlaced, "7680") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAnAwkwardTemporaryFolder(t *testing.T) {
	needTools(t)
	t.Chdir(fixture.Write(t, gen.Files{"my tmp/keep": nil}))
	t.Setenv("TMPDIR", "my tmp")
	source := "module m(input clk, input [2:0] a, output reg b); always @(posedge clk) b <= ^a; endmodule"
	if r, err := Run(t.Context(), "m", []byte(source), Options{CountOnly: true}); err != nil || r.LUTs != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestALatchIsAnError(t *testing.T) {
	needTools(t)
	source := "module l(input clk, input a, output reg b, output reg c); always @* if (clk) b = a; always @(posedge clk) c <= a; endmodule"
	if _, err := Run(t.Context(), "l", []byte(source), Options{}); err == nil || !strings.Contains(err.Error(), "latch") {
		t.Errorf("got %v", err)
	}
}

func TestAMissingToolIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Run(t.Context(), "chain", shifter("2"), Options{})
	if missing, ok := errors.AsType[*MissingToolError](err); !ok || missing.Program != "yosys" {
		t.Errorf("got %v", err)
	}
}

func TestCountsOfBothYosysLayouts(t *testing.T) {
	const path = "Longest topological path in x (length=9):\n"
	for _, cells := range []string{"  SB_LUT4  5\n  SB_DFFE  2\n  SB_DFF  1\n  SB_CARRY  4\n", "  5  SB_LUT4\n  2  SB_DFFE\n  1  SB_DFF\n  4  SB_CARRY\n"} {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			r, err := parseCounts(strings.ReplaceAll(cells+path, "\n", lineEnd), ICE40)
			if err != nil || r.LUTs != 5 || r.FlipFlops != 3 || r.Carries != 4 || r.LogicDepth != 9 {
				t.Errorf("with line end %q: got %+v, %v", lineEnd, r, err)
			}
		}
	}
}

// mixed has a memory, a multiplier, an adder and a long delay line.
const mixed = `module m(input clk, input [8:0] at, input [15:0] a, b, output reg [15:0] word, sum, output reg [31:0] product, output late);
  (* no_rw_check *) reg [15:0] words[0:511];
  reg [15:0] line;
  assign late = line[15];
  always @(posedge clk) begin
    {words[at], word, sum, line} <= {a, words[b[8:0]], a + b, line[14:0], ^at};
    product <= a * b;
  end
endmodule`

func TestOtherFamiliesCountEachKindOfCell(t *testing.T) {
	testenv.Tool(t, "yosys")
	for family, want := range map[Family]Report{Xilinx: {Carries: 4, LUTRAMs: 1}, ECP5: {Carries: 8}} {
		if family == Xilinx && !testenv.Thorough() {
			continue // Yosys takes seconds to read its cells
		}
		r, err := Run(t.Context(), "m", []byte(mixed), Options{Family: family})
		if err != nil || r.LUTs == 0 || r.FlipFlops < 16 || r.Carries != want.Carries || r.LUTRAMs != want.LUTRAMs || r.BlockRAMs != 1 || r.Multipliers != 1 {
			t.Errorf("%s: got %+v, %v", family, r, err)
		}
	}
}

func TestAreaAndPathFollowTheLogic(t *testing.T) {
	testenv.Tool(t, "yosys")
	library, err := ReadLibrary("testdata/tiny.lib")
	if err != nil {
		t.Fatal(err)
	}
	measure := func(logic string) LibraryReport {
		source := "module m(input clk, input [7:0] a, b, output reg [7:0] c); always @(posedge clk) c <= " + logic + "; endmodule"
		r, err := RunLibrary(t.Context(), "m", []byte(source), library, Options{})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	// A flip-flop has an area of 20. A NAND gate has 4, and takes 0.1 ns.
	gates, product := measure("~(a & b)"), measure("a * b")
	if gates.Area != 8*(20+4) || gates.Cells != 16 || gates.FlipFlops != 8 || gates.LongestPathNs != 0.1 {
		t.Errorf("eight gates give %+v", gates)
	}
	if product.Area < 3*gates.Area || product.LongestPathNs < 1 || product.LongestPathNs > 5 {
		t.Errorf("a multiplier gives %+v", product)
	}
}

func TestNetlistPassesTheGoldenVectors(t *testing.T) {
	needTools(t)
	testenv.Tool(t, "iverilog")
	job, err := pipeline.New("core.yaml", []byte(`
channel: {model: exponential}
noise: {snr_db: 12}
fixed_point: {input_bits: 6}
golden: {symbols: 300}
output: {formats: [verilog]}`))
	if err == nil {
		err = job.Run(t.Context(), pipeline.Generated)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, err := Run(t.Context(), "core", job.Files["verilog/core.v"], Options{Netlist: true, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.LogicCells < max(r.LUTs, r.FlipFlops) || r.FlipFlops == 0 || r.LogicDepth == 0 || r.ClockMHz == 0 {
		t.Errorf("got %d cells, %d look-up tables, %d flip-flops, depth %d, %g MHz", r.LogicCells, r.LUTs, r.FlipFlops, r.LogicDepth, r.ClockMHz)
	}

	cells := filepath.Join(filepath.Dir(testenv.Tool(t, "yosys")), "../share/yosys/ice40/cells_sim.v")
	simulate := func(netlist string) (string, error) {
		cmd := exec.Command("sh", "-c", `iverilog -DNETLIST -DNO_ICE40_DEFAULT_ASSIGNMENTS -s core_tb -o tb.vvp verilog/core_tb.v netlist.v "$0" && vvp -n tb.vvp`, cells)
		cmd.Dir = fixture.Write(t, job.Files, gen.Files{"netlist.v": []byte(netlist)})
		output, err := cmd.CombinedOutput()
		return string(output), err
	}
	if output, err := simulate(string(r.Netlist)); err != nil || !strings.Contains(output, "PASS core") {
		t.Errorf("%v\n%s", err, output)
	}
	if output, err := simulate(strings.ReplaceAll(string(r.Netlist), ".CI(1'h1)", ".CI(1'h0)")); err == nil || !strings.Contains(output, "MISMATCH") {
		t.Errorf("a netlist whose subtractors lack their carry gave\n%s", output)
	}
}
