package quant_test

import (
	"fmt"
	"log"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

func ExampleQuantize() {
	ch := channel.Channel{Taps: []complex128{1, 0.5, 0.25}}.WithSNR(12)
	d, err := design.New(ch, design.Options{Signal: signal.BPSK, EqualizerLength: 11})
	if err != nil {
		log.Fatal(err)
	}
	detector, budget, err := quant.Quantize(d, quant.Options{InputBits: 6, MaxLossdB: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(detector.States(), "states; within the budget:", budget.Total <= 0.1)
	// Output: 4 states; within the budget: true
}

// A detector can also be built straight from integers, and run.
func ExampleNew() {
	detector, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, SampleBits: 8, Depth: 4,
		Taps: []quant.Int{{Re: 1}}, Target: []quant.Int{{Re: 32}, {Re: 16}},
	})
	if err != nil {
		log.Fatal(err)
	}
	model := detector.NewModel()
	for _, code := range []int16{48, -16, -48, 16} {
		model.Step([]int16{code})
	}
	symbols, _ := model.Flush()
	fmt.Printf("%d\n", symbols)
	// Output: [1 0 0 1]
}
