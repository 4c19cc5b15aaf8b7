package trial

import (
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// Case is a small input for a fault that detectors often have, with the right
// result worked out apart from any implementation.
type Case struct {
	// Name is also a valid identifier and set name.
	Name     string
	Detector *quant.Detector
	// Input may hold codes past the detector's range.
	Input []int16
	// Want is the decisions on the last len(Want) samples. Where it is nil, the
	// reference alone says what is right.
	Want []uint8
	// WantEqualized is z, where the case is about the filter.
	WantEqualized []int32
}

// Decided picks what to compare with Want from a run's decisions and its flush.
func (c Case) Decided(decisions, flush []uint8) []uint8 {
	all := slices.Concat(decisions, flush)
	return all[max(len(all)-len(c.Want), 0):]
}

// Cases returns the cases, all real, hard and one sample a symbol.
func Cases() []Case {
	const low, high = 0, 1
	return []Case{
		Overflow(2000),
		afterPreamble("three_way_tie", signal.BPSK, 16, 16, []int16{-16, 0, 16}, []uint8{low, high, low}),
		{
			Name: "all_zeros", Detector: plain(signal.BPSK, 8, 0, words(1), words(16, 16)),
			Input: make([]int16, 6), Want: []uint8{high, low, high, low, high, low},
		},
		afterPreamble("strong_input", signal.BPSK, 32, 16, []int16{200, -200, 200}, []uint8{high, low, high}),
		afterPreamble("late_evidence", signal.BPSK, 32, -32, openDecision(9), append(slices.Repeat([]uint8{high}, 10), low)),
		afterPreamble("open_decision", signal.BPSK, 32, -32, openDecision(100), nil),
		// The first sample is the clean step from −1 to −3.
		afterPreamble("signed_levels", signal.PAM4, 16, 8, []int16{-56, -72, 24, 8, 8}, []uint8{0, 3, 1, 2}),
		{
			Name: "full_scale_product", Detector: plain(signal.BPSK, 16, 1, words(-128, -128), words(16, 8)),
			Input: []int16{-128, -128}, WantEqualized: []int32{8192, 16384},
		},
		{
			Name: "negative_product", Detector: plain(signal.BPSK, 16, 0, words(-3, -128), words(16, 8)),
			Input: []int16{-20, 0}, WantEqualized: []int32{60, 2560},
		},
	}
}

// Overflow returns the case whose metrics grow fastest: that many pairs of
// opposite full-scale samples, which must give alternating decisions to the end.
func Overflow(pairs int) Case {
	return afterPreamble("overflow", signal.BPSK, 32, -32,
		slices.Repeat([]int16{127, -127}, pairs), slices.Repeat([]uint8{1, 0}, pairs))
}

// openDecision is a doubtful step that only the last sample settles.
func openDecision(zeros int) []int16 {
	return slices.Concat([]int16{30}, make([]int16, zeros), []int16{-64})
}

// afterPreamble puts the clean symbols +1, +1, −1, −1 before the samples.
func afterPreamble(name string, s signal.Signal, g0, g1 int16, samples []int16, want []uint8) Case {
	return Case{
		Name:     name,
		Detector: plain(s, 8, 0, words(1), words(int64(g0), int64(g1))),
		Input:    append([]int16{g0 + g1, g0 + g1, g1 - g0, -g0 - g1}, samples...),
		Want:     want,
	}
}

func plain(s signal.Signal, sampleBits, shift int, taps, target []quant.Int) *quant.Detector {
	d, err := quant.New(quant.Integers{
		Signal: s, InputBits: 8, Taps: taps, Shift: shift, SampleBits: sampleBits, Target: target, Depth: 32,
	})
	if err != nil {
		panic(err)
	}
	return d
}

func words(values ...int64) []quant.Int {
	out := make([]quant.Int, len(values))
	for k, v := range values {
		out[k].Re = v
	}
	return out
}
