package source_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func saved(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func fileSpec(path, keys string) string {
	return fmt.Sprintf("{channel: {file: %q, %s}, noise: {snr_db: 16}, target: {method: monic}}", path, keys)
}

// checkAroundPeak compares taps from the one before the strongest.
func checkAroundPeak(t *testing.T, name string, taps []complex128, want []float64, tolerance float64) {
	t.Helper()
	first := cmplxs.MaxAbsIdx(taps) - 1
	for k, h := range want {
		if got := cvec.At(taps, first+k); cmplx.Abs(got-complex(h, 0)) > tolerance {
			t.Errorf("%s: tap %d is %.4g, want %.4g", name, k-1, real(got), h)
		}
	}
}

// The test channel is a Gaussian filter after a delay, with time in ns.
const width, flight = 0.05, 1.0

func edge(t float64) float64 { return (1 + math.Erf((t-flight)/width/math.Sqrt2)) / 2 }
func slope(t float64) float64 {
	return math.Exp(-(t-flight)*(t-flight)/(2*width*width)) / (width * math.Sqrt(2*math.Pi))
}
func symbolPulse(t float64) float64 { return edge(t) - edge(t-0.1) }

// lopsided adds an echo, so that a mirrored response would not pass.
func lopsided(f func(float64) float64) func(float64) float64 {
	return func(t float64) float64 { return f(t) + 0.3*f(t-0.4) }
}

func timeTable(header, format string, timeScale, valueScale float64, f func(float64) float64) string {
	text := header
	for i := range 800 {
		t := float64(i) / 320
		text += fmt.Sprintf(format, t*timeScale, valueScale*lopsided(f)(t))
	}
	return text
}

// network writes S-parameters with the test channel on each of the given paths, such as 21.
func network(pair string, ports, points int, paths ...int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "# MHz S %s R 50\n", pair)
	for i := 1; i <= points; i++ {
		omega := 2 * math.Pi * 20 * float64(i) / float64(points)
		through := cmplx.Rect(math.Exp(-omega*omega*width*width/2), -omega*flight) * (1 + cmplx.Rect(0.3, -omega*0.4))
		fmt.Fprintf(&text, "%.9g", omega/(2*math.Pi)*1000)
		for entry := range ports * ports {
			v := 1e-6 + 0i
			if slices.Contains(paths, 10*(entry/ports+1)+entry%ports+1) {
				v = through
			}
			a, b := cmplx.Abs(v), cmplx.Phase(v)*180/math.Pi
			switch pair {
			case "RI":
				a, b = real(v), imag(v)
			case "DB":
				a = 20 * math.Log10(a)
			}
			if fmt.Fprintf(&text, " %.9e %.9e", a, b); entry%4 == 3 {
				text.WriteByte('\n')
			}
		}
	}
	return text.String()
}

func TestOneChannelInEveryForm(t *testing.T) {
	type form struct{ name, content, keys string }
	const rate = "symbol_rate: 10G"
	forms := []form{
		{"pulse.csv", timeTable("", "%g,%g\n", 1e-9, 1, symbolPulse), "kind: pulse, " + rate},
		{"rows.txt", timeTable("", "%[2]g\n", 1, 1, symbolPulse), "kind: pulse, samples_per_symbol: 32"},
		{"both.txt", timeTable("", "%g %g\n", 1, 1, symbolPulse), "kind: pulse, samples_per_symbol: 32"},
		{"ui.csv", timeTable("t (UI);v\n", "%g;%g\n", 10, 1, symbolPulse), "kind: pulse"},
		{"step.csv", timeTable("Time [ps],other,V\n", "%.0f,1,%g\n", 1e3, 1, edge), "kind: step, column: v, " + rate},
		{"impulse.txt", timeTable("", "%.2e\t%g\r", 1e-9, 1e9, slope), "kind: impulse, " + rate},
		{"per_second.csv", timeTable("time (ns),h\n", "%g,%g\n", 1, 1e9, slope), "kind: impulse, " + rate},
		{"per_ns.csv", timeTable("time (ns),h (V/ns)\n", "%g,%g\n", 1, 1, slope), "kind: impulse, " + rate},
		// A file of two ports goes column by column, so its second entry is S21.
		{"line.s2p", network("RI", 2, 200, 12), rate},
	}
	for _, pair := range []string{"RI", "MA", "DB"} {
		forms = append(forms,
			form{pair + "_12.s4p", network(pair, 4, 200, 21, 43), rate},
			form{pair + "_13.s4p", network(pair, 4, 200, 31, 42), rate},
			form{pair + "_given.s4p", network(pair, 4, 200, 13, 24), "ports: [3, 4, 1, 2], " + rate})
	}
	for _, oversampling := range []int{1, 2} {
		var want []float64
		for k := -1; k < 7*oversampling; k++ {
			want = append(want, lopsided(symbolPulse)(flight+0.05+0.1*float64(k)/float64(oversampling)))
		}
		for _, f := range forms {
			j := jobAt(t, pipeline.Resolved, fileSpec(saved(t, f.name, f.content), f.keys), "channel.phase=peak", fmt.Sprint("channel.oversampling=", oversampling))
			checkAroundPeak(t, f.name, j.Channel.Taps, want, 0.002)
			if len(j.Channel.Taps) > 11*oversampling || len(j.ChannelWarnings) > 0 {
				t.Errorf("%s: %d taps, warnings %q", f.name, len(j.Channel.Taps), j.ChannelWarnings)
			}
		}
	}
}

func TestTheNoiseOfAScopeIsNotTakenForTaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for i := range 4 * 5000 {
		fmt.Fprintf(&text, "%.4f\n", lopsided(symbolPulse)(float64(i)/40)+0.002*random.NormFloat64())
	}
	j := jobAt(t, pipeline.Resolved, fileSpec(saved(t, "scope.txt", text.String()), "kind: pulse, samples_per_symbol: 4, phase: peak"))
	checkAroundPeak(t, "scope", j.Channel.Taps, []float64{0.157, 0.683, 0.157, 0.002, 0.047, 0.205, 0.047}, 0.008)
	if len(j.Channel.Taps) > 12 {
		t.Errorf("kept %d taps", len(j.Channel.Taps))
	}
}

func TestUnitOfTheValuesChangesNoInteger(t *testing.T) {
	var first *pipeline.Job
	for _, scale := range []float64{1, 1e-3, 2047, 1e-12} {
		path := saved(t, "step.csv", timeTable("", "%g,%g\n", 1e-9, scale, edge))
		j := jobAt(t, pipeline.Quantized, fileSpec(path, "kind: step, symbol_rate: 12G"), "target.method=min-ber", "equalizer.length=11")
		if first == nil {
			first = j
		}
		if got, want := j.Design, first.Design; !cmplxs.EqualApprox(got.Target, want.Target, 1e-6) || math.Abs(got.Prediction.SER/want.Prediction.SER-1) > 1e-6 {
			t.Errorf("scale %g gives the target %v, and scale 1 %v", scale, got.Target, want.Target)
		}
		// The converter's step is a round number, so only powers of ten must keep every integer.
		a, b := first.Detector, j.Detector
		if scale == 2047 {
			continue
		}
		if !slices.Equal(a.Taps, b.Taps) || !slices.Equal(a.Offsets, b.Offsets) || a.Latency != b.Latency || math.Abs(b.InputStep/a.InputStep/scale-1) > 1e-3 {
			t.Errorf("scale %g gives %+v, and scale 1 %+v", scale, b.Integers, a.Integers)
		}
	}
}

func TestBestPhaseIsTheBest(t *testing.T) {
	// A sharp edge with a slow tail is best sampled well away from its peak.
	decay := func(t float64) float64 { return edge(4*t-3) * math.Exp(-max(t-flight, 0)/0.15) }
	text := fileSpec(saved(t, "pulse.csv", timeTable("", "%g,%g\n", 1e-9, 1, decay)), "kind: pulse, symbol_rate: 10G")
	rate := func(phase any) float64 {
		return jobAt(t, pipeline.Designed, text, fmt.Sprint("channel.phase=", phase)).Design.Prediction.SER
	}
	best := rate("best")
	for phase := -0.45; phase < 0.5; phase += 0.1 {
		if other := rate(phase); other < 0.95*best {
			t.Errorf("phase %.2f predicts %.3g, and the best %.3g", phase, other, best)
		}
	}
	if peak := rate("peak"); best > 0.9*peak {
		t.Errorf("the best phase predicts %.3g, and the peak %.3g", best, peak)
	}
}

func TestTapsFilesAreTakenAsTheyStand(t *testing.T) {
	want := []complex128{0, 0.8 + 1.6i, -0.5, 1e-9i}
	for content, sig := range map[string]string{
		"0\n0.8+1.6i\n-0.5\n1e-9i":                 "bpsk",
		"re,im\n0,0\n0.8,1.6\n-0.5,0\n0,1e-9":      "bpsk",
		"0 0\n0.8 1.6\n-0.5 0\n0 1e-9":             "qpsk",
		"0 0 0\n1 0.8 1.6\n2 -0.5 0\n3 0 1e-9":     "qpsk",
		"n;tap\n0;0\n1;0,8+1,6j\n2;-0,5\n3;1e-9j ": "8psk",
	} {
		if got := jobAt(t, pipeline.Resolved, fileSpec(saved(t, "h.txt", content), "kind: taps"), "signal="+sig).Channel.Taps; !slices.Equal(got, want) {
			t.Errorf("%q: got %v", content, got)
		}
	}
}

func checkRefusal(t *testing.T, text, key, cause string) {
	t.Helper()
	j, err := pipeline.New("link.yaml", []byte(text))
	if err == nil {
		err = j.Run(t.Context(), pipeline.Resolved)
	}
	if about, ok := errors.AsType[*specerr.Error](err); !ok || about.Key != key || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %s and %q", err, key, cause)
	}
}

func TestFileErrorsNameTheKeyToChange(t *testing.T) {
	timed, s2p := timeTable("", "%g,%g\n", 1, 1, symbolPulse), network("RI", 2, 50, 12)
	for _, c := range []struct{ name, content, keys, key, cause string }{
		{"h.txt", "1\n0.5", "phase: peak", "channel.kind", "taps, pulse, impulse or step"},
		{"h.txt", "# taps\n1\n0.5", "phase: peak", "channel.kind", "taps, pulse, impulse or step"},
		{"h.txt", "[1, 0.5]", "phase: peak", "channel.kind", "taps, pulse, impulse or step"},
		{"h.txt", "# \n1\n0.5", "phase: peak", "channel.kind", "taps, pulse, impulse or step"},
		{"h.npy", "\x93NUMPY\x01\x00", "phase: peak", "channel.kind", "taps, pulse, impulse or step"},
		{"h.txt", "1\nx\n0.5", "kind: taps", "channel.file", "h.txt:2: "},
		{"h.txt", "0\n0", "kind: taps", "channel.file", "all taps are zero"},
		{"h.txt", strings.Repeat("1\n", 4097), "kind: taps", "channel.file", "limit of 4096"},
		{"h.txt", strings.Repeat("1\n-1\n", 2100), "kind: pulse, samples_per_symbol: 1", "channel.file", "limit is 4096"},
		{"h.txt", "t,a,b\n0,1,2\n1,2,3", "kind: taps", "channel.column", `2 ("a")`},
		{"h.txt", "0\n1\n0", "kind: pulse, symbol_rate: 1G", "channel.samples_per_symbol", "no column of times"},
		{"h.txt", "0\n1\n0", "kind: pulse, samples_per_symbol: 1, oversampling: 2", "channel.oversampling", "only 1 points"},
		{"h.txt", "t v\n0 0\n1 1\n5 0", "kind: pulse, samples_per_symbol: 1", "channel.samples_per_symbol", "uneven"},
		{"h.txt", timed, "kind: pulse", "channel.symbol_rate", "needs the symbol rate"},
		{"h.txt", timed, "kind: pulse, symbol_rate: 10G", "channel.symbol_rate", "time (ns)"},
		{"h.s2p", s2p, "kind: pulse", "channel.kind", "takes no kind"},
		{"h.s2p", s2p, "samples_per_symbol: 8", "channel.symbol_rate", "needs the symbol rate"},
		{"h.s2p", s2p, "symbol_rate: 10G, ports: [1, 3]", "channel.ports", "ports 1 to 2"},
		{"h.s2p", s2p, "symbol_rate: 10G, column: 2", "channel.column", "no columns"},
		{"h.s4p", s2p, "symbol_rate: 10G", "channel.file", "4 ports"},
	} {
		checkRefusal(t, fileSpec(saved(t, c.name, c.content), c.keys), c.key, c.cause)
	}
	checkRefusal(t, fileSpec("absent.csv", "kind: taps"), "channel.file", "absent.csv")
	checkRefusal(t, "{channel: {taps: [1]}, noise: {sigma: 1e-9}}", "noise.sigma", "180 dB")
	checkRefusal(t, "{channel: {taps: [1]}, noise: {sigma: 1, autocorrelation: [1, 0.9]}}", "noise.autocorrelation", "no noise has these lags")
}

func TestMeasuredResponses(t *testing.T) {
	for _, c := range []struct {
		name, keys string
		want       []float64
		tolerance  float64
		warnings   int
	}{
		{"backplane_b1.s4p", "symbol_rate: 10G", []float64{0.042, 0.561, 0.191, 0.055, 0.018, 0.038}, 0.01, 0},
		{"fixture.s2p", "symbol_rate: 10G", []float64{0.053, 0.891, -0.068, 0.037, 0.069, 0.001}, 0.03, 1},
		{"impulse_cr.csv", "kind: impulse, symbol_rate: 10G", []float64{0.082, 0.218, 0.157, 0.095, 0.061, 0.042}, 0.008, 0},
		{"impulse_uneven.txt", "kind: impulse, symbol_rate: 10G", []float64{-0.004, 1.004, 0, -0.001}, 0.02, 0},
		{"pulse_128.csv", "kind: pulse, samples_per_symbol: 128", []float64{0.129e-3, 2.337e-3, 0.007e-3, 0.025e-3, 0.051e-3, 0.046e-3}, 0.005e-3, 0},
	} {
		j := jobAt(t, pipeline.Resolved, fileSpec(testenv.DataFile(t, c.name), c.keys), "channel.phase=peak")
		checkAroundPeak(t, c.name, j.Channel.Taps, c.want, c.tolerance)
		if len(j.ChannelWarnings) != c.warnings {
			t.Errorf("%s: the warnings are %q", c.name, j.ChannelWarnings)
		}
	}
}

func TestMeasuredBackplaneReachesVerifiedCode(t *testing.T) {
	text, policy := fileSpec(testenv.DataFile(t, "backplane_b1.s4p"), "symbol_rate: 25 GBd"), everyTool(t)
	for _, sets := range [][]string{{"signal=bpsk"}, {"signal=pam4", "noise.snr_db=26", "target.length=2"}} {
		j := jobAt(t, pipeline.Generated, text, append(sets, "target.method=min-ber", "golden.symbols=1000", "output.formats=go,verilog,c")...)
		verdicts, err := j.Verify(t.Context(), j.Files, policy)
		if err := errors.Join(err, pipeline.Failure(verdicts)); err != nil || j.Budget.PredictedSER > 1e-3 {
			t.Errorf("%s: %v, error rate %.3g", sets[0], err, j.Budget.PredictedSER)
		}
	}
}

// The target is the one in Kovintavewat's textbook on signal processing for storage.
func TestPerpendicularMonicTarget(t *testing.T) {
	j := jobAt(t, pipeline.Designed, "{channel: {model: perpendicular, density: 2.5}, noise: {sigma: 0.0707946}, target: {method: monic, length: 5}}")
	checkAroundPeak(t, "target", j.Design.Target, []float64{1, 1.42, 1.06, 0.43, 0.08}, 0.05)
}

func BenchmarkTouchstone(b *testing.B) {
	for _, megabytes := range []int{5, 50} {
		b.Run(fmt.Sprint(megabytes, "MB"), func(b *testing.B) {
			content := network("RI", 4, megabytes*1_000_000/520, 21, 43)
			text := fileSpec(saved(b, "large.s4p", content), "symbol_rate: 12G")
			b.SetBytes(int64(len(content)))
			b.ReportAllocs()
			for b.Loop() {
				jobAt(b, pipeline.Designed, text, "target.method=min-ber")
			}
		})
	}
}
