// Package provenance compares an output folder that another release wrote with
// what this one generates: its integers, its outputs, and whatever else is more
// than text.
package provenance

import (
	"context"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

// Report says how another release's folder stands to this release's output.
type Report struct {
	// Generator is the tool and version that the folder names.
	Generator    string `json:"generator"`
	SameIntegers bool   `json:"same_integers"`
	// SameOutputs is set if this release's detector gives the stored outputs
	// for the stored inputs.
	SameOutputs bool `json:"same_outputs"`
	// OnlyText is set if there is no finding and no edited file.
	OnlyText bool `json:"only_text_differs"`
	// Edited lists the files that were changed or removed after they were written.
	Edited []string `json:"edited,omitempty"`
	// Findings name the differences that are more than text.
	Findings []string `json:"findings,omitempty"`
}

// Folder is what checking an output folder found.
type Folder struct {
	Stored      gen.Files
	Differences []outdir.Difference
	// Verdicts are those of the stored code on the stored vectors.
	Verdicts []pipeline.Verdict
}

// Compare returns nil unless another release wrote the folder. The job has
// generated its files.
func Compare(ctx context.Context, job *pipeline.Job, folder Folder) (*Report, error) {
	text := folder.Stored[manifest.FileName]
	if manifest.Listing(text) == nil {
		return nil, nil
	}
	generator, seal := manifest.Origin(text)
	today, _ := manifest.Origin(job.Files[manifest.FileName])
	if generator == today && seal == manifest.Broken {
		return nil, nil
	}
	again, err := regenerate(ctx, text)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// Builds from source all have one version, so what they write must tell them apart.
	if generator == today && seal == manifest.Intact && err == nil &&
		maps.Equal(manifest.Listing(text), manifest.Listing(again.Files[manifest.FileName])) {
		return nil, nil
	}

	r := &Report{Generator: generator, Edited: outdir.Edited(folder.Stored)}
	if seal == manifest.Broken {
		r.Edited = append(r.Edited, manifest.FileName)
	}
	if err != nil {
		r.find("its integers cannot be read: %v", err)
	} else {
		r.compareManifests(again.Files[manifest.FileName], job.Files[manifest.FileName])
	}
	r.compareOutputs(job, folder.Stored)
	if r.SameIntegers && r.SameOutputs {
		r.compareFiles(job.Files, folder)
	}
	for _, v := range folder.Verdicts {
		if v.Status == pipeline.Failed {
			r.find("the %s back end is not verified", v.Backend)
		}
	}
	r.OnlyText = len(r.Findings)+len(r.Edited) == 0
	return r, nil
}

// regenerate puts a stored design into this release's terms.
func regenerate(ctx context.Context, text []byte) (*pipeline.Job, error) {
	job, err := pipeline.New(manifest.FileName, text)
	if err != nil {
		return nil, err
	}
	return job, job.Run(ctx, pipeline.Generated)
}

func (r *Report) find(format string, args ...any) {
	r.Findings = append(r.Findings, fmt.Sprintf(format, args...))
}

// isScale is true of the real numbers that say what the integers stand for.
func isScale(key string) bool {
	return key == "fixed.input_step" || strings.HasPrefix(key, "fixed.") && strings.HasSuffix(key, "_scale")
}

func isInteger(key string) bool {
	measured := strings.HasPrefix(key, "fixed.budget.") || strings.HasPrefix(key, "fixed.held_out.")
	return strings.HasPrefix(key, "fixed.") && !measured && !isScale(key)
}

func isSpec(key string) bool { return strings.HasPrefix(key, "spec.") }

// compareManifests counts predictions, notes and warnings as text.
func (r *Report) compareManifests(stored, today []byte) {
	integers := manifest.DriftIn(stored, today, isInteger)
	if r.SameIntegers = integers == ""; !r.SameIntegers {
		r.find("%s", integers)
	} else if scales := manifest.DriftIn(stored, today, isScale); scales != "" {
		r.find("%s", scales)
	}
	if spec := manifest.DriftIn(stored, today, isSpec); spec != "" {
		r.find("the spec has changed: %s", spec)
	}
}

// compareFiles finds the first file that differs in more than its text.
func (r *Report) compareFiles(today gen.Files, folder Folder) {
	for _, d := range folder.Differences {
		if finding := beyondText(d, folder.Stored, today); finding != "" && !slices.Contains(r.Edited, d.Path) {
			r.find("%s %s", d.Path, finding)
			return
		}
	}
}

// beyondText lets a release add files to a format, and divide the Go package anew.
func beyondText(d outdir.Difference, stored, today gen.Files) string {
	ext := path.Ext(d.Path)
	switch {
	case d.Foreign:
		return "is not among the files that design.json lists"
	case d.Kind == outdir.LeftOver && (ext == ".go" || ext == ".s") && today["detector.go"] != nil:
		return ""
	case d.Kind == outdir.LeftOver:
		return "is no longer generated"
	case d.Kind == outdir.Missing && !hasFormatOf(stored, d.Path):
		return "is of a format that the folder does not have"
	case d.Kind == outdir.Changed && ext == ".hex" && !sameWords(stored[d.Path], today[d.Path]):
		return "has other words"
	case d.Kind == outdir.Changed && strings.HasSuffix(d.Path, "_tb.v"):
		return otherTiming(stored[d.Path], today[d.Path])
	}
	return ""
}

func hasFormatOf(files gen.Files, name string) bool {
	format := func(name string) string {
		if top, _, nested := strings.Cut(name, "/"); nested {
			return top
		}
		return strings.NewReplacer(".s", ".go", ".core", "verilog").Replace(path.Ext(name))
	}
	for other := range files {
		if format(other) == format(name) {
			return true
		}
	}
	return false
}

// benchFigures are what the logic around a core depends on, as its test bench states them.
var benchFigures = []struct {
	meaning string
	pattern *regexp.Regexp
}{
	{"symbols a clock", regexp.MustCompile(`localparam LANES = (\d+)`)},
	{"clocks of latency", regexp.MustCompile(`localparam LATENCY = (\d+)`)},
	{"registers", regexp.MustCompile(`localparam REGISTERS = (\d+)`)},
}

func otherTiming(stored, today []byte) string {
	for _, figure := range benchFigures {
		value := func(bench []byte) string {
			if m := figure.pattern.FindSubmatch(bench); m != nil {
				return string(m[1])
			}
			return "no"
		}
		if was, is := value(stored), value(today); was != is {
			return fmt.Sprintf("is for a core with %s %s, and the new core has %s", was, figure.meaning, is)
		}
	}
	return ""
}
