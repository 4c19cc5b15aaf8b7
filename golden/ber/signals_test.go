package ber_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/quant"
)

// floatAndFixed simulates a min-ber design before and after quantization, and
// returns the detector's stated loss too.
func floatAndFixed(t *testing.T, ch channel.Channel, s signal.Signal, length int) (float, fixed ber.Result, lossdB float64) {
	d := designed(ch, s, design.MinBER, length)
	detector, budget := quantized(d, quant.Options{})
	r := simulate(t, ch, effort(10_000, 100_000), viterbi(d), ber.Fixed(detector))
	return r[0], r[1], budget.ADC + budget.Total
}

// sameRate compares two rates within their statistics and a loss in dB. At the
// error rates used here, a rate rises by less than its own size for each dB.
func sameRate(t *testing.T, what string, a, b float64, ra, rb ber.Result, lossdB float64) {
	t.Helper()
	report := t.Logf
	if math.Abs(math.Log(a/b)) > deviations*math.Hypot(deviation(ra)/ra.SER, deviation(rb)/rb.SER)+lossdB {
		report = t.Errorf
	}
	report("%s: %.4g and %.4g", what, a, b)
}

func TestQPSKOnARealChannelIsTwoBPSKLinks(t *testing.T) {
	ch := paperChannel(9)
	binary, binaryFixed, _ := floatAndFixed(t, ch, signal.BPSK, 3)
	qpsk, qpskFixed, loss := floatAndFixed(t, ch, signal.QPSK, 3)
	sameRate(t, "float", binary.BER, qpsk.BER, binary, qpsk, 0)
	sameRate(t, "fixed", binaryFixed.BER, qpskFixed.BER, binaryFixed, qpskFixed, loss)
}

func TestTurningTheChannelChangesNothing(t *testing.T) {
	for s, snr := range map[signal.Signal]float64{signal.BPSK: 4, signal.QPSK: 9, signal.PSK8: 14} {
		taps := []complex128{0.3 - 0.2i, 1, 0.5 + 0.6i, -0.3i, 0.1}
		float, fixed, _ := floatAndFixed(t, channel.Channel{Taps: taps}.WithSNR(snr), s, 2)
		for _, phase := range []float64{0.7, 2.5} {
			turned := cmplxs.ScaleTo(make([]complex128, len(taps)), cmplx.Rect(1, phase), taps)
			turnedFloat, turnedFixed, loss := floatAndFixed(t, channel.Channel{Taps: turned}.WithSNR(snr), s, 2)
			sameRate(t, fmt.Sprint(s, " float at ", phase), float.SER, turnedFloat.SER, float, turnedFloat, 0)
			sameRate(t, fmt.Sprint(s, " fixed at ", phase), fixed.SER, turnedFixed.SER, fixed, turnedFixed, loss)
		}
	}
}

func TestNoiselessQPSKHasNoErrors(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{0.986, 0.845, 0.237, 0.12345 + 0.31i}}
	for _, snr := range []float64{12, 40} {
		for _, method := range []design.Method{design.MinBER, design.MaxSNR, design.Monic, design.UnitEnergy} {
			d := designed(ch.WithSNR(snr), signal.QPSK, method, 3)
			detector, _ := quantized(d, quant.Options{})
			for _, r := range must(ber.Simulate(t.Context(), ch.WithSNR(140), []*ber.Receiver{viterbi(d), ber.Fixed(detector)}, ber.Options{Symbols: 100_000})) {
				if r.Errors != 0 {
					t.Errorf("%s, designed at %g dB: %d errors", method, snr, r.Errors)
				}
			}
		}
	}
}

func TestSoftOutputCarriesNearlyAllTheInformation(t *testing.T) {
	for _, metric := range []quant.Metric{quant.Euclidean, quant.Correlation} {
		ch := paperChannel(8)
		detector, _ := quantized(designed(ch, signal.BPSK, design.MinBER, 3), quant.Options{SoftBits: 6, Metric: metric})
		r := simulate(t, ch, effort(600, 10_000), ber.Fixed(detector), must(ber.BCJR(must(golden.FullLength(ch, signal.BPSK)))))
		t.Logf("%s: %.4f bit, and the full BCJR %.4f", metric, r[0].InformationRate, r[1].InformationRate)
		if gap := r[1].InformationRate - r[0].InformationRate; gap < 0 || gap > 0.02 {
			t.Errorf("%s: the gap is %.4f bit, want 0 to 0.02", metric, gap)
		}
	}
}
