package datapath

import (
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
)

// Image returns the register contents, by address, that make a loadable core
// compute exactly what d does. A keyed error says why d does not fit.
func (c *Core) Image(d *quant.Detector) ([]int64, error) {
	if err := c.checkShape(d); err != nil {
		return nil, err
	}
	image := make([]int64, len(c.Registers))
	for address, r := range c.Registers {
		value := r.Value(d)
		if value < r.Range.Min || value > r.Range.Max {
			return nil, specerr.Errorf(r.Kind.Key(), "%s would be %d, and the core's %d-bit register holds %d to %d",
				r.Name, value, r.Width, r.Range.Min, r.Range.Max)
		}
		image[address] = value
	}
	return image, nil
}

// checkShape compares what is wired into the core.
func (c *Core) checkShape(d *quant.Detector) error {
	core := c.Detector
	switch {
	case !c.Loadable():
		return specerr.Errorf("verilog.coefficients", "the core's coefficients are fixed; generate it with loadable ones")
	case d.Metric == quant.Pattern:
		return errLoadablePattern
	case d.Feedback() && !core.Feedback():
		return specerr.Errorf("detector.states", "the core is built for a full trellis; give all")
	case d.Precoding != core.Precoding:
		return specerr.Errorf("precoding", "the core is built for %t, not %t", core.Precoding, d.Precoding)
	case !slices.Equal(d.Head, core.Head):
		return specerr.Errorf("frame.head", "the core is built for %v, not %v", core.Head, d.Head)
	case !slices.Equal(d.Tail, core.Tail):
		return specerr.Errorf("frame.tail", "the core is built for %v, not %v", core.Tail, d.Tail)
	case d.Priors != core.Priors:
		return specerr.Errorf("detector.priors", "the core is built for %t, not %t", core.Priors, d.Priors)
	case c.Framing && d.Delay != core.Delay:
		return specerr.Errorf("equalizer.delay", "the core's frames are built for a filter that delays by %d symbols, and this one delays by %d", core.Delay, d.Delay)
	case d.Signal != core.Signal:
		return specerr.Errorf("signal", "the core is built for %s, not %s", core.Signal, d.Signal)
	case d.Complex && !core.Complex:
		return specerr.Errorf("channel", "it is complex, and the core takes real samples")
	case d.Complex != core.Complex:
		return specerr.Errorf("channel", "it is real, and the core takes I and Q samples")
	case len(d.Taps) > c.Taps && slices.ContainsFunc(d.Taps[c.Taps:], func(tap quant.Int) bool { return tap != quant.Int{} }):
		return specerr.Errorf("equalizer.length", "the filter has %d taps, and the core has room for %d", len(d.Taps), c.Taps)
	}
	for _, wired := range []struct {
		key        string
		core, want int
	}{
		{"channel.oversampling", core.Oversampling, d.Oversampling},
		{"target.length", len(core.Target), len(d.Target)},
		{"fixed_point.input_bits", core.InputBits, d.InputBits},
		{"fixed_point.sample_bits", core.SampleBits, d.SampleBits},
		{"detector.depth", core.Depth, d.Depth},
		{"detector.block_length", core.BlockLength, d.BlockLength},
		{"detector.block_overlap", core.BlockOverlap, d.BlockOverlap},
		{"detector.soft_bits", core.SoftBits, d.SoftBits},
		{"fixed.llr_shift", core.LLRShift, d.LLRShift},
	} {
		if wired.core != wired.want {
			return specerr.Errorf(wired.key, "the core is built for %d, not %d", wired.core, wired.want)
		}
	}
	if core.Feedback() {
		return c.checkFeedback(d)
	}
	if !slices.Equal(d.Trellis().Edges, c.Trellis.Edges) {
		return specerr.Errorf("target.length", "the core is built for another trellis")
	}
	return nil
}

// checkFeedback compares what a core with feedback has wired in besides.
func (c *Core) checkFeedback(d *quant.Detector) error {
	switch core := c.Detector; {
	case !d.Feedback() || !slices.EqualFunc(d.Classes, core.Classes, slices.Equal):
		return specerr.Errorf("detector.states", "the core is built for %d states with the classes %v", core.States(), core.Classes)
	case !slices.Equal(d.Levels, core.Levels):
		return specerr.Errorf("fixed.levels", "the core is built for the levels %v, not %v", core.Levels, d.Levels)
	}
	return nil
}
