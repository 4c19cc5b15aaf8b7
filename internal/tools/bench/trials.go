package main

import (
	"math/cmplx"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	equalizerTaps = 21
	// symbols gives each trial some thousands of errors.
	symbols = 1 << 20
)

// trial is one design on the paper's channel.
type trial struct {
	name         string
	signal       signal.Signal
	targetLength int
	snrDB        float64
	softBits     int
	// goal is the least multiple of GNU Radio's speed for every code path. Where
	// it is 0, the goals go by kernel and metric.
	goal float64
}

var trials = []trial{
	{name: "bpsk-4", signal: signal.BPSK, targetLength: 3, snrDB: 10},
	{name: "bpsk-16", signal: signal.BPSK, targetLength: 5, snrDB: 10},
	{name: "bpsk-64", signal: signal.BPSK, targetLength: 7, snrDB: 10},
	{name: "pam4-4", signal: signal.PAM4, targetLength: 2, snrDB: 17},
	{name: "pam4-16", signal: signal.PAM4, targetLength: 3, snrDB: 17},
	{name: "soft-4", signal: signal.BPSK, targetLength: 3, snrDB: 10, softBits: 6, goal: 1},
	{name: "qpsk-4", signal: signal.QPSK, targetLength: 2, snrDB: 13, goal: 4},
}

// goalFor returns the least multiple of GNU Radio's speed on the longest buffer.
func (t trial) goalFor(path string, metric quant.Metric) float64 {
	vector := map[string]float64{"avx512": 25, "avx2": 10}[path]
	switch {
	case t.goal > 0:
		return t.goal
	case vector == 0:
		return 4
	case metric == quant.Correlation:
		return 2 * vector
	}
	return vector
}

// prepare returns the trial's design and a frame received over its channel.
// gr-trellis has no energy term, so the design has none.
func (t trial) prepare() (*design.Design, *link.Frame, error) {
	ch, err := channel.Exponential(0.5, 9, 1)
	if err != nil {
		return nil, nil, err
	}
	if t.signal.Complex() {
		offsetCarrier(ch.Taps)
	}
	ch = ch.WithSNR(t.snrDB)
	d, err := design.New(ch, design.Options{
		Signal: t.signal, TargetLength: t.targetLength, EqualizerLength: equalizerTaps, NoEnergyTerm: true,
	})
	if err != nil {
		return nil, nil, err
	}
	frame, err := received(ch, t.signal)
	return d, frame, err
}

// offsetCarrier makes real taps complex.
func offsetCarrier(taps []complex128) {
	for k := range taps {
		taps[k] *= cmplx.Rect(1, 0.4*float64(k+1))
	}
}

// received returns the seeded frame that all contenders of a row decide.
func received(ch channel.Channel, s signal.Signal) (*link.Frame, error) {
	l, err := link.New(ch, s)
	if err != nil {
		return nil, err
	}
	frame := new(link.Frame)
	l.Send(frame, symbols, 1, 0)
	return frame, nil
}
