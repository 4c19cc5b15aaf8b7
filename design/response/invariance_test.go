package response_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// cable has skin effect, dielectric loss and two poles, with f in GHz and the delay in ns.
func cable(f, delay float64) complex128 {
	skin, pole := 0.9*math.Sqrt(f/12), complex(1, f/12)
	return cmplx.Exp(complex(-skin-f/25, -skin-2*math.Pi*f*delay)) / (pole * pole)
}

// checkCable wants the cable's taps at 20 GBd, from the one before the peak.
func checkCable(t *testing.T, name string, listed []float64, h []complex128, gain float64) {
	t.Helper()
	r, err := response.FromSpectrum(listed, h, 20)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	taps, main := r.Sample(0, 1)
	for k, want := range []float64{0.072, 0.424, 0.180, 0.067} {
		if math.Abs(real(taps[main-1+k])-gain*want) > 0.004 || len(r.Warnings) > 0 {
			t.Errorf("%s: the taps are %.3f, and the warnings %q", name, taps[main-1:main+3], r.Warnings)
			return
		}
	}
}

func sweep(frequencies []float64, h func(f float64) complex128) (values []complex128) {
	for _, f := range frequencies {
		values = append(values, h(f))
	}
	return values
}

var analyserGrid = grid(801, func(i float64) float64 { return 0.01 + i*39.99/800 })

func TestDelayAndGridChangeNoTap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	even := func(first, step float64) []float64 {
		return grid(int((40-first)/step), func(i float64) float64 { return first + i*step })
	}
	for trial := range 10 {
		step := 0.02 + 0.06*random.Float64()
		first := step * (0.01 + 2*random.Float64())
		for _, c := range []struct {
			name        string
			frequencies []float64
		}{
			{"even", even(first, step)},
			{"from DC", even(0, step)},
			{"from half a step", even(step/2, step)},
			{"DC and even", append([]float64{0}, even(first, step)...)},
			{"DC and a gap", append([]float64{0}, even(first+3*step, step)...)},
			{"fine, then coarse", append(even(first, step)[:30], even(first+30*step, 3*step)...)},
			{"coarse, then fine", append(even(first, 3*step)[:5], even(first+15*step, step)...)},
			{"a point twice", slices.Insert(even(first, step), 1, first+1e-9)},
			{"logarithmic", grid(400, func(i float64) float64 { return 1e-3 * math.Pow(4e4, i/399) })},
			{"random", grid(int(40/step), func(i float64) float64 { return step * (i + 0.1 + 0.8*random.Float64()) })},
		} {
			delay, gain := 0.98*random.Float64()/step, float64(1-trial%2*2)
			h := sweep(c.frequencies, func(f float64) complex128 {
				return cvec.Times(gain, cable(f, delay)) + 1e-4*complex(random.NormFloat64(), random.NormFloat64())
			})
			checkCable(t, fmt.Sprintf("%s, from %g by %g, delay %g", c.name, first, step, delay), c.frequencies, h, gain)
		}
	}
}

// The grid shows 20 ns. Outside that, the phase at DC tells the delay.
func TestDelaysAtTheEdgesOfWhatTheGridShows(t *testing.T) {
	for _, delay := range []float64{-2, -0.05, 0, 2, 15, 16, 19.9, 20, 27} {
		checkCable(t, fmt.Sprint(delay, " ns"), analyserGrid, sweep(analyserGrid, func(f float64) complex128 { return cable(f, delay) }), 1)
	}
	r, err := response.FromSpectrum(analyserGrid, sweep(analyserGrid, func(f float64) complex128 { return cable(f, 47) }), 20)
	if err != nil || !strings.Contains(strings.Join(r.Warnings, " "), "use a finer step") {
		t.Errorf("47 ns: got %q, %v", r.Warnings, err)
	}
}

func TestACouplingCapacitorIsNotTakenForADelay(t *testing.T) {
	for _, first := range []float64{0.0003, 0.002, 0.01} {
		frequencies := grid(801, func(i float64) float64 { return first + i*0.05 })
		for _, delay := range []float64{0, 3, 18} {
			h := sweep(frequencies, func(f float64) complex128 { return cable(f, delay) * complex(0, f) / complex(0.001, f) })
			checkCable(t, fmt.Sprintf("from %g GHz, %g ns", first, delay), frequencies, h, 1)
		}
	}
}

func TestRoundedFrequenciesChangeNoTap(t *testing.T) {
	printed := grid(len(analyserGrid), func(i float64) float64 {
		f, _ := strconv.ParseFloat(fmt.Sprintf("%.3e", analyserGrid[int(i)]), 64)
		return f
	})
	checkCable(t, "four digits", printed, sweep(analyserGrid, func(f float64) complex128 { return cable(f, 16) }), 1)
}

func TestRemovingTheMeanOfARecordChangesNoTap(t *testing.T) {
	const rows = 128_000
	times := grid(rows, func(i float64) float64 { return i / 128 })
	for kind, shape := range map[response.Kind]func(float64) float64{
		response.Impulse: func(t float64) float64 { return impulse(t) - 128.0/rows },
		response.Pulse:   func(t float64) float64 { return pulse(t) - 128.0/rows },
		response.Step:    func(t float64) float64 { return step(t) - t*128/rows },
	} {
		r, err := response.FromWaveform(response.Waveform{Kind: kind, Values: valuesAt(times, shape), Times: times, Period: 1})
		check(t, string(kind), r, err, 1)
		if taps, _ := r.Sample(0, 1); cmplx.Abs(taps[500]) > 1e-9 || !strings.Contains(strings.Join(r.Notes, " "), "which was subtracted") {
			t.Errorf("%s: a late tap is %g, and the notes are %q", kind, taps[500], r.Notes)
		}
	}
}

func TestAnOffsetUnderNoiseIsRemoved(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 6))
	values := valuesAt(grid(64_000, func(i float64) float64 { return i / 128 }), func(t float64) float64 {
		return (impulse(t) + 0.02 + 0.003*random.NormFloat64()) / 128
	})
	r, err := response.FromWaveform(response.Waveform{Kind: response.Impulse, Values: values, Period: 128})
	if err != nil {
		t.Fatal(err)
	}
	if taps, main := r.Sample(0, 1); math.Abs(real(taps[main])-pulse(peak)) > 0.002 || cmplx.Abs(taps[300]) > 0.002 {
		t.Errorf("the main tap is %.4f, and a late one %.4f", taps[main], taps[300])
	}
}

func TestASlowTailIsNotAnOffset(t *testing.T) {
	for _, symbols := range []int{20, 200, 1000} {
		times := grid(8*symbols, func(i float64) float64 { return i / 8 })
		for name, tail := range map[string]func(float64) float64{
			"skin effect": func(t float64) float64 { return 0.3 * math.Pow(t+1, -1.5) },
			"droop":       func(t float64) float64 { return -0.002 * math.Exp(-t/float64(symbols)) },
		} {
			values := valuesAt(times, func(t float64) float64 { return pulse(t) + step(t)*tail(t) })
			if r, err := response.FromWaveform(response.Waveform{Kind: response.Pulse, Values: values, Period: 8}); err != nil || len(r.Notes) > 0 {
				t.Errorf("%s over %d symbols: %q, %v", name, symbols, r.Notes, err)
			}
		}
	}
}

func TestAStepThatBeganBeforeTheFileIsWarnedOf(t *testing.T) {
	for start, warned := range map[float64]bool{0: false, delay: false, delay + 0.7: true, delay + 1.5: true} {
		values := valuesAt(grid(400, func(i float64) float64 { return start + i/16 }), step)
		r, err := response.FromWaveform(response.Waveform{Kind: response.Step, Values: values, Period: 16})
		if err != nil || strings.Contains(strings.Join(r.Warnings, " "), "already under way") != warned {
			t.Errorf("from %g: got %q, %v", start, r.Warnings, err)
		}
	}
}
