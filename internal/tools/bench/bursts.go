package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"text/tabwriter"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// burstLength is that of GSM. The harnesses have it too.
	burstLength = 148
	// burstMargin is the symbols at each end of a burst whose errors are not
	// counted. Bursts are cut from one stream, so these lack some of their samples.
	burstMargin = 24
	// burstGoal is the least multiple of GNU Radio's speed.
	burstGoal = 3
)

// burstTrial decides short complex frames at 16 states, with a load before each.
// GNU Radio takes the same samples as one stream, and never changes its channel.
type burstTrial struct {
	name string
	// channelTaps is 5, which the target holds whole, or more, which the filter shortens.
	channelTaps, equalizerTaps int
}

var burstTrials = []burstTrial{{"bursts-16", 5, 1}, {"bursts-16-ffe", 9, equalizerTaps}}

func (t burstTrial) prepare() (*quant.Detector, *link.Frame, error) {
	ch, err := channel.Exponential(0.5, t.channelTaps, 1)
	if err != nil {
		return nil, nil, err
	}
	offsetCarrier(ch.Taps)
	ch = ch.WithSNR(6)
	o := design.Options{Signal: signal.BPSK, TargetLength: 5, EqualizerLength: t.equalizerTaps, NoEnergyTerm: true}
	if t.equalizerTaps == 1 {
		o.Target = ch.Taps
	}
	d, err := recipe{design: o, fixed: quant.Options{Metric: quant.Euclidean, Loadable: true}}.detector(ch)
	if err != nil {
		return nil, nil, err
	}
	frame, err := received(ch, d.Signal)
	return d, frame, err
}

// run returns GNU Radio's result first.
func (t burstTrial) run(ctx context.Context, work string, o options) ([]*result, error) {
	dir := filepath.Join(work, t.name)
	d, frame, err := t.prepare()
	if err != nil {
		return nil, err
	}
	codes := d.Codes(frame.I, frame.Q)
	rival, err := gnuRadio(filepath.Join(dir, "gnuradio"), o.python, d, codes)
	if err != nil {
		return nil, err
	}
	ours, err := burstReceivers(ctx, dir, o.cc, d, codes)
	if err != nil {
		return nil, err
	}
	field := append([]contender{rival}, ours...)
	var results []*result
	for range max(o.rounds, 1) {
		for _, c := range field {
			if results, err = c.measure(ctx, results, frame.Symbols); err != nil {
				return nil, err
			}
		}
	}
	if len(results) != len(field) {
		return nil, errors.New("a program did not print one rate")
	}
	for i, r := range results {
		decisions, err := os.ReadFile(filepath.Join(field[i].dir, r.path+".out"))
		if err != nil {
			return nil, err
		}
		r.errors, r.judged = countBurstErrors(decisions[field[i].delay:], frame.Symbols)
	}
	return results, nil
}

func countBurstErrors(decisions, sent []uint8) (wrong, judged int) {
	for start := 0; start+burstLength <= min(len(decisions), len(sent)); start += burstLength {
		from, to := start+burstMargin, start+burstLength-burstMargin
		inBurst, count := countErrors(decisions[from:to], sent[from:to], 0)
		wrong, judged = wrong+inBurst, judged+count
	}
	return wrong, judged
}

// burstReceivers builds the Go and the C program.
func burstReceivers(ctx context.Context, dir, cc string, d *quant.Detector, codes []int16) ([]contender, error) {
	if err := layDetector(dir, d, codes, "bursts.go.txt", "bursts.c"); err != nil {
		return nil, err
	}
	if err := buildPrograms(ctx, dir, []string{cc, "-std=c99", "-O2", "-o", "c.exe", "c/main.c", "c/detector.c"}); err != nil {
		return nil, err
	}
	return []contender{{dir: dir, command: []string{"./go.exe"}, metric: d.Metric}, {dir: dir, command: []string{"./c.exe"}, metric: d.Metric}}, nil
}

// report prints million symbols a second, with the time of the loads counted in.
func (t burstTrial) report(w io.Writer, results []*result) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\tM/s\tratio\tgoal\terror rate\t\n", t.name)
	for i, r := range results {
		goal := "-"
		if i > 0 {
			goal = fmt.Sprint(burstGoal)
		}
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%s\t%.3e\t\n", r.path, r.bestRate(), r.bestRate()/results[0].bestRate(), goal, r.errorRate())
	}
	fmt.Fprintln(table)
	table.Flush()
}

func (t burstTrial) judge(results []*result) (faults []error) {
	for _, r := range results[1:] {
		faults = append(faults, judgeAgainst(results[0], r, t.name+", "+r.path, burstGoal)...)
	}
	return faults
}
