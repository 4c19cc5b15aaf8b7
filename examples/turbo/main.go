// Command turbo sends coded, interleaved frames through the Proakis C channel.
// The generated detector and a decoder then trade extrinsic LLRs. It prints the
// Eb/N0 that one pass needs for a bit error rate of 1e-4, and what all passes need.
//
//	go generate
//	go run .
package main

//go:generate cse-gen -q equalizer.yaml

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/turbo/equalizer"
)

const (
	frameBits = 4096
	codedBits = 2 * (frameBits + tailBits)
	goal      = 1e-4
)

var channel = []float64{0.227, 0.46, 0.688, 0.46, 0.227}

func main() {
	frames := flag.Int("frames", 250, "frames at each Eb/N0")
	passes := flag.Int("passes", 12, "the most passes for a frame")
	flag.Parse()
	if *frames < 1 || *passes < 1 {
		log.SetFlags(0)
		log.Fatal("give at least one frame and one pass")
	}

	fmt.Println("passes  Eb/N0 dB  bit error rate")
	once, turbo := threshold(1, *frames), threshold(*passes, *frames)
	fmt.Printf("a rate of %.0e takes %.1f dB in one pass and %.1f dB in %d: a gain of %.1f dB\n", goal, once, turbo, *passes, once-turbo)
}

// threshold returns the first Eb/N0, in steps of 0.5 dB, whose bit error rate is within the goal.
func threshold(passes, frames int) float64 {
	allowed := int(goal * float64(frames*frameBits))
	for db := 4.0; ; db += 0.5 {
		l, wrong, sent := newLink(db), 0, 0
		for ; sent < frames && wrong <= 2*allowed; sent++ {
			wrong += l.errorsInFrame(passes)
		}
		fmt.Printf("%6d  %8.1f  %.1e\n", passes, db, float64(wrong)/float64(sent*frameBits))
		if wrong <= allowed {
			return db
		}
	}
}

type link struct {
	random *rand.Rand
	sigma  float64
	// order[n] is the coded bit that symbol n carries.
	order    []int
	detector *equalizer.Detector
}

func newLink(ebN0dB float64) *link {
	random := rand.New(rand.NewPCG(1, 1))
	// The channel has unit energy, so Eb = 2 and N0 = 2σ².
	return &link{random, math.Pow(10, -ebN0dB/20), random.Perm(codedBits), equalizer.New()}
}

func (l *link) errorsInFrame(passes int) (wrong int) {
	bits := make([]int, frameBits+tailBits)
	for n := range frameBits {
		bits[n] = l.random.IntN(2)
	}
	for n, bit := range l.receive(l.send(encode(bits)), passes) {
		wrong += bit ^ bits[n]
	}
	return wrong
}

// send returns the ADC's codes. Zeros before and after the frame fill the channel.
func (l *link) send(coded []int) []int16 {
	codes := make([]int16, codedBits+len(channel)-1)
	for n := range codes {
		sample := l.sigma * l.random.NormFloat64()
		for k, tap := range channel {
			if n >= k && n-k < codedBits && coded[l.order[n-k]] == 1 {
				sample += tap
			} else {
				sample -= tap
			}
		}
		codes[n] = int16(math.Round(sample / equalizer.InputStep))
	}
	return codes
}

// receive iterates until the decisions stop changing.
func (l *link) receive(codes []int16, passes int) (bits []int) {
	symbols, llr, prior := make([]uint8, len(codes)), make([]int8, len(codes)), make([]int8, len(codes))
	ordered := make([]int, codedBits)
	for range passes {
		l.detector.DetectFrameSoft(symbols, llr, prior, codes)
		for n, from := range l.order {
			ordered[from] = int(llr[n])
		}
		decided, extrinsic := decode(ordered)
		if slices.Equal(decided, bits) {
			break
		}
		bits = decided
		for n, from := range l.order {
			prior[n] = int8(max(-127, min(127, extrinsic[from])))
		}
	}
	return bits
}
