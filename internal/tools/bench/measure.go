package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/quant"
)

// buffers are the symbol periods in a call. GNU Radio picks its own.
var buffers = []int{256, 4096, 65536}

// inFrames takes the place of a buffer for calls with many frames of 256 periods.
const inFrames = 0

// result is the speed and the errors of one code path.
type result struct {
	path   string
	metric quant.Metric
	// rates holds million symbols a second of processor time, by buffer.
	rates          map[int]float64
	errors, judged int
}

// run returns GNU Radio's result first.
func (t trial) run(ctx context.Context, work string, o options) ([]*result, error) {
	design, frame, err := t.prepare()
	if err != nil {
		return nil, err
	}
	var field []contender
	for _, metric := range []quant.Metric{quant.Euclidean, quant.Correlation} {
		d, _, err := quant.Quantize(design, quant.Options{Metric: metric, SoftBits: t.softBits})
		if err != nil {
			return nil, err
		}
		codes := d.Codes(frame.I, frame.Q)
		if metric == quant.Euclidean {
			rival, err := gnuRadio(filepath.Join(work, t.name, "gnuradio"), o.python, d, codes)
			if err != nil {
				return nil, err
			}
			field = append(field, rival)
		}
		ours, err := generated(ctx, filepath.Join(work, t.name, string(metric)), o.cc, d, codes)
		if err != nil {
			return nil, err
		}
		field = append(field, ours...)
	}

	// Taking turns spreads any other load on the machine over all contenders.
	var results []*result
	for range max(o.rounds, 1) {
		for _, c := range field {
			if results, err = c.measure(ctx, results, frame.Symbols); err != nil {
				return nil, err
			}
		}
	}
	return results, nil
}

// measure runs a contender once and keeps its best rates in results.
func (c contender) measure(ctx context.Context, results []*result, sent []uint8) ([]*result, error) {
	command := slices.Clone(c.command)
	for _, buffer := range append([]int{inFrames}, buffers...) {
		command = append(command, fmt.Sprint(buffer))
	}
	text, err := output(ctx, c.dir, onOneCore(ctx, command))
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(text) {
		var path string
		var buffer int
		var rate float64
		if _, err := fmt.Sscan(line, &path, &buffer, &rate); err != nil {
			return nil, fmt.Errorf("%v printed %q: %w", c.command, line, err)
		}
		i := slices.IndexFunc(results, func(r *result) bool { return r.path == path && r.metric == c.metric })
		if i < 0 {
			decisions, err := os.ReadFile(filepath.Join(c.dir, path+".out"))
			if err != nil {
				return nil, err
			}
			r := &result{path: path, metric: c.metric, rates: map[int]float64{}}
			r.errors, r.judged = countErrors(decisions, sent, c.delay)
			i, results = len(results), append(results, r)
		}
		results[i].rates[buffer] = max(results[i].rates[buffer], rate)
	}
	return results, nil
}

// onOneCore pins a command to the last core, where the system allows that.
func onOneCore(ctx context.Context, command []string) []string {
	core := fmt.Sprint(runtime.NumCPU() - 1)
	if exec.CommandContext(ctx, "taskset", "-c", core, "true").Run() != nil {
		return command
	}
	return append([]string{"taskset", "-c", core}, command...)
}

func countErrors(decisions, sent []uint8, delay int) (errors, judged int) {
	decisions = decisions[min(delay, len(decisions)):]
	judged = min(len(decisions), len(sent))
	for i := range judged {
		if decisions[i] != sent[i] {
			errors++
		}
	}
	return errors, judged
}
