package source

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// WarmUp is the symbol periods that the detector runs before errors count.
	WarmUp = 1024
	// maxBranchSteps bounds the time that a large trellis takes on a long capture.
	maxBranchSteps = 1 << 29
)

// HeldOut is a capture whose later symbols the design has not seen.
type HeldOut struct {
	Samples  capture.Samples
	Aligned  *capture.Alignment
	Estimate capture.Estimate
}

// Measure runs the fixed-point detector, and beside it a floating-point
// equalizer of the same length with a slicer.
func (h *HeldOut) Measure(d *quant.Detector, s *spec.Spec, ch channel.Channel) (*manifest.HeldOut, error) {
	linear, err := design.Linear(ch, s.Signal, s.Equalizer.Length)
	if err != nil {
		return nil, err
	}
	// Symbols whose decision would wait on samples past the pattern's end are left out.
	first := h.Estimate.HeldOut
	end := len(h.Aligned.Symbols) - max(d.Latency-h.Estimate.Lead, linear.Delay-h.Estimate.Lead, 0)
	end = min(end, first+maxBranchSteps/d.Branches())
	if end <= first {
		return nil, specerr.Errorf("channel.capture.train", "too few symbols are held out for a detector of latency %d; give a smaller share, or 1 to hold none out", d.Latency)
	}
	data, slicer := montecarlo.Data(ch, h.Aligned.Symbols[:end], d.Symbols()), h.slicer(linear)
	if ch.Precoding {
		slicer = unprecoding(slicer, uint8(d.Symbols()))
	}
	return &manifest.HeldOut{
		Symbols:      end - first,
		Errors:       h.count(h.detector(d), d.Latency, data, first),
		LinearErrors: h.count(slicer, linear.Delay, data, first),
	}, nil
}

// A receiver takes symbol periods in order, and returns a decision for each.
type receiver func(period int) uint8

// unprecoding is montecarlo.Unprecoded for one decision at a time, so that those on a
// long capture need not be kept.
func unprecoding(decide receiver, size uint8) receiver {
	var now, before uint8
	return func(period int) uint8 {
		now, before = decide(period), now
		return (now + before) % size
	}
}

func (h *HeldOut) count(decide receiver, latency int, data []uint8, first int) (wrong int) {
	// The decision on symbol n comes in period n + lag.
	lag := h.Aligned.Start - h.Estimate.Lead + latency
	for period := max(first+lag-latency-WarmUp, 0); period < len(data)+lag; period++ {
		if decision, n := decide(period), period-lag; n >= first && decision != data[n] {
			wrong++
		}
	}
	return wrong
}

func (h *HeldOut) detector(d *quant.Detector) receiver {
	const block = 1 << 14
	endless := *d
	endless.SoftBits, endless.Head, endless.Tail = 0, nil, nil
	stream, values := endless.NewStream(), make([]float64, block*d.CodesPerSymbol())
	// pending holds the outputs of the periods that the stream has taken already.
	var pending []uint8
	return func(period int) uint8 {
		if len(pending) == 0 {
			clear(values)
			for i := range min(len(values), (h.Samples.Len()-period*d.Oversampling)*d.Axes()) {
				values[i] = planar.Part(h.Samples.At(period*d.Oversampling+i/d.Axes()), i%d.Axes())
			}
			decisions, _ := stream.Push(context.Background(), values)
			pending = append(make([]uint8, block-len(decisions), block), decisions...)
		}
		decision := pending[0]
		pending = pending[1:]
		return decision
	}
}

func (h *HeldOut) slicer(d *design.Design) receiver {
	const block = 4096
	levels, perSymbol := d.Signal.Levels(), d.Channel.SamplesPerSymbol()
	// equalized holds the samples from first on.
	var received, equalized planar.Sequence
	first := 0
	return func(period int) uint8 {
		newest := perSymbol*(period+1) - 1
		if newest >= first+len(equalized.I) {
			first = max(newest+1-len(d.Equalizer), 0)
			h.load(&received, first, min(newest+block, h.Samples.Len()))
			equalized.Fill(len(received.I), received.Complex(), -d.Channel.Offset*cmplxs.Sum(d.Equalizer))
			equalized.AddFiltered(received, d.Equalizer)
		}
		z, best, least := equalized.At(newest-first), 0, math.Inf(1)
		for index, x := range levels {
			if cost := cvec.Power(z-d.Target[0]*x) - d.EnergyTerm*cvec.Power(x); cost < least {
				best, least = index, cost
			}
		}
		return uint8(best)
	}
}

// load fills dst with the samples from one index up to another.
func (h *HeldOut) load(dst *planar.Sequence, from, to int) {
	dst.Fill(to-from, h.Samples.Complex(), 0)
	for axis, values := range dst.Axes() {
		for i := range values {
			values[i] = planar.Part(h.Samples.At(from+i), axis)
		}
	}
}
