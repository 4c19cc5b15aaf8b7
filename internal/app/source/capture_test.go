package source_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// recorded saves a simulated capture and returns a spec for it.
func recorded(t testing.TB, c channel.Channel, sig signal.Signal, symbols int, format string) string {
	t.Helper()
	l, err := link.New(c, sig)
	if err != nil {
		t.Fatal(err)
	}
	var frame link.Frame
	l.Send(&frame, symbols, 1, 0)
	var rx, tx []byte
	for i, v := range frame.I {
		for _, v := range append([]float64{v}, frame.Q[min(i, len(frame.Q)):min(i+1, len(frame.Q))]...) {
			switch format {
			case "text":
				rx = fmt.Appendf(rx, "%.5g\n", v)
			case "int16", "cint16":
				rx = binary.LittleEndian.AppendUint16(rx, uint16(int16(math.Round(v))))
			default:
				rx = binary.LittleEndian.AppendUint32(rx, math.Float32bits(float32(v)))
			}
		}
	}
	for _, symbol := range frame.Symbols {
		tx = fmt.Appendln(tx, symbol)
	}
	return fmt.Sprintf("{channel: {capture: {samples: %q, symbols: %q, format: %s}, oversampling: %d}, signal: %s, target: {length: 2, method: monic}, equalizer: {length: 11}}",
		saved(t, "rx", string(rx)), saved(t, "tx", string(tx)), format, c.SamplesPerSymbol(), sig)
}

func lowPass(gain, offset complex128, oversampling int, snrdB float64) channel.Channel {
	c, _ := channel.Exponential(0.3, 2, oversampling)
	cmplxs.Scale(gain, c.Taps)
	c.Offset = offset
	return c.WithSNR(snrdB)
}

func TestHeldOutErrorsAreAsPredicted(t *testing.T) {
	for name, c := range map[string]struct {
		channel channel.Channel
		signal  signal.Signal
		format  string
	}{
		"volts":            {lowPass(1e-3, 0.5e-3, 1, 9), signal.BPSK, "text"},
		"far from zero":    {lowPass(-200, 2048, 1, 9), signal.BPSK, "int16"},
		"half-spaced pam4": {lowPass(-20, 3, 2, 14), signal.PAM4, "int16"},
		"complex64":        {lowPass(0.1i-0.2, 0.01i, 1, 12), signal.QPSK, "complex64"},
		"int16 pairs":      {lowPass(3000i, -40, 2, 14), signal.QAM16, "int16"},
		"bpsk on I and Q":  {lowPass(20+20i, 0, 1, 6), signal.BPSK, "cint16"},
	} {
		t.Run(name, func(t *testing.T) {
			j := jobAt(t, pipeline.Measured, recorded(t, c.channel, c.signal, 40_000, c.format))
			h := *j.HeldOut
			want := j.Budget.PredictedSER * float64(h.Symbols)
			if got := float64(h.Errors); h.Symbols < 19_900 || got < want/3 || got > 1.5*want || h.LinearErrors < 2*h.Errors || h.LinearErrors > h.Symbols/5 {
				t.Errorf("got %+v, and %.0f errors were predicted", h, want)
			}
			if len(j.ChannelWarnings) > 0 {
				t.Error(j.ChannelWarnings)
			}
		})
	}
}

func TestIntegerCapturesKeepTheirCodes(t *testing.T) {
	// The samples reach about ±80.
	text := recorded(t, lowPass(40, 0, 1, 25), signal.BPSK, 2000, "int16")
	for set, want := range map[string]float64{
		"fixed_point.input_bits=8": 1, "fixed_point.input_bits=12": 1, "fixed_point.input_bits=7": 2,
		"fixed_point.input_bits=5": 8, "fixed_point.input_full_scale=96": 0.75,
	} {
		j := jobAt(t, pipeline.Quantized, text, set)
		if j.Detector.InputStep != want || j.QuantOptions().Digitized != (want == 1) {
			t.Errorf("%s: a step of %g, want %g", set, j.Detector.InputStep, want)
		}
	}
}

func TestTheSpecOverridesACapturesNoise(t *testing.T) {
	c := lowPass(1, 0, 1, 20)
	c.NoiseCorrelation = []complex128{1, 0.4}
	text := recorded(t, c, signal.BPSK, 5000, "float32")
	if got := jobAt(t, pipeline.Resolved, text, "noise.snr_db=11").Channel; math.Abs(got.SNRdB()-11) > 1e-9 || math.Abs(real(cvec.At(got.NoiseCorrelation, 1))-0.4) > 0.05 {
		t.Errorf("got %+v", got)
	}
	if got := jobAt(t, pipeline.Resolved, text, "noise.autocorrelation=[2, -0.5]").Channel; math.Abs(got.SNRdB()-20) > 0.5 || !slices.Equal(got.NoiseCorrelation, []complex128{1, -0.25}) {
		t.Errorf("got %+v", got)
	}
	if j := jobAt(t, pipeline.Measured, text, "channel.capture.train=1"); j.HeldOut != nil {
		t.Errorf("%+v was held out of all", *j.HeldOut)
	}
}

// sentThrough saves symbols under their labels, and the samples that they give.
func sentThrough(t *testing.T, sig signal.Signal, sent []uint8, taps []complex128, sigma float64, label func(index int) string) string {
	t.Helper()
	rng, levels := rand.New(rand.NewPCG(3, 3)), make([]complex128, len(sent))
	var rx, tx []byte
	for n, symbol := range sent {
		levels[n], tx = sig.Levels()[symbol], fmt.Appendln(tx, label(int(symbol)))
	}
	for _, v := range cvec.Convolve(levels, taps)[:len(sent)] {
		rx = fmt.Appendln(rx, real(v)+sigma*rng.NormFloat64())
	}
	return fmt.Sprintf("{channel: {capture: {samples: %q, symbols: %q}}, signal: %s, target: {length: 3, method: monic}}", saved(t, "rx", string(rx)), saved(t, "tx", string(tx)), sig)
}

func TestOrdinaryCapturesMakeNoErrors(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(size, count int) (symbols []uint8) {
		for range count {
			symbols = append(symbols, uint8(rng.IntN(size)))
		}
		return symbols
	}
	gray := func(index int) string { return strconv.Itoa(signal.PAM4.Label(index)) }
	scattered := func(index int) string {
		return fmt.Sprint(real(signal.PAM4.Levels()[index]) + 0.02*rng.Float64() - 0.01)
	}
	led, taps := slices.Concat(slices.Repeat([]uint8{0, 0, 1, 1}, 250), random(2, 3000)), []complex128{1, 0.6, 0.3}
	for name, c := range map[string]struct{ spec, note string }{
		"Gray labels":      {sentThrough(t, signal.PAM4, random(4, 4000), taps, 0.05, gray), "Gray code, where the labels 0 1 2 3 are the symbol indices 0 1 3 2."},
		"scattered levels": {sentThrough(t, signal.PAM4, random(4, 4000), taps, 0.05, scattered), "on sample 0."},
		"preamble":         {sentThrough(t, signal.BPSK, led, taps, 0.05, strconv.Itoa), "on sample 0."},
		"short burst":      {sentThrough(t, signal.BPSK, random(2, 148), []complex128{0.8, 0.6}, 0.28, strconv.Itoa), "on sample 0."},
	} {
		j := jobAt(t, pipeline.Measured, c.spec)
		if notes := strings.Join(j.ChannelNotes, " "); j.HeldOut.Errors != 0 || !strings.Contains(notes, c.note) || len(j.ChannelWarnings) > 0 {
			t.Errorf("%s: %+v, %s %s", name, *j.HeldOut, notes, j.ChannelWarnings)
		}
	}
}

func TestCaptureErrorsNameTheKeyToChange(t *testing.T) {
	const format = "{channel: {capture: {samples: %q, symbols: %q}}}"
	ramp := saved(t, "rx.txt", strings.Repeat("1\n2\n3\n", 100))
	checkRefusal(t, fmt.Sprintf(format, ramp, "prbs9"), "channel.capture.symbols", "do not correlate")
	checkRefusal(t, fmt.Sprintf(format, ramp, "prbs10"), "channel.capture.symbols", "the orders are")
	checkRefusal(t, fmt.Sprintf(format, ramp, ramp), "channel.capture.symbols", "3 different values")
	checkRefusal(t, fmt.Sprintf(format, saved(t, "rx.bin", "\x01\x02\x03"), "prbs9"), "channel.capture.format", "int8")
	checkRefusal(t, fmt.Sprintf(format, saved(t, "rx.txt", ""), "prbs9"), "channel.capture.samples", "no samples")
}

func TestOpticalCapture(t *testing.T) {
	text := fmt.Sprintf("{channel: {capture: {samples: %q, format: int8, symbols: %q}}}",
		testenv.DataFile(t, "ook56g_rx.bin"), testenv.DataFile(t, "ook56g_tx.csv"))
	resolved := jobAt(t, pipeline.Resolved, text)
	taps := resolved.Channel.Taps
	checkAroundPeak(t, "capture", taps, []float64{14.9, 25.1, 14.8, 3.6, 4.4, 3.9, 3.0}, 0.3)
	if notes := strings.Join(resolved.ChannelNotes, " "); !strings.Contains(notes, "sample 174838") {
		t.Error(notes)
	}
	// An independent design, straight from the samples, found these monic targets.
	for _, monic := range [][]complex128{{1, 0.824}, {1, 0.963, 0.169}} {
		for _, method := range []design.Method{design.Monic, design.MinBER, design.MaxSNR, design.UnitEnergy, design.UnitTap} {
			j := jobAt(t, pipeline.Opened, text, fmt.Sprint("target.length=", len(monic)), "target.method="+string(method))
			var err error
			if j.Design, err = design.New(resolved.Channel, pipeline.DesignOptions(j.Spec)); err != nil {
				t.Fatal(err)
			}
			if j.Detector, _, err = quant.Quantize(j.Design, resolved.QuantOptions()); err != nil {
				t.Fatal(err)
			}
			if j.HeldOut, err = resolved.Source.HeldOut.Measure(j.Detector, j.Spec, resolved.Channel); err != nil {
				t.Fatal(err)
			}
			h := *j.HeldOut
			t.Logf("%s, %.3f: %+v", method, j.Design.Target, h)
			// The held-out half spans two halves of the frame, so the slicer has twice its 400 errors.
			if h.Errors > 3 || h.Symbols < 196_000 || h.LinearErrors < 650 || h.LinearErrors > 950 {
				t.Errorf("%s with %d taps: %+v", method, len(monic), h)
			}
			if method == design.Monic && !cmplxs.EqualApprox(j.Design.Target, monic, 0.01) {
				t.Errorf("the monic target is %.3f, want %.3f", j.Design.Target, monic)
			}
		}
	}
}

func BenchmarkCapture(b *testing.B) {
	for _, format := range []string{"int16", "text"} {
		for _, samples := range []int{1e6, 1e7} {
			b.Run(fmt.Sprintf("%s/%d", format, samples), func(b *testing.B) {
				text := recorded(b, lowPass(30, 0, 1, 12), signal.BPSK, samples, format)
				b.ReportAllocs()
				for b.Loop() {
					jobAt(b, pipeline.Measured, text, "target.method=min-ber", "target.length=3", "equalizer.length=21")
				}
			})
		}
	}
}

// distorted returns a spec for a capture of pam4 on 1 + 0.3D whose samples went through a function.
func distorted(t *testing.T, sigma float64, through func(n int, y float64) float64) string {
	t.Helper()
	rng, before := rand.New(rand.NewPCG(1, 1)), 0.0
	var rx, tx []byte
	for n := range 8000 {
		symbol := rng.IntN(4)
		x := float64(2*symbol - 3)
		rx, tx = fmt.Appendf(rx, "%.4f\n", through(n, x+0.3*before+sigma*rng.NormFloat64())), fmt.Appendln(tx, symbol)
		before = x
	}
	return fmt.Sprintf("{channel: {capture: {samples: %q, symbols: %q}}, signal: pam4, target: {length: 2, method: monic}, equalizer: {length: 5}}",
		saved(t, "rx", string(rx)), saved(t, "tx", string(tx)))
}

func TestGlitchesAndSpikesAreNamed(t *testing.T) {
	adding := func(size float64, first, period int) func(int, float64) float64 {
		return func(n int, y float64) float64 {
			if n >= first && (n-first)%period == 0 {
				return y + size
			}
			return y
		}
	}
	for name, c := range map[string]struct {
		through func(int, float64) float64
		want    string
	}{
		"none":             {adding(0, 0, 1), ""},
		"one in training":  {adding(900, 1000, 8000), "far outside the rest"},
		"one held out":     {adding(-900, 7900, 8000), "far outside the rest"},
		"many, but slight": {adding(1.5, 0, 70), "The held-out part has"},
	} {
		got := strings.Join(jobAt(t, pipeline.Measured, distorted(t, 0.15, c.through)).Warnings(), " ")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	overloaded := distorted(t, 0.15, func(n int, y float64) float64 { return max(y, float64(n/7999)*9.9e37-9) })
	checkRefusal(t, overloaded, "channel.capture.samples", "out of range")
}

// A clipped capture has errors that no noise causes, so their rate hardly follows the noise.
func TestTheGainOfPatternsOnAClippedCaptureIsBounded(t *testing.T) {
	clipped := distorted(t, 0.02, func(_ int, y float64) float64 { return min(max(y, -1.7), 1.7) })
	plain, trained := jobAt(t, pipeline.Measured, clipped), jobAt(t, pipeline.Measured, clipped, "detector.metric=pattern")
	qFactor := func(j *pipeline.Job) float64 { return math.Sqrt2 * math.Erfcinv(2*j.Budget.PredictedSER/1.5) }
	gain, byQ := trained.Budget.Trained.GaindB, 20*math.Log10(qFactor(trained)/qFactor(plain))
	if gain <= 0 || math.Abs(gain-byQ) > 1 {
		t.Errorf("the gain is %.2f dB, and the Q factors are %.2f dB apart", gain, byQ)
	}
}
