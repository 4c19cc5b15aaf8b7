package lock_test

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/app/lock"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
	"github.com/cse-gen/cse-gen/internal/dsp/prbs"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/internal/test/waveform"
)

// Both have unit energy.
var (
	closedEye = []complex128{0.16, 0.49, 0.69, 0.48, 0.16}
	openable  = []complex128{0.22, 0.87, 0.42, 0.13}
)

// bench is a recording to make, and what the tool is told of it.
type bench struct {
	waveform.Link
	signal signal.Signal
	// prbs is 0 for random symbols, which are then listed.
	prbs, symbols int
	// stated is the nominal samples a symbol, or 0.
	stated       float64
	oversampling int
	auto         bool
}

func (b bench) sent() []uint8 {
	symbols, rng := make([]uint8, cmp.Or(b.symbols, 12_000)), rand.New(rand.NewPCG(2, 2))
	if b.prbs == 0 {
		for n := range symbols {
			symbols[n] = uint8(rng.IntN(b.signal.Size()))
		}
		return symbols
	}
	bits, indexOf := prbs.Standard(b.prbs).From(0x5A5A5A5A>>(32-b.prbs)), map[int]uint8{}
	for index := range b.signal.Size() {
		indexOf[b.signal.Label(index)] = uint8(index)
	}
	for n := range symbols {
		label := 0
		for k := range b.signal.Bits() {
			label |= int(bits.Next()) << k
		}
		symbols[n] = indexOf[label]
	}
	return symbols
}

func (b bench) record(symbols []uint8) []complex128 {
	x, levels := make([]complex128, len(symbols)), b.signal.Levels()
	for n, symbol := range symbols {
		x[n] = levels[symbol]
	}
	b.Complex = b.Complex || b.signal.Complex()
	return b.Record(x, 1)
}

func (b bench) captureOf(y []complex128, symbols []uint8) lock.Capture {
	c := lock.Capture{Pattern: capture.Pattern{Signal: b.signal}, Decide: b.auto, Train: 0.5, PerSymbol: b.stated}
	c.Samples.Oversampling = b.oversampling
	for _, v := range y {
		if c.Samples.I = append(c.Samples.I, float32(real(v))); b.Complex || b.signal.Complex() {
			c.Samples.Q = append(c.Samples.Q, float32(imag(v)))
		}
	}
	if b.stated != 0 {
		c.RateKey = "channel.samples_per_symbol"
	}
	if !b.auto {
		if c.Pattern.PRBS = b.prbs; b.prbs == 0 {
			c.Pattern.Symbols = symbols
		}
	}
	return c
}

func (b bench) capture() lock.Capture {
	symbols := b.sent()
	return b.captureOf(b.record(symbols), symbols)
}

func fitted(t *testing.T, c lock.Capture) *lock.Fitted {
	t.Helper()
	f, err := c.Fit()
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%.1f dB on %d symbols: %s %s", f.Estimate.Channel.SNRdB(), len(f.Aligned.Symbols), c.Describe(f.Corrections), f.Doubts)
	return f
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// check holds a fit against the link that made the recording.
func (b bench) check(t *testing.T, f *lock.Fitted) {
	t.Helper()
	symbols, made := len(b.sent()), f.Corrections
	if len(f.Aligned.Symbols) < symbols-200 || len(f.Doubts) > 0 || made.Exchanged != b.Mirrored {
		t.Errorf("%d of %d symbols, exchanged %t, doubts %s", len(f.Aligned.Symbols), symbols, made.Exchanged, f.Doubts)
	}
	// The samples hold the noise of the whole band that the filter passes.
	band := 1.0
	if made.Clock != nil {
		band = max(2*made.Clock.Cutoff, 1)
	}
	if snr := -10 * math.Log10(b.Sigma*b.Sigma*band); f.Estimate.Channel.SNRdB() < snr-0.5 {
		t.Errorf("the SNR is %.1f dB, and that of the link %.1f", f.Estimate.Channel.SNRdB(), snr)
	}
	// A line through a sine rises by up to four of its amplitudes.
	if made.Clock != nil {
		near(t, "the rate", made.Clock.PerSymbol/b.PerSymbol, 1, (0.15+4*b.Wander)/float64(symbols))
	}
	if made.Carrier != nil {
		near(t, "the carrier", made.Carrier.Offset, b.Carrier, (0.05+b.Drift)/float64(symbols)+math.Abs(b.Carrier)*4*b.Wander/float64(symbols))
	}
	if (made.Early != nil) != (b.Receiver != waveform.Imbalance{}) || (made.Late != nil) != (b.Transmitter != waveform.Imbalance{}) {
		t.Errorf("the imbalances are %+v and %+v", made.Early, made.Late)
	}
	for got, want := range map[*frontend.Imbalance]waveform.Imbalance{made.Early: b.Receiver, made.Late: b.Transmitter} {
		if got != nil {
			near(t, "the skew", got.Skew, want.Skew, 0.04)
			near(t, "the gain", got.GaindB, 20*math.Log10(1+want.Gain), 0.3)
			near(t, "the angle", got.Quadrature, want.Angle*180/math.Pi, 2)
		}
	}
}

type link = waveform.Link

func TestEachImpairmentIsMeasuredAndUndone(t *testing.T) {
	skewed := waveform.Imbalance{Skew: 0.4, Gain: 0.15, Angle: 0.1}
	for name, b := range map[string]bench{
		"slow and sparse":    {Link: link{Taps: closedEye, Sigma: 0.07, PerSymbol: 1.2 * (1 - 500e-6)}, signal: signal.PAM4, prbs: 13, stated: 1.2},
		"fast and dense":     {Link: link{Taps: closedEye, Sigma: 0.2, PerSymbol: 20 * (1 + 500e-6), Offset: 300}, signal: signal.BPSK, prbs: 7, stated: 20, symbols: 3000},
		"much noise":         {Link: link{Taps: closedEye, Sigma: 0.6, PerSymbol: 2.5 * (1 + 400e-6), Wander: 0.3, WanderPeriod: 12_000}, signal: signal.BPSK, stated: 2.5},
		"fast wander":        {Link: link{Taps: closedEye, Sigma: 0.15, PerSymbol: 1.6 * (1 + 200e-6), Wander: 0.5, WanderPeriod: 2500}, signal: signal.PAM4, stated: 1.6},
		"short":              {Link: link{Taps: closedEye, Sigma: 0.1, PerSymbol: 4}, signal: signal.BPSK, stated: 4, symbols: 300},
		"prbs31":             {Link: link{Taps: closedEye, Sigma: 0.2, PerSymbol: 1.6 * (1 + 450e-6), Wander: 0.5, WanderPeriod: 20_000}, signal: signal.BPSK, prbs: 31, stated: 1.6, symbols: 40_000},
		"prbs31 in pam4":     {Link: link{Taps: closedEye, Sigma: 0.07, PerSymbol: 1.6 * (1 - 200e-6), Wander: 0.5, WanderPeriod: 20_000}, signal: signal.PAM4, prbs: 31, stated: 1.6, symbols: 40_000},
		"no rate stated":     {Link: link{Taps: closedEye, Sigma: 0.1, PerSymbol: 2 * (1 + 100e-6)}, signal: signal.BPSK, oversampling: 2},
		"carrier alone":      {Link: link{Taps: closedEye, Sigma: 0.1, PerSymbol: 1, Carrier: -0.02, Drift: 1, WanderPeriod: 6000, Offset: 0.5i}, signal: signal.QPSK, prbs: 11},
		"bpsk on a carrier":  {Link: link{Taps: closedEye, Sigma: 0.1, PerSymbol: 3, Carrier: 0.2, Complex: true}, signal: signal.BPSK, prbs: 9, stated: 3},
		"8psk, with no line": {Link: link{Taps: closedEye, Sigma: 0.07, PerSymbol: 2.2, Carrier: 0.031}, signal: signal.PSK8, stated: 2.2},
		"exchanged":          {Link: link{Taps: openable, Sigma: 0.07, PerSymbol: 2.2, Carrier: 0.01, Mirrored: true}, signal: signal.PSK8, stated: 2.2},
		"at the transmitter": {Link: link{Taps: openable, Sigma: 0.05, PerSymbol: 1.6, Carrier: 0.01, Transmitter: skewed}, signal: signal.QAM16, stated: 1.6},
		"at the receiver":    {Link: link{Taps: openable, Sigma: 0.05, PerSymbol: 3.3, Carrier: 0.01, Receiver: skewed, Offset: 1}, signal: signal.QAM16, stated: 3.3},
		"at both":            {Link: link{Taps: closedEye, Sigma: 0.1, PerSymbol: 2.1, Carrier: -0.004, Transmitter: waveform.Imbalance{Gain: -0.2}, Receiver: skewed}, signal: signal.QPSK, stated: 2.1},
		"skew alone":         {Link: link{Taps: closedEye, Sigma: 0.05, PerSymbol: 1, Transmitter: waveform.Imbalance{Skew: -1}}, signal: signal.QAM16},
	} {
		t.Run(name, func(t *testing.T) { b.check(t, fitted(t, b.capture())) })
	}
}

func TestRandomLinks(t *testing.T) {
	count := 2
	if testenv.Thorough() {
		count = 80
	}
	rng := rand.New(rand.NewPCG(4, 4))
	either := func(limit float64) float64 { return limit * (2*rng.Float64() - 1) }
	for range count {
		b := bench{signal: signal.All()[rng.IntN(len(signal.All()))], stated: 1.2 * math.Pow(6, rng.Float64()), oversampling: 1 + rng.IntN(2), symbols: 4000 + rng.IntN(12_000)}
		b.Link = link{Taps: closedEye, Sigma: 0.03 + 0.1*rng.Float64(), PerSymbol: b.stated * (1 + either(500e-6)), Wander: rng.Float64() / 2, WanderPeriod: 15_000 + 30_000*rng.Float64()}
		if b.signal.Bits() > 0 {
			b.prbs = []int{0, 9, 13, 15}[rng.IntN(4)]
		}
		if b.prbs == 15 && b.signal.Bits() != 3 {
			b.prbs, b.symbols = 31, 40_000
		}
		if b.signal.Complex() {
			b.Carrier, b.Drift = either(0.04), rng.Float64()
		}
		t.Run("", func(t *testing.T) {
			t.Logf("%+v", b)
			b.check(t, fitted(t, b.capture()))
		})
	}
}

func TestDecidedSymbolsAreThoseThatWereSent(t *testing.T) {
	for name, b := range map[string]bench{
		"bpsk":              {Link: link{Sigma: 0.1, PerSymbol: 1.25 * (1 - 480e-6)}, signal: signal.BPSK, stated: 1.25},
		"bpsk on a carrier": {Link: link{Sigma: 0.1, PerSymbol: 3, Carrier: 0.04, Complex: true}, signal: signal.BPSK, stated: 3},
		"pam4":              {Link: link{Sigma: 0.04, PerSymbol: 3.125 * (1 + 350e-6), Wander: 0.5, WanderPeriod: 20_000}, signal: signal.PAM4, stated: 3.125},
		"fast wander":       {Link: link{Sigma: 0.04, PerSymbol: 3.125 * (1 + 200e-6), Wander: 0.5, WanderPeriod: 5000}, signal: signal.PAM4, stated: 3.125},
		"locked pam3":       {Link: link{Sigma: 0.04, PerSymbol: 1}, signal: signal.PAM3},
		"16qam":             {Link: link{Sigma: 0.04, PerSymbol: 2 * (1 + 100e-6), Carrier: -0.01, Drift: 0.3, WanderPeriod: 20_000}, signal: signal.QAM16, stated: 2},
		"8psk":              {Link: link{Sigma: 0.04, PerSymbol: 2.7, Carrier: 0.02}, signal: signal.PSK8, stated: 2.7},
	} {
		t.Run(name, func(t *testing.T) {
			b.Taps, b.auto = openable, true
			f := fitted(t, b.capture())
			b.check(t, f)
			// Up to a delay and a turn of the alphabet, each symbol has one decision.
			sent, decided, most := b.sent(), f.Aligned.Symbols, 0
			for delay := -3; delay <= 3; delay++ {
				pairs, agreed := make([][16]int, 16), 0
				for n := 50; n < len(decided)-50; n++ {
					pairs[sent[f.Aligned.Start+n+delay]][decided[n]]++
				}
				for _, row := range pairs {
					agreed += slices.Max(row[:])
				}
				most = max(most, agreed)
			}
			near(t, "the count of right decisions", float64(most), float64(len(decided)-100), 0)
		})
	}
}

func TestRealSamplesStoredAsComplexCanBeDecided(t *testing.T) {
	b := bench{Link: link{Taps: openable, Sigma: 0.1, PerSymbol: 3}, signal: signal.BPSK, stated: 3, symbols: 3000, auto: true}
	c := b.capture()
	stored := capture.Samples{Q: make([]float32, c.Samples.Len())}
	for i := range c.Samples.Len() {
		stored.I = append(stored.I, float32(real(c.Samples.At(i))))
	}
	c.Samples = stored
	if f := fitted(t, c); len(f.Aligned.Symbols) < 2900 || f.Estimate.Channel.SNRdB() < 18 {
		t.Errorf("%d symbols at %.1f dB", len(f.Aligned.Symbols), f.Estimate.Channel.SNRdB())
	}
}

func TestALockedCaptureIsLeftAsItIs(t *testing.T) {
	for name, b := range map[string]bench{
		"real":        {Link: link{PerSymbol: 1}, signal: signal.PAM4, stated: 1.0002},
		"half-spaced": {Link: link{PerSymbol: 2}, signal: signal.BPSK, stated: 2, oversampling: 2},
		"complex":     {Link: link{PerSymbol: 1, Offset: 1 + 1i}, signal: signal.QAM16},
		"short":       {Link: link{PerSymbol: 2}, signal: signal.QPSK, oversampling: 2, symbols: 200},
		"long":        {Link: link{PerSymbol: 1}, signal: signal.QPSK, prbs: 9, symbols: 270_000},
	} {
		t.Run(name, func(t *testing.T) {
			if name == "long" {
				testenv.Long(t)
			}
			b.Taps, b.Sigma = closedEye, 0.05
			c := b.capture()
			aligned, err := capture.Align(c.Samples, c.Pattern)
			if err != nil {
				t.Fatal(err)
			}
			want, _ := capture.Fit(c.Samples, aligned, c.Train)
			if f := fitted(t, c); !f.Corrections.None() || len(f.Doubts) > 0 || !reflect.DeepEqual(f.Estimate, want) {
				t.Errorf("got %+v, want %+v", f.Estimate, want)
			}
		})
	}
}

func TestRandomLockedCapturesGetNoCorrection(t *testing.T) {
	testenv.Long(t)
	rng := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		b := bench{signal: signal.All()[rng.IntN(len(signal.All()))], oversampling: 1 + rng.IntN(2), symbols: int(150 * math.Pow(40, rng.Float64()))}
		b.Link = link{Taps: [][]complex128{closedEye, openable}[rng.IntN(2)], Sigma: 0.001 * math.Pow(400, rng.Float64()), PerSymbol: float64(b.oversampling), Complex: rng.IntN(2) == 0}
		if b.signal.Bits() > 0 {
			b.prbs = []int{0, 7, 11}[rng.IntN(3)]
		}
		c := b.capture()
		if _, err := capture.Align(c.Samples, c.Pattern); err != nil {
			continue
		}
		if f, err := c.Fit(); err != nil || !f.Corrections.None() || len(f.Doubts) > 0 {
			t.Errorf("%+v: %v", b, err)
			fitted(t, c)
		}
	}
}

func TestWhatIsNoSignalIsRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	shapes := map[string]func(i int) complex128{
		"constant": func(int) complex128 { return 3 + 1i },
		"spike":    func(i int) complex128 { return complex(float64(1-min(i%997, 1)), 0) },
		"tone":     func(i int) complex128 { return cmplx.Rect(1e20, 0.7*float64(i)) },
		"noise":    func(int) complex128 { return complex(1e-20*rng.NormFloat64(), 1e-20*rng.NormFloat64()) },
	}
	rounds := 2
	if testenv.Thorough() {
		rounds = 25
	}
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for round := range rounds {
			b := bench{signal: signal.All()[rng.IntN(len(signal.All()))], stated: []float64{0, 1.2, 2, 7.3}[rng.IntN(4)], oversampling: 1 + rng.IntN(2), auto: round%2 == 0, symbols: 500}
			y := make([]complex128, int(20*math.Pow(300, rng.Float64())))
			for i := range y {
				y[i] = shapes[name](i)
			}
			if _, err := b.captureOf(y, b.sent()).Fit(); err == nil || strings.Contains(err.Error(), "NaN") || strings.Contains(err.Error(), "Inf") {
				t.Errorf("%d samples of %s as %+v: %v", len(y), name, b, err)
			}
		}
	}
}

func TestPatternsThatFillPartOfTheCapture(t *testing.T) {
	b := bench{Link: link{Taps: closedEye, Sigma: 0.1, PerSymbol: 2.5 * (1 + 300e-6)}, signal: signal.BPSK, stated: 2.5, symbols: 20_000}
	sent := b.sent()
	y := b.record(sent)
	t.Run("a burst", func(t *testing.T) {
		f := fitted(t, b.captureOf(y, sent[5200:6700]))
		if math.Abs(float64(f.Aligned.Start-5202)) > 2 || len(f.Aligned.Symbols) != 1500 || len(f.Doubts) > 0 || f.Estimate.Channel.SNRdB() < 19 {
			t.Errorf("it starts at %d", f.Aligned.Start)
		}
	})
	t.Run("ssprq", func(t *testing.T) {
		b, stress := b, prbs.SSPRQ()
		b.signal, b.symbols = signal.PAM4, 30_000
		b.check(t, fitted(t, b.captureOf(b.record(slices.Concat(stress, stress)[50_000:][:b.symbols]), stress)))
	})
	t.Run("a preamble", func(t *testing.T) {
		led := slices.Concat(slices.Repeat([]uint8{0, 0, 1, 1}, 3000), sent[:8000])
		b.check(t, fitted(t, b.captureOf(b.record(led), led)))
	})
	t.Run("dropped samples", func(t *testing.T) {
		for _, at := range []int{34_945, 35_000} {
			f := fitted(t, b.captureOf(slices.Delete(slices.Clone(y), at, at+77), sent))
			if !strings.Contains(strings.Join(f.Doubts, ""), "only 69%") || f.Estimate.Channel.SNRdB() < 19 {
				t.Error("want a good fit on the first 69%, and a warning")
			}
			if end := float64(f.Aligned.Start+len(f.Aligned.Symbols)) * b.PerSymbol; end > float64(at) {
				t.Errorf("the stretch ends at sample %.0f, past the gap at %d", end, at)
			}
		}
	})
}

func TestFailuresNameTheirCause(t *testing.T) {
	plain := bench{Link: link{Taps: closedEye, Sigma: 0.05, PerSymbol: 3.7}, signal: signal.BPSK, prbs: 9, stated: 3.7, symbols: 6000}
	same := func(*lock.Capture) {}
	for name, c := range map[string]struct {
		link      func(*bench)
		claim     func(*lock.Capture)
		key, text string
	}{
		"no rate":       {func(b *bench) { b.stated, b.prbs, b.Taps = 0, 0, openable }, same, "channel.samples_per_symbol", "but they do at 3.7;"},
		"a rate 2% off": {func(b *bench) { b.stated = 3.77 }, same, "channel.samples_per_symbol", "but they do at 3.7;"},
		"half the rate": {func(b *bench) { b.stated, b.prbs = 1.85, 0 }, same, "channel.samples_per_symbol", "but they do at 3.7;"},
		"another prbs":  {func(*bench) {}, func(c *lock.Capture) { c.Pattern.PRBS = 11 }, "channel.capture.symbols", "they do with prbs9"},
		"other data":    {func(b *bench) { b.prbs, b.Taps = 0, openable }, func(c *lock.Capture) { slices.Reverse(c.Pattern.Symbols) }, "channel.capture.symbols", "the pattern is likely the wrong one"},
		"a wild carrier": {func(b *bench) {
			b.signal, b.prbs, b.symbols, b.Drift, b.WanderPeriod, b.Taps = signal.QPSK, 0, 2000, 40, 300, openable
		}, same, "channel.capture.symbols", "no steady carrier"},
		"auto, closed eye":  {func(b *bench) { b.auto, b.signal, b.Sigma = true, signal.PAM4, 0.1 }, same, "channel.capture.symbols", "no equalizer opens the eye"},
		"auto, two levels":  {func(b *bench) { b.auto, b.Taps = true, openable }, func(c *lock.Capture) { c.Pattern.Signal = signal.PAM4 }, "signal", "fewer levels"},
		"auto, four levels": {func(b *bench) { b.auto, b.prbs, b.signal, b.Taps, b.Sigma = true, 0, signal.PAM4, openable, 0.02 }, func(c *lock.Capture) { c.Pattern.Signal = signal.BPSK }, "signal", "but it can as pam4"},
		"auto with no rate": {func(b *bench) { b.auto, b.stated, b.prbs, b.Taps = true, 0, 0, openable }, same, "channel.samples_per_symbol", "but it can at 3.69"},
		"bits of pam4": {func(b *bench) { b.prbs, b.signal = 0, signal.PAM4 }, func(c *lock.Capture) {
			p := capture.Pattern{Signal: signal.BPSK}
			for _, symbol := range c.Pattern.Symbols {
				p.Bits = append(p.Bits, symbol&1, symbol>>1)
			}
			c.Pattern = p
		}, "signal", "they do as pam4"},
	} {
		t.Run(name, func(t *testing.T) {
			b := plain
			c.link(&b)
			claimed := b.capture()
			c.claim(&claimed)
			f, err := claimed.Fit()
			if about, ok := errors.AsType[*specerr.Error](err); !ok || about.Key != c.key || !strings.Contains(err.Error(), c.text) {
				t.Errorf("got %v, want %q about %s", err, c.text, c.key)
				if f != nil {
					fitted(t, claimed)
				}
			}
		})
	}
}

func TestSteepEdgesDoNotPassForAClock(t *testing.T) {
	b := bench{signal: signal.BPSK, stated: 8, auto: true, symbols: 5000}
	sent, rng := b.sent(), rand.New(rand.NewPCG(1, 1))
	y := make([]complex128, 38_000)
	for i := range y {
		y[i] = complex(2*float64(sent[int(float64(i)/7.7)])-1+0.05*rng.NormFloat64(), 0)
	}
	if _, err := b.captureOf(y, nil).Fit(); err == nil || !strings.Contains(err.Error(), "but it can at 7.") {
		t.Error(err)
	}
}

func TestAFractionOfTheSymbolRateIsDoubted(t *testing.T) {
	const perSymbol = 3.7
	b := bench{signal: signal.BPSK, auto: true, symbols: 6000}
	sent, rng := b.sent(), rand.New(rand.NewPCG(1, 1))
	y := make([]complex128, 22_000)
	for i := range y {
		// Straight edges of a whole symbol leave the eye open at one instant.
		n, share := math.Modf(float64(i) / perSymbol)
		y[i] = complex(2*((1-share)*float64(sent[int(n)])+share*float64(sent[int(n)+1]))-1+0.02*rng.NormFloat64(), 0)
	}
	for factor, want := range map[float64]string{1: "", 2: "at 3.7 samples a symbol too, so at 7.4 the design likely sees only one in 2"} {
		b.stated = factor * perSymbol
		if got := strings.Join(fitted(t, b.captureOf(y, nil)).Doubts, " "); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("at %g samples a symbol: got %q, want %q", b.stated, got, want)
		}
	}
}

func TestPoorFitsNameTheirCause(t *testing.T) {
	slipping := bench{Link: link{Taps: closedEye, Sigma: 0.05, PerSymbol: 1 + 200e-6}, signal: signal.BPSK, prbs: 15}.capture()
	misnamed := bench{Link: link{Taps: closedEye, Sigma: 0.05, PerSymbol: 1}, signal: signal.PAM4, prbs: 11}.capture()
	halved := bench{Link: link{Taps: closedEye, Sigma: 0.05, PerSymbol: 2}, signal: signal.BPSK, prbs: 9, stated: 4}.capture()
	misnamed.Pattern.Signal = signal.BPSK
	for want, c := range map[string]lock.Capture{"the clock is +200 ppm off": slipping, "fits pam4": misnamed, "with 2 samples a symbol": halved} {
		if f := fitted(t, c); !strings.Contains(strings.Join(f.Doubts, " "), want) {
			t.Errorf("want %q", want)
		}
	}
}

func TestWrittenSamplesReadBack(t *testing.T) {
	for _, s := range []capture.Samples{{I: []float32{0.1, -2e-9, 3, 0.5}}, {I: []float32{0.1, -2e-9, 3, 0.5}, Q: []float32{7, 1.0 / 3, -1, 0}}} {
		var npy, text bytes.Buffer
		if err := cmp.Or(lock.WriteNPY(&npy, s), lock.WriteText(&text, s, 0)); err != nil {
			t.Fatal(err)
		}
		for name, file := range map[string]*bytes.Buffer{"locked.npy": &npy, "locked.txt": &text} {
			got, err := samples.ReadRecording(file, name, samples.Options{Complex: s.Complex()})
			if err != nil || got.Len() != s.Len() {
				t.Fatal(name, got.Len(), err)
			}
			for i := range s.Len() {
				if got.At(i) != s.At(i) {
					t.Errorf("%s: sample %d is %g, want %g", name, i, got.At(i), s.At(i))
				}
			}
		}
	}
}
