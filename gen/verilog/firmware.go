package verilog

import (
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// imageBuilder fills the template of the firmware's function that turns
// quant.Coefficients into a register image.
type imageBuilder struct {
	Detector    *quant.Detector
	Limits      quant.LoadLimits
	Correlation bool
	// TapWords and TargetWords are the lengths of those arrays.
	TapWords, TargetWords int
	// Runs holds the registers of each kind, by the kind's name.
	Runs map[string]registerRun
	// Levels[k][digit] is the level of age k on a branch whose number has that digit k.
	Levels [][]quant.Int
}

// registerRun is Count registers of so many Words each. First names the first word.
type registerRun struct {
	First        string
	Count, Words int
}

// newImageBuilder returns nil unless the registers are sure to hold the table of any load.
func newImageBuilder(core *datapath.Core) *imageBuilder {
	d := core.Detector
	if !d.Loadable {
		return nil
	}
	b := &imageBuilder{
		Detector: d, Limits: d.LoadLimits(), Correlation: d.Metric == quant.Correlation,
		TapWords: len(d.Taps) * d.Axes(), TargetWords: len(d.Target) * d.Axes(), Runs: map[string]registerRun{}, Levels: [][]quant.Int{d.Levels},
	}
	for _, w := range core.Bank.Words[datapath.FirstCoefficientWord:] {
		kind := core.Registers[w.Register].Kind.String()
		run := b.Runs[kind]
		if run.First == "" {
			run.First = strings.ToUpper(w.Name)
		}
		if run.Words = max(run.Words, w.Low/datapath.BusBits+1); w.Low == 0 {
			run.Count++
		}
		b.Runs[kind] = run
	}
	if d.Weights != nil {
		for _, classes := range core.Trellis.Classes {
			levels := make([]quant.Int, len(classes))
			for symbol, class := range classes {
				levels[class] = d.Levels[symbol]
			}
			b.Levels = append(b.Levels, levels)
		}
	}
	return b
}
