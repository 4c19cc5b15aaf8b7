package verilog_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

func TestLongSurvivorsInMemory(t *testing.T) {
	needSimulators(t)
	d := small(t, func(n *quant.Integers) { n.Depth = 100 })
	sets := fixture.Vectors(t, d, 400)[:1]
	if sheet, err := verilog.Describe(d, verilog.Options{}); err != nil || sheet.MemoryBits != 0 {
		t.Errorf("by default: %+v, %v", sheet, err)
	}
	files := generate(t, d, sets, verilog.Options{SurvivorMemory: true})
	verify(t, files, d, sets)
	if output, err := prove(t, generate(t, small(t, tiny, func(n *quant.Integers) { n.Depth = 128 }), nil, verilog.Options{SurvivorMemory: true})); err != nil || !strings.Contains(output, "path metrics") {
		t.Errorf("%v\n%s", err, output)
	}

	plant(t, files, coreFile, `(table\d+_write_q <= \d+'d)0;`, "${1}1;")
	_, err := simulate(t, files, golden.Files(d, sets))
	if m, ok := errors.AsType[*replay.MismatchError](err); !ok || m.Signal != "decisions" {
		t.Errorf("tables that are a beat off give %v", err)
	}
}
