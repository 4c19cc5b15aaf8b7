package provenance

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

const linkSpec = `
channel: {taps: [1, 0.6, 0.3]}
noise: {snr_db: 12}
target: {length: 2, method: monic}
equalizer: {length: 7}
detector: {soft_bits: 4}
golden: {symbols: 200}
output: {formats: [c, verilog]}
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func generate(t *testing.T, input []byte, assignments ...string) *pipeline.Job {
	t.Helper()
	var overrides []spec.Override
	for _, assignment := range assignments {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: assignment})
	}
	job, err := pipeline.New("link.yaml", input, overrides...)
	must(t, err)
	must(t, job.Run(t.Context(), pipeline.Generated))
	return job
}

func compare(t *testing.T, job *pipeline.Job, dir string, verdicts ...pipeline.Verdict) *Report {
	t.Helper()
	differences, stored, err := outdir.Compare(dir, job.Files)
	must(t, err)
	r, err := Compare(t.Context(), job, Folder{stored, differences, verdicts})
	must(t, err)
	return r
}

// earlier returns a job's files as a release with other comments and no sent.hex would write them.
func earlier(t *testing.T, job *pipeline.Job) gen.Files {
	t.Helper()
	files := gen.Files{}
	for name, text := range job.Files {
		if name != manifest.FileName && !strings.HasSuffix(name, "/sent.hex") {
			files[name] = bytes.Replace(text, []byte("DO NOT EDIT."), []byte("DO NOT EDIT. An earlier comment."), 1)
		}
	}
	text, err := job.Encode(files)
	must(t, err)
	files[manifest.FileName] = text
	return files
}

func edited(t *testing.T, files gen.Files, name, pattern, replacement string) gen.Files {
	t.Helper()
	files = maps.Clone(files)
	before := files[name]
	if files[name] = regexp.MustCompile(pattern).ReplaceAll(before, []byte(replacement)); bytes.Equal(files[name], before) {
		t.Fatalf("%s has no %s", name, pattern)
	}
	return files
}

func TestOnlyTextDiffersOnlyIfNothingElseDoes(t *testing.T) {
	job := generate(t, []byte(linkSpec))
	sealed := earlier(t, job)
	unsealed := edited(t, sealed, manifest.FileName, `,\s*"checksum": "\w+"`, "")
	crlf, stray := gen.Files{}, maps.Clone(sealed)
	for name, text := range sealed {
		crlf[name] = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	stray["c/copy.c"] = sealed["c/link.c"]
	with := func(assignment string) gen.Files { return earlier(t, generate(t, []byte(linkSpec), assignment)) }
	inManifest := func(files gen.Files, pattern, replacement string) gen.Files {
		return edited(t, files, manifest.FileName, pattern, replacement)
	}
	for _, c := range []struct {
		name  string
		files gen.Files
		// fromFolder checks against the folder's own design.json.
		fromFolder, integers, outputs bool
		// want is part of a finding or an edited file, and empty if only the text differs.
		want string
	}{
		{"sealed", sealed, false, true, true, ""},
		{"unsealed", unsealed, false, true, true, ""},
		{"own manifest", unsealed, true, true, true, ""},
		{"CRLF", crlf, false, true, true, ""},
		{"edited comment", edited(t, sealed, "c/link.c", "earlier", "edited"), false, true, true, "c/link.c"},
		{"edited vector", edited(t, sealed, "golden/ties/decisions.hex", `(?m)^00$`, "01"), false, true, false, "golden/ties/decisions.hex"},
		{"stray", stray, false, true, true, "c/copy.c"},
		{"other integers", with("fixed_point.coefficient_bits=5"), false, false, false, "fixed.taps"},
		{"other inputs", with("golden.seed=5"), false, true, true, "has other words"},
		{"other core", with("verilog.symbols_per_clock=2"), false, true, true, "spec.verilog.symbols_per_clock"},
		{"edited prediction", inManifest(inManifest(sealed, `"cse-gen [^"]*"`, `"cse-gen v0"`), `"mse": 0\.`, `"mse": 1.`), true, true, true, "design.json"},
		{"edited bias", inManifest(unsealed, `"bias": 0`, `"bias": 70`), true, true, false, "may have been edited"},
		{"edited width", inManifest(unsealed, `"metric_bits": `, `"metric_bits": 1`), false, false, true, "cannot be read"},
		{"edited scale", inManifest(unsealed, `"tap_scale": `, `"tap_scale": 1`), false, true, true, "fixed.tap_scale"},
		{"edited lanes", inManifest(unsealed, `"symbols_per_clock": 1`, `"symbols_per_clock": 2`), true, true, true, "1 symbols a clock"},
		{"edited formats", inManifest(unsealed, `"verilog"\s*\]|"verilog",`, `"go", $0`), true, true, true, "of a format"},
	} {
		t.Run(c.name, func(t *testing.T) {
			today := job
			if c.fromFolder {
				today = generate(t, c.files[manifest.FileName])
			}
			r := compare(t, today, fixture.Write(t, c.files))
			if r == nil || r.SameIntegers != c.integers || r.SameOutputs != c.outputs || r.OnlyText != (c.want == "") ||
				!strings.Contains(strings.Join(slices.Concat(r.Edited, r.Findings), "\n"), c.want) {
				t.Errorf("got %+v", r)
			}
		})
	}
	if r := compare(t, job, fixture.Write(t, sealed), pipeline.Verdict{Backend: "c", Status: pipeline.Failed}); r.OnlyText {
		t.Errorf("with stored code that fails: got %+v", r)
	}
}

func TestThisReleaseIsNotTakenForAnother(t *testing.T) {
	job := generate(t, []byte(linkSpec))
	for name, files := range map[string]gen.Files{
		"edited code":     edited(t, job.Files, "c/link.c", "DO NOT EDIT", "mine"),
		"edited manifest": edited(t, job.Files, manifest.FileName, `"mse": 0\.`, `"mse": 1.`),
		"changed spec":    generate(t, []byte(linkSpec), "noise.snr_db=9").Files,
		"empty":           {},
	} {
		if r := compare(t, job, fixture.Write(t, files)); r != nil {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

// These folders hold no code, which therefore counts as removed.
func TestTheFirstReleaseHasTheSameIntegersAndOutputs(t *testing.T) {
	manifests, err := filepath.Glob("../../test/release/testdata/release1/*/design.json")
	if err != nil || len(manifests) == 0 {
		t.Fatal("no stored designs: ", err)
	}
	for _, file := range manifests {
		text, err := os.ReadFile(file)
		must(t, err)
		// Another seed makes the model run on the stored inputs.
		r := compare(t, generate(t, text, "golden.seed=77"), filepath.Dir(file))
		if r == nil || !r.SameIntegers || !r.SameOutputs || r.OnlyText || len(r.Edited) == 0 {
			t.Errorf("%s: got %+v", file, r)
		}
	}
}
