package design_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// The expected values in this file come from an independent implementation.
// Each tolerance is half a unit of the last digit given.

func paperChannel(t testing.TB, snrdB float64) channel.Channel {
	t.Helper()
	ch, err := channel.Exponential(0.5, 9, 1)
	if err != nil {
		t.Fatal(err)
	}
	return ch.WithSNR(snrdB)
}

func lorentzian(t testing.TB, density float64, oversampling int) channel.Channel {
	t.Helper()
	ch, err := channel.Recording(channel.Lorentzian, density, 0, oversampling)
	if err != nil {
		t.Fatal(err)
	}
	return ch.WithSNR(14)
}

// mustDesign designs for bpsk with 21 taps unless the options say otherwise.
func mustDesign(t testing.TB, ch channel.Channel, o design.Options) *design.Design {
	t.Helper()
	if o.Signal == "" {
		o.Signal = signal.BPSK
	}
	if o.EqualizerLength == 0 {
		o.EqualizerLength = 21
	}
	d, err := design.New(ch, o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.7g, want %.7g ± %g", name, got, want, tolerance)
	}
}

func nearTaps(t *testing.T, name string, got, want []complex128, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || !(cmplxs.Distance(got, want, math.Inf(1)) <= tolerance) {
		t.Errorf("%s = %.7g, want %.7g ± %g", name, got, want, tolerance)
	}
}

func TestMaxSNRLossByTargetLength(t *testing.T) {
	for i, want := range []float64{0.2357, 0.0818, 0.0302, 0.0121, 0.0054, 0.0030, 0.0019, 0} {
		got, err := design.IIRLoss(paperChannel(t, 10), signal.BPSK, i+2)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "loss", got, want, 5e-5)
	}
	// The paper quotes about 0.075 dB for three taps, which holds near 7 dB.
	below, _ := design.IIRLoss(paperChannel(t, 6.5), signal.BPSK, 3)
	above, _ := design.IIRLoss(paperChannel(t, 7.5), signal.BPSK, 3)
	if below > 0.075 || above < 0.075 {
		t.Errorf("the loss goes from %g to %g dB between 6.5 and 7.5 dB", below, above)
	}
}

func TestMaxSNROnThePapersChannel(t *testing.T) {
	ch := paperChannel(t, 10)
	near(t, "σ²", ch.NoiseVariance, 0.158178, 5e-7)
	d := mustDesign(t, ch, design.Options{Method: design.MaxSNR, Delay: new(10)})
	_, q := d.Correlation()
	near(t, "q[2]/q[1]", real(q[2]/q[1]), 0.31487, 5e-6)
	near(t, "uncut loss", d.IIRLossdB, 0.0818, 5e-5)
	near(t, "loss", d.LossdB, 0.0819, 5e-5)
	near(t, "best effective SNR", d.EffectiveSNRdB+d.LossdB, 8.9608, 5e-5)
	nearTaps(t, "dominant event", d.DominantEvent, []complex128{1, -1}, 0)
}

func TestFullLengthEventsOnThePapersChannel(t *testing.T) {
	ch := paperChannel(t, 10)
	events := design.FullLengthBound(ch, signal.BPSK).Events
	for _, want := range []struct {
		pattern  []complex128
		distance float64
	}{{[]complex128{1, -1}, 1.245172}, {[]complex128{1}, 1.581781}, {[]complex128{1, 0, -1}, 2.000671}} {
		i := slices.IndexFunc(events, func(e design.Event) bool { return slices.Equal(e.Pattern, want.pattern) })
		if i < 0 {
			t.Fatalf("%v is not among %v", want.pattern, events)
		}
		near(t, "‖h∗e‖²", math.Pow(10, events[i].SNRdB/10)*ch.NoiseVariance, want.distance, 5e-7)
	}
}

func TestLeastSquaresOnThePapersChannel(t *testing.T) {
	for _, c := range []struct {
		options      design.Options
		target, taps []complex128
		mse          float64
	}{
		{design.Options{Method: design.Monic}, []complex128{1, 0.481963, 0.221522}, []complex128{0.065400, 0.823857, -0.043009}, 0.134456},
		{design.Options{Method: design.UnitEnergy}, []complex128{0.507002, 0.697123, 0.506921}, []complex128{0.035575, 0.448149, 0.361805}, 0.071361},
		{design.Options{Target: []complex128{1, 1}}, []complex128{1, 1}, []complex128{0.067899, 0.855335, 0.353554}, 0.202794},
	} {
		c.options.Delay = new(10)
		d := mustDesign(t, paperChannel(t, 10), c.options)
		nearTaps(t, "target", d.Target, c.target, 5e-7)
		nearTaps(t, "taps 9 to 11", d.Equalizer[9:12], c.taps, 5e-7)
		near(t, "MSE", d.MSE, c.mse, 5e-7)
		near(t, "λ", d.Lambda, c.mse, 5e-7)
		near(t, "energy term", d.EnergyTerm, c.mse, 5e-7)
		if d.Method == design.Monic {
			near(t, "loss", d.LossdB, 0.139, 5e-4)
		}
	}
}

func TestUnlimitedMonicDesign(t *testing.T) {
	for _, o := range []design.Options{{Method: design.Lossless}, {Method: design.Monic, TargetLength: 9}} {
		o.EqualizerLength = 101
		d := mustDesign(t, paperChannel(t, 10), o)
		near(t, "λ", d.Lambda, 0.130858, 5e-7)
		nearTaps(t, "target", d.Target[:4], []complex128{1, 0.527154, 0.319735, 0.193929}, 5e-7)
	}
}

func TestLeastDistancesOfStandardChannels(t *testing.T) {
	named := func(name string) channel.Channel {
		taps, _ := design.NamedTarget(name)
		return channel.Channel{Taps: taps}
	}
	for _, c := range []struct {
		channel             channel.Channel
		event               []complex128
		distance, tolerance float64
		lossdB              float64
		several             bool
	}{
		{channel.ProakisA(1), []complex128{1}, 1.001, 5e-4, 0, false},
		{channel.ProakisB(1), []complex128{1, -1}, 0.6642, 5e-5, 1.76, true},
		{channel.ProakisC(1), []complex128{1, -1}, 0.3156, 5e-5, 5.01, true},
		{named("epr4"), []complex128{1}, 4, 1e-9, 0, true},
		{named("e2pr4"), []complex128{1, -1, 1}, 6, 1e-9, 2.22, false},
	} {
		ch := c.channel.WithSNR(12)
		d := mustDesign(t, ch, design.Options{Method: design.Monic})
		distance := math.Pow(10, (d.EffectiveSNRdB+d.LossdB)/10) * ch.NoiseVariance
		nearTaps(t, "event", d.DominantEvent, c.event, 0)
		near(t, "least ‖h∗e‖²", distance, c.distance, c.tolerance)
		near(t, "loss against the matched-filter bound", 10*math.Log10(cvec.Energy(ch.Taps)/distance), c.lossdB, 5e-3)
		if several := d.Multiplicity > 1; several != c.several {
			t.Errorf("%v: multiplicity %d", ch.Taps, d.Multiplicity)
		}
	}
}

func TestOneTapMonicEqualizer(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{1, 0.5}, NoiseVariance: 0.1}
	d := mustDesign(t, ch, design.Options{Method: design.Monic, TargetLength: 1, EqualizerLength: 1, Delay: new(0)})
	nearTaps(t, "equalizer", d.Equalizer, []complex128{0.7407}, 5e-5)
}
