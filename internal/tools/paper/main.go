// Command paper redraws the three figures of Venkataramani and Erden's paper
// into a folder, and prints the numbers behind them. `make paper` runs it.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/app/berstudy"
	"github.com/cse-gen/cse-gen/internal/base/chart"
)

// The paper's example: h[n] = exp(−n/2) on 9 taps, and 21 centred equalizer taps.
const (
	decay, channelTaps   = 0.5, 9
	equalizerTaps, delay = 21, 10
	targetTaps           = 3
	lossSNRdB            = 10
)

func main() {
	log.SetFlags(0)
	dir := flag.String("o", "docs/img", "the folder for the figures")
	symbols := flag.Int64("symbols", 100_000_000, "the most symbols for one point")
	flag.Parse()
	if err := draw(*dir, *symbols, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// paper holds what the figures share.
type paper struct {
	channel channel.Channel
	symbols int64
	out     io.Writer
}

func draw(dir string, symbols int64, out io.Writer) error {
	ch, err := channel.Exponential(decay, channelTaps, 1)
	if err != nil {
		return err
	}
	p := paper{ch.WithSNR(lossSNRdB), symbols, out}
	for _, figure := range []struct {
		file string
		make func() (chart.Chart, error)
	}{{"paper-loss.svg", p.loss}, {"paper-binary.svg", p.binary}, {"paper-pam3.svg", p.ternary}} {
		fmt.Fprintf(out, "\n%s\n", figure.file)
		c, err := figure.make()
		if err != nil {
			return err
		}
		svg, err := c.SVG()
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, figure.file), svg, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func (p paper) loss() (chart.Chart, error) {
	series := chart.Series{Style: chart.LinePoints}
	for length := 2; length <= channelTaps; length++ {
		loss, err := design.IIRLoss(p.channel, signal.BPSK, length)
		if err != nil {
			return chart.Chart{}, err
		}
		fmt.Fprintf(p.out, "%d taps  %.4f dB\n", length, loss)
		series.X, series.Y = append(series.X, float64(length)), append(series.Y, loss)
	}
	return chart.Chart{
		Title: "Loss of the max-snr target at 10 dB, uncut equalizer", XLabel: "Target length (taps)", YLabel: "Loss (dB)",
		Series: []chart.Series{series}, Width: 520,
	}, nil
}

// line is one curve of an error-rate figure.
type line struct {
	label, contender string
	noEnergyTerm     bool
}

func (p paper) binary() (chart.Chart, error) {
	return p.rates("bpsk, target of 3 taps", signal.BPSK, []float64{6, 8, 10, 12, 14}, []line{
		{"max-snr", "max-snr", false}, {"monic", "monic", false}, {"full, 256 states", "full", false},
	})
}

func (p paper) ternary() (chart.Chart, error) {
	return p.rates("pam3, monic target of 3 taps", signal.PAM3, []float64{6, 8, 10, 12, 14, 16}, []line{
		{"no energy term", "monic", true}, {"energy term", "monic", false}, {"full, 6,561 states", "full", false},
	})
}

func (p paper) rates(title string, s signal.Signal, snrs []float64, lines []line) (chart.Chart, error) {
	study := berstudy.Study{
		Channel: p.channel, SNRs: snrs, Redesign: true, Errors: 3000, Symbols: p.symbols, Seed: 1,
		Finished: berstudy.TableWriter(p.out, s.Bits()),
	}
	for _, l := range lines {
		setup := berstudy.Setup{Options: design.Options{
			Signal: s, TargetLength: targetTaps, EqualizerLength: equalizerTaps, Delay: new(delay), NoEnergyTerm: l.noEnergyTerm,
		}}
		contender, err := setup.Contender(l.contender)
		if err != nil {
			return chart.Chart{}, err
		}
		contender.Name = l.label
		study.Contenders = append(study.Contenders, contender)
	}
	points, err := study.Run(context.Background())
	if err != nil {
		return chart.Chart{}, err
	}
	// The paper's figures show simulation alone.
	for i := range points {
		points[i].Predicted = nil
	}
	return berstudy.Chart(title, points), nil
}
