package golden_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func named(sets []golden.Set, name string) golden.Set {
	return sets[slices.IndexFunc(sets, func(s golden.Set) bool { return s.Name == name })]
}

func TestModelAgreesOnRandomDetectors(t *testing.T) {
	fixture.Check(t, 60, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{})
		if err := golden.VerifyModel(d, append(fixture.Vectors(t, d, 300), fixture.Sets(t, d, 300)...)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestPeakSumReachesBothEndsOfTheRange(t *testing.T) {
	fixture.Check(t, 30, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxBits: 10})
		// With nothing clamped and the shift just wide enough, z shows the sum's top bits.
		n := d.Integers
		n.SampleBits, n.Shift = quant.MaxBits, max(d.Ranges.Sum.Bits()-quant.MaxBits+1, 0)
		d = must(quant.New(n))
		z := named(fixture.Vectors(t, d, 1), "peak_sum").Equalized
		if reached := (quant.Interval{Min: int64(slices.Min(z)), Max: int64(slices.Max(z))}); reached != d.Ranges.Sample {
			t.Fatalf("z reaches %v of %v", reached, d.Ranges.Sample)
		}
	})
}

// randomDesign takes a random channel through the design and the quantizer.
func randomDesign(seed uint64) (*quant.Detector, channel.Channel) {
	r := rand.New(rand.NewPCG(seed, 0))
	s := append(signal.All(), signal.BPSK, signal.BPSK, signal.PAM4)[seed%10]
	ch := channel.Channel{Oversampling: 1 + r.IntN(4)/3}
	for range 2 + r.IntN(5) {
		tap := complex(r.NormFloat64(), 0)
		if s.Complex() {
			tap += complex(0, r.NormFloat64())
		}
		ch.Taps = append(ch.Taps, tap)
	}
	ch = ch.WithSNR(6 + 5*math.Log2(float64(s.Size())))
	longest := int(math.Log(40) / math.Log(float64(s.Size())))
	d := must(design.New(ch, design.Options{Signal: s, Method: design.Monic, TargetLength: 1 + r.IntN(longest), EqualizerLength: 3 + r.IntN(20)}))
	options := quant.Options{InputBits: 5 + r.IntN(8), Metric: []quant.Metric{quant.Euclidean, quant.Correlation}[r.IntN(2)]}
	if r.IntN(3) == 0 {
		options.CoefficientBits, options.TargetBits, options.SampleBits = 8+r.IntN(5), 6+r.IntN(3), 10+r.IntN(3)
	}
	detector, _, err := quant.Quantize(d, options)
	return must(detector, err), ch
}

func TestVectorsCatchPlantedFaults(t *testing.T) {
	for seed := range uint64(200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed >= 14 {
				testenv.Long(t)
			}
			d, ch := randomDesign(seed)
			sets := must(golden.Vectors(d, ch, golden.Options{Symbols: 1000, Seed: seed}))
			sound := &mutant{d: d, metricBits: 64}
			if sound.caught(sets) {
				t.Fatal("a detector without a fault fails")
			}
			faults := map[string]*mutant{"metrics are one bit short": {d: d, metricBits: sound.compared.Bits() - 1}}
			if canTie(d) {
				faults["ties go to the highest branch"] = &mutant{d: d, metricBits: 64, highestBranch: true}
				if d.Memory > 0 {
					faults["ties go to the highest state"] = &mutant{d: d, metricBits: 64, highestEnd: true}
				}
			}
			for fault, m := range faults {
				if !m.caught(sets) {
					t.Errorf("%s, unnoticed: %+v", fault, d.Integers)
				}
			}
			checkTapFaults(t, d, named(sets, "peak_sum"))
		})
	}
}

// canTie is false for a real slicer whose thresholds all lie between integers.
// No input can show its tie rule.
func canTie(d *quant.Detector) bool {
	if d.Complex || slices.ContainsFunc(d.Target[1:], func(g quant.Int) bool { return g != quant.Int{} }) {
		return true
	}
	for b := range d.Symbols() - 1 {
		if (d.Offsets[b+1]-d.Offsets[b])%(d.Weights[b+1].Re-d.Weights[b].Re) == 0 {
			return true
		}
	}
	return false
}

func checkTapFaults(t *testing.T, d *quant.Detector, set golden.Set) {
	for k := range d.Taps {
		for _, off := range []quant.Int{{Re: 1}, {Re: -1}, {Im: 1}, {Im: -1}}[:2*d.Axes()] {
			faulty := *d
			faulty.Taps = slices.Clone(d.Taps)
			faulty.Taps[k] = quant.Int{Re: d.Taps[k].Re + off.Re, Im: d.Taps[k].Im + off.Im}
			if golden.VerifyModel(&faulty, []golden.Set{set}) == nil {
				t.Errorf("tap %d is off by %v, unnoticed: %+v", k, off, d.Integers)
			}
		}
	}
}

// A core has no flush, and with a bias the set of zeros no longer ties.
func TestTiesBetweenStatesShowWithoutAFlush(t *testing.T) {
	d := must(quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, SampleBits: 10, Shift: 4, Bias: quant.Int{Re: 700}, Depth: 12,
		Taps: []quant.Int{{Re: 3}, {Re: 40}, {Re: -5}}, Target: []quant.Int{{Re: 97}, {Re: 59}, {Re: 22}},
	}))
	ties := named(fixture.Vectors(t, d, 1), "ties")
	if decisions, _ := (&mutant{d: d, metricBits: 64, highestEnd: true}).run(ties); slices.Equal(decisions, ties.Decisions) {
		t.Error("a detector whose ties go to the highest state makes the same decisions")
	}
}

// softPairs is a complex, soft detector at two samples a symbol, with its channel.
func softPairs() (*quant.Detector, channel.Channel) {
	d := must(quant.New(quant.Integers{
		Signal: signal.QPSK, Oversampling: 2, InputBits: 6, InputStep: 0.125, SampleBits: 9, Shift: 2, Depth: 9, SoftBits: 5, LLRShift: 3,
		Taps: []quant.Int{{Re: 3, Im: -1}, {Re: 14}, {Re: -2, Im: 5}}, Target: []quant.Int{{Re: 24}, {Re: 9, Im: 7}},
	}))
	return d, channel.Channel{
		Taps: []complex128{1, 0.6i, 0.3, 0.1}, Oversampling: 2, NoiseVariance: 0.1, NoiseCorrelation: []complex128{1, 0.3}, Offset: 0.0625,
	}
}

func TestVerifyModelNamesTheFirstDifference(t *testing.T) {
	d, ch := softPairs()
	for signal, spoil := range map[string]func(*golden.Set){
		"equalized": func(s *golden.Set) { s.Equalized[3]++ },
		"decisions": func(s *golden.Set) { s.Decisions = s.Decisions[:3] },
		"llr":       func(s *golden.Set) { s.LLR[3]++ },
		"flush":     func(s *golden.Set) { s.Flush[3]++ },
		"flush_llr": func(s *golden.Set) { s.FlushLLR[3]++ },
	} {
		sets := must(golden.Vectors(d, ch, golden.Options{Symbols: 50}))
		spoil(&sets[1])
		m, ok := errors.AsType[*replay.MismatchError](golden.VerifyModel(d, sets))
		if !ok || m.Set != "noiseless" || m.Signal != signal || m.Index != 3 || m.Got == m.Want {
			t.Errorf("%s: got %+v", signal, m)
		}
	}
}

// The checksum pins the vectors on every processor that runs the tests. It
// changes, rightly, with any change to how inputs are drawn.
func TestVectorsAreTheSameEverywhere(t *testing.T) {
	d, ch := softPairs()
	files := golden.Files(d, must(golden.Vectors(d, ch, golden.Options{Seed: 1})))
	sum := crc32.NewIEEE()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		sum.Write(files[name])
	}
	if got := sum.Sum32(); got != 0x87c4965a {
		t.Errorf("the vectors have the checksum %#x", got)
	}
}

func TestFilesHoldMaskedWords(t *testing.T) {
	d, _ := softPairs()
	files := golden.Files(d, []golden.Set{{Name: "s", Input: []int16{-1, 31, -32}, Equalized: []int32{-256, 5}, Decisions: []uint8{3}, LLR: []int8{-15, 1}}})
	for name, want := range map[string]string{
		"input": "3f\n1f\n20\n", "equalized": "100\n005\n", "decisions": "03\n", "llr": "f1\n01\n", "flush": "", "flush_llr": "",
	} {
		lines := strings.SplitN(string(files["golden/s/"+name+".hex"]), "\n", 3)
		if len(lines) != 3 || !strings.HasPrefix(lines[0], "// Code generated") || !strings.HasPrefix(lines[1], "//") || lines[2] != want {
			t.Errorf("%s.hex is %q, want two comments and %q", name, lines, want)
		}
	}
}

func TestVectorsRefuseWhatDoesNotFit(t *testing.T) {
	d, ch := softPairs()
	if _, err := golden.Vectors(d, ch, golden.Options{Symbols: -1}); err == nil || !strings.Contains(err.Error(), "golden.symbols") {
		t.Errorf("got %v for a negative length", err)
	}
	if _, err := golden.Vectors(d, channel.ProakisB(1).WithSNR(10), golden.Options{}); err == nil {
		t.Error("no error for a channel at another rate")
	}
}

// BenchmarkVectors times the default sets for a small detector and for the largest.
func BenchmarkVectors(b *testing.B) {
	ch := must(channel.Exponential(0.5, 12, 1)).WithSNR(10)
	for _, c := range []struct{ length, depth, softBits int }{{3, 20, 0}, {12, 256, 0}, {12, 256, 6}} {
		n := quant.Integers{Signal: signal.BPSK, InputBits: 8, InputStep: 1.0 / 32, SampleBits: 10, Taps: make([]quant.Int, 21), Shift: 4, Depth: c.depth, SoftBits: c.softBits, LLRShift: 8}
		n.Taps[10].Re = 64
		for _, h := range ch.Taps[:c.length] {
			n.Target = append(n.Target, quant.Int{Re: int64(128*real(h)) + 1})
		}
		d := must(quant.New(n))
		b.Run(fmt.Sprintf("branches=%d/depth=%d/soft=%d", len(d.Weights), c.depth, c.softBits), func(b *testing.B) {
			for b.Loop() {
				must(golden.Vectors(d, ch, golden.Options{}))
			}
		})
	}
}
