package source_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mathext"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

const exampleLink = "../../../examples/serdes.yaml"

var fixedCTLE = []string{"channel.rx.ctle={gain_db: -12, low_gain_db: -2}", "channel.phase=-0.125"}

// run takes the spec at path as far as it goes.
func run(t testing.TB, path string, goal pipeline.Stage, sets ...string) (*pipeline.Job, error) {
	t.Helper()
	var overrides []spec.Override
	for _, assignment := range sets {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: assignment})
	}
	j, err := pipeline.Open(path, overrides...)
	if err != nil {
		return nil, err
	}
	return j, j.Run(t.Context(), goal)
}

func mustRun(t testing.TB, path string, goal pipeline.Stage, sets ...string) *pipeline.Job {
	t.Helper()
	j, err := run(t, path, goal, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func millivolts(j *pipeline.Job, kind serdes.Kind) float64 {
	kinds := j.Link.ByKind()
	return kinds[slices.IndexFunc(kinds, func(s serdes.Source) bool { return s.Kind == kind })].Millivolts
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.5g, want %.5g", what, got, want)
	}
}

func measuredLink(t testing.TB) string {
	t.Helper()
	return saved(t, "link.yaml", fmt.Sprintf(`
channel:
  file: %q
  symbol_rate: 25.78125G
  phase: peak
  tx: {amplitude: 0.4, near_end_amplitude: 0.6, rise_time: 10ps}
  rx: {bandwidth: 0.75, ctle: {gain_db: -6, low_gain_db: -2}}
  far_end: %q
  near_end: %q
noise: {density: 1e-8}
signal: pam4`, testenv.DataFile(t, "link_thru.s4p"), testenv.DataFile(t, "link_fext.s4p"), testenv.DataFile(t, "link_next.s4p")))
}

// The numbers are those of an independent implementation in numpy.
func TestAMeasuredLink(t *testing.T) {
	j := mustRun(t, measuredLink(t), pipeline.Resolved)
	checkAroundPeak(t, "mV", cvec.Scaled(1e3, j.Channel.Taps), []float64{13.43, 42.45, 19.92, 10.26, 6.02, 4.02}, 0.2)
	near(t, "the far end", millivolts(j, serdes.FarEnd), 0.953, 0.003)
	near(t, "the near end", millivolts(j, serdes.NearEnd), 1.929, 0.003)
	near(t, "the receiver's noise", millivolts(j, serdes.ReceiverNoise), 0.302, 0.003)
	near(t, "the variance", j.Channel.NoiseVariance, 1e-6*(0.953*0.953+1.929*1.929+0.302*0.302), 0.005)
	if len(j.ChannelWarnings) > 0 {
		t.Errorf("warnings: %q", j.ChannelWarnings)
	}
}

func TestAnAggressorAsTheChannelIsNamed(t *testing.T) {
	for _, path := range []string{"../../../examples/data/serdes_next1.s4p", "link_fext.s4p", "link_next.s4p"} {
		if filepath.Base(path) == path {
			path = testenv.DataFile(t, path)
		}
		path, _ = filepath.Abs(path)
		file := saved(t, "link.yaml", fileSpec(path, "symbol_rate: 25G, phase: peak"))
		if j, err := run(t, file, pipeline.Resolved); !strings.Contains(fmt.Sprint(err, j.ChannelWarnings), "channel.far_end") {
			t.Errorf("%s: error %v, warnings %q", path, err, j.ChannelWarnings)
		}
		if j := mustRun(t, file, pipeline.Resolved, "channel.ports=[1, 3, 2, 4]"); strings.Contains(fmt.Sprint(j.ChannelWarnings), "channel.ports") {
			t.Errorf("%s at its own ports: %q", path, j.ChannelWarnings)
		}
	}
}

// gaussianLink has the test channel as its through path, in the given form, and
// a hundredth of it as its aggressors where the form is a response in time.
func gaussianLink(t *testing.T, kind string) string {
	t.Helper()
	shape := map[string]func(float64) float64{"pulse": symbolPulse, "step": edge, "impulse": func(t float64) float64 { return 1e9 * slope(t) }}[kind]
	keys := fmt.Sprintf("file: %q", saved(t, "thru.s4p", network("RI", 4, 400, 21, 12, 43, 34)))
	if shape != nil {
		weak := saved(t, "weak.csv", timeTable("time (ns),v\n", "%g,%.9g\n", 1, 0.01, shape))
		keys = fmt.Sprintf("file: %q, kind: %s, far_end: %[3]q, near_end: %[3]q", saved(t, "thru.csv", timeTable("time (ns),v\n", "%g,%.9g\n", 1, 1, shape)), kind, weak)
	}
	return saved(t, "link.yaml", "{channel: {"+keys+", symbol_rate: 10G, phase: peak, tx: {amplitude: 0.3}}, noise: {sigma: 1e-3}, signal: pam4}")
}

// A Gaussian edge on a Gaussian channel is a wider one, so the taps and their
// slopes have a closed form.
func TestTheChainAgainstAClosedForm(t *testing.T) {
	const rise = 0.06
	deviation := math.Hypot(width, rise/1.6832)
	step := func(t float64) float64 { return math.Erf(t/deviation/math.Sqrt2) / 2 }
	plain := lopsided(func(t float64) float64 { return 0.3 * math.Sqrt(5) / 3 * (step(t) - step(t-0.1)) })
	shaped := func(t float64) float64 { return -0.2*plain(t+0.1) + 0.7*plain(t) - 0.1*plain(t-0.1) }
	peak := 0.0
	for t := 0.0; t < 0.1; t += 1e-4 {
		if shaped(t) > shaped(peak) {
			peak = t
		}
	}
	rms := func(f func(float64) float64, at float64) (root float64) {
		for k := -10; k < 20; k++ {
			root = math.Hypot(root, 1e3*f(at+0.1*float64(k)))
		}
		return root
	}
	strongest := func(f func(float64) float64) (most float64) {
		for phase := range 100 {
			most = max(most, rms(f, 0.001*float64(phase)))
		}
		return most
	}
	var want []float64
	for k := -1; k < 6; k++ {
		want = append(want, shaped(peak+0.1*float64(k)))
	}
	for _, kind := range []string{"touchstone", "pulse", "step", "impulse"} {
		j := mustRun(t, gaussianLink(t, kind), pipeline.Resolved, "channel.tx.ffe=[-2, 7, -1]", "channel.tx.rise_time=60ps",
			"channel.tx.near_end_amplitude=0.6", "noise.tx_snr_db=20", "noise.sampling_jitter=0.02")
		checkAroundPeak(t, kind, j.Channel.Taps, want, 5e-4)
		near(t, kind+": the transmitter's noise", millivolts(j, serdes.TransmitterNoise), 0.1*rms(shaped, peak), 0.005)
		near(t, kind+": the jitter", millivolts(j, serdes.Jitter), 0.02*rms(func(t float64) float64 { return (shaped(t+1e-5) - shaped(t-1e-5)) / 2e-4 }, peak), 0.01)
		near(t, kind+": sigma", millivolts(j, serdes.SamplerNoise), 1, 1e-9)
		omega := 2 * math.Pi * 5
		near(t, kind+": the insertion loss", *j.Link.InsertionLossdB, -20*math.Log10(math.Exp(-omega*omega*width*width/2)*cmplx.Abs(1+cmplx.Rect(0.3, -omega*0.4))), 0.005)
		if kind != "touchstone" {
			near(t, kind+": the far end", millivolts(j, serdes.FarEnd), 0.01*strongest(shaped), 0.005)
			near(t, kind+": the near end", millivolts(j, serdes.NearEnd), 0.02*strongest(plain), 0.005)
		}
		power := 0.0
		for _, source := range j.Link.Noise {
			power += 1e-6 * source.Millivolts * source.Millivolts
		}
		near(t, kind+": the sum of the sources", power, j.Channel.NoiseVariance, 1e-9)
	}
}

func TestWhatChangesNoTap(t *testing.T) {
	file := gaussianLink(t, "pulse")
	taps := func(sets ...string) []complex128 { return mustRun(t, file, pipeline.Resolved, sets...).Channel.Taps }
	if slices.Equal(taps(), taps("channel.rx.ctle.gain_db=-6")) {
		t.Error("a CTLE from an override changes no tap")
	}
	for name, pair := range map[string][2][]complex128{
		"an amplitude of unit power": {taps("signal=bpsk", "channel.tx.amplitude=1"), taps("channel.tx=", "channel.far_end=", "channel.near_end=")},
		"hertz for multiples of the rate": {
			taps("channel.rx={bandwidth: 0.6, ctle: {gain_db: -5, low_gain_db: -1, zero: 0.3, poles: [0.5, 2], low_frequency: 0.1}}"),
			taps("channel.rx={bandwidth: 6 GHz, ctle: {gain_db: -5 dB, low_gain_db: -1, zero: 3G, poles: [5e9, 20 GHz], low_frequency: 1000 MHz}}"),
		},
		"a CTLE of one pole":   {taps("channel.rx.ctle={gain_db: 0, poles: [0.4, 0.7]}"), taps("channel.rx.ctle={zero: 0.1, poles: [0.7, 0.1], low_frequency: 0.3}")},
		"rows beside the rate": {taps("channel.tx.rise_time=30ps"), taps("channel.tx.rise_time=3e-11", "channel.samples_per_symbol=32")},
	} {
		if !cmplxs.EqualApprox(pair[0], pair[1], 1e-9) {
			t.Errorf("%s: %.4f and %.4f", name, pair[0], pair[1])
		}
	}
}

func TestFilesOfAggressors(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "set [1]")
	if err := os.CopyFS(dir, os.DirFS(filepath.Dir(exampleLink))); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"._serdes_fext1.s4p": "\x00", "two.s2p": network("RI", 2, 50, 21), "cut.s4p": "# GHz S RI R 50\n1 0 0\n"} {
		if err := os.WriteFile(filepath.Join(dir, "data", name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	file := filepath.Join(dir, "serdes.yaml")
	j := mustRun(t, file, pipeline.Resolved, append(fixedCTLE, `channel.far_end=["data/*fext?.s4p", data/serdes_fext1.s4p]`)...)
	var names []string
	for _, input := range j.Inputs {
		names = append(names, filepath.Base(input))
	}
	if want := []string{"serdes.yaml", "serdes_thru.s4p", "serdes_fext1.s4p", "serdes_fext2.s4p", "serdes_next1.s4p"}; !slices.Equal(names, want) {
		t.Errorf("the inputs are %q, want %q", names, want)
	}
	if len(j.Channel.Crosstalk) != 4 || !strings.Contains(fmt.Sprint(j.ChannelWarnings), "serdes_fext1.s4p is named more than once") {
		t.Errorf("%d aggressors, and the warnings %q", len(j.Channel.Crosstalk), j.ChannelWarnings)
	}
	if j := mustRun(t, file, pipeline.Resolved, append(fixedCTLE, "channel.far_end=data/backplane.s4p")...); !strings.Contains(fmt.Sprint(j.ChannelWarnings), "not a through path") {
		t.Errorf("a through path as an aggressor: %q", j.ChannelWarnings)
	}
	if j := mustRun(t, file, pipeline.Resolved, append(fixedCTLE, "channel.near_end=[]")...); !strings.Contains(fmt.Sprint(j.ChannelWarnings), "near_end_amplitude has no effect") {
		t.Errorf("an amplitude for no aggressor: %q", j.ChannelWarnings)
	}
	for value, want := range map[string]string{
		"data/none.s4p":       "none.s4p: no such file",
		"data/FEXT*.s4p":      "no file matches",
		"data/serdes_*":       "matches the through path",
		"data/[a.s4p":         "neither a file nor a pattern",
		"data":                "this is a folder",
		"data/two.s2p":        "it has 2 ports, and the through path has 4 single-ended ports",
		"data/cut.s4p":        "cut.s4p:2:",
		"data/cable_step.csv": "cable_step.csv:",
		"[" + strings.Repeat("data/serdes_fext*, ", 33) + "]": "the limit is 64",
	} {
		if _, err := run(t, file, pipeline.Resolved, "channel.near_end="+value); err == nil || !strings.Contains(err.Error(), "channel.near_end: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", value, err, want)
		}
	}
}

// simulatedNear1e4 raises the noise until the sum over error events nears 1e-4,
// and holds it against a count in the unquantized detector.
func simulatedNear1e4(t *testing.T, file string, errors int64, sets ...string) {
	t.Helper()
	d := mustRun(t, file, pipeline.Designed, sets...).Design
	sum := func(ch channel.Channel) float64 {
		r := errevent.Receiver{Filter: d.Equalizer, Target: d.Target, Energy: d.EnergyTerm, Delay: d.Delay}
		return math.Exp(errevent.NewLink(ch, d.Signal).View(r).Forecast().Log)
	}
	ch := d.Channel
	for sum(ch) < 8e-5 {
		ch = ch.WithSNR(ch.SNRdB() - 0.25)
	}
	receiver, err := ber.Viterbi(d)
	if err != nil {
		t.Fatal(err)
	}
	results, err := ber.Simulate(t.Context(), ch, []*ber.Receiver{receiver}, ber.Options{Symbols: 1e8, Errors: errors, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	gaussian := ch
	gaussian.Crosstalk = nil
	t.Logf("%q at %.1f dB: predicted %.3g, counted %.3g; Gaussian crosstalk would give %.3g", sets, ch.SNRdB(), sum(ch), results[0].SER, sum(gaussian))
	if ratio := results[0].SER / sum(ch); ratio < 0.5 || ratio > 2 || len(ch.Crosstalk) == 0 {
		t.Errorf("the count is %.2f times the prediction", ratio)
	}
}

func TestSimulationThroughTheAggressors(t *testing.T) {
	simulatedNear1e4(t, exampleLink, 200, fixedCTLE...)
}

func TestLongSimulationsThroughTheAggressors(t *testing.T) {
	testenv.Long(t)
	simulatedNear1e4(t, exampleLink, 1000)
	simulatedNear1e4(t, exampleLink, 1000, "channel.oversampling=2", "equalizer.length=32")
	simulatedNear1e4(t, measuredLink(t), 1000)
}

func TestAStoredLinkKeepsItsAggressors(t *testing.T) {
	sets := slices.Concat(fixedCTLE, []string{"output.formats=[]", "golden.symbols=500"})
	j := mustRun(t, exampleLink, pipeline.Generated, sets...)
	again := mustRun(t, saved(t, manifest.FileName, string(j.Files[manifest.FileName])), pipeline.Generated)
	if !reflect.DeepEqual(j.Files, again.Files) || !reflect.DeepEqual(j.Link, again.Link) || len(again.Channel.Crosstalk) != 3 {
		t.Error("design.json gives another folder than the spec")
	}
	again.Channel.Crosstalk = nil
	if sets, _ := golden.Vectors(again.Detector, again.Channel, golden.Options{Symbols: 500, Seed: 1}); reflect.DeepEqual(sets[0], j.Sets[0]) {
		t.Error("the vectors do not depend on the aggressors")
	}
}

// A Gaussian sum for one design and an exact one for another would promise 2 dB too much.
func TestAdviceOnALinkPromisesNoMoreThanIsLost(t *testing.T) {
	testenv.Long(t)
	j := mustRun(t, exampleLink, pipeline.Advised)
	for _, warning := range j.Warnings() {
		var gain float64
		if _, err := fmt.Sscanf(warning, "Other settings gain %f dB", &gain); err == nil && gain > *j.Design.TotalLossdB+0.1 {
			t.Errorf("the design loses %.2f dB, but: %s", *j.Design.TotalLossdB, warning)
		}
	}
}

// behindADC returns the error rate that the whole pipeline predicts with those gains.
func behindADC(t *testing.T, file string, g serdes.Gains, sets ...string) float64 {
	t.Helper()
	ctle := fmt.Sprintf("channel.rx.ctle={gain_db: %g, low_gain_db: %g}", g.GaindB, g.LowGaindB)
	return mustRun(t, file, pipeline.Quantized, append(sets, ctle, "fixed_point.max_loss_db=0.02")...).Budget.PredictedSER
}

func TestACoarseADCAsksForMoreCTLE(t *testing.T) {
	sets := []string{"channel.rx.ctle.low_gain_db=-2", "channel.phase=-0.125", "channel.far_end=", "channel.near_end=", "noise.density=1e-7", "signal=bpsk"}
	gain := func(bits string) float64 {
		return mustRun(t, exampleLink, pipeline.Resolved, append(sets, "fixed_point.input_bits="+bits)...).Link.CTLE.GaindB
	}
	if coarse, fine := gain("5"), gain("12"); coarse >= fine {
		t.Errorf("the gain is %g dB with 5 bits and %g dB with 12", coarse, fine)
	}
}

func TestAutomaticGainsAgainstAGrid(t *testing.T) {
	testenv.Long(t)
	for _, sets := range [][]string{{"fixed_point.input_bits=7"}, {"fixed_point.input_bits=5"}, {"fixed_point.input_full_scale=0.1"}} {
		chosen := *mustRun(t, exampleLink, pipeline.Resolved, sets...).Link.CTLE
		own, least := behindADC(t, exampleLink, chosen, sets...), math.Inf(1)
		for gain := 0.0; gain >= -20; gain -= 4 {
			for _, low := range []float64{0, -3} {
				least = min(least, behindADC(t, exampleLink, serdes.Gains{GaindB: gain, LowGaindB: low}, sets...))
			}
		}
		behind := 20 * math.Log10(mathext.NormalQuantile(least)/mathext.NormalQuantile(own))
		if t.Logf("%s: %v predicts %.3g, and the best of the grid %.3g: %.2f dB", sets, chosen, own, least, behind); behind > 0.1 {
			t.Error("the grid has a better CTLE")
		}
	}
}

func BenchmarkFifteenAggressors(b *testing.B) {
	file := measuredLink(b)
	list := func(name string, count int) string {
		return "[" + strings.Repeat(fmt.Sprintf("%q, ", testenv.DataFile(b, name)), count) + "]"
	}
	for b.Loop() {
		j := mustRun(b, file, pipeline.Generated, "channel.far_end="+list("link_fext.s4p", 7), "channel.near_end="+list("link_next.s4p", 8),
			"channel.phase=best", "channel.rx.ctle={gain_db: auto, low_gain_db: auto}")
		b.Logf("%v: %.3g", *j.Link.CTLE, j.Budget.PredictedSER)
	}
}
