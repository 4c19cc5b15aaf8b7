package ber

import (
	"math"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/golden/internal/rare"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/quant"
)

// model describes a receiver to Deep, for samples with a DC level. It only guides
// the sampling, so it need not be exact.
type model func(offset complex128) (rare.Detector, error)

func designModel(d *design.Design, classes [][]int, depth int) model {
	return func(complex128) (rare.Detector, error) {
		return rare.Detector{
			Signal: d.Signal, Complex: d.Complex(), Classes: classes, Depth: depth, Precoding: d.Channel.Precoding,
			Receiver: errevent.Receiver{Filter: d.Equalizer, Target: d.Target, Correlation: d.Method == design.Matched, Energy: d.EnergyTerm, Delay: d.Delay},
		}, nil
	}
}

// fixedModel has z in its integer units, and each rounding as noise.
func fixedModel(d *quant.Detector) model {
	floats := func(values []quant.Int, scale float64) (all []complex128) {
		for _, v := range values {
			all = append(all, complex(scale*float64(v.Re), scale*float64(v.Im)))
		}
		return all
	}
	return func(offset complex128) (rare.Detector, error) {
		switch {
		case d.Metric == quant.Pattern || d.Metric == quant.Tabulated:
			return rare.Detector{}, specerr.Errorf("detector.metric", "importance sampling does not know the error events of %s; simulate it plainly", d.Metric)
		case d.BlockLength > 0:
			return rare.Detector{}, specerr.Errorf("detector.block_length", "importance sampling would miss the errors at the start of a block; give 0, or simulate blocks plainly")
		}
		unit, rounding := math.Sqrt(cvec.Energy(floats(d.Levels, 1))/float64(d.Symbols())), float64(d.Axes())/12
		r := errevent.Receiver{
			Filter: floats(d.Taps, 1/math.Ldexp(d.InputStep, d.Shift)), Target: floats(d.Target, unit),
			Correlation: d.Metric == quant.Correlation, Energy: float64(d.Energy) * unit * unit, Delay: d.Delay,
		}
		if r.Correlation {
			r.Energy /= unit
		}
		dc := floats([]quant.Int{d.Bias}, math.Ldexp(1, -d.Shift))[0]
		for _, tap := range r.Filter {
			dc += tap * offset
		}
		r.OutputNoise = rounding*float64(min(d.Shift, 1)) + cvec.Power(dc)
		return rare.Detector{
			Signal: d.Signal, Complex: d.Complex, Receiver: r, Classes: d.Classes, Depth: d.Depth,
			InputNoise: rounding * d.InputStep * d.InputStep, Precoding: d.Precoding,
			InputRange:  rare.Range{Low: float64(d.Ranges.Code.Min) * d.InputStep, High: float64(d.Ranges.Code.Max) * d.InputStep},
			OutputRange: rare.Range{Low: float64(quant.Signed(d.SampleBits).Min), High: float64(quant.Signed(d.SampleBits).Max)},
		}, nil
	}
}
