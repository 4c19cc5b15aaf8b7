// Package coefficients prints a detector's equalizer and target for other
// people's tools: .coe for AMD's FIR Compiler, .mif for Quartus, .hex for
// $readmemh, .csv, and a C header with arrays for CMSIS-DSP.
//
// Tap 0 comes first, and a complex tap is its real part followed by its
// imaginary part. Only the CMSIS-DSP arrays are reversed.
package coefficients

import (
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/quant"
	"github.com/cse-gen/cse-gen/templates"
)

// Generate returns coefficients/equalizer.* and coefficients/target.* in each
// format, and coefficients/<name>_coefficients.h. For the correlation metric
// they hold the filter p and the autocorrelation q. The pattern metric adds
// pattern_filters.*, pattern_means.*, pattern_offsets.* and patterns.csv.
func Generate(name string, d *quant.Detector) (gen.Files, error) {
	if err := gen.CheckName(name); err != nil {
		return nil, err
	}
	equalizer, target := equalizerTable(name, d), targetTable(name, d)
	files := gen.Files{}
	var err error
	for _, t := range []table{equalizer, target} {
		for _, format := range []string{"coe", "mif", "hex", "csv"} {
			files["coefficients/"+t.Role+"."+format], err = templates.Render("coefficients/table."+format+".tmpl", t)
			if err != nil {
				return nil, err
			}
		}
	}
	patterns := patternTables(name, d)
	for _, t := range patterns {
		for _, format := range []string{"coe", "mif", "hex"} {
			if files["coefficients/"+t.Role+"."+format], err = templates.Render("coefficients/table."+format+".tmpl", t); err != nil {
				return nil, err
			}
		}
	}
	if patterns != nil {
		files["coefficients/patterns.csv"] = patternRows(d)
	}
	h := newHeader(name, d, equalizer, target)
	h.Patterns, h.Tables = d.Patterns, patterns
	files["coefficients/"+name+"_coefficients.h"], err = templates.Render("coefficients/header.h.tmpl", h)
	if err != nil {
		return nil, err
	}
	return files, nil
}
