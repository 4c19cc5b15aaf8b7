package swtest

import (
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// OddFrames returns the designs with frames that Pairs seldom or never draws.
// Those that need loops over tables are slow to check, and come with make test-long.
func OddFrames(t testing.TB) []Design {
	t.Helper()
	const lowest, highest = -1 << 15, 1<<15 - 1
	taps := func(values ...int64) (list []quant.Int) {
		for _, v := range values {
			list = append(list, quant.Int{Re: v})
		}
		return list
	}
	type odd struct {
		name string
		quant.Integers
	}
	known, eight := []uint8{1, 0, 1}, []int{0, 1, 2, 3, 4, 5, 6, 7}
	all := []odd{
		{"burst", quant.Integers{
			Signal: signal.BPSK, Complex: true, Target: []quant.Int{{Re: 12, Im: 4}, {Re: 4, Im: -9}, {Im: 4}}, Loadable: true, Head: known, Tail: known,
		}},
		{"widest_taps", quant.Integers{
			Signal: signal.QPSK, Oversampling: 2, InputBits: 16, SampleBits: 16, Shift: 17, Loadable: true,
			Taps: []quant.Int{{Re: lowest, Im: lowest}, {Re: highest, Im: lowest}, {Re: 5}, {Im: lowest}, {Re: 1}}, Target: []quant.Int{{Re: 3000, Im: -5}, {Re: 900}},
		}},
		{"renumbered", quant.Integers{Signal: signal.PAM3, Target: taps(9, 5, -3), Classes: [][]int{{2, 0, 1}, {1, 2, 0}}, Loadable: true, Tail: known}},
		{"loaded_dfe", quant.Integers{Signal: signal.PAM3, Target: taps(9, 5, -3, 1, 1, 2, 1), Classes: [][]int{}, Loadable: true, Head: known}},
		{"loaded_slicer", quant.Integers{Signal: signal.PAM4, Oversampling: 2, Target: taps(9), Loadable: true, SoftBits: 5, Priors: true, Tail: known}},
		{"coarse_llrs", quant.Integers{Signal: signal.BPSK, Target: taps(5, 3), SoftBits: 8, LLRShift: 30, Head: known}},
		// The mark of a wrong symbol lasts as long as the depth.
		{"shallow", quant.Integers{Signal: signal.BPSK, Target: taps(1, 1, 1, 40), Depth: 3, SoftBits: 8, Head: known, Tail: known}},
	}
	if testenv.Thorough() {
		all = append(all,
			odd{"looped_frames", quant.Integers{Signal: signal.PAM8, Target: taps(9, 5, -3), Loadable: true, SoftBits: 6, Priors: true, Head: known, Tail: known}},
			odd{"looped_loaded_feedback", quant.Integers{
				Signal: signal.PSK8, Target: taps(9, 5, -3, 2, 1), Classes: [][]int{eight, {0, 1, 2, 3, 4, 0, 0, 1}}, Loadable: true, SoftBits: 6, Priors: true, Tail: known,
			}},
			odd{"looped_blocks", quant.Integers{Signal: signal.PAM8, Target: taps(9, 5, -3), SoftBits: 6, BlockLength: 20, BlockOverlap: 9}},
			odd{"longest_blocks", quant.Integers{Signal: signal.BPSK, Target: taps(9, 9), Depth: quant.MaxDepth, SoftBits: 4, BlockLength: 1500, BlockOverlap: 1100}},
		)
	}
	var designs []Design
	for _, c := range all {
		if c.Taps == nil {
			c.InputBits, c.SampleBits, c.Taps, c.Shift = 7, 7, taps(5), 2
		}
		if c.Delay = 1; c.Depth == 0 {
			c.Depth = 6
		}
		d, err := quant.New(c.Integers)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		designs = append(designs, WithFrames(c.name, d))
	}
	return designs
}
