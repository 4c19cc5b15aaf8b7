package ber_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
)

// A two-state detector against the linear equalizer, on the same noise.
func Example() {
	ch := channel.Channel{Taps: []complex128{1, 0.9, 0.3}}.WithSNR(10)
	var receivers []*ber.Receiver
	for _, length := range []int{2, 1} {
		d, err := design.New(ch, design.Options{Signal: signal.BPSK, Method: design.Monic, TargetLength: length, EqualizerLength: 15})
		if err != nil {
			log.Fatal(err)
		}
		r, err := ber.Viterbi(d)
		if err != nil {
			log.Fatal(err)
		}
		receivers = append(receivers, r)
	}
	results, err := ber.Simulate(context.Background(), ch, receivers, ber.Options{Errors: 1000, Symbols: 1e7, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("%.4f to %.4f\n", r.Low, r.High)
	}
	// Output:
	// 0.0065 to 0.0079
	// 0.0305 to 0.0326
}
