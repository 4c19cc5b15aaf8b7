package trial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

// Input draws that many symbol periods of codes within the input's range. It
// is made of stretches of noise, full scale, near zero, silence and repetition.
func Input(t *rapid.T, d *quant.Detector, symbols int) []int16 {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "input"), uint64(symbols)))
	low, high := int(d.Ranges.Code.Min), int(d.Ranges.Code.Max)
	codes := make([]int16, 0, symbols*d.CodesPerSymbol())
	for len(codes) < cap(codes) {
		period := between(r, 1, 4) * d.CodesPerSymbol()
		styles := []func() int{
			func() int { return between(r, low, high) },
			func() int { return between(r, low, high) },
			func() int { return between(r, low/4, high/4) },
			func() int { return []int{low, high}[r.IntN(2)] },
			func() int { return between(r, -1, 1) },
			func() int { return 0 },
			func() int {
				if len(codes) < period {
					return high
				}
				return int(codes[len(codes)-period])
			},
		}
		next := styles[r.IntN(len(styles))]
		for range min(between(r, 1, 3*d.Depth+20)*d.CodesPerSymbol(), cap(codes)-len(codes)) {
			codes = append(codes, int16(next()))
		}
	}
	return codes
}

// WildInput is Input with some codes anywhere in an int16, which must saturate.
func WildInput(t *rapid.T, d *quant.Detector, symbols int) []int16 {
	codes := Input(t, d, symbols)
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "wild"), 0))
	for i := range codes {
		if oneIn(r, 8) {
			codes[i] = []int16{math.MinInt16, math.MaxInt16, int16(r.Uint32()), 2 * codes[i]}[r.IntN(4)]
		}
	}
	return codes
}

// Set returns the reference's result for an input, under a name.
func Set(t T, d *quant.Detector, name string, input []int16) golden.Set {
	t.Helper()
	set, err := golden.Reference(d, input)
	if err != nil {
		t.Fatalf("%v", err)
	}
	set.Name = name
	return set
}

// Sets draws three vector sets: one of that many symbols, one of any length up
// to that, and one that ends before the first decision or just after it.
func Sets(t *rapid.T, d *quant.Detector, symbols int) []golden.Set {
	lengths := []int{symbols, rapid.IntRange(1, symbols).Draw(t, "length"), rapid.IntRange(1, d.Depth+1).Draw(t, "short")}
	sets := make([]golden.Set, len(lengths))
	for i, length := range lengths {
		sets[i] = Set(t, d, fmt.Sprintf("random%d", i), Input(t, d, length))
	}
	return sets
}

// Vectors returns golden.Vectors for a detector that was made for no channel.
// The noisy set has that many symbols, at about half of the input's full scale.
func Vectors(t T, d *quant.Detector, symbols int) []golden.Set {
	t.Helper()
	gain := complex(d.InputStep*float64(d.Ranges.Code.Max)/3, 0)
	ch := channel.Channel{Taps: []complex128{gain, gain / 2}, Oversampling: d.Oversampling}
	sets, err := golden.Vectors(d, ch.WithSNR(10), golden.Options{Symbols: symbols, Seed: 1})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return sets
}

// WidestSpread returns the largest difference of two path metrics that a real
// detector reaches on the sets.
func WidestSpread(d *quant.Detector, sets []golden.Set) (largest int64) {
	for _, set := range sets {
		metrics := make([]int64, d.States())
		for _, z := range set.Equalized {
			next := slices.Repeat([]int64{1 << 62}, len(metrics))
			for b, w := range d.Weights {
				next[b%len(next)] = min(next[b%len(next)], metrics[b/d.Symbols()]+w.Re*int64(z)+d.Offsets[b])
			}
			metrics = next
			largest = max(largest, slices.Max(metrics)-slices.Min(metrics))
		}
	}
	return largest
}
