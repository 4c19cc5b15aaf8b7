package source_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/internal/test/waveform"
)

// closedEye has unit energy, and neighbours that outweigh its strongest tap.
var closedEye = []complex128{0.16, 0.49, 0.69, 0.48, 0.16}

// randomSymbols returns levels and the file of their indices.
func randomSymbols(t testing.TB, sig signal.Signal, count int) (x []complex128, path string) {
	t.Helper()
	rng, levels, indices := rand.New(rand.NewPCG(15, 15)), sig.Levels(), make([]byte, count)
	for n := range indices {
		indices[n] = byte(rng.IntN(sig.Size()))
		x = append(x, levels[indices[n]])
	}
	return x, saved(t, "tx.bin", string(indices))
}

// specFor saves samples as floats. The channel's other keys end in a comma.
func specFor(t testing.TB, y []complex128, sig signal.Signal, symbols, keys string) string {
	t.Helper()
	var data []byte
	for _, v := range y {
		if data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(real(v)))); sig.Complex() {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(imag(v))))
		}
	}
	return fmt.Sprintf("{channel: {%s capture: {samples: %q, symbols: %q}}, signal: %s, target: {length: 3, method: monic}}", keys, saved(t, "rx.f32", string(data)), symbols, sig)
}

// The yardstick is the very same recording through the ideal receiver.
func TestUnlockedCapturesLoseLittle(t *testing.T) {
	symbols := 30_000
	if testenv.Thorough() {
		symbols = 200_000
	}
	for i, sig := range []signal.Signal{signal.BPSK, signal.PAM4, signal.QPSK} {
		x, sent := randomSymbols(t, sig, symbols)
		for k, nominal := range []float64{1.6, 3.125, 8, 1.2} {
			if !testenv.Thorough() && k != i {
				continue
			}
			l := waveform.Link{Taps: closedEye, Sigma: []float64{0.2, 0.04, 0.17}[i], PerSymbol: nominal * (1 + 200e-6), Wander: 0.5, WanderPeriod: 20_000}
			if l.Complex = sig.Complex(); l.Complex {
				l.Carrier, l.Drift = 0.003, 0.5
			}
			y := l.Record(x, 1)
			ideal := jobAt(t, pipeline.Measured, specFor(t, l.Locked(y), sig, sent, ""))
			if len(ideal.Corrections) > 0 {
				t.Errorf("%s: the locked capture got %s", sig, ideal.Corrections)
			}
			text := specFor(t, y, sig, sent, fmt.Sprintf("samples_per_symbol: %g,", nominal))
			for _, oversampling := range []int{1, 2} {
				j := jobAt(t, pipeline.Measured, text, sampledAt(oversampling, ideal)...)
				designed, counted := ideal.Design.EffectiveSNRdB-j.Design.EffectiveSNRdB, snrOfCount(ideal)-snrOfCount(j)
				t.Logf("%s at %g to %d: %.3f dB by the design, %.3f dB by %d errors against %d", sig, nominal, oversampling, designed, counted, j.HeldOut.Errors, ideal.HeldOut.Errors)
				// A short capture has too few errors to show 0.2 dB.
				if designed > 0.2 || counted > 0.2 && testenv.Thorough() || counted > 0.6 || len(j.ChannelWarnings) > 0 {
					t.Errorf("the loss is too large, or there are warnings: %s %s", j.Corrections, j.ChannelWarnings)
				}
			}
		}
	}
}

// Where the noise has passed the same filter as the signal, a band of the
// resampled capture is empty, and a design must not look for a signal there.
func TestAnEmptyBandDoesNotMisleadTheDesign(t *testing.T) {
	x, sent := randomSymbols(t, signal.BPSK, 20_000)
	rng, noisy := rand.New(rand.NewPCG(2, 2)), cvec.Convolve(x, closedEye)[:len(x)]
	for n := range noisy {
		noisy[n] += complex(0.22*rng.NormFloat64(), 0)
	}
	ideal := jobAt(t, pipeline.Measured, specFor(t, noisy, signal.BPSK, sent, ""))
	y := waveform.Link{Taps: []complex128{1}, PerSymbol: 3.125 * (1 + 200e-6), Wander: 0.5, WanderPeriod: 20_000}.Record(noisy, 1)
	for _, oversampling := range []int{1, 2} {
		j := jobAt(t, pipeline.Measured, specFor(t, y, signal.BPSK, sent, "samples_per_symbol: 3.125,"), sampledAt(oversampling, ideal)...)
		if loss := snrOfCount(ideal) - snrOfCount(j); loss > 0.2 || j.Budget.PredictedSER < ideal.Budget.PredictedSER/1.5 {
			t.Errorf("at %d samples a symbol it loses %.2f dB, and predicts %g against %g", oversampling, loss, j.Budget.PredictedSER, ideal.Budget.PredictedSER)
		}
	}
}

// sampledAt returns the overrides for an equalizer that spans as many symbols as that of another job.
func sampledAt(oversampling int, like *pipeline.Job) []string {
	return []string{fmt.Sprint("channel.oversampling=", oversampling), fmt.Sprint("equalizer.length=", oversampling*like.Spec.Equalizer.Length)}
}

// snrOfCount returns the SNR in dB at which Q(√SNR) is the held-out error rate.
func snrOfCount(j *pipeline.Job) float64 {
	return 20 * math.Log10(-distuv.UnitNormal.Quantile(float64(j.HeldOut.Errors)/float64(j.HeldOut.Symbols)))
}

func TestRatesOfACapture(t *testing.T) {
	x, sent := randomSymbols(t, signal.BPSK, 3000)
	y := waveform.Link{Taps: closedEye, Sigma: 0.05, PerSymbol: 2.5 * (1 - 300e-6)}.Record(x, 1)
	timed := []byte("time (ns),volts\n")
	for i, v := range y {
		timed = fmt.Appendf(timed, "%.2f,%.5f\n", float64(i)*0.04, real(v))
	}
	inFile := fmt.Sprintf("{channel: {symbol_rate: 10G, capture: {samples: %q, symbols: %q}}}", saved(t, "rx.csv", string(timed)), sent)
	raw := specFor(t, y, signal.BPSK, sent, "symbol_rate: 10 GBd,")
	for name, j := range map[string]*pipeline.Job{
		"times":   jobAt(t, pipeline.Resolved, inFile),
		"rates":   jobAt(t, pipeline.Resolved, raw, "channel.capture.sample_rate=25 GS/s"),
		"a ratio": jobAt(t, pipeline.Resolved, raw, "channel.samples_per_symbol=2.5"),
	} {
		if ppm := j.Source.Capture.Corrections.Clock.PPM; math.Abs(ppm+300) > 5 || len(j.ChannelWarnings) > 0 {
			t.Errorf("%s: %g ppm, %s", name, ppm, j.ChannelWarnings)
		}
	}
	if j := jobAt(t, pipeline.Resolved, inFile, "channel.capture.sample_rate=24.99G"); !strings.Contains(fmt.Sprint(j.ChannelWarnings), "the file states") {
		t.Error(j.ChannelWarnings)
	}
	checkRefusal(t, raw, "channel.symbol_rate", "states no sample rate")
	checkRefusal(t, strings.Replace(raw, "symbol_rate: 10 GBd, capture: {", "capture: {sample_rate: 25G, ", 1), "channel.capture.sample_rate", "needs channel.symbol_rate")
	checkRefusal(t, strings.Replace(inFile, "10G", "25.1G", 1), "channel.symbol_rate", "too few to resample")
	checkRefusal(t, strings.Replace(inFile, "10G", "10M", 1), "channel.symbol_rate", "holds 2 symbols")
}

// rateOfCrossings fits a line to the zero crossings of a file of float32 with an open eye.
func rateOfCrossings(t *testing.T, path string, nominal float64) float64 {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	y := func(i int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))) }
	var symbols, times []float64
	for i := range len(data)/4 - 1 {
		if y(i)*y(i+1) >= 0 {
			continue
		}
		at, symbol := float64(i)+y(i)/(y(i)-y(i+1)), 0.0
		if last := len(times) - 1; last >= 0 {
			symbol = symbols[last] + math.Round((at-times[last])/nominal)
		}
		symbols, times = append(symbols, symbol), append(times, at)
	}
	_, rate := stat.LinearRegression(symbols, times, nil, false)
	return rate
}

func TestOscilloscopeCapture(t *testing.T) {
	path := testenv.DataFile(t, "scope_10gbaser.f32")
	j := jobAt(t, pipeline.Measured, fmt.Sprintf("{channel: {symbol_rate: 10.3125G, capture: {samples: %q, sample_rate: 40G, symbols: auto}}}", path))
	locked := j.Source.Capture
	if got, want := locked.Corrections.Clock.PerSymbol, rateOfCrossings(t, path, 40/10.3125); math.Abs(got/want-1) > 0.2e-6 || j.HeldOut != nil || len(j.ChannelWarnings) > 0 {
		t.Errorf("%.7f samples a symbol, want %.7f; %+v, %s", got, want, j.HeldOut, j.ChannelWarnings)
	}
	var bits []uint8
	model := j.Detector.NewModel()
	for i := range locked.Samples.Len() + j.Detector.Latency {
		code := j.Detector.Code(real(locked.Samples.At(min(i, locked.Samples.Len()-1))))
		if _, decision, _ := model.Step([]int16{code}); i >= j.Detector.Latency+locked.Estimate.Lead {
			bits = append(bits, decision)
		}
	}
	for offset := range 66 {
		blocks, valid := 0, 0
		for n := offset; n+1 < len(bits); n += 66 {
			blocks, valid = blocks+1, valid+int(bits[n]^bits[n+1])
		}
		if valid == blocks && blocks >= 781 {
			t.Logf("%d valid headers; %s", blocks, j.Corrections)
			return
		}
	}
	t.Error("at no offset do all 781 blocks begin with 01 or 10")
}

func TestFibreCapture(t *testing.T) {
	j := jobAt(t, pipeline.Measured, fmt.Sprintf("{channel: {column: 1, capture: {samples: %[1]q, symbols: %[1]q, symbols_column: 2}}, signal: 16qam, target: {length: 2}}", testenv.DataFile(t, "qam16_fibre.mat")))
	t.Log(*j.HeldOut, j.ChannelNotes, j.Corrections)
	if made := j.Source.Capture.Corrections; j.HeldOut.Errors > 10 || j.HeldOut.Symbols < 49_900 || made.Exchanged || made.Late == nil || math.Abs(made.Late.Skew-1) > 0.5 {
		t.Error("want at most 10 errors, and a Q that lags by about a symbol")
	}
}

func BenchmarkUnlockedCapture(b *testing.B) {
	for _, c := range []struct {
		signal    signal.Signal
		perSymbol float64
		auto      bool
	}{{signal.BPSK, 3.125, false}, {signal.PAM4, 1.6, true}, {signal.QPSK, 1.2, false}} {
		for _, samples := range []float64{1e6, 1e7} {
			b.Run(fmt.Sprintf("%s/%g/%.0f", c.signal, c.perSymbol, samples), func(b *testing.B) {
				l := waveform.Link{Taps: closedEye, Sigma: 0.1, PerSymbol: c.perSymbol * (1 + 200e-6), Wander: 0.5, WanderPeriod: 20_000}
				x, sent := randomSymbols(b, c.signal, int(samples/c.perSymbol))
				if c.auto {
					l.Taps, l.Sigma, sent = []complex128{0.2, 1, 0.4}, 0.03, "auto"
				}
				if l.Complex = c.signal.Complex(); l.Complex {
					l.Carrier, l.Receiver = 0.003, waveform.Imbalance{Skew: 0.2}
				}
				text := specFor(b, l.Record(x, 1), c.signal, sent, fmt.Sprintf("samples_per_symbol: %g,", c.perSymbol))
				for b.Loop() {
					jobAt(b, pipeline.Measured, text, "target.length=2")
				}
			})
		}
	}
}
