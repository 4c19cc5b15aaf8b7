// Package detect streams a file of samples through a fixed-point detector.
package detect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// levelFactor is how far the rms level of at least levelValues values may
	// lie from the channel's before they are likely to be in another unit.
	levelFactor, levelValues = 1.5, 1000
	// chunk is the number of values that are read at a time.
	chunk = 1 << 15
)

// Sink takes decisions in order, with Detector.Ratios LLRs for each. The slices
// are reused.
type Sink func(decisions []uint8, llr []int8) error

// Input is a file of samples.
type Input struct {
	io.Reader
	Name    string
	Options samples.Options
}

// Report holds whole sentences about an Input: what was assumed in reading it,
// and what is probably wrong with it.
type Report struct{ Notes, Warnings []string }

// Run gives the sink one decision for each symbol period that it reads, in
// constant memory. The detector was designed for ch.
func Run(ctx context.Context, d *quant.Detector, ch channel.Channel, in Input, sink Sink) (Report, error) {
	reader, err := samples.NewReader(in.Reader, in.Name, in.Options)
	if err != nil {
		return Report{}, err
	}
	s := &stream{detector: d, sink: sink}
	if err := s.run(ctx, reader); err != nil {
		return Report{}, err
	}
	return Report{Notes: append(reader.Notes(), frameNotes(d, in.Name)...), Warnings: s.warnings(in.Name, ch)}, nil
}

func frameNotes(d *quant.Detector, name string) (all []string) {
	if len(d.Head)+len(d.Tail) > 0 {
		all = append(all, fmt.Sprintf("All of %s is taken as one frame, with %d known symbols at its start and %d at its end.", name, len(d.Head), len(d.Tail)))
	}
	if d.Priors {
		all = append(all, "A file of samples brings no priors, so each is 0.")
	}
	return all
}

func (s *stream) warnings(name string, ch channel.Channel) (all []string) {
	switch left := s.values % int64(s.detector.CodesPerSymbol()); {
	case s.values == 0:
		return []string{name + " holds no samples, so there are no decisions."}
	case left == 1:
		all = append(all, name+" ends inside a symbol period; its last 1 value was left out.")
	case left > 1:
		all = append(all, fmt.Sprintf("%s ends inside a symbol period; its last %d values were left out.", name, left))
	}
	got, want := math.Sqrt(s.energy*float64(s.detector.Axes())/float64(s.values)), ch.RMS()
	if s.values >= levelValues && (got > want*levelFactor || got < want/levelFactor) {
		all = append(all, fmt.Sprintf("%s has an rms level of %.3g, and the detector is designed for %.3g. Samples must be in the channel's units.", name, got, want))
	}
	return all
}

type stream struct {
	detector *quant.Detector
	sink     Sink
	// values counts I and Q as one each, and energy is the sum of their squares.
	values int64
	energy float64
}

func (s *stream) run(ctx context.Context, reader *samples.Reader) error {
	engine, values := s.detector.NewStream(), make([]float64, chunk)
	emit := func(decisions []uint8, llr []int8) error {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return s.sink(decisions, llr)
	}
	for {
		n, readErr := reader.Read(values)
		s.values, s.energy = s.values+int64(n), s.energy+floats.Dot(values[:n], values[:n])
		switch err := emit(engine.Push(ctx, values[:n])); {
		case err != nil:
			return err
		case errors.Is(readErr, io.EOF):
			return emit(engine.End(ctx))
		case readErr != nil:
			return readErr
		}
	}
}
