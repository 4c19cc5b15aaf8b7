package main

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/trellis"
	"github.com/cse-gen/cse-gen/quant"
)

// weighedSizes returns a line for each size that was weighed for target.max_loss_db.
func weighedSizes(sizes []manifest.Size) []string {
	var lines []string
	for i, s := range sizes {
		verdict := fmt.Sprintf("cost %d", s.Cost)
		if s.Cost == 0 {
			verdict = "loses too much"
		} else if i == 0 {
			verdict += ", chosen"
		}
		lines = append(lines, fmt.Sprintf("%-40s%6s dB  %s", s.Settings(), numfmt.Decimals(float64(s.TotalLossdB), 2), verdict))
	}
	return lines
}

// describeStates gives the states, and the classes at each age where those say more.
func describeStates(d *quant.Detector) string {
	text := plural(d.States(), "state", "states")
	if d.Classes == nil || d.Patterns != nil && d.Trellis().KnownAges() >= d.Memory {
		return text
	}
	if text += " with feedback"; d.Symbols() > 2 && len(d.Classes) > 0 {
		text += " (classes " + strings.Trim(strings.ReplaceAll(fmt.Sprint(trellis.Counts(d.Classes)), " ", "x"), "[]") + ")"
	}
	return text
}
