package golden_test

import (
	"fmt"
	"log"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

// smallDetector searches the target 32, 16 with no filter before it.
func smallDetector() *quant.Detector {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, InputStep: 1.0 / 32, SampleBits: 8, Depth: 2,
		Taps: []quant.Int{{Re: 1}}, Target: []quant.Int{{Re: 32}, {Re: 16}},
	})
	if err != nil {
		log.Fatal(err)
	}
	return d
}

func ExampleReference() {
	set, err := golden.Reference(smallDetector(), []int16{45, -10, 12, 50, -20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d %d\n", set.Decisions, set.Flush)
	// Output: [0 0 1 0 1] [1 0]
}

func ExampleVectors() {
	d, ch := smallDetector(), channel.Channel{Taps: []complex128{1, 0.5}}.WithSNR(10)
	sets, err := golden.Vectors(d, ch, golden.Options{Symbols: 1000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, set := range sets {
		fmt.Print(set.Name, " ")
	}
	fmt.Println(golden.VerifyModel(d, sets))
	// Output: noisy noiseless full_scale zeros ties peak_sum peak_spread <nil>
}

func ExamplePosteriors() {
	full, err := golden.FullLength(channel.Channel{Taps: []complex128{1, 0.5}, NoiseVariance: 0.25}, signal.BPSK)
	if err != nil {
		log.Fatal(err)
	}
	probabilities, err := golden.Posteriors(full, []complex128{1.5, 0.1, -1.4}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", probabilities)
	// Output: [[0.000 1.000] [0.992 0.008] [0.999 0.001]]
}
