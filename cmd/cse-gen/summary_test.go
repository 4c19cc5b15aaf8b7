package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/quant"
)

func TestTheSummaryShowsThreeSizesWithTheNearestMiss(t *testing.T) {
	for _, c := range []struct {
		// costs are in the order of design.json. Later misses are the nearer ones.
		costs, shown []int
		end          string
	}{
		{[]int{10}, []int{0}, "chosen"},
		{[]int{10, 0, 0}, []int{0, 2, 1}, "loses too much"},
		{[]int{10, 20, 30, 40}, []int{0, 1, 2}, "cost 30; 1 more in design.json"},
		{[]int{10, 20, 30, 40, 50, 0, 0, 0}, []int{0, 1, 7}, "loses too much; 5 more in design.json"},
	} {
		var sizes []manifest.Size
		for i, cost := range c.costs {
			sizes = append(sizes, manifest.Size{TargetLength: 10 + i, States: 1024, Metric: quant.Correlation, TotalLossdB: manifest.Decibels(9 - i), Cost: cost})
		}
		lines := weighedSizes(sizes)
		if !slices.EqualFunc(lines, c.shown, func(line string, i int) bool {
			return strings.HasPrefix(line, fmt.Sprintf("length %d,", 10+i)) && labelWidth+len(line) <= sheetWidth
		}) || !strings.HasSuffix(lines[len(lines)-1], c.end) {
			t.Errorf("the costs %v give\n%s", c.costs, strings.Join(lines, "\n"))
		}
	}
}

func TestALongTargetTakesOneLine(t *testing.T) {
	d := &design.Design{Method: design.MinBER, Target: slices.Repeat([]complex128{-0.0123}, 64), Equalizer: make([]complex128, 128), Delay: 100}
	if text := describeDesign(d); labelWidth+len(text) > sheetWidth || !strings.Contains(text, "and 62 more") {
		t.Errorf("got %q", text)
	}
}
