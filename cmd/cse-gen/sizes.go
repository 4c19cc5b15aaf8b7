package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

// weighedSizes returns a line for the size that target.max_loss_db chose, and one
// each for two rivals: those that are next in cost, or the nearest misses. The last
// is a miss if there is one.
func weighedSizes(sizes []manifest.Size) []string {
	const most = 3
	met := slices.DeleteFunc(slices.Clone(sizes), func(s manifest.Size) bool { return s.Cost == 0 })
	missed := slices.SortedStableFunc(slices.Values(sizes[len(met):]), func(a, b manifest.Size) int { return cmp.Compare(a.TotalLossdB, b.TotalLossdB) })
	shown := slices.Concat(met[:min(len(met), most-min(len(missed), 1))], missed)
	var lines []string
	for i, s := range shown[:min(len(shown), most)] {
		verdict := fmt.Sprintf("cost %d", s.Cost)
		if s.Cost == 0 {
			verdict = "loses too much"
		} else if i == 0 {
			verdict += ", chosen"
		}
		if i == most-1 && len(sizes) > most {
			verdict += fmt.Sprintf("; %d more in design.json", len(sizes)-most)
		}
		lines = append(lines, fmt.Sprintf("%-39s%6s dB  %s", s.Settings(), numfmt.Decimals(float64(s.TotalLossdB), 2), verdict))
	}
	return lines
}

// describeStates gives the states, and the classes at each age where those say more.
func describeStates(d *quant.Detector) string {
	text := numfmt.Count(d.States(), "state")
	if d.Classes == nil || d.Patterns != nil && d.Trellis().KnownAges() >= d.Memory {
		return text
	}
	if text += " with feedback"; d.Symbols() > 2 && len(d.Classes) > 0 {
		text += " (classes " + strings.Trim(strings.ReplaceAll(fmt.Sprint(trellis.Counts(d.Classes)), " ", "x"), "[]") + ")"
	}
	return text
}
