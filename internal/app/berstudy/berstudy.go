// Package berstudy measures and predicts the error rates of several receivers
// over a range of SNRs, and presents them as a table, CSV or a chart.
package berstudy

import (
	"context"
	"errors"
	"fmt"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/dsp/fec"
)

// Study is a comparison of receivers on one channel.
type Study struct {
	// Channel has the noise that the receivers are designed for.
	Channel    channel.Channel
	Contenders []Contender
	SNRs       []float64 // in dB
	// Redesign makes every receiver anew at each SNR.
	Redesign bool
	// Deep samples by importance, each receiver on noise of its own.
	Deep bool
	// Code, if set, gives each point its bursts and its codeword error ratio. It
	// needs a signal with bit labels, and cannot go with Deep.
	Code *fec.Code
	// Errors, Symbols and Seed apply to each SNR, as in ber.Options.
	Errors, Symbols int64
	Seed            uint64

	// Progress, if set, hears how far an SNR has come, and Finished gets its
	// points as soon as it is done.
	Progress func(snr float64, symbols, fewestErrors int64)
	Finished func([]Point) error
}

// Point is one receiver at one SNR.
type Point struct {
	SNRdB    float64 `json:"snr_db"`
	Receiver string  `json:"receiver"`
	Symbols  int64   `json:"symbols"`
	Errors   int64   `json:"errors"`
	SER      float64 `json:"ser"`
	// Low and High bound SER with 95% confidence.
	Low  float64 `json:"ser_low"`
	High float64 `json:"ser_high"`
	// Predicted is nil where there is no formula, and Loose is set where it may
	// be far off.
	Predicted *float64 `json:"predicted_ser"`
	Loose     bool     `json:"predicted_loose"`
	// BER is nil for a signal without bit labels, and InformationRate, in bits a
	// symbol, for hard decisions.
	BER             *float64 `json:"ber"`
	InformationRate *float64 `json:"information_rate"`
	// FEC is nil without a code.
	FEC *fec.Result `json:"fec,omitempty"`
}

// Run simulates each SNR in turn. With an error it still returns the points that
// were finished.
func (s Study) Run(ctx context.Context) ([]Point, error) {
	for _, snr := range s.SNRs {
		if err := s.Channel.WithSNR(snr).Validate(); err != nil {
			return nil, fmt.Errorf("at %g dB: %w", snr, err)
		}
	}
	var points []Point
	entries := make([]entry, len(s.Contenders))
	for _, snr := range s.SNRs {
		if err := s.prepare(ctx, entries, snr); err != nil {
			return points, err
		}
		row, err := s.measure(ctx, entries, snr)
		if err != nil {
			return points, err
		}
		points = append(points, row...)
		if s.Finished != nil {
			if err := s.Finished(row); err != nil {
				return points, err
			}
		}
	}
	return points, nil
}

// prepare makes the receivers that are missing or must follow the SNR.
func (s Study) prepare(ctx context.Context, entries []entry, snr float64) (err error) {
	for i, c := range s.Contenders {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if s.Redesign || c.ideal {
			entries[i], err = c.make(s.Channel.WithSNR(snr))
		} else if entries[i].receiver == nil {
			entries[i], err = c.make(s.Channel)
		}
		if err != nil {
			return fmt.Errorf("cannot compare %s at %g dB: %w", c.Name, snr, err)
		}
	}
	return nil
}

func (s Study) measure(ctx context.Context, entries []entry, snr float64) ([]Point, error) {
	ch := s.Channel.WithSNR(snr)
	options := ber.Options{Symbols: s.Symbols, Errors: s.Errors, Seed: s.Seed}
	if s.Progress != nil {
		options.Progress = func(symbols, errors int64) { s.Progress(snr, symbols, errors) }
	}
	var receivers []*ber.Receiver
	for _, e := range entries {
		receivers = append(receivers, e.receiver)
	}
	tallies := s.followMistakes(&options, entries)
	results, err := s.simulate(ctx, snr, receivers, options)
	if err != nil {
		return nil, err
	}
	points := make([]Point, len(results))
	for i, r := range results {
		p := Point{SNRdB: snr, Receiver: s.Contenders[i].Name, Symbols: r.Symbols, Errors: r.Errors, SER: r.SER, Low: r.Low, High: r.High}
		if entries[i].signal.Bits() > 0 {
			p.BER = &r.BER
		}
		if r.Soft {
			p.InformationRate = &r.InformationRate
		}
		if tallies != nil {
			p.FEC = new(tallies[i].Result(r.Symbols))
		}
		if entries[i].predict != nil {
			prediction := entries[i].predict(ch)
			p.Predicted, p.Loose = &prediction.SER, prediction.Loose
		}
		points[i] = p
	}
	return points, nil
}

func (s Study) simulate(ctx context.Context, snr float64, receivers []*ber.Receiver, o ber.Options) (results []ber.Result, err error) {
	ch := s.Channel.WithSNR(snr)
	if !s.Deep {
		return ber.Simulate(ctx, ch, receivers, o)
	}
	for i, r := range receivers {
		result, err := ber.Deep(ctx, ch, r, o)
		if errors.Is(err, ber.ErrUnsupported) {
			return nil, fmt.Errorf("%s at %g dB: %w", s.Contenders[i].Name, snr, err)
		} else if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}
