// Command receiver sends a word through the cable of link.yaml and prints what
// the generated detector hears.
//
//	go get -tool github.com/cse-gen/cse-gen/cmd/cse-gen@latest
//	go generate
//	go run .
package main

//go:generate go tool cse-gen -q link.yaml

import (
	"fmt"
	"math"

	"example.com/receiver/link"
)

const (
	message = "hello"
	bits    = 8 * len(message)
)

var cable = []float64{1, 0.6, 0.3, 0.1}

func level(n int) float64 {
	if n >= 0 && n < bits && message[n/8]>>(n%8)&1 == 1 {
		return 1
	}
	return -1
}

func main() {
	codes := make([]int16, bits+link.Latency)
	for n := range codes {
		sample := 0.0
		for k, tap := range cable {
			sample += tap * level(n-k)
		}
		codes[n] = int16(math.Round(sample / link.InputStep))
	}

	decisions := make([]uint8, len(codes))
	link.New().Detect(decisions, codes)

	// Output n decides symbol n - Latency.
	heard := make([]byte, len(message))
	for n, bit := range decisions[link.Latency:] {
		heard[n/8] |= bit << (n % 8)
	}
	fmt.Printf("%s\n", heard)
}
