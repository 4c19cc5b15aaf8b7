package swtest

import (
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// Extremes returns designs at the limits, which Random seldom reaches.
func Extremes(t testing.TB) []Design {
	t.Helper()
	const lowest, highest = -1 << 15, 1<<15 - 1
	small := []quant.Int{{Re: 5}, {Re: -3}}
	var designs []Design
	for _, c := range []struct {
		name string
		quant.Integers
	}{
		{"widest", quant.Integers{
			Signal: signal.QAM16, Oversampling: 2, InputBits: 16, SampleBits: 16, Shift: 17, Depth: 17, SoftBits: 8, LLRShift: 28,
			Taps:   []quant.Int{{Re: lowest, Im: lowest}, {Re: highest, Im: lowest}, {Re: lowest, Im: highest}},
			Target: []quant.Int{{Re: lowest, Im: highest}, {Re: highest - 4, Im: lowest}},
		}},
		{"full_lanes", quant.Integers{
			Signal: signal.BPSK, InputBits: 16, SampleBits: 16, Shift: 15, Depth: 31,
			Taps: []quant.Int{{Re: highest}, {Re: lowest}}, Target: []quant.Int{{Re: 11001}, {Re: -6000}},
		}},
		{"longest", quant.Integers{
			Signal: signal.QPSK, InputBits: 6, SampleBits: 7, Shift: 5, Depth: quant.MaxDepth,
			Taps: slices.Repeat([]quant.Int{{Re: 3, Im: -1}, {Re: -2}, {Im: 7}}, 128), Target: small,
		}},
		{"off_centre", quant.Integers{
			Signal: signal.PAM4, InputBits: 3, SampleBits: 16, Depth: 15, Bias: quant.Int{Re: 1000}, Metric: quant.Correlation,
			Taps: []quant.Int{{Re: 1}}, Target: []quant.Int{{Re: 250}, {Re: 1}},
		}},
		{"shifted_out", quant.Integers{
			Signal: signal.BPSK, InputBits: 8, SampleBits: 4, Shift: 40, Depth: 3, SoftBits: 3, LLRShift: 40,
			Bias: quant.Int{Re: -1 << 39}, Taps: small, Target: small,
		}},
		{"one_axis", quant.Integers{
			Signal: signal.BPSK, Complex: true, Oversampling: 2, InputBits: 5, SampleBits: 5, Depth: 1, SoftBits: 4,
			Taps: []quant.Int{{Re: 1, Im: 1}}, Target: []quant.Int{{Im: 4}, {Im: 3}},
		}},
		{"slicer", quant.Integers{
			Signal: signal.PAM8, InputBits: 4, SampleBits: 4, Depth: 1, SoftBits: 5, Taps: []quant.Int{{Re: 1}}, Target: []quant.Int{{Re: 1}},
		}},
	} {
		d, err := quant.New(c.Integers)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		designs = append(designs, withInput(c.name, d, 3000))
	}
	return designs
}
