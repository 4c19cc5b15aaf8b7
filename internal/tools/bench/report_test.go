package main

import (
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/quant"
)

func TestJudge(t *testing.T) {
	measured := func(path string, metric quant.Metric, rate float64, errors int) *result {
		return &result{path: path, metric: metric, rates: map[int]float64{65536: rate}, errors: errors, judged: 1e6}
	}
	rival := measured("gnuradio", "", 10, 4000)
	for name, c := range map[string]struct {
		ours  *result
		fault string
	}{
		"goal met":        {measured("avx512", quant.Euclidean, 250, 4200), ""},
		"higher goal":     {measured("avx512", quant.Correlation, 499, 4200), "below the goal of 50"},
		"slow C":          {measured("c", quant.Correlation, 39, 4000), "below the goal of 4"},
		"too many errors": {measured("avx2", quant.Euclidean, 900, 4500), "error rate"},
		"no decisions":    {&result{path: "c", rates: map[int]float64{65536: 900}}, "error rate"},
	} {
		faults := judge(trials[0], []*result{rival, c.ours})
		if (len(faults) == 0) != (c.fault == "") || len(faults) > 0 && !strings.Contains(faults[0].Error(), c.fault) {
			t.Errorf("%s: got %v, want %q", name, faults, c.fault)
		}
	}
}

func TestCountErrors(t *testing.T) {
	errors, judged := countErrors([]uint8{9, 9, 0, 1, 1}, []uint8{0, 1, 0, 1, 1}, 2)
	if errors != 1 || judged != 3 {
		t.Errorf("got %d errors in %d symbols, want 1 in 3", errors, judged)
	}
}

func TestJudgeAComparison(t *testing.T) {
	measured := func(path string, rate float64, errors int) []*result {
		return []*result{{path: path, rates: map[int]float64{65536: rate}, errors: errors, judged: 1e6}}
	}
	for _, c := range []struct {
		path   string
		rate   float64
		errors int
		fault  string
	}{
		{"avx2", 50, 900, ""}, {"c", 10, 900, ""}, {"avx512", 49, 900, "below the goal of 0.5"}, {"portable", 100, 1200, "error rate"},
	} {
		faults := comparisons[0].judge(measured(c.path, 100, 1000), measured(c.path, c.rate, c.errors))
		if (len(faults) == 0) != (c.fault == "") || len(faults) > 0 && !strings.Contains(faults[0].Error(), c.fault) {
			t.Errorf("%+v: got %v", c, faults)
		}
	}
}
