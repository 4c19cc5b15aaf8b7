package sizing_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func run(t *testing.T, goal pipeline.Stage, text string) *pipeline.Job {
	t.Helper()
	j, err := pipeline.New("link.yaml", []byte(text))
	if err == nil {
		err = j.Run(t.Context(), goal)
	}
	if err != nil {
		t.Fatal(err)
	}
	return j
}

const short = "channel: {taps: [1, 0.8, 0.5, 0.3]}, noise: {snr_db: 13}, equalizer: {length: 9}"

func TestTheChosenSizeIsTheCheapestWeighedAndIsStored(t *testing.T) {
	j := run(t, pipeline.Generated, "{"+short+", target: {max_loss_db: 0.6}, golden: {symbols: 200}, output: {formats: [coefficients]}}")
	chosen := j.Weighed[0]
	if *j.Design.TotalLossdB > 0.6 || chosen.Cost != j.Detector.Cost().Total() || chosen.States != j.Detector.States() || chosen.Metric != j.Detector.Metric {
		t.Errorf("%+v is chosen, but the detector loses %g dB and costs %d", chosen, *j.Design.TotalLossdB, j.Detector.Cost().Total())
	}
	for _, s := range j.Weighed[1:] {
		if (s.Cost == 0) != (s.TotalLossdB > 0.6) || s.Cost != 0 && s.Cost < chosen.Cost {
			t.Errorf("%+v was passed over", s)
		}
	}
	if !slices.ContainsFunc(j.Weighed, func(s manifest.Size) bool { return s.Feedback != chosen.Feedback }) {
		t.Errorf("only one kind of trellis is among %+v", j.Weighed)
	}
	stored := run(t, pipeline.Generated, string(j.Files[manifest.FileName]))
	if string(stored.Files[manifest.FileName]) != string(j.Files[manifest.FileName]) {
		t.Error("design.json does not return as it was")
	}
}

func TestGivenKeysAreKept(t *testing.T) {
	for _, c := range []struct {
		keys string
		kept func(d *quant.Detector) bool
	}{
		{"target: {max_loss_db: 0.6}, detector: {states: 2}", func(d *quant.Detector) bool { return d.States() == 2 && d.Classes != nil }},
		{"target: {max_loss_db: 0.6}, detector: {states: all, metric: euclidean}", func(d *quant.Detector) bool { return d.Classes == nil && d.Metric == quant.Euclidean }},
		{"target: {max_loss_db: 0.6, length: 20}", func(d *quant.Detector) bool { return len(d.Target) == 20 && d.States() == 2 }},
		{"target: {max_loss_db: 2}, detector: {metric: correlation}", func(d *quant.Detector) bool { return d.Metric == quant.Correlation }},
	} {
		if j := run(t, pipeline.Quantized, "{"+short+", "+c.keys+"}"); !c.kept(j.Detector) || *j.Design.TotalLossdB > j.Spec.Target.MaxLossdB {
			t.Errorf("%s gives %+v", c.keys, j.Weighed[0])
		}
	}
}

func TestALossOutOfReachSaysHowNearItComes(t *testing.T) {
	j := run(t, pipeline.Designed, "{"+short+", target: {max_loss_db: 0.1}, detector: {states: 1}}")
	want := fmt.Sprintf("the one that was chosen %.2f dB", *j.Design.TotalLossdB)
	if warnings := strings.Join(j.Warnings(), " "); !strings.Contains(warnings, "target.max_loss_db") || !strings.Contains(warnings, want) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestAMissedLossNamesOnlyKeysThatWereGiven(t *testing.T) {
	for given, want := range map[string]string{
		"taps: pr2}": "raise equalizer.length, or let target.taps be chosen.",
		"length: 2}, detector: {metric: correlation}": "or let target.length be chosen.",
		"length: 2}, detector: {states: 1}":           "or let target.length or detector.states be chosen.",
	} {
		j := run(t, pipeline.Designed, "{"+short+", target: {max_loss_db: 0.01, "+given+"}")
		if warnings := strings.Join(j.Warnings(), " "); !strings.Contains(warnings, want) {
			t.Errorf("%s: the warnings are %q", given, warnings)
		}
	}
}

func TestALookAheadGetsNoMoreStatesThanItCanHave(t *testing.T) {
	j := run(t, pipeline.Designed, `{channel: {taps: [1, 0, 0, 0, 0, 0.8]}, noise: {snr_db: 13}, equalizer: {length: 9},
		target: {max_loss_db: 0.3, method: monic}, verilog: {symbols_per_clock: 4}}`)
	warnings := strings.Join(j.Warnings(), " ")
	if j.Weighed[0].States > 16 || !strings.Contains(warnings, "or set detector.block_length") || strings.Contains(warnings, "detector.states") {
		t.Errorf("the sizes are %+v, and the warnings %q", j.Weighed, warnings)
	}
}

// No size at all, of those near the chosen one, is cheaper and within the loss.
func TestNoNeighbourIsCheaper(t *testing.T) {
	testenv.Long(t)
	const link = "channel: {model: proakis-c}, noise: {snr_db: 18}"
	cost := run(t, pipeline.Quantized, "{"+link+", target: {max_loss_db: 1}}").Detector.Cost().Total()
	for length := 2; length <= 6; length++ {
		for _, detector := range []string{"states: 2", "states: 4", "states: 8", "metric: euclidean", "metric: correlation"} {
			j := run(t, pipeline.Quantized, fmt.Sprintf("{%s, target: {length: %d}, detector: {%s}}", link, length, detector))
			if *j.Design.TotalLossdB <= 1 && j.Detector.Cost().Total() < cost {
				t.Errorf("length %d with %s costs %d, and the choice %d", length, detector, j.Detector.Cost().Total(), cost)
			}
		}
	}
}

func TestFixedPointWithFeedbackKeepsItsGain(t *testing.T) {
	cases := []struct {
		spec            string
		symbols, atMost int64
	}{
		{"{channel: {model: exponential}, noise: {snr_db: 19.5}, signal: pam4, detector: {states: 2}}", 2e6, 750},
		{"{channel: {model: proakis-c}, noise: {snr_db: 18}, detector: {states: 4}}", 4e6, 300},
		{"{channel: {model: lorentzian, density: 2.5}, noise: {snr_db: 13}, detector: {states: 4}}", 4e6, 150},
	}
	repeats := int64(10)
	if !testenv.Thorough() {
		cases, repeats = cases[:1], 2
	}
	for _, c := range cases {
		j := run(t, pipeline.Quantized, c.spec)
		results, err := ber.Simulate(t.Context(), j.Channel, []*ber.Receiver{ber.Fixed(j.Detector)}, ber.Options{Symbols: repeats * c.symbols, Seed: 3})
		if err != nil {
			t.Fatal(err)
		}
		got, predicted := results[0], j.Budget.PredictedSER
		t.Logf("%s: %d errors in %d symbols, %.0f predicted", c.spec, got.Errors/repeats, c.symbols, predicted*float64(c.symbols))
		if got.Errors > repeats*c.atMost || j.Budget.Total > j.Budget.Limit || predicted > 1.25*got.High || predicted < got.Low/1.25 {
			t.Errorf("at most %d may be wrong, within a budget of which %g dB is spent", c.atMost, j.Budget.Total)
		}
	}
}

func TestWhatFeedbackCannotDoIsRefusedByName(t *testing.T) {
	for keys, want := range map[string]string{
		"detector: {states: 4, metric: correlation}":       "detector.states",
		"detector: {states: 4}, target: {method: matched}": "detector.states",
		"detector: {states: 0}":                            "detector.states",
		"detector: {states: 2048}, signal: pam4":           "give at most 1024",
		"detector: {states: 8, depth: 2}":                  "detector.depth",
		"target: {max_loss_db: 0}":                         "target.max_loss_db",
	} {
		j, err := pipeline.New("link.yaml", []byte("{"+short+", "+keys+"}"))
		if err == nil {
			err = j.Run(t.Context(), pipeline.Quantized)
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "link.yaml:1:") {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

func TestThePatternMetricIsWeighedUnderJitter(t *testing.T) {
	testenv.Long(t)
	const link = "channel: {model: perpendicular, density: 2}, noise: {sigma: 0.03, jitter: 0.13}, golden: {symbols: 200}, output: {formats: [coefficients]}"
	for _, detector := range []string{"{}", "{metric: pattern}", "{metric: pattern, states: 4}"} {
		j := run(t, pipeline.Generated, "{"+link+", target: {max_loss_db: 0.01}, detector: "+detector+"}")
		t.Logf("%s: %+v", detector, j.Weighed)
		trained := slices.IndexFunc(j.Weighed, func(s manifest.Size) bool { return s.Metric == quant.Pattern && s.TotalLossdB < -1 })
		if trained < 0 || trained > 0 && j.Spec.Given("detector.metric") {
			t.Error("the pattern metric does not have its place")
		}
		if loss := *j.Design.TotalLossdB; loss > 0.01 || math.Abs(loss-float64(j.Weighed[0].TotalLossdB)) > 1e-3 {
			t.Errorf("the metric is %s, and loses %g dB", j.Detector.Metric, loss)
		}
		run(t, pipeline.Generated, string(j.Files[manifest.FileName]))
	}
}
