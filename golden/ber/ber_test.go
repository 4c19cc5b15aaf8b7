package ber_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/quant"
)

// must stops the test binary on an error in the setting up.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// long reports whether make test-long is running.
func paperChannel(snr float64) channel.Channel {
	return must(channel.Exponential(0.5, 9, 1)).WithSNR(snr)
}

func lorentzian(density, snr float64) channel.Channel {
	return must(channel.Recording(channel.Lorentzian, density, 0, 1)).WithSNR(snr)
}

func designed(ch channel.Channel, s signal.Signal, method design.Method, targetLength int) *design.Design {
	return must(design.New(ch, design.Options{Signal: s, Method: method, TargetLength: targetLength, EqualizerLength: 21}))
}

func quantized(d *design.Design, o quant.Options) (*quant.Detector, quant.Budget) {
	detector, budget, err := quant.Quantize(d, o)
	return must(detector, err), budget
}

func viterbi(d *design.Design) *ber.Receiver { return must(ber.Viterbi(d)) }

// simulate runs until each receiver has made that many errors.
func simulate(t testing.TB, ch channel.Channel, errs int64, receivers ...*ber.Receiver) []ber.Result {
	return must(ber.Simulate(t.Context(), ch, receivers, ber.Options{Errors: errs, Symbols: 400_000_000, Seed: 1}))
}

// deviation returns the standard deviation of a result's SER.
func deviation(r ber.Result) float64 { return (r.High - r.Low) / 2 / 1.96 }

// deviations is how far a measurement may lie from the truth by chance.
const deviations = 3.5

func TestSlicerMeetsTheClosedForm(t *testing.T) {
	q := func(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }
	ch := channel.Channel{Taps: []complex128{0, 0, 2}, Offset: 5}.WithSNR(8)
	snr := math.Pow(10, 0.8)
	axis := 1.5 * q(math.Sqrt(snr/5))
	for s, want := range map[signal.Signal]float64{
		signal.BPSK:  q(math.Sqrt(snr)),
		signal.PAM3:  4.0 / 3 * q(math.Sqrt(3*snr/8)),
		signal.PAM4:  axis,
		signal.QPSK:  1 - math.Pow(1-q(math.Sqrt(snr)), 2),
		signal.QAM16: 1 - (1-axis)*(1-axis),
	} {
		full, linear := must(golden.FullLength(ch, s)), must(design.Linear(ch, s, 3))
		for i, r := range simulate(t, ch, 10_000, viterbi(full), viterbi(linear), must(ber.DecisionFeedback(linear)), must(ber.BCJR(full))) {
			if math.Abs(r.SER-want) > deviations*deviation(r) {
				t.Errorf("%s, receiver %d: SER %.4g, want %.4g", s, i, r.SER, want)
			}
		}
	}
}

func TestInformationRateMeetsTheKnownCapacity(t *testing.T) {
	// Binary input reaches half a bit at Eb/N0 = 0.187 dB, which is then the SNR.
	ch := channel.Channel{Taps: []complex128{1}}.WithSNR(0.187)
	r := simulate(t, ch, 100_000, must(ber.BCJR(must(golden.FullLength(ch, signal.BPSK)))))[0]
	if !r.Soft || math.Abs(r.InformationRate-0.5) > 0.004 {
		t.Errorf("got %+v, want 0.5 bit", r)
	}
}

func TestReceiversRankAsTheoryHasIt(t *testing.T) {
	coloured, halfSpaced := channel.ProakisB(1), channel.Channel{Taps: []complex128{0.2, 0.5, 0.9, 1, 0.7, 0.6, 0.3}, Oversampling: 2}
	coloured.NoiseCorrelation = []complex128{1, -0.3}
	for name, ch := range map[string]channel.Channel{
		"white": channel.ProakisB(1).WithSNR(10), "coloured": coloured.WithSNR(10), "half-spaced": halfSpaced.WithSNR(7),
	} {
		full := must(golden.FullLength(ch, signal.BPSK))
		r := simulate(t, ch, 3000, viterbi(must(design.Linear(ch, signal.BPSK, 21))),
			must(ber.DecisionFeedback(designed(ch, signal.BPSK, design.Monic, 4))), viterbi(full))
		if r[0].Low < r[1].High || r[1].Low < r[2].High {
			t.Errorf("%s: linear %.3g, feedback %.3g and full %.3g are out of order", name, r[0].SER, r[1].SER, r[2].SER)
		}
		if nearly := simulate(t, ch, 3000, viterbi(designed(ch, signal.BPSK, design.Monic, 6)))[0]; math.Abs(nearly.SER/r[2].SER-1) > 0.1 {
			t.Errorf("%s: a long monic target has %.3g, and the full detector %.3g", name, nearly.SER, r[2].SER)
		}
	}
}

func TestResultIgnoresCoresAndCompany(t *testing.T) {
	ch := paperChannel(9)
	monic, linear := viterbi(designed(ch, signal.BPSK, design.Monic, 3)), must(ber.BCJR(must(design.Linear(ch, signal.BPSK, 21))))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := simulate(t, ch, 2000, monic, linear)
	for _, cores := range []int{2, 7} {
		runtime.GOMAXPROCS(cores)
		if got := simulate(t, ch, 2000, monic, linear); !slices.Equal(got, want) {
			t.Errorf("%d cores give %+v, and one gives %+v", cores, got, want)
		}
	}
	if alone := simulate(t, ch, 2000, monic)[0]; alone != want[0] {
		t.Errorf("alone it gives %+v, and in company %+v", alone, want[0])
	}
}

func TestStopsAtTheSymbolsWithABound(t *testing.T) {
	ch := paperChannel(30)
	r := must(ber.Simulate(t.Context(), ch, []*ber.Receiver{viterbi(designed(ch, signal.BPSK, design.Monic, 3))}, ber.Options{Symbols: 50_001, Errors: 1}))[0]
	if r.Symbols != 50_001 || r.Errors != 0 || r.Low != 0 || r.High < 3.0/50_001 || r.High > 20.0/50_001 {
		t.Errorf("got %+v", r)
	}
}

func TestIntervalsCoverBurstyErrors(t *testing.T) {
	// Decision feedback on this channel makes bursts of about ten errors.
	ch := channel.ProakisC(1).WithSNR(18)
	feedback := []*ber.Receiver{must(ber.DecisionFeedback(designed(ch, signal.BPSK, design.Monic, 5)))}
	const runs = 200
	var results []ber.Result
	truth := 0.0
	for seed := range uint64(runs) {
		r := must(ber.Simulate(t.Context(), ch, feedback, ber.Options{Symbols: 32_768, Seed: seed}))[0]
		results, truth = append(results, r), truth+r.SER/runs
	}
	var covered, naive int
	for _, r := range results {
		if r.Low <= truth && truth <= r.High {
			covered++
		}
		if math.Abs(r.SER-truth) <= 1.96*math.Sqrt(truth/float64(r.Symbols)) {
			naive++
		}
	}
	if covered < runs*91/100 || covered == runs || naive > runs*75/100 {
		t.Errorf("of %d intervals %d hold the true rate, and %d binomial ones would", runs, covered, naive)
	}
}

func TestCancelEndsTheRun(t *testing.T) {
	ch := paperChannel(10)
	ctx, cancel := context.WithCancel(t.Context())
	_, err := ber.Simulate(ctx, ch, []*ber.Receiver{viterbi(designed(ch, signal.BPSK, design.Monic, 3))},
		ber.Options{Symbols: 1e15, Progress: func(int64, int64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLargestTrellis(t *testing.T) {
	ch := must(channel.Exponential(0.3, 17, 1)).WithSNR(25)
	full := []*ber.Receiver{viterbi(must(golden.FullLength(ch, signal.BPSK)))}
	if r := must(ber.Simulate(t.Context(), ch, full, ber.Options{Symbols: 300}))[0]; r.Errors != 0 {
		t.Errorf("%d errors with 65,536 states at 25 dB", r.Errors)
	}
	ch.Taps = append(ch.Taps, 0.1)
	if _, err := golden.FullLength(ch, signal.BPSK); err == nil || !strings.Contains(err.Error(), "65536") {
		t.Errorf("got %v, want a refusal that names the limit", err)
	}
	if _, err := ber.Viterbi(designed(ch, signal.PAM4, design.Monic, 10)); err == nil || !strings.Contains(err.Error(), "at most 9 taps") {
		t.Errorf("got %v, want a refusal that names the longest target", err)
	}
}

func TestRefusesReceiversThatDoNotFit(t *testing.T) {
	ch := paperChannel(10)
	binary, pam4 := viterbi(designed(ch, signal.BPSK, design.Monic, 2)), viterbi(designed(ch, signal.PAM4, design.Monic, 2))
	for name, run := range map[string]struct {
		ch        channel.Channel
		receivers []*ber.Receiver
	}{
		"none":        {ch, nil},
		"two signals": {ch, []*ber.Receiver{binary, pam4}},
		"other rate":  {channel.ProakisB(2).WithSNR(10), []*ber.Receiver{binary}},
		"no noise":    {channel.ProakisB(1), []*ber.Receiver{binary}},
	} {
		if _, err := ber.Simulate(t.Context(), run.ch, run.receivers, ber.Options{Symbols: 1}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

// BenchmarkSimulate reports the whole simulation's speed on the paper's channel
// with 4 states. Run it with -cpu 1 for the speed of one core.
func BenchmarkSimulate(b *testing.B) {
	ch := paperChannel(10)
	d := designed(ch, signal.BPSK, design.MinBER, 3)
	detector, _ := quantized(d, quant.Options{})
	soft, _ := quantized(d, quant.Options{SoftBits: 6})
	for _, c := range []struct {
		name     string
		receiver *ber.Receiver
	}{{"fixed", ber.Fixed(detector)}, {"soft", ber.Fixed(soft)}, {"float", viterbi(d)}, {"full", viterbi(must(golden.FullLength(ch, signal.BPSK)))}} {
		b.Run(c.name, func(b *testing.B) {
			const symbols = 1 << 20
			for b.Loop() {
				must(ber.Simulate(b.Context(), ch, []*ber.Receiver{c.receiver}, ber.Options{Symbols: symbols}))
			}
			b.ReportMetric(float64(b.N)*symbols/1e6/b.Elapsed().Seconds(), "Msymbols/s")
		})
	}
}
