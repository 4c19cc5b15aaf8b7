package ber_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// lossAfterADC measures by how many dB a detector falls behind the unquantized
// design that reads the same ADC's codes. Both see the same noise, and so
// does the run at a lower SNR that gives the slope.
func lossAfterADC(t *testing.T, d *design.Design, detector *quant.Detector, errs int64) float64 {
	const step = 0.25
	unquantized := ber.BehindADC(viterbi(d), detector)
	r := simulate(t, d.Channel, errs, unquantized, ber.Fixed(detector))
	noisier := must(ber.Simulate(t.Context(), d.Channel.WithSNR(d.Channel.SNRdB()-step), []*ber.Receiver{unquantized}, ber.Options{Symbols: r[0].Symbols, Seed: 1}))
	return step * math.Log(r[1].SER/r[0].SER) / math.Log(noisier[0].SER/r[0].SER)
}

func TestSimulationConfirmsTheBudget(t *testing.T) {
	const margin = 0.02
	for _, c := range []struct {
		name    string
		ch      channel.Channel
		signal  signal.Signal
		options quant.Options
		slow    bool
	}{
		{"paper", paperChannel(10), signal.BPSK, quant.Options{}, false},
		{"lorentzian", lorentzian(2.5, 11), signal.BPSK, quant.Options{}, false},
		{"pam4", paperChannel(17), signal.PAM4, quant.Options{}, false},
		{"paper at 12 dB with 6 input bits", paperChannel(12), signal.BPSK, quant.Options{InputBits: 6}, true},
		{"paper with a wide budget", paperChannel(11), signal.BPSK, quant.Options{MaxLossdB: 0.2}, true},
		{"lorentzian at 13 dB", lorentzian(2.5, 13), signal.BPSK, quant.Options{}, true},
		{"pam4 at 19 dB", paperChannel(19), signal.PAM4, quant.Options{}, true},
		{"pam4 on Proakis B", channel.ProakisB(1).WithSNR(20), signal.PAM4, quant.Options{}, true},
	} {
		for _, metric := range []quant.Metric{quant.Euclidean, quant.Correlation} {
			t.Run(fmt.Sprint(c.name, "/", metric), func(t *testing.T) {
				if c.slow {
					testenv.Long(t)
				}
				d := designed(c.ch, c.signal, design.MinBER, 3)
				c.options.Metric = metric
				detector, budget := quantized(d, c.options)
				// At high rates the curve is flat, so a hundredth of a dB takes more errors to see.
				loss := lossAfterADC(t, d, detector, max(effort(15_000, 30_000), int64(4e6*budget.PredictedSER)))
				t.Logf("SER %.2g: measured %.4f dB, stated %.4f dB (target %.4f, coefficients %.4f, samples %.4f, depth %d %.4f)",
					budget.PredictedSER, loss, budget.Total, budget.Target, budget.Coefficients, budget.Samples, detector.Depth, budget.Depth)
				if math.Abs(loss-budget.Total) > margin || loss > budget.Limit+margin {
					t.Errorf("the loss is not within %g dB of the stated one and of the limit, %g dB", margin, budget.Limit)
				}
			})
		}
	}
}

// An ADC of few bits tempts the search to trade rounding for heavy clipping.
func TestCoarseADCsGetAGoodFullScale(t *testing.T) {
	for _, c := range []struct {
		ch     channel.Channel
		signal signal.Signal
		bits   int
	}{{paperChannel(12), signal.BPSK, 2}, {paperChannel(12), signal.BPSK, 3}, {lorentzian(2.5, 13), signal.BPSK, 3}, {paperChannel(19), signal.PAM4, 4}} {
		d := designed(c.ch, c.signal, design.Monic, 2)
		chosen, budget := quantized(d, quant.Options{InputBits: c.bits})
		receivers := []*ber.Receiver{ber.Fixed(chosen)}
		for _, factor := range []float64{0.7, 1.4} {
			other, _ := quantized(d, quant.Options{InputBits: c.bits, InputFullScale: factor * math.Ldexp(chosen.InputStep, c.bits-1)})
			receivers = append(receivers, ber.Fixed(other))
		}
		r := simulate(t, c.ch, 1000, receivers...)
		if r[0].SER > 1.5*budget.PredictedSER || r[0].SER > 1.25*min(r[1].SER, r[2].SER) {
			t.Errorf("%s with %d bits: predicted %.2g, measured %.2g; %.2g and %.2g on either side", c.signal, c.bits, budget.PredictedSER, r[0].SER, r[1].SER, r[2].SER)
		}
	}
}

// Here long events lead, and they never meet the peaks of z. A clamp on those
// peaks flips single symbols.
func TestClampIsJudgedByRareEventsToo(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{1, -0.636, -0.171}, NoiseCorrelation: []complex128{1, 0.4}}.WithSNR(18.7)
	detector, budget := quantized(designed(ch, signal.PAM4, design.UnitEnergy, 3), quant.Options{Metric: quant.Correlation})
	if r := simulate(t, ch, 100, ber.Fixed(detector))[0]; r.Low > budget.PredictedSER {
		t.Errorf("predicted %.2g, measured %.2g", budget.PredictedSER, r.SER)
	}
}

// Under a target of a few small integers, paths often tie. Taken as noise alone,
// the rounding of z would be stated 0.13 and 0.07 dB too low.
func TestBudgetCountsTheTiesOfASmallTarget(t *testing.T) {
	for snr, taps := range map[float64][]complex128{10.5: {1}, 12: {1, 0, -1}} {
		d := must(design.New(channel.Channel{Taps: taps}.WithSNR(snr), design.Options{Signal: signal.BPSK, Target: taps, EqualizerLength: 5}))
		detector, budget := quantized(d, quant.Options{MaxLossdB: 0.2})
		loss := lossAfterADC(t, d, detector, 5000)
		if t.Logf("%v: measured %.3f dB, stated %.3f dB", detector.Target, loss, budget.Total); math.Abs(loss-budget.Total) > 0.04 {
			t.Error("the loss is not the stated one")
		}
	}
}
