package advice_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// jobAt runs a spec up to a stage, with settings as a warning words them.
func jobAt(t *testing.T, goal pipeline.Stage, text string, settings ...string) *pipeline.Job {
	t.Helper()
	var overrides []spec.Override
	for _, s := range settings {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: strings.Replace(s, ": ", "=", 1)})
	}
	j, err := pipeline.New("link.yaml", []byte(text), overrides...)
	if err == nil {
		err = j.Run(t.Context(), goal)
	}
	if err != nil {
		t.Fatal(err)
	}
	return j
}

// warningWith returns the first warning that has the words, or "".
func warningWith(j *pipeline.Job, words string) string {
	for _, warning := range j.Warnings() {
		if strings.Contains(warning, words) {
			return warning
		}
	}
	return ""
}

var (
	settingText = regexp.MustCompile(`[a-z_]+\.[a-z_]+: [-\w.]+`)
	promiseText = regexp.MustCompile(`With (.*?) the detector's rate is (?:a loose )?(below )?([-+.e\d]*\d)`)
)

// follow takes each piece of advice about random data as a user would, checks
// the promised rate, and returns the settings and the job of the last.
func follow(t *testing.T, j *pipeline.Job, text string) (settings []string, mended *pipeline.Job) {
	t.Helper()
	promises := promiseText.FindAllStringSubmatch(strings.Join(j.Warnings(), " "), -1)
	if len(promises) == 0 {
		t.Fatalf("no remedy is named in %q", j.Warnings())
	}
	for _, promise := range promises {
		settings = settingText.FindAllString(promise[1], -1)
		mended = jobAt(t, pipeline.Quantized, text, settings...)
		promised, _ := strconv.ParseFloat(promise[3], 64)
		if got := mended.Budget.PredictedSER; got > 1.06*promised || promise[2] == "" && got < 0.94*promised {
			t.Errorf("%q gives %.2e", promise[0], got)
		}
	}
	return settings, mended
}

func names(settings []string, key string) bool {
	return slices.ContainsFunc(settings, func(s string) bool { return strings.HasPrefix(s, key+": ") })
}

func TestGoodDesignsDrawNoWarning(t *testing.T) {
	paper, err := os.ReadFile("../../../examples/paper.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		string(paper),
		"{channel: {taps: [1, 0.61, 0.37, 0.22]}, noise: {snr_db: 12}}",
		"{channel: {taps: [1, 0.5]}, noise: {snr_db: 2}, target: {length: 2}}",
		"{channel: {taps: [1]}, noise: {snr_db: 17}, signal: 16qam, target: {length: 1}}",
	} {
		if warnings := jobAt(t, pipeline.Advised, text).Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %q", text, warnings)
		}
	}
}

var lateEcho = fmt.Sprintf("{channel: {taps: [1, 0.3, %s0.3]}, noise: {snr_db: 30}, signal: pam4}", strings.Repeat("0, ", 22))

func TestALateEchoAsksForALongerEqualizer(t *testing.T) {
	j := jobAt(t, pipeline.Advised, lateEcho)
	settings, mended := follow(t, j, lateEcho)
	if len(settings) != 1 || !names(settings, "equalizer.length") {
		t.Errorf("the remedy is %q", settings)
	}
	if before, after := simulate(t, j), simulate(t, mended); before.SER < 0.1 || after.Errors > 0 {
		t.Errorf("the error rate goes from %g to %g", before.SER, after.SER)
	}
}

// The model of clipping overstates these rates, the first by a factor of 1e7 and the
// second by 50, and no short simulation can count them.
func TestARateThatClippingSetsIsLooseAndNamesTheFullScale(t *testing.T) {
	const text = "{channel: {model: exponential, decay: 0.5, length: 9}, noise: {snr_db: 20}, fixed_point: {input_full_scale: 1.7}}"
	j := jobAt(t, pipeline.Advised, text)
	if settings, _ := follow(t, j, text); !slices.Equal(settings, []string{"fixed_point.input_full_scale: auto"}) || warningWith(j, "against a loose") == "" {
		t.Errorf("the warnings are %q", j.Warnings())
	}
	for scale, want := range map[string]bool{"1.9": true, "auto": false} {
		if b := jobAt(t, pipeline.Quantized, text, "fixed_point.input_full_scale: "+scale).Budget; b.Loose != want {
			t.Errorf("a full scale of %s gives %+v", scale, b)
		}
	}
}

func TestEachKindOfShortfallNamesItsKey(t *testing.T) {
	for _, c := range []struct {
		name, key, text string
		long            bool
	}{
		{"two samples a symbol", "equalizer.length", "{channel: {taps: [0.6, 1, 0.6, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0.65, 0.4], oversampling: 2}, noise: {snr_db: 11}, target: {length: 1}}", true},
		{"short target", "target.length", "{channel: {taps: [1, 0.9]}, noise: {snr_db: 7}, target: {length: 1}}", false},
		{"early delay", "equalizer.delay", "{channel: {taps: [0.2, 0.4, 1, 0.3]}, noise: {snr_db: 12}, target: {length: 2}, equalizer: {delay: 0}}", true},
		{"fixed target", "target.method", "{channel: {taps: [1, 0.8, 0.3]}, noise: {snr_db: 12}, target: {taps: [1, -0.5]}}", true},
		{"coarse ADC", "fixed_point.input_bits", "{channel: {taps: [1, 0.5]}, noise: {snr_db: 20}, signal: pam4, target: {length: 2}, fixed_point: {input_bits: 3}}", true},
		{"cut matched filter", "equalizer.length", "{channel: {taps: [1, 0.7, 0.7, 0.5]}, noise: {snr_db: 12}, target: {method: matched}, equalizer: {length: 2}}", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.long {
				testenv.Long(t)
			}
			j := jobAt(t, pipeline.Advised, c.text)
			t.Log(j.Warnings())
			_, mended := follow(t, j, c.text)
			if warningWith(j, c.key+": ") == "" {
				t.Errorf("%s is not named in %q", c.key, j.Warnings())
			}
			if before, after := simulate(t, j), simulate(t, mended); after.High > 0.75*before.Low {
				t.Errorf("the error rate goes from %g to %g", before.SER, after.SER)
			}
		})
	}
}

func TestADetectorThatLosesToDecisionFeedbackIsMended(t *testing.T) {
	const text = "{channel: {taps: [1, 0.095, -0.736, 0.354, 0.113, -0.399, 0.293, 0.061]}, noise: {snr_db: 24.9}, signal: pam4}"
	j := jobAt(t, pipeline.Advised, text)
	if warningWith(j, "A decision-feedback equalizer") == "" || warningWith(j, "catches up") != "" {
		t.Fatalf("the warnings are %q", j.Warnings())
	}
	if warningWith(j, "With target.length: ") == "" {
		t.Errorf("no longer target is named in %q", j.Warnings())
	}
	if !testenv.Thorough() {
		return
	}
	_, mended := follow(t, j, text)
	before, feedback, after := simulate(t, j), textbookSER(t, j.Channel, j.Spec.Signal, 300_000), simulate(t, mended)
	if before.Errors < 10 || feedback > 0 || after.Errors > 0 {
		t.Errorf("the error rate is %g, %g with a DFE, and %g when mended", before.SER, feedback, after.SER)
	}
}

// On this channel wrong decisions multiply a DFE's errors several times.
func TestTheFeedbackRateCountsErrorPropagation(t *testing.T) {
	testenv.Long(t)
	j := jobAt(t, pipeline.Advised, "{channel: {taps: [1, 0.9, 0.8, 0.7, 0.5]}, noise: {snr_db: 15}, target: {length: 1}}")
	quoted := regexp.MustCompile(`its symbol error rate is ([-.e\d]+),`).FindStringSubmatch(warningWith(j, "decision-feedback"))
	if quoted == nil {
		t.Fatalf("the warnings are %q", j.Warnings())
	}
	got, _ := strconv.ParseFloat(quoted[1], 64)
	if want := textbookSER(t, j.Channel, j.Spec.Signal, 1_000_000); got > 1.4*want || got < want/1.4 {
		t.Errorf("the DFE's rate is given as %g, and measured as %g", got, want)
	}
}

func TestAdviceReachesTheFolderAndReturnsFromIt(t *testing.T) {
	j := jobAt(t, pipeline.Quantized, "{channel: {taps: [0.5, 1]}, noise: {snr_db: 12}, target: {length: 2}, equalizer: {length: 1, delay: 1}, golden: {symbols: 200}, output: {formats: [report]}}")
	if early := warningWith(j, "With equalizer."); early != "" {
		t.Errorf("a job that stops at its word lengths, as in a sweep, has paid for %q", early)
	}
	if err := j.Run(t.Context(), pipeline.Generated); err != nil {
		t.Fatal(err)
	}
	stored := jobAt(t, pipeline.Generated, string(j.Files[manifest.FileName]))
	if !slices.Equal(stored.Budget.Warnings, j.Budget.Warnings) || warningWith(stored, "With equalizer.") == "" {
		t.Errorf("the warnings %q return as %q", j.Budget.Warnings, stored.Budget.Warnings)
	}
	if !strings.Contains(string(j.Files["report.html"]), "With equalizer.") {
		t.Error("the report lacks the advice")
	}
}

func TestAHardChannelIsPointedToFeedback(t *testing.T) {
	for _, detector := range []string{"target: {length: 3}", "detector: {states: 1}"} {
		text := "{channel: {model: proakis-c}, noise: {snr_db: 18}, " + detector + "}"
		j := jobAt(t, pipeline.Advised, text)
		if _, mended := follow(t, j, text); mended.Budget.PredictedSER > j.Budget.PredictedSER/10 {
			t.Errorf("%q gains too little", j.Warnings())
		}
		if warningWith(j, "With detector.states: 4") == "" || warningWith(j, "target.max_loss_db") == "" {
			t.Errorf("the warnings are %q", j.Warnings())
		}
	}
}

func TestAdviceNamesWhatTheCoreNeedsForIt(t *testing.T) {
	const jitter = "{channel: {model: perpendicular, density: 2}, noise: {sigma: 0.03, jitter: 0.13}, equalizer: {length: 9}, target: {method: monic}}"
	const echo = "{channel: {taps: [1, 0, 0, 0, 0, 0.95]}, noise: {snr_db: 13}, equalizer: {length: 9}, target: {method: monic}}"
	for text, want := range map[string]string{
		jitter: "That metric needs detector.block_length and fixed coefficients.",
		echo:   "states, for which the core needs detector.block_length)",
	} {
		j := jobAt(t, pipeline.Advised, text, "verilog.symbols_per_clock: 4", "verilog.coefficients: loadable")
		if warningWith(j, want) == "" {
			t.Errorf("%q lacks %q", j.Warnings(), want)
		}
	}
}

// Under jitter the pattern metric's loss is small, although more states gain much.
func TestATrainedDFEIsPointedToMoreStates(t *testing.T) {
	text := "{channel: {model: perpendicular, density: 2}, noise: {sigma: 0.03, jitter: 0.13}, detector: {metric: pattern, states: 1}}"
	if j := jobAt(t, pipeline.Advised, text); warningWith(j, "With detector.states: ") == "" {
		t.Errorf("the warnings are %q", j.Warnings())
	}
}
