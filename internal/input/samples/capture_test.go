package samples

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
)

func TestGapsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"0;1\n1;0\n2;1\n5;1\n6;0":                       "f:4: column 1 goes from 2 to 5",
		"n,v\n0,1\n1,0\n3,1\n4,1\n5,0":                  `f:4: column 1 ("n") goes from 1 to 3`,
		"n,v\n0,1\n2,0\n3,1\n4,1\n5,0":                  `f:3: column 1 ("n") goes from 0 to 2`,
		"n,v\n0,1\n1,0\n1,0\n2,1\n3,1":                  `f:4: column 1 ("n") goes from 1 to 1`,
		"v,time\n1,0\n0,1e-9\n1,2e-9\n1,0\n0,1e-9":      `f:5: column 2 ("time") goes from 2e-09 to 0`,
		"t (ns);v\n0;1\n0,1;0\n0,2;1\n0,4;1\n0,5;0\n\n": `f:5: column 1 ("t (ns)") goes from 0.2 to 0.4`,
	} {
		_, streamErr := stream(text, "f", Options{})
		_, recordingErr := ReadRecording(strings.NewReader(text), "f", Options{})
		_, patternErr := readPattern(strings.NewReader(text), "f", signal.BPSK, Options{})
		for _, err := range []error{streamErr, recordingErr, patternErr} {
			if err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", text, err, want)
			}
		}
	}
}

// Whatever the unit, the start and the rounding of times, even ones are read, and
// a gap that the digits can show is refused at its line.
func TestOnlyTrueGapsAreRefused(t *testing.T) {
	const rows = 2500
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 0))
		step := []float64{1, 2.5, 3.125, 1 / 0.56, 1 + 9*rng.Float64()}[rng.IntN(5)] * math.Pow10(-rng.IntN(13))
		start := step * []float64{0, -rows / 2, -rows, 1e4 * rng.NormFloat64()}[rng.IntN(4)]
		digits := []int{3, 4, 5, 6, 7, 12, -1}[rng.IntN(7)]
		bits := []int{32, 64}[rng.IntN(2)]
		file := func(gapAt, missing int) string {
			text := []byte("time,v\n")
			for n := range rows {
				if n >= gapAt {
					n += missing
				}
				text = append(strconv.AppendFloat(text, start+step*float64(n), 'g', digits, bits), ",1\n"...)
			}
			return string(text)
		}
		about := fmt.Sprintf("step %g from %g, %d digits of %d bits", step, start, digits, bits)
		if got, err := stream(file(0, 0), "f", Options{}); err != nil || len(got) != rows {
			t.Errorf("%s: %v", about, err)
		}
		gapAt, missing := 1+rng.IntN(rows-1), 1+rng.IntN(2)*rng.IntN(1000)
		if digits > 0 && digits < 6 {
			continue
		}
		if _, err := stream(file(gapAt, missing), "f", Options{}); err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("f:%d: ", gapAt+2)) {
			t.Errorf("%s, less %d rows at line %d: got %v", about, missing, gapAt+2, err)
		}
	}
}

func TestALostColumnIsNamed(t *testing.T) {
	if got, err := stream("n,I,Q\n0,1,\n1,2,\n2,1,\n3,2,", "f", pairs); err == nil || !strings.Contains(err.Error(), "no column holds Q") {
		t.Errorf("got %v, %v", got, err)
	}
	if p, err := readPattern(strings.NewReader("n,symbol\n0,\n1,\n2,"), "f", signal.PAM3, Options{}); err == nil || !strings.Contains(err.Error(), "a time or an index; choose a column") {
		t.Errorf("got %v, %v", p, err)
	}
}

func TestAColumnOfBitsIsNoIndex(t *testing.T) {
	text := "tx,rx\n" + strings.Repeat("0,-1\n", 600) + strings.Repeat("1,1\n", 600) + "0,-1\n"
	if got, err := stream(text, "f", Options{Column: "rx"}); err != nil || len(got) != 1201 {
		t.Errorf("got %d values, %v", len(got), err)
	}
}

func TestTheUnitAndScatterOfLevelsChangeNothing(t *testing.T) {
	for k, sig := range signal.All() {
		for seed := range uint64(8) {
			rng, levels := rand.New(rand.NewPCG(seed, uint64(k))), sig.Levels()
			unit, format := []float64{1, 1, 1e-3, 450}[seed%4], []string{"%.3g\n", "%g\n"}[seed/4]
			// A run of one symbol comes first in every other file.
			sent := make([]uint8, 1000)
			for n := 300 * int(seed%2); n < len(sent); n++ {
				sent[n] = uint8(rng.IntN(len(levels)))
			}
			var text strings.Builder
			for _, symbol := range sent {
				if v := levels[symbol] + complex(0.02*rng.Float64()-0.01, 0.02*rng.Float64()-0.01); sig.Complex() {
					fmt.Fprintf(&text, format, complex(unit, 0)*v)
				} else {
					fmt.Fprintf(&text, format, unit*real(v))
				}
			}
			if p, err := readPattern(strings.NewReader(text.String()), "f", sig, Options{}); err != nil || !slices.Equal(p.Symbols, sent) {
				t.Errorf("%s, seed %d: %v", sig, seed, err)
			}
		}
	}
}

func TestScatterHidesNoStrayValueAndNoWaveform(t *testing.T) {
	var waveform strings.Builder
	for n := range 1000 {
		fmt.Fprintln(&waveform, math.Sin(float64(n)))
	}
	for text, want := range map[string]string{
		strings.Repeat("0\n1\n", 50) + "-100\n": "f:101: the file has 3 different values",
		waveform.String():                       "not a waveform",
	} {
		if p, err := readPattern(strings.NewReader(text), "f", signal.BPSK, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %d symbols, %v", text, len(p.Symbols), err)
		}
	}
}

func TestEveryPageKeepsItsValues(t *testing.T) {
	var values []float32
	for _, at := range []func(n int) float32{
		func(n int) float32 { return float32(n%256 - 128) },
		func(n int) float32 { return float32(n%257 + 1e6) },
		func(n int) float32 { return float32(n - 32768) },
		func(n int) float32 { return float32(2 * n) },
		func(n int) float32 { return float32(n%7) / 3 },
	} {
		for n := range pageValues {
			values = append(values, at(n))
		}
	}
	values = append(values, 1, 2)
	r, err := ReadRecording(strings.NewReader(raw(values...)), "f", Options{Format: "complex64"})
	if err != nil || r.Len() != len(values)/2 || r.Integer {
		t.Fatalf("got %d samples, %v", r.Len(), err)
	}
	for i := range r.Len() {
		if want := complex128(complex(values[2*i], values[2*i+1])); r.At(i) != want {
			t.Fatalf("sample %d is %g, want %g", i, r.At(i), want)
		}
	}
}
