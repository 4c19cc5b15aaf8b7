package verilog_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

// anyInterface draws the options that every kind of core has.
func anyInterface(t *rapid.T, o verilog.Options) verilog.Options {
	o.NoBackPressure, o.AsyncReset = rapid.Bool().Draw(t, "no back-pressure"), rapid.Bool().Draw(t, "rst_n")
	o.SurvivorMemory = true
	if o.Loadable {
		o.Bus = rapid.SampledFrom([]verilog.Bus{verilog.APB, verilog.AXILite, verilog.WritePort}).Draw(t, "bus")
	}
	return o
}

func TestHandshakesAndResets(t *testing.T) {
	needSimulators(t)
	d := small(t, tiny)
	sets := fixture.Vectors(t, d, 100)[:1]
	for title, c := range map[string]struct {
		o                    verilog.Options
		pattern, replacement string
	}{
		"valid, beat lost":         {verilog.Options{NoBackPressure: true}, `(m_axis_tvalid <= valid\[\d+\])`, "$1 && valid[0]"},
		"rst_n, waits for a clock": {verilog.Options{AsyncReset: true}, ` or negedge rst_n`, ""},
		"both, beat kept":          {verilog.Options{NoBackPressure: true, AsyncReset: true}, `  valid <= \d+'d0;`, ""},
	} {
		t.Run(title, func(t *testing.T) {
			files := generate(t, d, sets, c.o)
			verify(t, files, d, sets)
			if output, err := prove(t, files); err != nil || !strings.Contains(output, "path metrics") {
				t.Errorf("%v\n%s", err, output)
			}
			plant(t, files, coreFile, c.pattern, c.replacement)
			if _, err := simulate(t, files, golden.Files(d, sets)); err == nil {
				t.Error("the test bench passes with the fault")
			}
			if output, err := prove(t, files); err == nil || !strings.Contains(output, "proof did fail") {
				t.Errorf("the proof with the fault gives %v\n%s", err, output)
			}
		})
	}
}

func TestAPortsNameIsRefused(t *testing.T) {
	if _, err := verilog.Generate("rst_n", small(t), nil, verilog.Options{AsyncReset: true}); err == nil || !strings.HasPrefix(err.Error(), "name: ") {
		t.Errorf("got %v", err)
	}
}
