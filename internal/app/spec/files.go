package spec

import (
	"cmp"

	"github.com/cse-gen/cse-gen/internal/input/samples"
)

// SampleOptions says how to read the channel's file or its capture's samples.
func (s *Spec) SampleOptions() samples.Options {
	c := s.Channel
	return samples.Options{
		Format: c.Capture.Format, HeaderBytes: c.Capture.HeaderBytes, Complex: s.Signal.Complex(),
		Variable: cmp.Or(c.Variable, c.Capture.Variable), Column: c.Column,
	}
}

// SymbolOptions says how to read a capture's symbols.
func (s *Spec) SymbolOptions() samples.Options {
	return samples.Options{Variable: s.Channel.Capture.SymbolsVariable, Column: s.Channel.Capture.SymbolsColumn}
}
