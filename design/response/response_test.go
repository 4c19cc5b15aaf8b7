package response_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func Example() {
	r, _ := response.FromWaveform(response.Waveform{
		Kind:   response.Step,
		Values: []complex128{0, 0, 0, 0.25, 0.625, 0.75, 0.875, 1, 1, 1, 1},
		Period: 2,
	})
	taps, _ := r.Sample(0, 1)
	first, end := response.Trim(taps, 1e-6, 1e-3)
	fmt.Println(taps[first:end])
	// Output: [(0.625+0i) (0.25+0i) (0.125+0i)]
}

// The test channel is four equal poles after a delay, with time in symbols.
const tau, delay = 0.25, 5.0

func impulse(t float64) float64 {
	u := max(t-delay, 0) / tau
	return u * u * u / 6 * math.Exp(-u) / tau
}

func step(t float64) float64 {
	u := max(t-delay, 0) / tau
	return 1 - (1+u+u*u/2+u*u*u/6)*math.Exp(-u)
}

func pulse(t float64) float64 { return step(t) - step(t-1) }

func transfer(f float64) complex128 {
	return cmplx.Pow(complex(1, 2*math.Pi*f*tau), -4) * cmplx.Rect(1, -2*math.Pi*f*delay)
}

// peak is where impulse(t) equals impulse(t − 1).
var peak = delay + 1/(1-math.Exp(-1/(3*tau)))

func grid(count int, at func(i float64) float64) []float64 {
	points := make([]float64, count)
	for i := range points {
		points[i] = at(float64(i))
	}
	return points
}

func valuesAt(times []float64, f func(float64) float64) []complex128 {
	var values []complex128
	for _, t := range times {
		values = append(values, complex(f(t), 0))
	}
	return values
}

func check(t *testing.T, name string, r *response.Response, err error, gain float64) {
	t.Helper()
	const tolerance = 0.004
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	for _, phase := range []float64{0, -0.3, 0.41} {
		for rate := 1; rate <= 2; rate++ {
			taps, main := r.Sample(phase, rate)
			for k := -6; k < 12; k++ {
				if got, want := cvec.At(taps, main+k), gain*pulse(peak+phase+float64(k)/float64(rate)); cmplx.Abs(got-complex(want, 0)) > tolerance*math.Abs(gain) {
					t.Errorf("%s, phase %g, %d a symbol: tap %d is %.4g, want %.4g", name, phase, rate, k, got, want)
					return
				}
			}
		}
	}
	if len(r.Warnings) > 0 {
		t.Errorf("%s: %q", name, r.Warnings)
	}
}

func TestWaveforms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	even := grid(2000, func(i float64) float64 { return i / 128 })
	uneven := grid(4000, func(float64) float64 { return math.Round(16000*rng.Float64()) / 1000 })
	slices.Sort(uneven)
	printed := func(format byte, precision int) []float64 {
		return grid(len(even), func(i float64) float64 {
			t, _ := strconv.ParseFloat(strconv.FormatFloat(even[int(i)], format, precision, 64), 64)
			return t
		})
	}
	gap := slices.Delete(slices.Clone(even), 100, 200)
	for kind, shape := range map[response.Kind]func(float64) float64{response.Pulse: pulse, response.Impulse: impulse, response.Step: step} {
		for name, c := range map[string]struct {
			exact, listed []float64
			note          string
		}{
			"even":         {even, even, ""},
			"uneven":       {uneven, uneven, "uneven"},
			"missing rows": {gap, gap, "uneven"},
			"three digits": {even, printed('e', 2), "128 even steps"},
			"one decimal":  {even, printed('f', 1), "128 even steps"},
		} {
			r, err := response.FromWaveform(response.Waveform{Kind: kind, Values: valuesAt(c.exact, shape), Times: c.listed, Period: 1})
			check(t, string(kind)+", "+name, r, err, 1)
			if notes := strings.Join(r.Notes, " "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("%s, %s: the notes are %q", kind, name, notes)
			}
		}
		gain := -1e-3
		if kind == response.Impulse {
			gain *= 128
		}
		r, err := response.FromWaveform(response.Waveform{Kind: kind, Values: cvec.Scaled(-1e-3, valuesAt(even, shape)), Period: 128})
		check(t, string(kind)+" without times", r, err, gain)
	}
}

func TestALevelUnderThePulseOrStepIsRemoved(t *testing.T) {
	times := grid(2000, func(i float64) float64 { return i / 128 })
	for kind, shape := range map[response.Kind]func(float64) float64{response.Pulse: pulse, response.Step: step} {
		values := valuesAt(times, func(t float64) float64 { return 200*shape(t) - 100 })
		r, err := response.FromWaveform(response.Waveform{Kind: kind, Values: values, Period: 128})
		check(t, string(kind), r, err, 200)
	}
}

func TestAFlatTopIsSampledInItsMiddle(t *testing.T) {
	r, _ := response.FromWaveform(response.Waveform{Kind: response.Pulse, Values: []complex128{0, 1, 1, 1, 1, 1, 0, 0}, Period: 5})
	for _, phase := range []float64{-0.4, 0.4} {
		if taps, main := r.Sample(phase, 1); cmplx.Abs(taps[main]-1) > 1e-9 {
			t.Errorf("phase %g gives %v", phase, taps)
		}
	}
}

func fromGrid(frequencies []float64, gain float64) (*response.Response, error) {
	var h []complex128
	for _, f := range frequencies {
		h = append(h, cvec.Times(gain, transfer(f)))
	}
	return response.FromSpectrum(frequencies, h, 1)
}

func TestSpectra(t *testing.T) {
	for name, frequencies := range map[string][]float64{
		"from DC":      grid(500, func(i float64) float64 { return i / 100 }),
		"no DC":        grid(500, func(i float64) float64 { return (i + 5) / 100 }),
		"off the grid": grid(500, func(i float64) float64 { return (i + 0.37) / 97 }),
		"logarithmic":  grid(300, func(i float64) float64 { return 1e-3 * math.Pow(1.03, i) }),
		"coarse":       grid(100, func(i float64) float64 { return (i + 1) / 20 }),
		"very fine":    grid(100_000, func(i float64) float64 { return (i + 1) / 20_000 }),
	} {
		for _, gain := range []float64{1, -1} {
			r, err := fromGrid(frequencies, gain)
			check(t, name, r, err, gain)
		}
	}
}

func TestWarnings(t *testing.T) {
	times := grid(400, func(i float64) float64 { return i / 16 })
	first := func(r *response.Response, _ error) *response.Response { return r }
	for want, r := range map[string]*response.Response{
		"below one half":   first(fromGrid(grid(40, func(i float64) float64 { return i / 100 }), 1)),
		"still strong":     first(fromGrid(grid(60, func(i float64) float64 { return i / 100 }), 1)),
		"so far apart":     first(fromGrid(grid(40, func(i float64) float64 { return i / 8 }), 1)),
		"is a guess":       first(fromGrid(grid(400, func(i float64) float64 { return 0.2 + i/100 }), 1)),
		"where the file e": first(response.FromWaveform(response.Waveform{Kind: response.Pulse, Values: valuesAt(times, step), Period: 16})),
		"where it began":   first(response.FromWaveform(response.Waveform{Kind: response.Step, Values: valuesAt(times, pulse), Period: 16})),
	} {
		if !strings.Contains(strings.Join(r.Warnings, " "), want) {
			t.Errorf("got %q, want %q", r.Warnings, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	values, second := []complex128{0, 1, 0}, func(_ *response.Response, err error) error { return err }
	waveform := func(values []complex128, times []float64, period float64) error {
		return second(response.FromWaveform(response.Waveform{Kind: response.Pulse, Values: values, Times: times, Period: period}))
	}
	for name, c := range map[string]struct {
		err error
		key string
	}{
		"no kind":       {second(response.FromWaveform(response.Waveform{Values: values, Period: 1})), "channel.kind"},
		"one value":     {waveform(values[:1], nil, 1), "channel.file"},
		"flat":          {waveform(make([]complex128, 3), nil, 1), "channel.file"},
		"NaN":           {waveform([]complex128{0, cmplx.NaN()}, nil, 1), "channel.file"},
		"falling times": {waveform(values, []float64{0, 2, 1}, 1), "channel.file"},
		"ns as s":       {waveform(values, []float64{0, 1, 2}, 1e-10), "channel.symbol_rate"},
		"GBd as Bd":     {waveform(values, []float64{0, 1e-10, 2e-10}, 0.1), "channel.symbol_rate"},
		"too short":     {waveform(values, nil, 128), "channel.samples_per_symbol"},
		"one frequency": {second(response.FromSpectrum([]float64{1}, values[:1], 1)), "channel.file"},
		"rate too low":  {second(response.FromSpectrum([]float64{0, 1e9, 2e9}, values, 25)), "channel.symbol_rate"},
		"rate too high": {second(response.FromSpectrum([]float64{0, 1, 2}, values, 25e9)), "channel.symbol_rate"},
		"open circuit":  {second(response.FromSpectrum([]float64{0, 1, 2}, make([]complex128, 3), 1)), "channel.ports"},
	} {
		if about, ok := errors.AsType[*specerr.Error](c.err); !ok || about.Key != c.key {
			t.Errorf("%s: got %v, want the key %s", name, c.err, c.key)
		}
	}
}

func TestTrim(t *testing.T) {
	taps := []complex128{0.01, 0.02, 1, 0, 0.03, 0.01, 0.01}
	for _, c := range []struct {
		energy, magnitude float64
		first, end        int
	}{{0, 1, 0, 7}, {5e-4, 1, 1, 5}, {1, 0.025, 2, 5}, {1, 1, 2, 3}} {
		if first, end := response.Trim(taps, c.energy, c.magnitude); first != c.first || end != c.end {
			t.Errorf("got %d to %d, want %+v", first, end, c)
		}
	}
}
