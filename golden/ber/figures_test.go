package ber_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/quant"
)

// within reports whether a figure lies within a factor of a measured interval.
func within(figure float64, r ber.Result, factor float64) bool {
	return figure > r.Low/factor && figure < r.High*factor
}

func TestALooseSumGivesWayToSimulation(t *testing.T) {
	jittery := must(channel.Recording(channel.Perpendicular, 2.5, 0, 1))
	jittery.NoiseVariance, jittery.Jitter.Sigma = 0.07*0.07, 0.15
	for name, c := range map[string]struct {
		ch     channel.Channel
		signal signal.Signal
	}{
		"overlapping events": {channel.Channel{Taps: []complex128{0.12, 1, 0.72, 0.41, 0.2, 0.08}}.WithSNR(13), signal.PAM4},
		"jitter":             {jittery, signal.BPSK},
	} {
		d := designed(c.ch, c.signal, design.Monic, 3)
		detector, b := quantized(d, quant.Options{})
		r := simulate(t, c.ch, 1000, viterbi(d), ber.Fixed(detector))
		if p := d.Prediction; p.Method != design.Simulation || p.Loose || !within(p.SER, r[0], 1.15) {
			t.Errorf("%s: the design's %s gives %.3g, and %.3g is measured", name, p.Method, p.SER, r[0].SER)
		}
		if b.PredictionMethod != design.Simulation || b.Loose || !within(b.PredictedSER, r[1], 1.15) {
			t.Errorf("%s: the detector's %s gives %.3g, and %.3g is measured", name, b.PredictionMethod, b.PredictedSER, r[1].SER)
		}
	}
}

// checkErrorRatio holds the errors of a detector against those of its design. A
// loss of SNR raises the log of a Gaussian tail by at most about that log times the loss.
func checkErrorRatio(t *testing.T, d *design.Design, o quant.Options) {
	t.Helper()
	detector, b := quantized(d, o)
	r := simulate(t, d.Channel, 1000, viterbi(d), ber.Fixed(detector))
	allowed := math.Pow(r[0].SER, 1-math.Pow(10, (max(b.ADC, 0)+b.Limit)/10))
	if b.Total > b.Limit || r[1].Low > allowed*r[0].High || !within(b.PredictedSER, r[1], 1.25) {
		t.Errorf("%s on %.3g: %.3g unquantized and %.3g in fixed point, where %.3g is predicted; the ADC costs %.3f dB and the rest %.3f dB",
			d.Signal, d.Channel.Taps, r[0].SER, r[1].SER, b.PredictedSER, b.ADC, b.Total)
	}
}

func TestTheBudgetHoldsTheErrorsWhereInterferenceLimits(t *testing.T) {
	echo := channel.Channel{Taps: []complex128{500, 130.6, 11: -141.9}}.WithSNR(57)
	checkErrorRatio(t, must(design.New(echo, design.Options{Signal: signal.PSK8, TargetLength: 1, EqualizerLength: 7})), quant.Options{})

	// An equalizer that is too short for its channel, in next to no noise.
	random := rand.New(rand.NewPCG(1, 7))
	for left := effort(3, 60); left > 0; {
		s := signal.All()[random.IntN(len(signal.All()))]
		taps, decay := make([]complex128, 2+random.IntN(10)), 0.4+0.4*random.Float64()
		for k := range taps {
			taps[k] = complex(random.NormFloat64()*math.Pow(decay, float64(k))/2, 0)
		}
		taps[0] = 1
		d := must(design.New(channel.Channel{Taps: taps}.WithSNR(30+25*random.Float64()), design.Options{
			Signal: s, Method: design.Monic, TargetLength: 1 + random.IntN(2), EqualizerLength: 1 + random.IntN(4), SumOnly: true,
		}))
		if d.Prediction.SER > 1e-3 && d.Prediction.SER < 0.03 {
			checkErrorRatio(t, d, quant.Options{Metric: []quant.Metric{quant.Euclidean, quant.Correlation}[left%2]})
			left--
		}
	}
}

// Interference leaves this eye open, so errors are far rarer than its variance suggests.
func TestAnOpenEyeGetsATrueBudget(t *testing.T) {
	ch := channel.Channel{
		Taps:             []complex128{-90.95 - 29.33i, -33.4 + 25.79i, 122.4 + 103i, 156.3 - 157.6i, 500},
		NoiseCorrelation: []complex128{1, 0.45, 0.1},
	}.WithSNR(40)
	d := designed(ch, signal.QPSK, design.Matched, 0)
	for _, depth := range []int{0, 30} {
		detector, b := quantized(d, quant.Options{Depth: depth})
		r := must(ber.Simulate(t.Context(), ch, []*ber.Receiver{ber.Fixed(detector)}, ber.Options{Symbols: 20_000}))[0]
		if detector.Depth > 30 || b.Total > b.Limit || b.PredictedSER > 1e-20 || r.Errors > 0 {
			t.Errorf("depth %d costs %.3f dB, predicts %.2g and makes %d errors", detector.Depth, b.Total, b.PredictedSER, r.Errors)
		}
	}
}

// The integers alone give the rate that the search's budget stands for.
func TestPredictAgreesWithTheBudget(t *testing.T) {
	for _, s := range []signal.Signal{signal.BPSK, signal.PAM4, signal.PSK8} {
		ch := channel.Channel{Taps: []complex128{1, 0.5, 0.2}, Offset: 0.3}.WithSNR(10 + 5*float64(s.Bits()))
		d := designed(ch, s, design.Monic, 2)
		for _, metric := range []quant.Metric{quant.Euclidean, quant.Correlation} {
			detector, b := quantized(d, quant.Options{Metric: metric})
			want := d.PredictAt(ch.WithSNR(ch.SNRdB() - b.ADC - b.Total)).SER
			if got := quant.Predict(detector, ch, quant.Options{}).SER; got != b.PredictedSER || math.Abs(math.Log(got/want)) > 0.1 {
				t.Errorf("%s, %s: %.3g from the integers, %.3g in the budget, and %.3g from its losses", s, metric, got, b.PredictedSER, want)
			}
		}
	}
}

func TestTheFullScaleCoversRunsOrWarns(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		// A long, low tail adds up only under a run, or with turning signs under 0303….
		taps, level := []complex128{1}, 1.0
		for k := 1.0; k < 60; k++ {
			taps, level = append(taps, complex(0.15*math.Pow(sign, k)/k, 0)), level+0.15/k
		}
		level *= 3 / math.Sqrt(5)
		d := designed(channel.Channel{Taps: taps}.WithSNR(24), signal.PAM4, design.Monic, 2)
		for _, c := range []struct {
			options quant.Options
			covers  bool
		}{{quant.Options{}, true}, {quant.Options{InputBits: 5}, false}, {quant.Options{InputFullScale: 2}, false}} {
			detector, b := quantized(d, c.options)
			fullScale := math.Ldexp(detector.InputStep, detector.InputBits-1)
			warned := slices.ContainsFunc(b.Warnings, func(w string) bool { return strings.Contains(w, "input_full_scale to 2.") })
			if (fullScale >= level) != c.covers || warned == c.covers {
				t.Errorf("%+v: full scale %g for a run at %.3g; warnings %q", c.options, fullScale, level, b.Warnings)
			}
		}
	}
}
