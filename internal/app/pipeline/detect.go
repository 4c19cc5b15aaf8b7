package pipeline

import (
	"context"
	"errors"
	"io"

	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/quant"
)

// Sink takes decisions in order, with Detector.Ratios ratios for each. The
// slices are reused.
type Sink func(decisions []uint8, llr []int8) error

// Input describes what Detect has read. I and Q count as a value each.
type Input struct {
	Values int64
	// Energy is the sum of their squares.
	Energy float64
	// Left is the values at the end that did not make a whole symbol period.
	Left int
}

// Detect gives the sink one decision for each symbol period that it reads, in
// constant memory.
func Detect(ctx context.Context, d *quant.Detector, in io.Reader, name string, o samples.Options, sink Sink) (Input, error) {
	s := &stream{detector: d, model: d.NewModel(), early: d.Latency, sink: sink}
	err := interruptible(ctx, func() error {
		reader, err := samples.NewReader(in, name, o)
		if err != nil {
			return err
		}
		return s.run(ctx, reader)
	})
	if err != nil {
		return Input{}, err
	}
	s.input.Left = len(s.codes)
	return s.input, nil
}

type stream struct {
	detector *quant.Detector
	model    *quant.Model
	sink     Sink
	input    Input
	// early counts the outputs still to drop: they precede the first symbol.
	early int
	// codes waits for the rest of its symbol period.
	codes     []int16
	decisions []uint8
	llr       []int8
}

func (s *stream) run(ctx context.Context, reader *samples.Reader) error {
	const chunk = 1 << 14
	values := make([]float64, chunk)
	for ctx.Err() == nil {
		n, readErr := reader.Read(values)
		for _, v := range values[:n] {
			s.codes = append(s.codes, s.detector.Code(v))
			s.input.Energy += v * v
		}
		s.input.Values += int64(n)
		s.codes = append(s.codes[:0], s.step(s.codes)...)
		if errors.Is(readErr, io.EOF) {
			return s.finish()
		}
		if err := s.emit(); err != nil {
			return err
		}
		if readErr != nil {
			return readErr
		}
	}
	return ctx.Err()
}

// step runs the whole periods in codes and returns the rest.
func (s *stream) step(codes []int16) []int16 {
	period := s.detector.CodesPerSymbol()
	for ; len(codes) >= period; codes = codes[period:] {
		_, decision, llr := s.model.Step(codes[:period])
		s.decisions, s.llr = append(s.decisions, decision), append(s.llr, llr...)
	}
	return codes
}

// finish pushes the last symbol through the filter with zeros, then empties the trellis.
func (s *stream) finish() error {
	s.step(make([]int16, s.detector.Delay*s.detector.CodesPerSymbol()))
	decisions, llr := s.model.Flush()
	s.decisions, s.llr = append(s.decisions, decisions...), append(s.llr, llr...)
	return s.emit()
}

func (s *stream) emit() error {
	drop := min(s.early, len(s.decisions))
	s.early -= drop
	decisions, llr := s.decisions[drop:], s.llr[drop*s.detector.Ratios():]
	s.decisions, s.llr = s.decisions[:0], s.llr[:0]
	return s.sink(decisions, llr)
}
