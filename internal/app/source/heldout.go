package source

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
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
	end = min(end, first+maxBranchSteps/len(d.Weights))
	if end <= first {
		return nil, specerr.Errorf("channel.capture.train", "too few symbols are held out for a detector of latency %d; give a smaller share, or 1 to hold none out", d.Latency)
	}
	return &manifest.HeldOut{
		Symbols:      end - first,
		Errors:       h.count(h.detector(d), d.Latency, first, end),
		LinearErrors: h.count(h.slicer(linear), linear.Delay, first, end),
	}, nil
}

// A receiver takes symbol periods in order, and returns a decision for each.
type receiver func(period int) uint8

func (h *HeldOut) count(decide receiver, latency, first, end int) (wrong int) {
	// The decision on symbol n comes in period n + lag.
	lag := h.Aligned.Start - h.Estimate.Lead + latency
	for period := max(first+lag-latency-WarmUp, 0); period < end+lag; period++ {
		if decision, n := decide(period), period-lag; n >= first && decision != h.Aligned.Symbols[n] {
			wrong++
		}
	}
	return wrong
}

func (h *HeldOut) detector(d *quant.Detector) receiver {
	hard := *d
	hard.SoftBits = 0
	model, codes := hard.NewModel(), make([]int16, 0, d.CodesPerSymbol())
	return func(period int) uint8 {
		codes = codes[:0]
		for i := period * d.Oversampling; i < (period+1)*d.Oversampling; i++ {
			y := h.Samples.At(i)
			if codes = append(codes, d.Code(real(y))); d.Complex {
				codes = append(codes, d.Code(imag(y)))
			}
		}
		_, decision, _ := model.Step(codes)
		return decision
	}
}

func (h *HeldOut) slicer(d *design.Design) receiver {
	levels, perSymbol := d.Signal.Levels(), d.Channel.SamplesPerSymbol()
	taps := slices.Clone(d.Equalizer)
	slices.Reverse(taps)
	re, im := cmplxs.Real(make([]float64, len(taps)), taps), cmplxs.Imag(make([]float64, len(taps)), taps)
	bias := -d.Channel.Offset * cmplxs.Sum(taps)
	return func(period int) uint8 {
		end := perSymbol * (period + 1)
		z := bias + complex(weigh(re, h.Samples.I[:end]), 0)
		if h.Samples.Q != nil {
			z += complex(-weigh(im, h.Samples.Q[:end]), weigh(im, h.Samples.I[:end])+weigh(re, h.Samples.Q[:end]))
		}
		best, least := 0, math.Inf(1)
		for index, x := range levels {
			if cost := cvec.Power(z-d.Target[0]*x) - d.EnergyTerm*cvec.Power(x); cost < least {
				best, least = index, cost
			}
		}
		return uint8(best)
	}
}

// weigh returns the inner product of the ends of weights and samples.
func weigh(weights []float64, samples []float32) (sum float64) {
	n := min(len(weights), len(samples))
	samples = samples[len(samples)-n:]
	for k, w := range weights[len(weights)-n:] {
		sum += w * float64(samples[k])
	}
	return sum
}
