package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"os"
)

const (
	symbolRate = 13e6 / 48
	// phases is the samples a symbol among which a burst's timing is chosen.
	phases = 4
	// The channel filter is a windowed sinc with this corner in Hz, and this many symbols on each side.
	corner, halfSpan = 110e3, 4
)

// readRecording returns the carrier of a complex64 file, filtered and at phases samples a symbol.
func readRecording(path string, rate, offset float64) ([]complex128, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if len(raw)%8 != 0 {
		return nil, fmt.Errorf("%s: its %d bytes are not whole complex64 samples", path, len(raw))
	}
	stored := make([]complex64, len(raw)/8)
	if _, err := binary.Decode(raw, binary.LittleEndian, stored); err != nil {
		return nil, err
	}
	mixed := make([]complex128, len(stored))
	for n, v := range stored {
		mixed[n] = complex128(v) * cmplx.Rect(1, -2*math.Pi*offset*float64(n)/rate)
	}

	step, reach := rate/(phases*symbolRate), halfSpan*rate/symbolRate
	samples := make([]complex128, int(float64(len(mixed))/step))
	for i := range samples {
		at := float64(i) * step
		for n := max(0, int(math.Ceil(at-reach))); n < len(mixed) && float64(n) < at+reach; n++ {
			t := float64(n) - at
			weight := sinc(2*corner*t/rate) * (1 + math.Cos(math.Pi*t/reach))
			samples[i] += mixed[n] * complex(weight, 0)
		}
	}
	return samples, nil
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
