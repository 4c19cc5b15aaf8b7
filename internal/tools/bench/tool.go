package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"text/tabwriter"

	"github.com/cse-gen/cse-gen/quant"
)

const (
	// toolTrial is the name under which -only finds the commands ber and detect.
	toolTrial = "tool"
	// toolGoal is the least multiple of GNU Radio's speed for each.
	toolGoal = 10
	// berSymbols are simulated, and detect reads the trial's frame fileRepeats times over.
	berSymbols, fileRepeats = 1 << 28, 64
	// toolSpec is the design of the first trial.
	toolSpec = `channel: {model: exponential, decay: 0.5, length: 9}
noise: {snr_db: 10}
target: {length: 3}
equalizer: {length: 21}
detector: {metric: euclidean}
`
)

// command is a run of the tool, which is timed from its start to its end.
type command struct {
	name    string
	args    []string
	symbols float64
	// errorRate reads the output.
	errorRate func(output []byte) (float64, error)
}

// runTool times the whole of ber and of detect beside GNU Radio's detection
// alone, at 4 binary states. It returns the goals that they miss.
func runTool(ctx context.Context, work string, o options) (faults []error, err error) {
	dir := filepath.Join(work, toolTrial)
	rival, sent, err := prepareTool(ctx, dir, o.python)
	if err != nil {
		return nil, err
	}
	commands := []command{
		{"ber", []string{"./cse-gen.exe", "ber", "out/design.json", "--json", "--errors=0", fmt.Sprint("--symbols=", berSymbols)}, berSymbols, simulatedRate},
		{"detect", []string{"./cse-gen.exe", "detect", "out/design.json", "samples.bin", "--format=float32"}, fileRepeats * symbols, func(lines []byte) (float64, error) {
			decisions := bytes.ReplaceAll(lines[:min(len(lines), 2*symbols)], []byte("\n"), nil)
			for i := range decisions {
				decisions[i] -= '0'
			}
			wrong, judged := countErrors(decisions, sent, 0)
			return float64(wrong) / float64(judged), nil
		}},
	}
	var results []*result
	rates, errorRates := make([]float64, len(commands)), make([]float64, len(commands))
	for i, c := range commands {
		text, err := output(ctx, dir, c.args)
		if err != nil {
			return nil, err
		}
		if errorRates[i], err = c.errorRate([]byte(text)); err != nil {
			return nil, err
		}
	}
	for range max(o.rounds, 1) {
		if results, err = rival.measure(ctx, results, sent); err != nil {
			return nil, err
		}
		for i, c := range commands {
			rate, err := c.measure(ctx, dir)
			if err != nil {
				return nil, err
			}
			rates[i] = max(rates[i], rate)
		}
	}

	base := results[0]
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\tM/s\tratio\tgoal\terror rate\t\n%s\t%.1f\t1.0\t-\t%.3e\t\n", toolTrial, base.path, base.bestRate(), base.errorRate())
	for i, c := range commands {
		ratio := rates[i] / base.bestRate()
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%d\t%.3e\t\n", c.name, rates[i], ratio, toolGoal, errorRates[i])
		if !(math.Abs(errorRates[i]/base.errorRate()-1) <= rateTolerance) {
			faults = append(faults, fmt.Errorf("%s: the error rate is %.3e, and GNU Radio's is %.3e", c.name, errorRates[i], base.errorRate()))
		}
		if !(ratio >= toolGoal) {
			faults = append(faults, fmt.Errorf("%s: %.1f times GNU Radio's speed is below the goal of %d", c.name, ratio, toolGoal))
		}
	}
	fmt.Fprintln(table)
	return faults, table.Flush()
}

// prepareTool leaves the tool, a design and a file of samples in a folder.
func prepareTool(ctx context.Context, dir, python string) (rival contender, sent []uint8, err error) {
	design, frame, err := trials[0].prepare()
	if err != nil {
		return rival, nil, err
	}
	d, _, err := quant.Quantize(design, quant.Options{Metric: quant.Euclidean})
	if err != nil {
		return rival, nil, err
	}
	if rival, err = gnuRadio(filepath.Join(dir, "gnuradio"), python, d, d.Codes(frame.I, frame.Q)); err != nil {
		return rival, nil, err
	}
	var samples []byte
	for _, v := range frame.I {
		samples = binary.LittleEndian.AppendUint32(samples, math.Float32bits(float32(v)))
	}
	for name, data := range map[string][]byte{"samples.bin": bytes.Repeat(samples, fileRepeats), "link.yaml": []byte(toolSpec)} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
			return rival, nil, err
		}
	}
	tool, err := filepath.Abs(filepath.Join(dir, "cse-gen.exe"))
	if err != nil {
		return rival, nil, err
	}
	if _, err := output(ctx, "", []string{"go", "build", "-buildvcs=false", "-o", tool, "github.com/cse-gen/cse-gen/cmd/cse-gen"}); err != nil {
		return rival, nil, err
	}
	_, err = output(ctx, dir, []string{tool, "link.yaml", "-o", "out", "--quiet", "--no-verify"})
	return rival, frame.Symbols, err
}

// measure returns million symbols a second of processor time, the system's
// included. The output goes to the null device, as GNU Radio's goes to a null sink.
func (c command) measure(ctx context.Context, dir string) (float64, error) {
	args := onOneCore(ctx, c.args)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	if err := cmd.Run(); err != nil {
		return 0, fmt.Errorf("%v: %w", args, err)
	}
	return c.symbols / (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds() / 1e6, nil
}

func simulatedRate(output []byte) (float64, error) {
	var study struct{ Points [1]struct{ SER float64 } }
	err := json.Unmarshal(output, &study)
	return study.Points[0].SER, err
}
