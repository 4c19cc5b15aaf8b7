package pipeline_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

const withPatterns = "detector.metric=pattern"

func tryUpTo(t *testing.T, goal pipeline.Stage, text string, settings ...string) (*pipeline.Job, error) {
	var overrides []spec.Override
	for _, s := range settings {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: s})
	}
	job, err := pipeline.New("drive.yaml", []byte(text), overrides...)
	if err == nil {
		err = job.Run(t.Context(), goal)
	}
	return job, err
}

func runUpTo(t *testing.T, goal pipeline.Stage, text string, settings ...string) *pipeline.Job {
	t.Helper()
	job, err := tryUpTo(t, goal, text, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return job
}

func warnsOf(job *pipeline.Job, words string) bool {
	return slices.ContainsFunc(job.Warnings(), func(w string) bool { return strings.Contains(w, words) })
}

func driveSpec(density, sigma, jitter float64) string {
	return fmt.Sprintf("channel: {model: perpendicular, density: %g}\nnoise: {sigma: %g, jitter: %g}\n", density, sigma, jitter)
}

func simulated(t *testing.T, symbols int64, jobs ...*pipeline.Job) []ber.Result {
	var receivers []*ber.Receiver
	for _, job := range jobs {
		receivers = append(receivers, ber.Fixed(job.Detector))
	}
	results, err := ber.Simulate(t.Context(), jobs[0].Channel, receivers, ber.Options{Symbols: symbols, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func checkRate(t *testing.T, job *pipeline.Job, counted ber.Result) {
	t.Helper()
	b := job.Budget
	t.Logf("%s: %d errors in %d; predicted %.2e by %s, counted %.2e", job.Detector.Metric, counted.Errors, counted.Symbols, b.PredictedSER, b.PredictionMethod, counted.SER)
	if ratio := b.PredictedSER / counted.SER; ratio < 1/1.5 || ratio > 1.5 || b.Total > b.Limit {
		t.Errorf("the prediction is %.2f times the count, and quantization costs %g dB", ratio, b.Total)
	}
}

func TestPatternsUnderJitter(t *testing.T) {
	for i, c := range []struct {
		density, sigma, jitter float64
		most                   int64
	}{{2, 0.03, 0.13, 280}, {1.5, 0.03, 0.15, 1000}, {2, 0.08, 0.09, 1400}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			if i > 0 {
				testenv.Long(t)
			}
			text := driveSpec(c.density, c.sigma, c.jitter)
			plain, trained := runUpTo(t, pipeline.Quantized, text), runUpTo(t, pipeline.Quantized, text, withPatterns)
			results := simulated(t, 2_000_000, plain, trained)
			checkRate(t, plain, results[0])
			checkRate(t, trained, results[1])
			if results[1].Errors > c.most || trained.Detector.States() != 4 {
				t.Errorf("%d states make %d errors, want at most %d", trained.Detector.States(), results[1].Errors, c.most)
			}
			p := trained.Detector.Patterns
			for b, filter := range p.Filters {
				if twin := len(p.Filters) - 1 - b; !slices.Equal(filter, p.Filters[twin]) || p.Means[b] != -p.Means[twin] || p.Offsets[b] != p.Offsets[twin] {
					t.Errorf("pattern %d and its negative differ", b)
				}
			}
		})
	}
}

// The same noise meets each detector and its twin with fine words, so the ratio
// of their errors is known far better than either count.
func TestSimulationConfirmsTheBudgetUnderJitter(t *testing.T) {
	testenv.Long(t)
	text := driveSpec(1.5, 0.03, 0.15)
	for _, settings := range [][]string{{}, {withPatterns, "detector.pattern_length=5", "detector.predictor_length=2"}} {
		fine := runUpTo(t, pipeline.Quantized, text, append(settings, "fixed_point.max_loss_db=0.002")...)
		for _, limit := range []float64{0.05, 0.3} {
			job := runUpTo(t, pipeline.Quantized, text, append(settings, fmt.Sprint("fixed_point.max_loss_db=", limit))...)
			results := simulated(t, 10_000_000, fine, job)
			// The dB by which the argument of Q falls.
			// The twin has a budget of its own, which may be a gain.
			loss := fine.Budget.Total + 20*math.Log10(math.Erfcinv(2*results[0].SER)/math.Erfcinv(2*results[1].SER))
			t.Logf("%s: %.3f dB in the budget, %.3f dB counted", job.Detector.Metric, job.Budget.Total, loss)
			if loss > 1.2*limit {
				t.Errorf("%s loses %.3f dB of the %g allowed", job.Detector.Metric, loss, limit)
			}
		}
	}
}

func TestPatternsWithFewerStates(t *testing.T) {
	job := runUpTo(t, pipeline.Quantized, driveSpec(2, 0.04, 0.15), withPatterns, "detector.states=2", "detector.predictor_length=1")
	if d := job.Detector; d.States() != 2 || d.Patterns.Taps() != 2 || job.Budget.Trained.GaindB < 0.5 {
		t.Errorf("%d states and filters of %d taps gain %g dB", d.States(), d.Patterns.Taps(), job.Budget.Trained.GaindB)
	}
	checkRate(t, job, simulated(t, 500_000, job)[0])
}

// With one state an event is one sample, and its rounding does not average out.
func TestPatternsWithOneState(t *testing.T) {
	job := runUpTo(t, pipeline.Quantized, driveSpec(1, 0.03, 0.06), withPatterns, "signal=pam3", "detector.states=1",
		"target.length=2", "detector.pattern_length=2", "detector.predictor_length=0")
	if fixed, float := job.Budget.PredictedSER, job.Design.Prediction.SER; fixed > 1.25*float {
		t.Errorf("the error rate is %.2e in fixed point, and %.2e before", fixed, float)
	}
}

func TestLLRsOfPatternsAreCalibrated(t *testing.T) {
	job := runUpTo(t, pipeline.Quantized, driveSpec(1.5, 0.06, 0.2), withPatterns, "detector.pattern_length=4", "detector.predictor_length=1", "detector.soft_bits=6")
	source, err := link.New(job.Channel, job.Spec.Signal)
	if err != nil {
		t.Fatal(err)
	}
	var frame link.Frame
	source.Send(&frame, 1<<18, 9, 0)
	d := job.Detector
	decisions, llrs := d.NewStream().Push(t.Context(), frame.I)
	var wrong, expected float64
	for n, llr := range llrs {
		// Those that claim odds of at least 7 to 1.
		if nats := math.Abs(float64(llr)) * d.LLRScale; nats > 2 {
			if expected += 1 / (1 + math.Exp(nats)); decisions[n] != frame.Symbols[n] {
				wrong++
			}
		}
	}
	if wrong < 100 || math.Abs(math.Log(wrong/expected)) > math.Log(1.3) {
		t.Errorf("%g confident bits are wrong, and their LLRs claim %.0f", wrong, expected)
	}
}

// opticalSpec writes a pam4 capture. With distortion 1 its outer levels are a fifth
// too low, and its noise is four times as strong at the top as at the bottom.
func opticalSpec(t *testing.T, length int, sigma, distortion float64) string {
	random, taps := rand.New(rand.NewPCG(1, uint64(length))), []float64{0.06, 0.61, 0.27, 0.06}
	var samples, symbols bytes.Buffer
	levels := make([]float64, len(taps))
	for range length {
		a, y := random.IntN(4), 0.0
		levels = append([]float64{float64(2*a-3) / 3}, levels[:len(taps)-1]...)
		for k, tap := range taps {
			y += tap * levels[k]
		}
		fmt.Fprintf(&samples, "%.5f\n", y-0.2*distortion*y*y*y+sigma*(1+0.6*distortion*y)*random.NormFloat64())
		fmt.Fprintln(&symbols, a)
	}
	dir := t.TempDir()
	for name, text := range map[string][]byte{"rx.txt": samples.Bytes(), "tx.txt": symbols.Bytes()} {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return fmt.Sprintf("channel: {capture: {samples: %q, symbols: %q}}\nsignal: pam4\ntarget: {length: 2}\n", filepath.Join(dir, "rx.txt"), filepath.Join(dir, "tx.txt"))
}

func TestPatternsOnAnOpticalCapture(t *testing.T) {
	text := opticalSpec(t, 200_000, 0.045, 1)
	plain := runUpTo(t, pipeline.Advised, text)
	if !warnsOf(plain, "With detector.metric: pattern") {
		t.Errorf("the warnings are %q", plain.Warnings())
	}
	job := runUpTo(t, pipeline.Generated, text, withPatterns, "output.formats=[coefficients, report]", "golden.symbols=500")
	table := runUpTo(t, pipeline.Measured, text, withPatterns, "detector.predictor_length=0")
	t.Logf("held out: euclidean %d, pattern %d, without a predictor %d", plain.HeldOut.Errors, job.HeldOut.Errors, table.HeldOut.Errors)
	for _, j := range []*pipeline.Job{job, table} {
		if float64(j.HeldOut.Errors) > 0.75*float64(plain.HeldOut.Errors) {
			t.Errorf("%d errors, against %d with the euclidean metric", j.HeldOut.Errors, plain.HeldOut.Errors)
		}
		checkRate(t, j, ber.Result{Errors: int64(j.HeldOut.Errors), Symbols: int64(j.HeldOut.Symbols), SER: float64(j.HeldOut.Errors) / float64(j.HeldOut.Symbols)})
	}
	deviations := table.Budget.Trained.Deviations
	if lowest, highest := deviations[0], deviations[len(deviations)-1]; highest < 2*lowest {
		t.Errorf("the lowest level has the deviation %g, and the highest %g", lowest, highest)
	}
	last := job.Budget.Trained.Deviations[len(job.Budget.Trained.Deviations)-1]
	if report := string(job.Files["report.html"]); !strings.Contains(report, `id="patterns"`) || !strings.Contains(report, fmt.Sprintf(">%.2f<", last)) {
		t.Error("the report lacks the patterns' deviations")
	}

	stored, err := pipeline.New(manifest.FileName, job.Files[manifest.FileName])
	if err == nil {
		err = stored.Run(t.Context(), pipeline.Generated)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range job.Files {
		if !bytes.Equal(content, stored.Files[name]) {
			t.Errorf("%s differs when it is generated from design.json", name)
		}
	}
	edited := bytes.Replace(job.Files[manifest.FileName], []byte(`"deviations": [`), []byte(`"deviations": [1, `), 1)
	if _, err := pipeline.New(manifest.FileName, edited); err == nil || !strings.Contains(err.Error(), "design.pattern") {
		t.Errorf("one deviation too many gives %v", err)
	}
}

func TestPatternsAreNoWorseWhereThereIsNothingToLearn(t *testing.T) {
	for name, text := range map[string]string{
		"white capture": opticalSpec(t, 20_000, 0.07, 0),
		"short capture": opticalSpec(t, 400, 0.06, 1),
		"white model":   "channel: {taps: [1, 0.5]}\nnoise: {snr_db: 16}\nsignal: pam4\ntarget: {length: 2}\n",
	} {
		plain, job := runUpTo(t, pipeline.Advised, text), runUpTo(t, pipeline.Measured, text, withPatterns)
		source, err := link.New(job.Channel, job.Spec.Signal)
		if err != nil {
			t.Fatal(err)
		}
		var frame link.Frame
		source.Send(&frame, 20_000, 1, 0)
		same := slices.Equal(plain.Detector.NewDecider()(t.Context(), frame.I, nil), job.Detector.NewDecider()(t.Context(), frame.I, nil))
		if !same || job.Detector.Metric != quant.Pattern || !warnsOf(job, "makes the same decisions") || warnsOf(plain, "detector.metric: pattern") {
			t.Errorf("%s: the same decisions: %v; warnings %q and %q", name, same, job.Warnings(), plain.Warnings())
		}
	}
}

func TestGivenSizesAreKeptWithAWarning(t *testing.T) {
	job := runUpTo(t, pipeline.Measured, opticalSpec(t, 1000, 0.06, 0), withPatterns, "detector.pattern_length=5", "detector.predictor_length=4")
	if p := job.Detector.Patterns; p.Length != 5 || p.Taps() != 5 || !warnsOf(job, "does not clearly beat") {
		t.Errorf("patterns of %d and filters of %d; warnings %q", p.Length, p.Taps(), job.Warnings())
	}
	// Most of the 1,024 patterns were never seen.
	if job.HeldOut.Errors > 5 {
		t.Errorf("%d errors in %d symbols", job.HeldOut.Errors, job.HeldOut.Symbols)
	}
}

func TestPatternsOnTheRealCapture(t *testing.T) {
	text := fmt.Sprintf("channel: {capture: {samples: %q, format: int8, symbols: %q}}\n", testenv.DataFile(t, "ook56g_rx.bin"), testenv.DataFile(t, "ook56g_tx.csv"))
	lengths := []string{"target.length=3"}
	if testenv.Thorough() {
		lengths = append(lengths, "target.length=1", "target.length=2")
	}
	for _, length := range lengths {
		plain, job := runUpTo(t, pipeline.Measured, text, length).HeldOut, runUpTo(t, pipeline.Measured, text, length, withPatterns).HeldOut
		t.Logf("%s: euclidean %d, pattern %d in %d", length, plain.Errors, job.Errors, job.Symbols)
		if job.Errors > plain.Errors {
			t.Errorf("%s: %d errors, against %d with the euclidean metric", length, job.Errors, plain.Errors)
		}
	}
}

func TestJitterEarnsAHint(t *testing.T) {
	testenv.Long(t)
	if job := runUpTo(t, pipeline.Advised, driveSpec(2, 0.03, 0.13)); !warnsOf(job, "With detector.metric: pattern") {
		t.Errorf("the warnings are %q", job.Warnings())
	}
	if job := runUpTo(t, pipeline.Advised, driveSpec(2, 0.1, 0.02)); warnsOf(job, "detector.metric: pattern") {
		t.Errorf("the warnings are %q", job.Warnings())
	}
}

func TestWhatPatternsRefuse(t *testing.T) {
	const plain = "channel: {taps: [1, 0.5]}\nnoise: {snr_db: 12}\n"
	for _, c := range []struct {
		text, key string
		settings  []string
	}{
		{plain, "detector.pattern_length", []string{"detector.pattern_length=3"}},
		{plain, "detector.predictor_length", []string{withPatterns, "detector.predictor_length=5"}},
		{plain, "detector.pattern_length", []string{withPatterns, "signal=pam4", "detector.pattern_length=7"}},
		{plain, "detector.metric", []string{withPatterns, "signal=qpsk"}},
		{plain, "detector.metric", []string{withPatterns, "channel.taps=[1, 0.5j]"}},
		{plain, "detector.metric", []string{withPatterns, "target.method=matched"}},
		{plain, "detector.metric", []string{withPatterns, "verilog.coefficients=loadable"}},
		{plain, "fixed_point.target_bits", []string{withPatterns, "fixed_point.target_bits=6"}},
		{plain, "target.length", []string{withPatterns, "detector.states=2", "target.length=13", "target.method=monic"}},
		{opticalSpec(t, 400, 0.06, 0), "detector.metric", []string{withPatterns, "noise.snr_db=20"}},
	} {
		if _, err := tryUpTo(t, pipeline.Quantized, c.text, c.settings...); err == nil || !strings.Contains(err.Error(), c.key) {
			t.Errorf("%v gives %v, want an error about %s", c.settings, err, c.key)
		}
	}
}
