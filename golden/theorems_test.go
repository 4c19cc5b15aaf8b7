package golden_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// must stops the test binary on an error in the setting up.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// transmit returns the samples of random symbols.
func transmit(ch channel.Channel, s signal.Signal, symbols int) (samples []complex128) {
	var f link.Frame
	must(link.New(ch, s)).Send(&f, symbols, 1, 0)
	for i := range f.I {
		samples = append(samples, planar.Sequence{I: f.I, Q: f.Q}.At(i))
	}
	return samples
}

func randomPriors(rows, symbols int) [][]float64 {
	r := rand.New(rand.NewPCG(1, 1))
	priors := make([][]float64, rows)
	for n := range priors {
		for range symbols {
			priors[n] = append(priors[n], 0.05+r.Float64())
		}
	}
	return priors
}

func TestPosteriorsEqualASumOverAllSequences(t *testing.T) {
	const steps = 4
	for _, s := range []signal.Signal{signal.BPSK, signal.PAM3, signal.QPSK} {
		ch := channel.Channel{Taps: []complex128{0.5, 1, -0.4}, Offset: 2}.WithSNR(3)
		samples := transmit(ch, s, steps)
		levels, priors := s.Levels(), randomPriors(steps, s.Size())
		priors[1][0] = 0
		variance := 2 * ch.NoiseVariance
		if s.Complex() {
			variance = ch.NoiseVariance
		}
		want := slices.Collect(slices.Chunk(make([]float64, steps*s.Size()), s.Size()))
		x := make([]int, steps+2) // two symbols from before the start come first
		for number := range int(math.Pow(float64(s.Size()), steps+2)) {
			for i := range x {
				x[i], number = number%s.Size(), number/s.Size()
			}
			p := 1.0
			for n, y := range samples {
				miss := y - ch.Offset - ch.Taps[0]*levels[x[n+2]] - ch.Taps[1]*levels[x[n+1]] - ch.Taps[2]*levels[x[n]]
				p *= priors[n][x[n+2]] * math.Exp(-(real(miss)*real(miss)+imag(miss)*imag(miss))/variance)
			}
			for n := range want {
				want[n][x[n+2]] += p
			}
		}
		got := must(golden.Posteriors(must(golden.FullLength(ch, s)), samples, priors))
		for n, row := range want {
			if floats.Scale(1/floats.Sum(row), row); !floats.EqualApprox(got[n], row, 1e-12) {
				t.Errorf("%s, symbol %d: %v, want %v", s, n, got[n], row)
			}
		}
	}
}

func TestPosteriorsRefuseBadInput(t *testing.T) {
	d := must(golden.FullLength(channel.ProakisB(1).WithSNR(10), signal.BPSK))
	for _, priors := range [][][]float64{{{1}}, {{0, 0}}, {{-1, 2}}, {{math.NaN(), 1}}, {{1, 1}, {1, 1}}} {
		if _, err := golden.Posteriors(d, make([]complex128, 3), priors); err == nil {
			t.Errorf("no error for the priors %v", priors)
		}
	}
	if _, err := golden.Posteriors(d, []complex128{complex(math.NaN(), 0)}, nil); err == nil {
		t.Error("no error for a sample that is not a number")
	}
}

// furthestApart returns the greatest difference between the probabilities from
// a design and from the raw channel, away from the ends.
func furthestApart(d *design.Design, priors [][]float64, samples []complex128) float64 {
	const edge = 200
	target := must(golden.Posteriors(d, samples, priors))
	raw := must(golden.Posteriors(must(golden.FullLength(d.Channel, d.Signal)), samples, priors))
	return floats.Distance(slices.Concat(target[edge:len(target)-edge]...), slices.Concat(raw[edge:len(target)-edge]...), math.Inf(1))
}

// The paper's first theorem: equalizing to a lossless target changes no a
// posteriori probability.
func TestLosslessDesignsKeepEveryProbability(t *testing.T) {
	const symbols = 1500
	mixedPhase := channel.Channel{Taps: []complex128{0.4, 1, -0.5, 0.2}}.WithSNR(8)
	for name, c := range map[string]struct {
		ch     channel.Channel
		signal signal.Signal
	}{
		"bpsk":            {mixedPhase, signal.BPSK},
		"pam4":            {mixedPhase, signal.PAM4},
		"qpsk":            {channel.Channel{Taps: []complex128{0.3i, 1, 0.4 - 0.3i}}.WithSNR(6), signal.QPSK},
		"bpsk on complex": {channel.Channel{Taps: []complex128{0.3i, 1, 0.4 - 0.3i}}.WithSNR(2), signal.BPSK},
		"pam4 twice":      {channel.Channel{Taps: []complex128{0.1, 0.5, 1, 0.6, -0.2}, Oversampling: 2}.WithSNR(8), signal.PAM4},
	} {
		samples := transmit(c.ch, c.signal, symbols)
		for _, beta := range []*float64{nil, new(0.0), new(3.0)} {
			options := design.Options{Signal: c.signal, Method: design.Lossless, Beta: beta, EqualizerLength: 128, Delay: new(50)}
			d := must(design.New(c.ch, options))
			for _, rows := range []int{0, 1, symbols} {
				if apart := furthestApart(d, randomPriors(rows, c.signal.Size()), samples); apart > 1e-6 {
					t.Errorf("%s, energy term %.3g, %d rows of priors: probabilities differ by %.3g", name, d.EnergyTerm, rows, apart)
				}
			}
			if options.NoEnergyTerm = true; c.signal == signal.PAM4 && d.EnergyTerm != 0 {
				if apart := furthestApart(must(design.New(c.ch, options)), nil, samples); apart < 0.05 {
					t.Errorf("%s: without the energy term probabilities differ by only %.3g", name, apart)
				}
			}
		}
	}
}
