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
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// trial is a random link with the symbols sent over it.
type trial struct {
	*rand.Rand
	signal signal.Signal
	link   link
	sent   []uint8
}

// forEachTrial runs a property on a few seeded links for each signal.
func forEachTrial(t *testing.T, property func(t *testing.T, c trial)) {
	for k, sig := range signal.All() {
		for seed := range uint64(4) {
			c := trial{Rand: rand.New(rand.NewPCG(seed, uint64(k))), signal: sig}
			c.link = link{sigma: 0.05, oversampling: 1 + int(seed%2), taps: make([]complex128, 2+c.IntN(3))}
			for i := range c.link.taps {
				if c.link.taps[i] = complex(1.4*c.Float64()-0.7, 0); sig.Complex() {
					c.link.taps[i] *= cmplx.Rect(1, 2*math.Pi*c.Float64())
				}
			}
			c.link.taps[c.IntN(2)] = 1
			c.sent = random(c.Uint64(), sig.Size(), 1500)
			t.Run(fmt.Sprint(sig, "/", seed), func(t *testing.T) { property(t, c) })
		}
	}
}

// checkFit expects all the symbols as they were sent, and the link's taps.
func (c trial) checkFit(t *testing.T, listed []uint8, tolerance float64) *capture.Alignment {
	t.Helper()
	a, e := fit(t, c.link.send(c.signal, c.sent), capture.Pattern{Signal: c.signal, Symbols: listed})
	if len(a.Symbols) < len(c.sent)-2 || !strings.Contains(string(c.sent), string(a.Symbols)) {
		t.Fatalf("%d symbols from %d, read in %q, are not the %d that were sent", len(a.Symbols), a.Start, a.Reading, len(c.sent))
	}
	checkTaps(t, c.link, a, e, c.sent, tolerance)
	return a
}

func TestADelayAndAUnitChangeNothing(t *testing.T) {
	forEachTrial(t, func(t *testing.T, c trial) {
		unit := math.Pow(10, 24*c.Float64()-12)
		c.link.lead, c.link.trail = c.IntN(5000), c.IntN(500)
		c.link.taps, c.link.sigma, c.link.offset = cvec.Scaled(unit, c.link.taps), unit*c.link.sigma, complex(unit*10*c.NormFloat64(), 0)
		c.checkFit(t, c.sent, 0.01*unit)
	})
}

func TestAPreambleChangesNothing(t *testing.T) {
	forEachTrial(t, func(t *testing.T, c trial) {
		period := []int{1, 2, 4, 1 + c.IntN(64)}[c.IntN(4)]
		preamble := slices.Repeat(random(c.Uint64(), c.signal.Size(), period), []int{200, 1000, 5000}[c.IntN(3)]/period)
		c.sent = slices.Insert(c.sent, []int{0, 0, 700, len(c.sent)}[c.IntN(4)], preamble...)
		c.link.lead = c.IntN(100)
		c.checkFit(t, c.sent, 0.01)
	})
}

func relabelled(symbols []uint8, label func(index int) int) []uint8 {
	out := make([]uint8, len(symbols))
	for n, symbol := range symbols {
		out[n] = uint8(label(int(symbol)))
	}
	return out
}

func TestGrayLabelsChangeNothing(t *testing.T) {
	forEachTrial(t, func(t *testing.T, c trial) {
		if c.signal.Bits() < 2 {
			return
		}
		if a := c.checkFit(t, relabelled(c.sent, c.signal.Label), 0.01); !strings.HasPrefix(a.Reading, "Gray code, where") {
			t.Errorf("read in %q", a.Reading)
		}
	})
}

// Any labelling is found up to a turn of the alphabet, which samples cannot show.
func TestAnyLabellingLeavesTheSameNoise(t *testing.T) {
	forEachTrial(t, func(t *testing.T, c trial) {
		labels, s := c.Perm(c.signal.Size()), c.link.send(c.signal, c.sent)
		p := capture.Pattern{Signal: c.signal, Symbols: relabelled(c.sent, func(index int) int { return labels[index] })}
		if width := c.signal.Bits(); width > 1 && c.IntN(2) == 0 {
			for _, label := range p.Symbols {
				for k := range width {
					p.Bits = append(p.Bits, label>>k&1)
				}
			}
			p.Symbols = nil
		}
		// Four symbols have so few labellings that some are mirror images of usual ones.
		if _, err := capture.Align(s, p); c.signal == signal.QPSK && err != nil && strings.Contains(err.Error(), "I and Q exchanged") {
			return
		}
		if a, e := fit(t, s, p); math.Abs(math.Sqrt(e.Channel.NoiseVariance)/c.link.sigma-1) > 0.1 {
			t.Errorf("labels %v, read in %q, leave noise of %.3g", labels, a.Reading, math.Sqrt(e.Channel.NoiseVariance))
		}
	})
}

func TestMirroredSamplesAreNotTakenForALabelling(t *testing.T) {
	for _, sig := range []signal.Signal{signal.QPSK, signal.PSK8, signal.QAM16} {
		sent := random(1, sig.Size(), 1000)
		s := link{taps: turned, sigma: 0.1}.send(sig, sent)
		s.I, s.Q = s.Q, s.I
		if _, err := capture.Align(s, capture.Pattern{Signal: sig, Symbols: sent}); err == nil || !strings.Contains(err.Error(), "I and Q exchanged") {
			t.Errorf("%s: got %v", sig, err)
		}
	}
}

func TestNoiseDoesNotChangeTheLabelling(t *testing.T) {
	for _, sig := range signal.All() {
		for seed := range uint64(10) {
			sent := random(seed, sig.Size(), 150+50*int(seed))
			a, err := capture.Align(link{taps: dispersive, sigma: 0.7}.send(sig, sent), capture.Pattern{Signal: sig, Symbols: sent})
			if err != nil || a.Reading != "" {
				t.Errorf("%s, seed %d: got %+v, %v", sig, seed, a, err)
			}
		}
	}
}

func TestAPreambleLongerThanAProbe(t *testing.T) {
	c := trial{signal: signal.BPSK, link: link{taps: []complex128{1, 0.6, 0.3}, sigma: 0.05, lead: 33}}
	for _, period := range [][]uint8{{0, 0, 1, 1}, register(127, 6, 7)} {
		c.sent = slices.Concat(slices.Repeat(period, 50_000/len(period)), random(1, 2, 3000))
		c.checkFit(t, c.sent, 0.01)
	}
}

func TestAPreambleThatIsNotInThePattern(t *testing.T) {
	for order, sent := range map[int][]uint8{9: register(3000, 5, 9), 15: register(3000, 14, 15), 31: register(3000, 28, 31)} {
		s := link{taps: []complex128{1, 0.6, 0.3}, sigma: 0.05}.send(signal.BPSK, slices.Concat(slices.Repeat([]uint8{0, 0, 1, 1}, 500), sent))
		if a, e := fit(t, s, capture.Pattern{Signal: signal.BPSK, PRBS: order}); a.Start < 1970 || a.Start > 2030 || e.Channel.SNRdB() < 20 {
			t.Errorf("prbs%d: found from %d, at %.1f dB", order, a.Start, e.Channel.SNRdB())
		}
	}
}

func TestASharedPreambleIsNoMatch(t *testing.T) {
	for seed := range uint64(10) {
		preamble := slices.Repeat(random(seed, 2, 1+int(seed)), 3000/(1+int(seed)))
		s := link{taps: dispersive, sigma: 0.05}.send(signal.BPSK, slices.Concat(preamble, random(seed+10, 2, 1000)))
		if _, err := capture.Align(s, capture.Pattern{Signal: signal.BPSK, Symbols: slices.Concat(preamble, random(seed+20, 2, 1000))}); !errors.Is(err, capture.ErrNoCorrelation) {
			t.Errorf("seed %d: got %v", seed, err)
		}
	}
}

// At 11 dB no single tap of these channels has a correlation above 0.77.
func TestShortBurstsAreJudgedByTheWholeFit(t *testing.T) {
	for _, taps := range [][]complex128{{0.8, 0.6}, {0.7, 0.7}, {0.5, 0.5, -0.5, -0.5}} {
		for _, sig := range signal.All() {
			for seed := range uint64(8) {
				sent := random(seed, sig.Size(), 148)
				s := link{taps: taps, sigma: math.Pow(10, -11.0/20), lead: 5 * int(seed), trail: 4}.send(sig, sent)
				a, err := capture.Align(s, capture.Pattern{Signal: sig, Symbols: sent})
				if err != nil || !slices.Equal(a.Symbols, sent) || a.Start < 5*int(seed) || a.Start >= 5*int(seed)+len(taps) {
					t.Errorf("%s through %g, seed %d: got %+v, %v", sig, taps, seed, a, err)
				}
				if _, err := capture.Align(s, capture.Pattern{Signal: sig, Symbols: random(seed+50, sig.Size(), 148)}); !errors.Is(err, capture.ErrNoCorrelation) {
					t.Errorf("%s through %g, seed %d: other symbols give %v", sig, taps, seed, err)
				}
			}
		}
	}
}
