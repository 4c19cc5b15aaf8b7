package trial

import (
	"cmp"
	"math"
	"math/rand/v2"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// Limits narrows what Detector draws. The zero value allows every feature, at
// sizes that compile and simulate quickly.
type Limits struct {
	// Signals is all alphabets if nil.
	Signals []signal.Signal
	// MaxBranches is 64 if zero, MaxDepth 40, MaxTaps 8 and MaxBits 16.
	MaxBranches, MaxDepth, MaxTaps, MaxBits int
	// Hard leaves out soft output, and Soft insists on it.
	Hard, Soft bool
	// Real leaves out complex detectors.
	Real bool
}

const minBits = 3

// Detector draws a detector: any alphabet and metric, targets from one tap, and
// word lengths from 3 bits. Its shift puts z near the range of its word, so
// that some samples clamp and most do not.
func Detector(t *rapid.T, limits Limits) *quant.Detector {
	// rapid favours small numbers. Drawing only a seed covers the widths evenly.
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "detector"), rapid.Uint64().Draw(t, "stream")))
	integers := drawIntegers(r, limits)
	t.Logf("detector: %+v", integers)
	d, err := quant.New(integers)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return d
}

func between(r *rand.Rand, low, high int) int { return low + r.IntN(max(high-low, 0)+1) }

func oneIn(r *rand.Rand, n int) bool { return r.IntN(n) == 0 }

func drawSignal(r *rand.Rand, limits Limits) signal.Signal {
	offered := limits.Signals
	if offered == nil {
		offered = append(signal.All(), signal.BPSK, signal.BPSK, signal.BPSK, signal.PAM4)
	}
	var allowed []signal.Signal
	for _, s := range offered {
		if (!limits.Real || !s.Complex()) && (!limits.Soft || s.Bits() > 0) && s.Size() <= limits.MaxBranches {
			allowed = append(allowed, s)
		}
	}
	return allowed[r.IntN(len(allowed))]
}

func drawIntegers(r *rand.Rand, limits Limits) quant.Integers {
	limits.MaxBranches = cmp.Or(limits.MaxBranches, 64)
	width := func() int { return between(r, minBits, cmp.Or(limits.MaxBits, quant.MaxBits)) }
	n := quant.Integers{
		Signal:       drawSignal(r, limits),
		Oversampling: 1 + r.IntN(4)/3,
		InputBits:    width(), CoefficientBits: width(), SampleBits: width(),
		Metric: []quant.Metric{quant.Euclidean, quant.Correlation}[r.IntN(2)],
	}
	n.Complex = n.Signal.Complex() || !limits.Real && oneIn(r, 6)
	n.Taps = drawWords(r, between(r, 1, cmp.Or(limits.MaxTaps, 8)), n.CoefficientBits, n.Complex)
	n.Delay = r.IntN(len(n.Taps))

	longest := int(math.Log(float64(limits.MaxBranches))/math.Log(float64(n.Signal.Size())) + 1e-9)
	n.TargetBits = max(n.SampleBits-between(r, 1, 5), minBits)
	if oneIn(r, 4) {
		n.TargetBits = width()
	}
	n.Target = drawWords(r, between(r, 1, longest), n.TargetBits, n.Complex)
	if n.Metric == quant.Correlation {
		n.Target[0].Im = 0
	}
	if oneIn(r, 2) {
		energyBits := n.TargetBits
		if n.Metric == quant.Euclidean {
			energyBits = 2*n.TargetBits - 3
		}
		n.Energy = drawWord(r, energyBits)
	}
	n.Depth = between(r, max(len(n.Target)-1, 1), cmp.Or(limits.MaxDepth, 40))
	if oneIn(r, 5) {
		n.Depth = max(len(n.Target)-1, 1)
	}

	gain := 0.0
	for _, tap := range n.Taps {
		gain += float64(tap.Re*tap.Re + tap.Im*tap.Im)
	}
	n.Shift = max(int(math.Log2(gain+0.5)/2)+n.InputBits-n.SampleBits+between(r, 0, 2), 0)
	if oneIn(r, 2) {
		n.Bias = drawWords(r, 1, max(n.Shift+n.SampleBits-3, 2), n.Complex)[0]
	}
	if n.Signal.Bits() > 0 && !limits.Hard && (limits.Soft || oneIn(r, 3)) {
		n.SoftBits = between(r, minBits, 8)
		costBits := n.SampleBits
		if n.Metric == quant.Euclidean {
			costBits += n.TargetBits
		}
		n.LLRShift, n.LLRScale = max(costBits-n.SoftBits-r.IntN(4), 0), 1
	}
	return n
}

// drawWord favours the values that break generators: the ends of the range,
// zero and powers of two.
func drawWord(r *rand.Rand, width int) int64 {
	fullScale := int64(1) << (width - 1)
	switch r.IntN(12) {
	case 0:
		return -fullScale
	case 1:
		return fullScale - 1
	case 2:
		return 0
	case 3:
		return int64(2*r.IntN(2)-1) << r.IntN(width-1)
	}
	return r.Int64N(2*fullScale) - fullScale
}

// drawWords returns words that are not all zero. Some repeat an earlier one or
// its complement, which gives shared terms, spectral nulls and ties.
func drawWords(r *rand.Rand, count, width int, pairs bool) []quant.Int {
	words := make([]quant.Int, count)
	highest := int64(1)<<(width-1) - 1
	for k := range words {
		words[k].Re = drawWord(r, width)
		if pairs {
			words[k].Im = drawWord(r, width)
		}
		if k > 0 && oneIn(r, 5) {
			if words[k] = words[r.IntN(k)]; oneIn(r, 2) {
				words[k] = quant.Int{Re: min(-words[k].Re, highest), Im: min(-words[k].Im, highest)}
			}
		}
	}
	if k := r.IntN(count); words[k].Re == 0 {
		words[k].Re = 1
	}
	return words
}
