package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/quant"
)

func timed(path string, long, frames float64) *result {
	return &result{path: path, metric: quant.Euclidean, rates: map[int]float64{256: 100, 4096: 800, 65536: long, inFrames: frames}}
}

func TestJudgeShares(t *testing.T) {
	for want, results := range map[string][]*result{
		"[]":                      {timed("avx2", 1000, 500), timed("c-avx2", 700, 350), timed("portable", 50, 1), timed("c-portable", 9, 1)},
		"0.69 of the Go kernel's": {timed("avx512", 100, 100), timed("avx2", 1000, 500), timed("c-avx2", 690, 690)},
		"c-neon: frames at 0.49":  {timed("c-neon", 100, 49)},
	} {
		if got := judgeShares("row", results); len(got) > 1 || !strings.Contains(fmt.Sprint(got), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}

func TestSummaryIsMarkdown(t *testing.T) {
	var s summary
	rival := &result{path: "gnuradio", rates: map[int]float64{65536: 12.5}}
	s.addTrial(trials[0], []*result{rival, timed("avx2", 1250, 1000), timed("c-avx2", 999.6, 600), timed("c", 50, 40)})
	var text strings.Builder
	s.print(&text)
	for _, want := range []string{
		"| Design | Metric | GNU Radio | Go AVX2 | C AVX2 | C99 |\n|---|---|--:|--:|--:|--:|\n| bpsk-4 | euclidean | 12.5 | 1,250 (100×) | 1,000 (80%) | 50 (4.0×) |\n",
		"| Go AVX2 at 256 | Go AVX2 at 4,096 | Frames, Go AVX2 | Frames, C AVX2 |", "| 100 | 800 | 1,000 (80%) | 600 (60%) |",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("there is no %q in\n%s", want, &text)
		}
	}
}
