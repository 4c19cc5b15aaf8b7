package main

import (
	"context"
	"embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"

	"golang.org/x/sys/cpu"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/c99"
	"github.com/cse-gen/cse-gen/gen/golang"
	"github.com/cse-gen/cse-gen/quant"
)

// Each harness reads codes.bin, writes the decisions of a code path to
// <path>.out, and prints lines of "path buffer million-symbols-a-second".
//
//go:embed harness
var harness embed.FS

// contender is a program that can be run in its folder.
type contender struct {
	dir     string
	command []string
	// metric is empty for GNU Radio.
	metric quant.Metric
	// delay is the symbol periods by which its decisions lag.
	delay int
}

// generated builds the Go and the C programs of a detector.
func generated(ctx context.Context, dir, cc string, d *quant.Detector, codes []int16) ([]contender, error) {
	if err := layDetector(dir, d, codes, "main.go.txt", "main.c"); err != nil {
		return nil, err
	}
	builds := [][]string{{cc, "-std=c99", "-O2", "-c", "c/detector.c"}}
	field := []contender{{dir, []string{"./go.exe"}, d.Metric, d.Latency}}
	for i, flags := range append(vectorFlags(), nil) {
		program := fmt.Sprintf("./c%d.exe", i)
		if flags != nil {
			flags = append(flags, "-DFAST", "c/detector_fast.c")
		}
		builds = append(builds, append([]string{cc, "-std=c99", "-O2", "-o", program, "c/main.c", "detector.o"}, flags...))
		field = append(field, contender{dir, []string{program}, d.Metric, d.Latency})
	}
	return field, buildPrograms(ctx, dir, builds...)
}

// buildPrograms builds go.exe, and then runs the C compiler's commands.
func buildPrograms(ctx context.Context, dir string, cBuilds ...[]string) error {
	for _, command := range append([][]string{{"go", "build", "-buildvcs=false", "-o", "go.exe", "."}}, cBuilds...) {
		if _, err := output(ctx, dir, command); err != nil {
			return err
		}
	}
	return nil
}

// layDetector writes the Go and the C of a detector to a folder, each with a harness.
func layDetector(dir string, d *quant.Detector, codes []int16, goHarness, cHarness string) error {
	const name = "detector"
	files, err := c99.Generate(name, d, nil)
	if err != nil {
		return err
	}
	goFiles, err := golang.Generate(name, d, nil)
	if err != nil {
		return err
	}
	for path, text := range goFiles {
		files[name+"/"+path] = text
	}
	files["go.mod"] = []byte("module bench\n\ngo 1.21\n")
	return lay(dir, files, codes, map[string]string{"main.go": goHarness, "c/main.c": cHarness})
}

// vectorFlags returns the flags of each build of the vector C: one for each Go
// kernel that the processor has, or else one for the compiler's default.
func vectorFlags() [][]string {
	switch {
	case cpu.X86.HasAVX512BW:
		return [][]string{{"-mavx512bw"}, {"-mavx2"}}
	case cpu.X86.HasAVX2:
		return [][]string{{"-mavx2"}}
	}
	return [][]string{{}}
}

// gnuRadio gives gr-trellis the filter and the target of a euclidean detector.
func gnuRadio(dir, python string, d *quant.Detector, codes []int16) (contender, error) {
	type pair [2]float64
	var job struct {
		Complex bool   `json:"pairs"`
		Soft    bool   `json:"soft"`
		Symbols int    `json:"symbols"`
		Taps    []pair `json:"taps"`
		Aims    []pair `json:"aims"`
	}
	job.Complex, job.Soft, job.Symbols = d.Complex, d.SoftBits > 0, d.Symbols()
	scaled := func(v quant.Int, by float64) pair { return pair{float64(v.Re) * by, float64(v.Im) * by} }
	for _, tap := range d.Taps {
		job.Taps = append(job.Taps, scaled(tap, math.Ldexp(1, -d.Shift)))
	}
	for _, weight := range d.Weights {
		job.Aims = append(job.Aims, scaled(weight, float64(d.TableDivisor)/-2))
	}
	text, err := json.Marshal(job)
	if err != nil {
		return contender{}, err
	}
	err = lay(dir, gen.Files{"job.json": text}, codes, map[string]string{"trellis.py": "trellis.py"})
	return contender{dir: dir, command: []string{python, "trellis.py"}, delay: d.Delay}, err
}

// lay writes the files, the codes and the named harnesses to a folder.
func lay(dir string, files gen.Files, codes []int16, harnesses map[string]string) (err error) {
	files = maps.Clone(files)
	if files["codes.bin"], err = binary.Append(nil, binary.NativeEndian, codes); err != nil {
		return err
	}
	for path, name := range harnesses {
		if files[path], err = harness.ReadFile("harness/" + name); err != nil {
			return err
		}
	}
	for path, text := range files {
		path = filepath.Join(dir, path)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, text, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func output(ctx context.Context, dir string, command []string) (string, error) {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "GOWORK=off"), os.Stderr
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w", command, err)
	}
	return string(text), nil
}
