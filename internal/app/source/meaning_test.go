package source_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

// atPeak reads a file, and wants the taps from the one before the strongest, no
// warning, and the given words in the notes.
func atPeak(t *testing.T, name, content, keys string, want []float64, note string) {
	t.Helper()
	j := jobAt(t, pipeline.Resolved, fileSpec(saved(t, name, content), keys), "channel.phase=peak")
	checkAroundPeak(t, name, j.Channel.Taps, want, 0.004)
	if notes := strings.Join(j.ChannelNotes, " "); !strings.Contains(notes, note) || len(j.ChannelWarnings) > 0 {
		t.Errorf("%s: the notes are %q, and the warnings %q", name, notes, j.ChannelWarnings)
	}
}

var cableTaps = []float64{0.072, 0.424, 0.180, 0.067}

// cableFile writes 801 points from 10 MHz to 40 GHz. The matrix gets the
// frequency in GHz and the transfer function of a lossy cable of 16 ns.
func cableFile(comment string, matrix func(f float64, cable complex128) []complex128) string {
	var text strings.Builder
	text.WriteString(comment + "# GHz S RI R (50+0j)\n")
	for i := range 801 {
		f := 0.01 + float64(i)*39.99/800
		skin, pole := 0.9*math.Sqrt(f/12), complex(1, f/12)
		fmt.Fprint(&text, f)
		for _, v := range matrix(f, cmplx.Exp(complex(-skin-f/25, -skin-2*math.Pi*f*16))/(pole*pole)) {
			fmt.Fprintf(&text, " %.6g %.6g", real(v), imag(v))
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func TestALongCableInEveryNetwork(t *testing.T) {
	const keys = "symbol_rate: 20G"
	atPeak(t, "line.s2p", cableFile("", func(_ float64, h complex128) []complex128 {
		return []complex128{0, h, h, 0}
	}), keys, cableTaps, "from port 1 to port 2")

	const balanced = "!S4P File: Measurements: <Sdd11,Sdc11,Sdd12,Sdc12>,\n!<Scd11,Scc11,Scd12,Scc12>,\n!<Sdd21,Sdc21,Sdd22,Sdc22>,\n!<Scd21,Scc21,Scd22,Scc22>:\n"
	atPeak(t, "balanced.s4p", cableFile(balanced, func(_ float64, h complex128) []complex128 {
		return []complex128{0, 0, h, 0, 0, 0, 0, h / 2, h, 0, 0, 0, 0, h / 2, 0, 0}
	}), keys, cableTaps, "the path is Sdd21")

	atPeak(t, "around.s4p", cableFile("", func(f float64, h complex128) []complex128 {
		near, far := 0.05*(1-h*h), complex(0, -f/100)*h
		line := h + far
		return []complex128{0, line, far, near, line, 0, near, far, far, near, 0, line, near, far, line, 0}
	}), keys, cableTaps, "from port 1 to 2 and from 4 to 3")
}

func TestTimesFromAFilesSettings(t *testing.T) {
	values, want := strings.Fields("0 .1 .5 1 .6 .3 .1 0"), []float64{0.1, 1, 0.3}
	atPeak(t, "bare.txt", "-1e-9\n8\n4e10\n"+strings.Join(values, "\n"), "kind: pulse, symbol_rate: 20G", want, "4e+10 samples a second")
	scope := "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-3,5e-6,\n"
	for i, v := range values {
		scope += fmt.Sprintf("%d,0.02,%s,\n", i, v)
	}
	atPeak(t, "scope.csv", scope, "kind: pulse, column: CH2, symbol_rate: 100k", want, "5e-06 s apart")
}

var gaussianTaps = []float64{0.157, 0.683, 0.157, 0.002, 0.047, 0.205, 0.047}

func TestAnImpulseResponseLessItsMean(t *testing.T) {
	const rows = 128_000
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "%.6g\n", lopsided(slope)(float64(i)/240)/240-1.3/rows)
	}
	j := jobAt(t, pipeline.Resolved, fileSpec(saved(t, "h.txt", text.String()), "kind: impulse, samples_per_symbol: 24, phase: peak"))
	checkAroundPeak(t, "impulse", j.Channel.Taps, gaussianTaps, 0.015)
	if notes := strings.Join(j.ChannelNotes, " "); len(j.Channel.Taps) > 12 || !strings.Contains(notes, "which was subtracted") {
		t.Errorf("%d taps: %s", len(j.Channel.Taps), notes)
	}
}

func TestUnitsStartAndDelayOfAWaveformChangeNoTap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	units := []struct {
		name  string
		perNs float64
	}{{"s", 1e-9}, {"ms", 1e-6}, {"µs", 1e-3}, {"ns", 1}, {"ps", 1e3}, {"fs", 1e6}, {"UI", 10}}
	kinds, shapes := []string{"pulse", "step", "impulse"}, []func(float64) float64{symbolPulse, edge, slope}
	for trial := range 2 * len(units) * len(kinds) {
		unit, kind := units[trial%len(units)], trial%len(kinds)
		start, delay, step := 20*random.NormFloat64(), 2*random.Float64(), 1/(1000+500*random.Float64())
		scale, per := 1.0, "V"
		if kinds[kind] == "impulse" {
			scale, per = 1/unit.perNs, "V/"+unit.name
		}
		var text strings.Builder
		fmt.Fprintf(&text, []string{"time (%s),h (%s)\n", "t,h\n[%s],[%s]\n"}[trial%2], unit.name, per)
		for i := 0.0; i*step < delay+2; i++ {
			fmt.Fprintf(&text, "%.12g,%.6g\n", (start+i*step)*unit.perNs, scale*lopsided(shapes[kind])(i*step-delay))
		}
		atPeak(t, fmt.Sprint(kinds[kind], "-", unit.name), text.String(), "symbol_rate: 10G, kind: "+kinds[kind], gaussianTaps, "")
	}
}

// A glitch is the peak of the pulse, but a quarter of a symbol later it is gone.
func TestTheMainTapIsOneOfThoseKept(t *testing.T) {
	step := "0\n5\n" + strings.Repeat("0\n", 400) + strings.Repeat("1\n", 40)
	j := jobAt(t, pipeline.Resolved, fileSpec(saved(t, "step.txt", step), "kind: step, samples_per_symbol: 4, phase: 0.25"))
	if want := fmt.Sprintf("main one at index %d;", cmplxs.MaxAbsIdx(j.Channel.Taps)); !strings.Contains(strings.Join(j.ChannelNotes, " "), want) {
		t.Errorf("got %q, want %q", j.ChannelNotes, want)
	}
}
