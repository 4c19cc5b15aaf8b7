package replay

import (
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/quant"
)

func TestCoreSizeCountsEveryInstance(t *testing.T) {
	d, err := quant.New(quant.Integers{
		Signal: signal.PAM4, InputBits: 6, Taps: []quant.Int{{Re: 1}}, SampleBits: 6, Target: []quant.Int{{Re: 8}, {Re: 3}}, Depth: 16,
	})
	if err != nil {
		t.Fatal(err)
	}
	files, err := verilog.Generate("wide", d, nil, verilog.Options{SymbolsPerClock: 64})
	if err != nil {
		t.Fatal(err)
	}
	text := files["verilog/wide.v"]
	if b := (bench{name: "wide", files: sources{"wide.v": text}}); b.coreBytes() < 3*len(text) {
		t.Errorf("64 lanes that share %d bytes of source count as %d", len(text), b.coreBytes())
	}
}
