package verilog_test

import (
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/quant"
)

func Example() {
	duobinary, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 6, Taps: []quant.Int{{Re: 1}},
		SampleBits: 6, Target: []quant.Int{{Re: 8}, {Re: 8}}, Depth: 16,
	})
	if err != nil {
		log.Fatal(err)
	}
	options := verilog.Options{SymbolsPerClock: 4}
	files, err := verilog.Generate("duobinary", duobinary, nil, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Sorted(maps.Keys(files)))

	sheet, err := verilog.Describe(duobinary, options)
	if err != nil {
		log.Fatal(err)
	}
	input := sheet.Ports[2]
	fmt.Printf("%s: %s\n", input.Name, input.Meaning)
	// Output:
	// [duobinary.core verilog/duobinary.f verilog/duobinary.sdc verilog/duobinary.v verilog/duobinary_ip.v verilog/duobinary_proof.ys verilog/duobinary_tb.v]
	// s_axis_tdata: 4 8-bit fields: signed codes of 6 bits, earliest lowest
}
