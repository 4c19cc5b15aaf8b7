package quant_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

func mustDesign(t testing.TB, ch channel.Channel, o design.Options) *design.Design {
	t.Helper()
	d, err := design.New(ch, o)
	if err != nil {
		t.Fatalf("%+v on %v: %v", o, ch, err)
	}
	return d
}

func paperDesign(t testing.TB, o design.Options) *design.Design {
	t.Helper()
	ch, err := channel.Exponential(0.5, 9, 1)
	if err != nil {
		t.Fatal(err)
	}
	o.Signal, o.EqualizerLength = signal.BPSK, 21
	return mustDesign(t, ch.WithSNR(12), o)
}

func mustQuantize(t testing.TB, d *design.Design, o quant.Options) (*quant.Detector, quant.Budget) {
	t.Helper()
	detector, budget, err := quant.Quantize(d, o)
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return detector, budget
}

func randomDesign(t *testing.T, rng *rand.Rand) *design.Design {
	s := signal.All()[rng.IntN(len(signal.All()))]
	ch := channel.Channel{Oversampling: 1 + rng.IntN(2), Taps: make([]complex128, 2+rng.IntN(4))}
	scale := complex(math.Pow(10, float64(rng.IntN(7)-3)), 0)
	for k := range ch.Taps {
		if ch.Taps[k] = complex(rng.NormFloat64(), 0) * scale; s.Complex() {
			ch.Taps[k] += complex(0, rng.NormFloat64()) * scale
		}
	}
	ch.Offset = complex(float64(rng.IntN(2))*rng.NormFloat64(), 0) * scale
	methods := []design.Method{design.MinBER, design.Monic, design.MaxSNR, design.UnitEnergy}
	return mustDesign(t, ch.WithSNR(6+3*float64(s.Bits())+10*rng.Float64()), design.Options{
		Signal: s, Method: methods[rng.IntN(len(methods))],
		TargetLength: 1 + rng.IntN(max(2, 5-s.Size()/2)), EqualizerLength: 4 + rng.IntN(8),
	})
}

func TestGivenWidthsAreKeptAndTheBudgetAddsUp(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	width := func() int { return rng.IntN(2) * (3 + rng.IntN(14)) }
	for range 40 {
		d := randomDesign(t, rng)
		o := quant.Options{
			InputBits: width(), CoefficientBits: width(), TargetBits: width(), SampleBits: width(), Depth: 2 * width(),
			Metric: []quant.Metric{quant.Euclidean, quant.Correlation}[rng.IntN(2)],
		}
		got, b := mustQuantize(t, d, o)
		for _, pair := range [][2]int{
			{o.InputBits, got.InputBits}, {o.CoefficientBits, got.CoefficientBits},
			{o.TargetBits, got.TargetBits}, {o.SampleBits, got.SampleBits}, {o.Depth, got.Depth},
		} {
			if pair[0] != 0 && pair[0] != pair[1] {
				t.Errorf("%+v gave %+v", o, got.Integers)
			}
		}
		if !(math.Abs(b.Target+b.Coefficients+b.Samples+b.Depth-b.Total) < 1e-9) || !(b.ADC >= 0) || !(b.PredictedSER > 0) {
			t.Errorf("%+v: budget %+v", o, b)
		}
		if warned := strings.Contains(strings.Join(b.Warnings, ""), "max_loss_db"); warned != (b.Total > b.Limit) {
			t.Errorf("%+v: budget %+v", o, b)
		}
	}
}

func TestAutomaticWidthsMeetTheBudget(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range 24 {
		d := randomDesign(t, rng)
		if _, b := mustQuantize(t, d, quant.Options{Metric: []quant.Metric{quant.Euclidean, quant.Correlation}[i%2]}); b.Total > quant.DefaultMaxLossdB {
			t.Errorf("%s %s on %v: %+v", d.Signal, d.Method, d.Channel, b)
		}
	}
}

func TestALooserBudgetIsCheaper(t *testing.T) {
	d := paperDesign(t, design.Options{})
	before := math.MaxInt
	for _, limit := range []float64{0.005, 0.05, 0.5} {
		detector, b := mustQuantize(t, d, quant.Options{MaxLossdB: limit})
		if cost := detector.Cost().Total(); cost >= before || b.Total > limit {
			t.Errorf("at %g dB the cost is %d after %d, with a loss of %g dB", limit, cost, before, b.Total)
		}
		before = detector.Cost().Total()
	}
}

func TestAnUnreachableBudgetNamesTheWidthToRaise(t *testing.T) {
	d := paperDesign(t, design.Options{})
	for key, o := range map[string]quant.Options{
		"fixed_point.coefficient_bits": {CoefficientBits: 3, SampleBits: 10},
		"fixed_point.target_bits":      {TargetBits: 2, CoefficientBits: 10},
		"fixed_point.sample_bits":      {SampleBits: 4, CoefficientBits: 10},
		"detector.depth":               {Depth: 2, SampleBits: 10},
		"fixed_point.input_bits":       {InputBits: 3},
	} {
		if _, b := mustQuantize(t, d, o); len(b.Warnings) != 1 || !strings.Contains(b.Warnings[0], "raise "+key) {
			t.Errorf("%+v: warnings %q, want one about %s", o, b.Warnings, key)
		}
	}
}

func TestANoiselessSpecGetsSensibleWords(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{1, 1}}.WithSNR(100)
	detector, b := mustQuantize(t, mustDesign(t, ch, design.Options{Signal: signal.BPSK, TargetLength: 2, EqualizerLength: 5}), quant.Options{})
	// The null of 1 + D needs a long depth at any error rate worth stating.
	if detector.SampleBits > 10 || detector.Depth < 32 || b.Total > b.Limit || !strings.Contains(b.Warnings[0], "more noise") {
		t.Errorf("%d sample bits, depth %d, %+v", detector.SampleBits, detector.Depth, b)
	}
}

func TestAFixedTargetKeepsItsShape(t *testing.T) {
	for _, taps := range [][]complex128{{1, 1}, {1, 0.75, 0.25}} {
		detector, b := mustQuantize(t, paperDesign(t, design.Options{Target: taps}), quant.Options{})
		for k, g := range detector.Target {
			if math.Abs(float64(g.Re)/detector.TargetScale-real(taps[k])) > 1e-12 || b.Target != 0 {
				t.Errorf("%v became %v at a loss of %g dB", taps, detector.Target, b.Target)
			}
		}
	}
}

// A fixed detector keeps this target as [2, 1] and has the gain in its levels.
// Then no load could change the second tap by less than half the first.
func TestALoadableTargetIsAsFineAsItsWordAllows(t *testing.T) {
	d := paperDesign(t, design.Options{Method: design.Fixed, Target: []complex128{1, 0.5}})
	for _, bits := range []int{0, 5, 7} {
		got, _ := mustQuantize(t, d, quant.Options{Loadable: true, TargetBits: bits, SampleBits: 9})
		if first, word := got.Target[0].Re, quant.Signed(got.TargetBits); 2*first < word.Max || bits == 0 && got.Levels[1].Re != 1 {
			t.Errorf("target_bits %d: target %v in %d bits, levels %v", bits, got.Target, got.TargetBits, got.Levels)
		}
	}
}

func TestAFullScaleTapKeepsItsSign(t *testing.T) {
	d := mustDesign(t, channel.Channel{Taps: []complex128{1, 0.5}}.WithSNR(20), design.Options{Signal: signal.BPSK, Target: []complex128{1}, EqualizerLength: 3})
	d.Equalizer = []complex128{1, -0.5, 0.25}
	detector, _ := mustQuantize(t, d, quant.Options{CoefficientBits: 8})
	if taps := detector.Taps; taps[0].Re < 64 || taps[0].Re > 127 || taps[1].Re >= 0 || taps[2].Re <= 0 {
		t.Errorf("1, −0.5, 0.25 in 8 bits became %v", taps)
	}
}

func TestDigitizedSamplesKeepTheirCodes(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{25, 15}, Offset: -2}.WithSNR(15)
	d := mustDesign(t, ch, design.Options{Signal: signal.BPSK, Method: design.Monic, TargetLength: 2, EqualizerLength: 5})
	detector, b := mustQuantize(t, d, quant.Options{InputFullScale: 128, Digitized: true})
	var gain int64
	for _, tap := range detector.Taps {
		gain += tap.Re
	}
	if detector.InputStep != 1 || b.ADC != 0 || detector.Bias.Re != 2*gain {
		t.Errorf("step %g, converter loss %g, bias %d for a gain of %d", detector.InputStep, b.ADC, detector.Bias.Re, gain)
	}
}

func TestTheChannelsUnitChangesOnlyTheStep(t *testing.T) {
	var taps [][]quant.Int
	for _, unit := range []complex128{1, 1e-3, 1e4} {
		ch := channel.Channel{Taps: []complex128{0.2 * unit, unit, 0.6 * unit, 0.3 * unit}}.WithSNR(12)
		detector, _ := mustQuantize(t, mustDesign(t, ch, design.Options{Signal: signal.BPSK, EqualizerLength: 11}), quant.Options{})
		if taps = append(taps, detector.Taps); !slices.Equal(detector.Taps, taps[0]) {
			t.Errorf("taps %v", taps)
		}
	}
}

func TestBadOptionsNameTheirKey(t *testing.T) {
	d := paperDesign(t, design.Options{Method: design.Monic})
	for key, o := range map[string]quant.Options{
		"fixed_point.input_bits":       {InputBits: 17},
		"fixed_point.coefficient_bits": {CoefficientBits: 1},
		"fixed_point.input_full_scale": {InputFullScale: 1e9},
		"fixed_point.max_loss_db":      {MaxLossdB: math.NaN()},
		"detector.metric":              {Metric: "manhattan"},
		"detector.depth":               {Depth: 1},
		"detector.soft_bits":           {SoftBits: 2},
	} {
		if _, _, err := quant.Quantize(d, o); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%+v: %v", o, err)
		}
	}
	ternary := mustDesign(t, d.Channel, design.Options{Signal: signal.PAM3, Method: design.Monic, EqualizerLength: 5})
	if _, _, err := quant.Quantize(ternary, quant.Options{SoftBits: 6}); err == nil || !strings.Contains(err.Error(), "pam3 has no bit labels") {
		t.Errorf("soft pam3: %v", err)
	}
}

func BenchmarkQuantize(b *testing.B) {
	d := paperDesign(b, design.Options{})
	for b.Loop() {
		mustQuantize(b, d, quant.Options{})
	}
}
