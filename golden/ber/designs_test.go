package ber_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// known is an error rate from an independent simulation in floating point.
type known struct {
	ser float64
	// errors is how many it saw, and digits how many were written down. Zero
	// means 10,000 and 3.
	errors, digits int
}

// check allows for the statistics of both runs, and for the rounding of the figure.
func (k known) check(t *testing.T, name string, r ber.Result) {
	t.Helper()
	both := deviation(r) * math.Sqrt(1+float64(r.Errors)/float64(cmp.Or(k.errors, 10_000)))
	rounding := math.Pow10(int(math.Floor(math.Log10(k.ser)))+1-cmp.Or(k.digits, 3)) / 2
	report := t.Logf
	if math.Abs(r.SER-k.ser) > deviations*both+rounding {
		report = t.Errorf
	}
	report("%s: %.4g ± %.2g, known %.4g", name, r.SER, deviation(r), k.ser)
}

// centred designs as the paper does: 3 target taps, and 21 equalizer taps about delay 10.
func centred(ch channel.Channel, s signal.Signal, method design.Method, energyTerm bool) *design.Design {
	return must(design.New(ch, design.Options{Signal: s, Method: method, EqualizerLength: 21, Delay: new(10), NoEnergyTerm: !energyTerm}))
}

// effort picks a count of errors for make test, or one for make test-long.
func effort(quick, thorough int64) int64 {
	if testenv.Thorough() {
		return thorough
	}
	return quick
}

func TestBinaryRatesOnThePapersChannel(t *testing.T) {
	for _, row := range []struct {
		snr                 float64
		quick, thorough     int64
		maxSNR, monic, full known
	}{
		{6, 10_000, 100_000, known{ser: 5.76e-2}, known{ser: 5.87e-2}, known{ser: 5.67e-2}},
		{8, 8000, 50_000, known{ser: 2.09e-2}, known{ser: 2.11e-2}, known{ser: 1.91e-2}},
		{10, 3000, 20_000, known{4.19e-3, 16_771, 3}, known{4.18e-3, 16_723, 3}, known{3.45e-3, 13_782, 3}},
		{12, 0, 5000, known{3.36e-4, 6721, 3}, known{3.35e-4, 6700, 3}, known{2.43e-4, 4848, 3}},
		{14, 0, 300, known{6.6e-6, 662, 2}, known{6.9e-6, 690, 2}, known{4.4e-6, 176, 2}},
	} {
		t.Run(fmt.Sprint(row.snr, "dB"), func(t *testing.T) {
			if row.quick == 0 {
				testenv.Long(t)
			}
			ch := paperChannel(row.snr)
			r := simulate(t, ch, effort(row.quick, row.thorough), viterbi(centred(ch, signal.BPSK, design.MaxSNR, true)),
				viterbi(centred(ch, signal.BPSK, design.Monic, true)), viterbi(must(golden.FullLength(ch, signal.BPSK))))
			row.maxSNR.check(t, "max-snr", r[0])
			row.monic.check(t, "monic", r[1])
			row.full.check(t, "full", r[2])
		})
	}
}

func TestTernaryRatesOnThePapersChannel(t *testing.T) {
	for _, row := range []struct {
		snr                 float64
		without, with, full known
	}{
		{6, known{ser: 0.279}, known{ser: 0.250}, known{ser: 0.250}},
		{10, known{ser: 0.1137, digits: 4}, known{ser: 0.1008, digits: 4}, known{ser: 0.099, digits: 2}},
		{14, known{9.90e-3, 39_582, 3}, known{8.77e-3, 35_052, 3}, known{7.9e-3, 1570, 2}},
	} {
		t.Run(fmt.Sprint(row.snr, "dB"), func(t *testing.T) {
			ch := paperChannel(row.snr)
			r := simulate(t, ch, effort(20_000, 100_000),
				viterbi(centred(ch, signal.PAM3, design.Monic, false)), viterbi(centred(ch, signal.PAM3, design.Monic, true)))
			row.without.check(t, "without the energy term", r[0])
			row.with.check(t, "with the energy term", r[1])
			t.Run("full", func(t *testing.T) {
				testenv.Long(t)
				row.full.check(t, "full", simulate(t, ch, 5000, viterbi(must(golden.FullLength(ch, signal.PAM3))))[0])
			})
		})
	}
}

func TestFixedPointRateOnThePapersChannel(t *testing.T) {
	const want = 4.19e-3
	ch := paperChannel(10)
	for _, method := range []design.Method{design.MaxSNR, design.Monic} {
		detector, _ := quantized(centred(ch, signal.BPSK, method, true), quant.Options{})
		r := simulate(t, ch, effort(30_000, 200_000), ber.Fixed(detector))[0]
		t.Logf("%s: %.4g", method, r.SER)
		if math.Abs(r.SER/want-1) > 0.08 {
			t.Errorf("%s: %.4g is not within 8%% of %.4g", method, r.SER, want)
		}
	}
}

func TestMinBERBeatsMonicWhereManyEventsCount(t *testing.T) {
	for _, c := range []struct {
		name          string
		ch            channel.Channel
		length        int
		quick         int64
		monic, minBER known
	}{
		{"Proakis C", channel.ProakisC(1).WithSNR(18), 3, 20_000, known{1.40e-3, 28_000, 3}, known{1.25e-3, 24_985, 3}},
		{"Lorentzian 2.5", lorentzian(2.5, 14), 3, 0, known{5.7e-5, 1140, 2}, known{4.7e-5, 942, 2}},
		{"Lorentzian 3", lorentzian(3, 14), 4, 0, known{1.04e-4, 2080, 3}, known{8.1e-5, 1619, 2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.quick == 0 {
				testenv.Long(t)
			}
			monic, best := designed(c.ch, signal.BPSK, design.Monic, c.length), designed(c.ch, signal.BPSK, design.MinBER, c.length)
			r := simulate(t, c.ch, effort(c.quick, max(4*c.quick, 10_000)), viterbi(monic), viterbi(best))
			c.monic.check(t, "monic", r[0])
			c.minBER.check(t, "min-ber", r[1])
			gain := 1 - r[1].SER/r[0].SER
			t.Logf("%.1f%% fewer errors; predicted %.4g and %.4g", 100*gain, monic.Prediction.SER, best.Prediction.SER)
			if gain < 0.08 {
				t.Error("min-ber should make at least 8% fewer errors")
			}
			for i, d := range []*design.Design{monic, best} {
				if math.Abs(d.Prediction.SER/r[i].SER-1) > 0.25 {
					t.Errorf("%s: the prediction is off by more than 25%%", d.Method)
				}
			}
		})
	}
}

// randomChannel draws 3 to 8 taps, at the SNR where a full-length detector is
// predicted to have a given error rate.
func randomChannel(seed uint64, s signal.Signal, rate float64) channel.Channel {
	r := rand.New(rand.NewPCG(seed, 0))
	var ch channel.Channel
	for k := range 3 + r.IntN(6) {
		ch.Taps = append(ch.Taps, complex(r.NormFloat64()*math.Exp(-float64(k)/5), 0))
	}
	low, high := 0.0, 40.0
	for range 8 {
		if ch = ch.WithSNR((low + high) / 2); design.FullLengthBound(ch, s).SER > rate {
			low = ch.SNRdB()
		} else {
			high = ch.SNRdB()
		}
	}
	return ch
}

func TestMinBERIsNeverWorseThanMonic(t *testing.T) {
	for seed := range uint64(30) {
		for _, s := range []signal.Signal{signal.BPSK, signal.PAM4} {
			t.Run(fmt.Sprint(s, "/", seed), func(t *testing.T) {
				if seed >= 4 {
					testenv.Long(t)
				}
				ch, length := randomChannel(seed, s, []float64{1e-3, 1e-4, 1e-2}[seed%3]), 2+int(seed%2)
				r := simulate(t, ch, effort(1500, 5000), viterbi(designed(ch, s, design.Monic, length)), viterbi(designed(ch, s, design.MinBER, length)))
				t.Logf("%.1f dB: monic %.3g, min-ber %.3g, ratio %.3f", ch.SNRdB(), r[0].SER, r[1].SER, r[1].SER/r[0].SER)
				if r[1].SER-r[0].SER > 2*math.Hypot(deviation(r[0]), deviation(r[1])) {
					t.Errorf("min-ber is worse on %.3v", ch.Taps)
				}
			})
		}
	}
}
