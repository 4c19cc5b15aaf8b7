package verilog_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// everything gives a core every kind of port and its bench every kind of file.
func everything(n *quant.Integers) {
	least(n)
	soft(n)
	known(n)
	n.Priors, n.Loadable = true, true
}

func TestFileListAndWrapper(t *testing.T) {
	needSimulators(t)
	for o, marks := range map[verilog.Options][]string{
		onAXI: {
			"ASSOCIATED_BUSIF s_axis:m_axis:s_axi, ASSOCIATED_RESET rst\"", "POLARITY ACTIVE_HIGH", "PROTOCOL AXI4LITE",
			"axis:1.0 s_axis TLAST", "axis:1.0 m_axis TUSER", "aximm:1.0 s_axi AWADDR",
		},
		onAPB: {"ASSOCIATED_BUSIF s_axis:m_axis:s_apb, ASSOCIATED_RESET rst_n", "POLARITY ACTIVE_LOW", "apb:1.0 s_apb PSLVERR"},
	} {
		files := generate(t, small(t, everything), nil, o)
		dir, wrapper := fixture.Write(t, files), string(files["verilog/uut_ip.v"])
		lint(t, dir, "-f", "verilog/uut.f", "verilog/uut_ip.v")
		tool(t, dir, "iverilog", "-g2001", "-t", "null", "-f", "verilog/uut.f", "verilog/uut_ip.v")
		for _, mark := range marks {
			if !strings.Contains(wrapper, mark) {
				t.Errorf("the wrapper lacks %s", mark)
			}
		}
		if marked, ports := strings.Count(wrapper, "X_INTERFACE_INFO"), strings.Count(wrapper, " wire "); marked != ports {
			t.Errorf("%d of %d ports have an interface", marked, ports)
		}
	}
}

func TestConstraintTimesEveryPort(t *testing.T) {
	o := verilog.Options{SymbolsPerClock: 2, SymbolRate: 3e8, Loadable: true, Bus: verilog.AXILite}
	files := generate(t, small(t, least), nil, o)
	if constraint := string(files["verilog/uut.sdc"]); !strings.Contains(constraint, "set period 6.666\n") {
		t.Errorf("300 million symbols a second at 2 a clock give\n%s", constraint)
	}

	testenv.Long(t)
	const library = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib"
	yosys, sta := testenv.Tool(t, "yosys"), testenv.Tool(t, "sta")
	if _, err := os.Stat(library); err != nil {
		t.Skip("the package qflow-tech-osu018 is not installed")
	}
	dir := fixture.Write(t, files, gen.Files{"time.tcl": []byte("read_liberty " + library +
		"\nread_verilog netlist.v\nlink_design uut\nread_sdc verilog/uut.sdc\ncheck_setup -no_input_delay -no_output_delay -no_clock\nreport_checks\n")})
	tool(t, dir, yosys, "-q", "-p", "read_verilog "+coreFile+"; synth -flatten -top uut; dfflibmap -liberty "+library+"; abc -fast -liberty "+library+
		"; splitnets; opt_clean -purge; write_verilog -noattr -simple-lhs netlist.v")
	if output := tool(t, dir, sta, "-no_splash", "-exit", "time.tcl"); !strings.Contains(output, "slack") || strings.Contains(output, "Warning") || strings.Contains(output, "Error") {
		t.Error(output)
	}
}

// The core file must list all that its targets read, since FuseSoC runs them in a folder of its own.
func TestFuseSoCCore(t *testing.T) {
	testenv.Tool(t, "iverilog")
	d := small(t, everything)
	sets := slices.DeleteFunc(fixture.Vectors(t, d, 20), func(s golden.Set) bool { return s.Name != "noisy" && s.Name != "loads" })
	files := generate(t, d, sets, verilog.Options{})
	dir := fixture.Write(t, files, golden.Files(d, sets))
	var core struct {
		Filesets map[string]struct {
			Files []map[string]struct{ Copyto string }
		}
	}
	if err := yaml.Unmarshal(files["uut.core"], &core); err != nil {
		t.Fatal(err)
	}
	copied, compile := gen.Files{}, []string{"-o", "tb.vvp"}
	for _, file := range slices.Concat(core.Filesets["rtl"].Files, core.Filesets["bench"].Files) {
		for path, attributes := range file {
			text, err := os.ReadFile(filepath.Join(dir, path))
			if err != nil {
				t.Fatal(err)
			}
			if attributes.Copyto == "" {
				compile = append(compile, filepath.Join(dir, path))
			} else {
				copied[attributes.Copyto] = text
			}
		}
	}
	work := fixture.Write(t, copied)
	tool(t, work, "iverilog", compile...)
	tool(t, work, "vvp", "-n", "tb.vvp")
}
