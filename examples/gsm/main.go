// Command gsm finds the dummy bursts in a recording of a GSM carrier. It fits
// each burst's channel to its training bits, loads it into the generated
// detector, and counts the errors among the decisions.
//
//	go generate
//	go run . -rate 500e3 -offset 8500 carrier.cfile
package main

//go:generate cse-gen -q burst.yaml

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"example.com/gsm/burst"
)

const (
	// dummyBurst fills the idle time slots of a broadcast carrier (3GPP TS 45.002).
	dummyBurst = "0001111101101110110000010100100111000001001000100000001111100011100010111000101110001010111010010100011001100111001111010011111000100101111101010000"
	burstBits  = len(dummyBurst)

	// leastFit is the share of the training's energy that a channel must explain.
	leastFit = 0.9
)

func main() {
	log.SetFlags(0)
	rate := flag.Float64("rate", 500e3, "samples a second")
	offset := flag.Float64("offset", 0, "the carrier's distance from the centre, in Hz")
	flag.Parse()
	if flag.NArg() != 1 || !(*rate >= symbolRate) {
		log.Fatal("give one file of complex64 samples, and a rate of at least 270833")
	}
	samples, err := readRecording(flag.Arg(0), *rate, *offset)
	if err != nil {
		log.Fatal(err)
	}
	if err := receive(samples); err != nil {
		log.Fatal(err)
	}
}

func receive(samples []complex128) error {
	detector := burst.New()
	var bursts, clean, wrong int
	for start := 0; start+(burstBits+search)*phases < len(samples); start++ {
		if _, fit := estimate(samples[start:]); !(fit >= leastFit) {
			continue
		}
		start += bestStart(samples[start:])
		bits, err := detect(detector, samples[start:])
		if err != nil {
			return err
		}
		errs := 0
		for n, bit := range bits {
			errs += int(bit ^ (dummyBurst[n] - '0'))
		}
		if bursts, wrong = bursts+1, wrong+errs; errs == 0 {
			clean++
		}
		start += burstBits * phases
	}
	if bursts == 0 {
		return errors.New("no dummy burst found; check -rate and -offset")
	}
	fmt.Printf("%d dummy bursts, %d with no error, %d wrong bits\n", bursts, clean, wrong)
	return nil
}

// detect decides the burst that starts at samples[0].
func detect(detector *burst.Detector, samples []complex128) ([]uint8, error) {
	channel, _ := estimate(samples)
	// The gain puts the largest noiseless sample at 100 of the ADC's 127 codes.
	reach := 0.0
	for _, tap := range channel {
		reach += cmplx.Abs(tap)
	}
	gain := complex(100/reach, 0)

	// With a filter of 1, z is in codes.
	c := burst.Coefficients{Taps: []int32{1, 0}, Bias: []int32{0, 0}}
	for _, tap := range channel {
		c.Target = appendRounded(c.Target, tap*gain/burst.LevelScale)
	}
	if err := detector.Load(c); err != nil {
		return nil, err
	}
	var codes []int16
	for n := range burstBits {
		codes = appendRounded(codes, symbolSample(samples, n)*gain)
	}
	bits := make([]uint8, burstBits)
	detector.DetectFrame(bits, codes)
	return bits, nil
}

func appendRounded[Word int16 | int32](words []Word, v complex128) []Word {
	return append(words, Word(math.Round(real(v))), Word(math.Round(imag(v))))
}
