package design_test

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func randomChannel(rng *rand.Rand, s signal.Signal) channel.Channel {
	ch := channel.Channel{Oversampling: 1 + rng.IntN(2), Taps: make([]complex128, 1+rng.IntN(7))}
	quadrature := 0.0
	if rng.IntN(4) == 0 || s.Complex() {
		quadrature = 1
	}
	for k := range ch.Taps {
		ch.Taps[k] = complex(rng.NormFloat64(), quadrature*rng.NormFloat64())
	}
	if rng.IntN(3) == 0 {
		ch.NoiseCorrelation = []complex128{1, complex(0.9*rng.Float64()-0.45, 0)}
	}
	return ch.WithSNR(4 + 3*float64(s.Bits()) + 14*rng.Float64())
}

// No detector beats the full-length one, and min-ber never predicts more errors than monic.
func TestEveryMethodOnRandomChannels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range slices.Repeat(signal.All(), 2) {
		ch := randomChannel(rng, s)
		length, taps := 1+rng.IntN(3), 4+rng.IntN(12)
		rates := make(map[design.Method]float64)
		for _, method := range design.Methods() {
			o := design.Options{Signal: s, Method: method, TargetLength: length, EqualizerLength: taps}
			switch method {
			case design.Fixed:
				o.Target = []complex128{1, 0.5, -0.25}[:length]
			case design.Lossless, design.Matched:
				o.TargetLength = 0
			}
			d := mustDesign(t, ch, o)
			rates[method] = d.Prediction.SER
			if cmplxs.HasNaN(slices.Concat(d.Equalizer, d.Target)) || !(d.Lambda > 0) || !(d.Prediction.SER > 0 && d.Prediction.SER < 1) || d.LossdB < -1e-6 {
				t.Errorf("%s, %s: %+v", s, method, d)
			}
			if method == design.MaxSNR && d.IIRLossdB > d.LossdB+1e-4 {
				t.Errorf("%s: the cut equalizer loses %g dB, less than the uncut one's %g", s, d.LossdB, d.IIRLossdB)
			}
		}
		if rates[design.MinBER] > rates[design.Monic] {
			t.Errorf("%s on %v: %v", s, ch, rates)
		}
	}
}

// A short equalizer and a free energy term leave room for designs that look
// good on long events alone.
func TestMinBERCannotHideEvents(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{-5.788, -2.733, -14.528, 7.336, -0.646}, NoiseVariance: 8.874}
	d := mustDesign(t, ch, design.Options{Signal: signal.PAM3, TargetLength: 2, EqualizerLength: 4})
	if bound := design.FullLengthBound(ch, signal.PAM3).SER; d.Prediction.SER < bound {
		t.Errorf("predicted %g, below the full-length detector's %g", d.Prediction.SER, bound)
	}
}

func TestLosslessDesignsLoseNothing(t *testing.T) {
	for _, ch := range []channel.Channel{
		{Taps: []complex128{0.4, 1, -0.3}},
		{Taps: []complex128{0.5i, 1, 0.2 - 0.1i}},
		{Taps: []complex128{0.2, 0.6, 1, 0.7, 0.3, -0.1}, Oversampling: 2},
		{Taps: []complex128{1, 0.5}, NoiseCorrelation: []complex128{1, 0.2}},
	} {
		ch = ch.WithSNR(15)
		for _, beta := range []*float64{nil, new(0.0), new(-0.01), new(3.0)} {
			d := mustDesign(t, ch, design.Options{Signal: signal.PAM4, Method: design.Lossless, Beta: beta, TargetLength: 12, EqualizerLength: 120})
			if !ch.Complex() {
				near(t, "loss", d.LossdB, 0, 1e-6)
			}
			if beta != nil {
				near(t, "μ/λ", d.EnergyTerm/d.Lambda, *beta/ch.NoiseVariance, 1e-9)
			}
		}
		matched := mustDesign(t, ch, design.Options{Signal: signal.QPSK, Method: design.Matched, TargetLength: 12, EqualizerLength: 120})
		near(t, "matched loss", matched.LossdB, 0, 1e-6)
	}
}

func TestLosslessAtZeroIsAllPass(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{0.5, 1}}.WithSNR(10)
	d := mustDesign(t, ch, design.Options{Method: design.Lossless, Beta: new(0.0), EqualizerLength: 64})
	nearTaps(t, "target", d.Target, []complex128{1, 0.5}, 1e-12)
	nearTaps(t, "the equalizer's autocorrelation", cvec.Autocorrelation(d.Equalizer, 4), []complex128{1, 0, 0, 0}, 1e-4)

	null := channel.Channel{Taps: []complex128{1, 1, -1, -1}}.WithSNR(10)
	d = mustDesign(t, null, design.Options{Method: design.Lossless, Beta: new(0.0), EqualizerLength: 3})
	nearTaps(t, "the equalizer of a channel with nulls", d.Equalizer, []complex128{1, 0, 0}, 1e-6)
}

func TestMatchedIsTheMatchedFilter(t *testing.T) {
	d := mustDesign(t, channel.Channel{Taps: []complex128{1, 0.5i, 0.25}}.WithSNR(10), design.Options{Signal: signal.QPSK, Method: design.Matched, EqualizerLength: 4})
	nearTaps(t, "p", d.Equalizer, []complex128{0.25, -0.5i, 1, 0}, 1e-12)
	nearTaps(t, "q", d.Target, []complex128{1.3125, 0.375i, 0.25}, 1e-12)
}

func TestZeroForcingThroughASharedNull(t *testing.T) {
	ch := channel.Channel{Taps: cvec.Convolve([]complex128{1, -1}, []complex128{1, 0.4})}.WithSNR(10)
	d := mustDesign(t, ch, design.Options{Target: []complex128{1, 0, -1}, Criterion: design.ZeroForcing})
	want := make([]complex128, len(d.Equalizer)+2)
	copy(want[d.Delay:], d.Target)
	nearTaps(t, "f∗h", cvec.Convolve(d.Equalizer, ch.Taps), want, 1e-4)
	if !strings.Contains(strings.Join(d.Warnings, ""), "hold a decision open for ever") {
		t.Errorf("no warning about the target's null in %q", d.Warnings)
	}
}

func TestUnitTapHoldsItsTap(t *testing.T) {
	ch := paperChannel(t, 10)
	d := mustDesign(t, ch, design.Options{Method: design.UnitTap, Tap: 1, Delay: new(10)})
	for _, k := range []int{0, 2} {
		for _, by := range []complex128{-0.01, 0.01} {
			moved := slices.Clone(d.Target)
			moved[k] += by
			if other := mustDesign(t, ch, design.Options{Target: moved, Delay: new(10)}); d.Target[1] != 1 || other.MSE <= d.MSE {
				t.Errorf("%v has error %g, and %v has %g", d.Target, d.MSE, moved, other.MSE)
			}
		}
	}
}

// The closed form has poles on the unit circle for the event (1, −1, 1).
func TestMaxSNRSurvivesPolesOnTheCircle(t *testing.T) {
	ch := lorentzian(t, 3, 1)
	monic := mustDesign(t, ch, design.Options{Method: design.Monic, TargetLength: 4})
	d := mustDesign(t, ch, design.Options{Method: design.MaxSNR, TargetLength: 4})
	nearTaps(t, "event", d.DominantEvent, []complex128{1, -1, 1}, 0)
	if d.LossdB > monic.LossdB-0.1 || d.Prediction.SER > 2*monic.Prediction.SER {
		t.Errorf("max-snr loses %g dB at %g; monic %g dB at %g", d.LossdB, d.Prediction.SER, monic.LossdB, monic.Prediction.SER)
	}
}

func TestScaleAndPhaseOfTheChannelChangeNothing(t *testing.T) {
	base := channel.Channel{Taps: []complex128{0.986, 0.845, 0.237, 0.12345 + 0.31i}}.WithSNR(12)
	for _, method := range []design.Method{design.MinBER, design.MaxSNR, design.Monic, design.UnitEnergy} {
		o := design.Options{Signal: signal.QPSK, Method: method, EqualizerLength: 11, SumOnly: true}
		want := mustDesign(t, base, o)
		for _, gain := range []complex128{1e-6, cmplx.Rect(3e4, 1)} {
			ch := channel.Channel{Taps: cmplxs.ScaleTo(make([]complex128, 4), gain, base.Taps)}.WithSNR(12)
			got := mustDesign(t, ch, o)
			nearTaps(t, string(method)+" target", got.Target, want.Target, 1e-4)
			near(t, string(method)+" error rate", got.Prediction.SER/want.Prediction.SER, 1, 1e-4)
		}
	}
}

func TestPredictionOnAFlatChannel(t *testing.T) {
	for _, c := range []struct {
		signal     signal.Signal
		neighbours float64
		distance   float64
	}{{signal.BPSK, 1, 2}, {signal.PAM4, 1.5, 2 / math.Sqrt(5)}, {signal.QPSK, 2, 2}, {signal.QAM16, 3, 2 / math.Sqrt(5)}} {
		// A margin of 8σ: about 1e-15.
		ch := channel.Channel{Taps: []complex128{1}, NoiseVariance: c.distance * c.distance / 256}
		p := mustDesign(t, ch, design.Options{Signal: c.signal, TargetLength: 1, EqualizerLength: 1}).Prediction
		near(t, string(c.signal), p.SER/(c.neighbours*math.Erfc(8/math.Sqrt2)/2), 1, 1e-3)
		if p.Loose {
			t.Errorf("%s is flagged as loose", c.signal)
		}
	}
	if !mustDesign(t, paperChannel(t, 6), design.Options{Method: design.Monic, SumOnly: true}).Prediction.Loose {
		t.Error("a sum above 1e-2 is not flagged as loose")
	}
}

func TestBadOptionsNameTheirKey(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{1, 1}, NoiseVariance: 0.1}
	for want, change := range map[string]func(*design.Options){
		"equalizer.length: 0 ":                               func(o *design.Options) { o.EqualizerLength = 0 },
		"equalizer.length: 257 ":                             func(o *design.Options) { o.EqualizerLength = 257 },
		"equalizer.delay: a symbol stays":                    func(o *design.Options) { o.Delay = new(6) },
		"equalizer.criterion: zero-forcing needs":            func(o *design.Options) { o.Criterion = design.ZeroForcing },
		"equalizer.criterion: the channel has a null at 0.5": func(o *design.Options) { o.Criterion, o.Target = design.ZeroForcing, []complex128{1, -1} },
		"signal: ":                     func(o *design.Options) { o.Signal = "pam5" },
		"target.method: ":              func(o *design.Options) { o.Method = "best" },
		"target.length: 65 ":           func(o *design.Options) { o.TargetLength = 65 },
		"target.length: matched needs": func(o *design.Options) { o.Method, o.TargetLength = design.Matched, 1 },
		"target.tap: 3 ":               func(o *design.Options) { o.Method, o.Tap = design.UnitTap, 3 },
		"target.beta: -0.01 leaves":    func(o *design.Options) { o.Method, o.Beta = design.Lossless, new(-0.01) },
		"target.taps: the taps must":   func(o *design.Options) { o.Target = []complex128{0, 0} },
		"target.taps: the target is":   func(o *design.Options) { o.Target = []complex128{1, 1i} },
	} {
		o := design.Options{Signal: signal.BPSK, EqualizerLength: 5}
		change(&o)
		_, err := design.New(ch, o)
		if _, ok := errors.AsType[*specerr.Error](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q…", err, want)
		}
	}
	ch.Taps = []complex128{0, 0, 0, 1}
	_, err := design.New(ch, design.Options{Signal: signal.BPSK, EqualizerLength: 1, TargetLength: 1, Delay: new(0)})
	if err == nil || !strings.HasPrefix(err.Error(), "equalizer.delay: at delay 0 no signal") {
		t.Errorf("a delay ahead of the channel gives %v", err)
	}
}
