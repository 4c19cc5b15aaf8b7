package capture_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func Example() {
	sent := random(1, 2, 20_000)
	samples := link{taps: []complex128{-20, -12}, offset: 3, sigma: 1, lead: 500}.send(signal.BPSK, sent)

	aligned, _ := capture.Align(samples, capture.Pattern{Signal: signal.BPSK, Symbols: sent})
	estimate, _ := capture.Fit(samples, aligned, 0.5)
	c := estimate.Channel
	fmt.Printf("from sample %d: taps %.0f and %.0f, DC %.0f\n", aligned.Origin, real(c.Taps[0]), real(c.Taps[1]), real(c.Offset))
	// Output: from sample 500: taps -20 and -12, DC 3
}

// link makes recordings with lead and trail samples of noise about the symbols.
type link struct {
	taps         []complex128
	oversampling int
	offset       complex128
	sigma        float64
	// pole colours the noise, so that its lag k is pole^k.
	pole        complex128
	lead, trail int
}

func (l link) send(sig signal.Signal, symbols []uint8) capture.Samples {
	rate, levels := max(l.oversampling, 1), sig.Levels()
	y := make([]complex128, l.lead+rate*len(symbols)+l.trail)
	for n, symbol := range symbols {
		for k, h := range l.taps {
			if i := l.lead + rate*n + k; i < len(y) {
				y[i] += h * levels[symbol]
			}
		}
	}
	s, rng := capture.Samples{Oversampling: rate}, rand.New(rand.NewPCG(7, 7))
	isComplex := sig.Complex() || channel.Channel{Taps: l.taps}.Complex()
	var w complex128
	for _, v := range y {
		fresh := complex(rng.NormFloat64(), 0)
		if isComplex {
			fresh = (fresh + complex(0, rng.NormFloat64())) / math.Sqrt2
		}
		w = l.pole*w + cvec.Times(l.sigma*math.Sqrt(1-cvec.Power(l.pole)), fresh)
		if s.I = append(s.I, float32(real(v+w+l.offset))); isComplex {
			s.Q = append(s.Q, float32(imag(v+w+l.offset)))
		}
	}
	return s
}

func random(seed uint64, size, count int) []uint8 {
	rng, symbols := rand.New(rand.NewPCG(seed, 0)), make([]uint8, count)
	for n := range symbols {
		symbols[n] = uint8(rng.IntN(size))
	}
	return symbols
}

// register runs a shift register from an arbitrary state.
func register(count int, lags ...int) []uint8 {
	bits := random(3, 2, slices.Max(lags))
	for n := len(bits); n < count; n++ {
		var bit uint8
		for _, lag := range lags {
			bit ^= bits[n-lag]
		}
		bits = append(bits, bit)
	}
	return bits
}

// grouped maps groups of bits, the first bit highest, through a table.
func grouped(bits []uint8, width int, table ...uint8) (symbols []uint8) {
	for group := range slices.Chunk(bits[:len(bits)/width*width], width) {
		index := 0
		for _, bit := range group {
			index = 2*index + int(bit)
		}
		symbols = append(symbols, table[index])
	}
	return symbols
}

func fit(t *testing.T, s capture.Samples, p capture.Pattern) (*capture.Alignment, capture.Estimate) {
	t.Helper()
	a, err := capture.Align(s, p)
	if err != nil {
		t.Fatal(err)
	}
	e, err := capture.Fit(s, a, 0.9)
	if err != nil {
		t.Fatal(err)
	}
	return a, e
}

// checkTaps compares the taps at their true places, given where tap 0 of the first aligned symbol falls.
func checkTaps(t *testing.T, l link, a *capture.Alignment, e capture.Estimate, sent []uint8, tolerance float64) {
	t.Helper()
	rate, got := e.Channel.SamplesPerSymbol(), e.Channel.Taps
	// Symbols[0] is sent[n] for an n near the period that it was found in.
	near := a.Start - l.lead/rate
	for n, last := near-len(l.taps), near+len(l.taps); n <= last; n++ {
		if inner := a.Symbols[50 : len(a.Symbols)-50]; slices.Equal(inner, sent[n+50:][:len(inner)]) {
			near = n
		}
	}
	shift, worst := l.lead+rate*near-rate*(a.Start-e.Lead), 0.0
	for k := -len(l.taps); k < len(got)+len(l.taps); k++ {
		worst = max(worst, cmplx.Abs(cvec.At(got, k)-cvec.At(l.taps, k-shift)))
	}
	if worst > tolerance || len(got) > len(l.taps)+4 {
		t.Errorf("taps are %.3f, want %.3f from index %d", got, l.taps, shift)
	}
	if cmplx.Abs(e.Channel.Offset-l.offset) > 2*tolerance {
		t.Errorf("DC is %.3f, want %.3f", e.Channel.Offset, l.offset)
	}
	if ratio := e.Channel.NoiseVariance / (l.sigma * l.sigma); math.Abs(ratio-1) > 0.15 {
		t.Errorf("the noise variance is %.3f times the true one", ratio)
	}
}

var (
	dispersive = []complex128{0.3, 1, 0.7, -0.2}
	turned     = []complex128{0.2i, -0.6 + 0.8i, 0.5, 0.1 - 0.3i}
)

func TestFitFindsTheChannel(t *testing.T) {
	for name, c := range map[string]struct {
		signal signal.Signal
		link   link
	}{
		"bpsk":                {signal.BPSK, link{taps: dispersive, lead: 123, trail: 77}},
		"inverted pam4 on DC": {signal.PAM4, link{taps: cvec.Scaled(-1, dispersive), offset: 40}},
		"pam3":                {signal.PAM3, link{taps: dispersive, lead: 9}},
		"pam8":                {signal.PAM8, link{taps: dispersive, trail: 30_000}},
		"dicode":              {signal.BPSK, link{taps: []complex128{1, -1}, lead: 40}},
		"epr4":                {signal.BPSK, link{taps: []complex128{1, 1, -1, -1}}},
		"even phase":          {signal.PAM4, link{taps: dispersive, oversampling: 2, lead: 10}},
		"odd phase":           {signal.PAM4, link{taps: dispersive, oversampling: 2, lead: 11}},
		"qpsk":                {signal.QPSK, link{taps: turned, offset: 1 - 2i, lead: 5}},
		"8psk half-spaced":    {signal.PSK8, link{taps: turned, oversampling: 2, lead: 1}},
		"16qam":               {signal.QAM16, link{taps: turned}},
		"bpsk on I and Q":     {signal.BPSK, link{taps: turned, lead: 3}},
		"burst":               {signal.BPSK, link{taps: dispersive, lead: 90_000, trail: 20_000}},
	} {
		t.Run(name, func(t *testing.T) {
			sent := random(1, c.signal.Size(), 4000)
			c.link.sigma = 0.2
			a, e := fit(t, c.link.send(c.signal, sent), capture.Pattern{Signal: c.signal, Symbols: sent})
			checkTaps(t, c.link, a, e, sent, 0.015)
			if len(a.Symbols) < len(sent)-4 || len(a.Symbols) > len(sent) || a.Period != 0 || e.Channel.NoiseCorrelation != nil {
				t.Errorf("%d symbols, period %d, noise lags %v", len(a.Symbols), a.Period, e.Channel.NoiseCorrelation)
			}
		})
	}
}

func TestScaleChangesNothingElse(t *testing.T) {
	sent := random(1, 2, 3000)
	for _, scale := range []float64{1e-12, 1e-3, 1e9} {
		l := link{taps: cvec.Scaled(scale, dispersive), sigma: 0.2 * scale, offset: complex(5*scale, 0)}
		a, e := fit(t, l.send(signal.BPSK, sent), capture.Pattern{Signal: signal.BPSK, Symbols: sent})
		checkTaps(t, l, a, e, sent, 0.015*scale)
	}
}

func TestColouredSymbolsAndNoise(t *testing.T) {
	// The symbols are mostly ones, and keep their value four times in five.
	sent, changes := random(1, 4, 60_000), random(2, 5, 60_000)
	for n := range sent {
		if sent[n] = min(sent[n], 1); n > 0 && changes[n] > 0 {
			sent[n] = sent[n-1]
		}
	}
	for _, l := range []link{{taps: dispersive, pole: 0.8}, {taps: turned, pole: -0.6i}} {
		l.sigma, l.offset = 0.2, 3
		a, e := fit(t, l.send(signal.BPSK, sent), capture.Pattern{Signal: signal.BPSK, Symbols: sent})
		checkTaps(t, l, a, e, sent, 0.01)
		for k := range 20 {
			if got, want := cvec.At(e.Channel.NoiseCorrelation, k), cmplx.Pow(l.pole, complex(float64(k), 0)); cmplx.Abs(got-want) > 0.02 {
				t.Errorf("lag %d is %.3f, want %.3f", k, got, want)
			}
		}
	}
}

func TestToneAndWanderLeaveAValidSpectrum(t *testing.T) {
	sent := random(1, 2, 20_000)
	for _, frequency := range []float64{0.0001, 0.01, 0.25, 0.5} {
		s := link{taps: dispersive, sigma: 0.01}.send(signal.BPSK, sent)
		for i := range s.I {
			s.I[i] += float32(0.3 * math.Cos(2*math.Pi*frequency*float64(i)))
		}
		_, e := fit(t, s, capture.Pattern{Signal: signal.BPSK, Symbols: sent})
		if got, want := real(cvec.At(e.Channel.NoiseCorrelation, 1)), math.Cos(2*math.Pi*frequency); math.Abs(got-want) > 0.02 || e.Channel.Validate() != nil {
			t.Errorf("tone at %g: lag 1 is %.3f, want %.3f", frequency, got, want)
		}
	}
}

func TestNoiselessRecordingGetsAFloor(t *testing.T) {
	sent := random(1, 2, 1000)
	_, e := fit(t, link{taps: dispersive}.send(signal.BPSK, sent), capture.Pattern{Signal: signal.BPSK, Symbols: sent})
	if !e.Noiseless || math.Abs(e.Channel.SNRdB()-60) > 1e-6 || len(e.Channel.Taps) != len(dispersive) {
		t.Errorf("got %+v", e)
	}
}

func TestHeldOutSamplesDoNotReachTheChannel(t *testing.T) {
	sent := random(1, 2, 20_000)
	s, p := link{taps: dispersive, sigma: 0.1}.send(signal.BPSK, sent), capture.Pattern{Signal: signal.BPSK, Symbols: sent}
	a, before := fit(t, s, p)
	for i := a.Start + before.HeldOut; i < len(s.I); i++ {
		s.I[i] *= 1.5
	}
	_, after := fit(t, s, p)
	if !slices.Equal(before.Channel.Taps, after.Channel.Taps) || before.Channel.NoiseVariance != after.Channel.NoiseVariance {
		t.Error("the channel changed with the held-out samples")
	}
	if before.LateNoise > 0.012 || after.LateNoise < 0.3 {
		t.Errorf("the late noise went from %.3f to %.3f", before.LateNoise, after.LateNoise)
	}
}

func TestPlacement(t *testing.T) {
	frame, long := random(1, 2, 300), random(2, 2, 50_000)
	repeated := slices.Repeat(frame, 40)
	for name, c := range map[string]struct {
		sent, pattern         []uint8
		lead                  int
		origin, count, period int
	}{
		"repeats":              {repeated[100:11_950], frame, 0, 200, 11_850, 300},
		"repeats in the file":  {repeated[100:], repeated[:1000], 0, 200, 11_900, 300},
		"once among others":    {slices.Concat(long[:7000], frame, long[7000:9000]), frame, 0, 7000, 300, 0},
		"repeats after a wait": {repeated, frame, 5000, 5000, 12_000, 300},
		"part of a long file":  {long[41_000:43_000], long, 0, -41_000, 2000, 0},
		"wraps around":         {slices.Concat(long[49_000:], long[:3000]), long, 0, 1000, 4000, 50_000},
		"only the end is seen": {slices.Concat(long[45_000:], random(3, 2, 55_000)), long, 0, -45_000, 5000, 0},
	} {
		s := link{taps: []complex128{1, 0.6}, sigma: 0.3, lead: c.lead}.send(signal.BPSK, c.sent)
		a, err := capture.Align(s, capture.Pattern{Signal: signal.BPSK, Symbols: c.pattern})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if a.Origin != c.origin || len(a.Symbols) != c.count || a.Period != c.period {
			t.Errorf("%s: origin %d, %d symbols, period %d; want %d, %d, %d", name, a.Origin, len(a.Symbols), a.Period, c.origin, c.count, c.period)
		}
	}
}

func TestBitsAndPRBS(t *testing.T) {
	const count = 5000
	bits := random(1, 2, 2*count)
	gray4, gray8 := []uint8{0, 1, 3, 2}, []uint8{0, 1, 3, 2, 7, 6, 4, 5}
	gray16 := []uint8{0, 1, 3, 2, 4, 5, 7, 6, 12, 13, 15, 14, 8, 9, 11, 10}
	for name, c := range map[string]struct {
		pattern capture.Pattern
		sent    []uint8
		reading string
	}{
		"prbs7":       {capture.Pattern{PRBS: 7}, register(count, 6, 7), ""},
		"prbs9":       {capture.Pattern{PRBS: 9}, register(count, 5, 9), ""},
		"prbs11":      {capture.Pattern{PRBS: 11}, register(count, 9, 11), ""},
		"prbs15":      {capture.Pattern{PRBS: 15}, register(count, 14, 15), ""},
		"prbs23":      {capture.Pattern{PRBS: 23}, register(count, 18, 23), ""},
		"prbs31":      {capture.Pattern{PRBS: 31}, register(8*count, 28, 31), ""},
		"backwards":   {capture.Pattern{PRBS: 31}, register(count, 3, 31), "reciprocal"},
		"prbs13q":     {capture.Pattern{Signal: signal.PAM4, PRBS: 13}, grouped(register(2*count, 1, 2, 12, 13), 2, gray4...), "Gray code, most"},
		"prbs31q":     {capture.Pattern{Signal: signal.PAM4, PRBS: 31}, grouped(register(2*count, 28, 31), 2, gray4...), "Gray code, most"},
		"inverted":    {capture.Pattern{Signal: signal.PAM4, PRBS: 23}, grouped(register(2*count, 18, 23), 2, 2, 3, 1, 0), "inverted bits"},
		"pam8 prbs9":  {capture.Pattern{Signal: signal.PAM8, PRBS: 9}, grouped(register(3*count, 5, 9), 3, gray8...), "Gray code, most"},
		"qpsk prbs31": {capture.Pattern{Signal: signal.QPSK, PRBS: 31}, grouped(register(2*count, 28, 31), 2, gray4...), "Gray code"},
		"16qam":       {capture.Pattern{Signal: signal.QAM16, PRBS: 23}, grouped(register(4*count, 18, 23), 4, gray16...), "Gray code"},
		"low first":   {capture.Pattern{Signal: signal.PAM4, Bits: bits}, grouped(bits, 2, 0, 3, 1, 2), "Gray code, least"},
		"binary":      {capture.Pattern{Signal: signal.PAM4, Bits: bits}, grouped(bits, 2, 0, 1, 2, 3), "binary code, most"},
	} {
		t.Run(name, func(t *testing.T) {
			l := link{taps: []complex128{-0.227, -0.46, -0.688, -0.46, -0.227}, sigma: 0.15}
			if c.pattern.Signal == "" {
				c.pattern.Signal = signal.BPSK
			} else if c.pattern.Signal.Complex() {
				l.taps = turned
			}
			// The recording starts in mid-stream and ends before the symbols do.
			s := l.send(c.pattern.Signal, c.sent[:len(c.sent)-100])
			a, e := fit(t, s, c.pattern)
			checkTaps(t, l, a, e, c.sent, 0.015)
			if !strings.Contains(a.Reading, c.reading) || len(a.Symbols) < len(c.sent)-110 {
				t.Errorf("%d symbols, read in %q", len(a.Symbols), a.Reading)
			}
			following := slices.Clone(a.Symbols[len(a.Symbols)-50:])
			for range 50 {
				symbol, _ := a.Next()
				following = append(following, symbol)
			}
			if !strings.Contains(string(c.sent[len(c.sent)-200:]), string(following)) {
				t.Error("Next does not continue the symbols")
			}
		})
	}
}

func TestUnrelatedPatternsAreRefused(t *testing.T) {
	for seed := range uint64(6) {
		for name, c := range map[string]struct {
			sent    []uint8
			pattern capture.Pattern
		}{
			"other data":  {random(seed, 2, 3000), capture.Pattern{Symbols: random(seed+100, 2, 3000)}},
			"short file":  {random(seed, 2, 3000), capture.Pattern{Symbols: random(seed+100, 2, 100)}},
			"same period": {slices.Repeat(random(seed, 2, 127), 20), capture.Pattern{PRBS: 7}},
			"other PRBS":  {register(3000+int(seed), 5, 9), capture.Pattern{PRBS: 11}},
			"long PRBS":   {random(seed, 2, 1000), capture.Pattern{PRBS: 31}},
			"constant":    {random(seed, 2, 500), capture.Pattern{Symbols: make([]uint8, 500)}},
		} {
			c.pattern.Signal = signal.BPSK
			s := link{taps: dispersive, sigma: 0.2, trail: 1000 * int(seed%2)}.send(signal.BPSK, c.sent)
			if a, err := capture.Align(s, c.pattern); !errors.Is(err, capture.ErrNoCorrelation) {
				t.Errorf("%s, seed %d: got %v and %d symbols", name, seed, err, len(a.Symbols))
			}
		}
	}
}

func TestErrorsNameTheirKeyAndCause(t *testing.T) {
	sent, quadrants := random(1, 2, 2000), random(1, 4, 2000)
	good, mirrored := link{taps: dispersive, sigma: 0.1}.send(signal.BPSK, sent), link{taps: turned, sigma: 0.1}.send(signal.QPSK, quadrants)
	mirrored.I, mirrored.Q = mirrored.Q, mirrored.I
	clock := slices.Repeat([]uint8{0, 0, 1, 1}, 500)
	for cause, c := range map[string]struct {
		samples capture.Samples
		pattern capture.Pattern
		share   float64
	}{
		"I and Q exchanged":   {mirrored, capture.Pattern{Signal: signal.QPSK, Symbols: quadrants}, 0.5},
		"do not correlate":    {capture.Samples{I: make([]float32, 500)}, capture.Pattern{Signal: signal.BPSK, Symbols: sent}, 0.5},
		"periods are too few": {capture.Samples{I: good.I[:10]}, capture.Pattern{Signal: signal.BPSK, Symbols: sent}, 0.5},
		"too few to train":    {good, capture.Pattern{Signal: signal.BPSK, Symbols: sent}, 0.01},
		"repeats every 4":     {link{taps: []complex128{1}, sigma: 0.1}.send(signal.BPSK, clock), capture.Pattern{Signal: signal.BPSK, Symbols: clock}, 0.5},
		"no bit labels":       {good, capture.Pattern{Signal: signal.PAM3, PRBS: 7}, 0.5},
		"three bits a symbol": {good, capture.Pattern{Signal: signal.PAM8, PRBS: 31}, 0.5},
		"prbs8 is not":        {good, capture.Pattern{Signal: signal.BPSK, PRBS: 8}, 0.5},
		"from 0 to 1":         {good, capture.Pattern{Signal: signal.BPSK, Symbols: quadrants}, 0.5},
		"no symbols":          {good, capture.Pattern{Signal: signal.BPSK}, 0.5},
	} {
		a, err := capture.Align(c.samples, c.pattern)
		if err == nil {
			_, err = capture.Fit(c.samples, a, c.share)
		}
		if _, ok := errors.AsType[*specerr.Error](err); !ok || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
