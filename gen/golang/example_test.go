package golang_test

import (
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/golang"
	"github.com/cse-gen/cse-gen/quant"
)

func ExampleGenerate() {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, Taps: []quant.Int{{Re: 1}}, SampleBits: 8,
		Target: []quant.Int{{Re: 32}, {Re: 16}}, Depth: 12,
	})
	if err != nil {
		log.Fatal(err)
	}
	files, err := golang.Generate("link", d, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Println(name)
	}
	// Output:
	// arithmetic.go
	// detector.go
	// detector_test.go
	// kernels_amd64.go
	// kernels_amd64.s
	// vector_amd64.go
	// vector_other.go
}
