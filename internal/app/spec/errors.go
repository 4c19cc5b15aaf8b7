package spec

import (
	"errors"
	"fmt"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// place is where a value was typed: in the file, or in a flag such as --set.
type place struct {
	origin       string
	line, column int
	override     bool
	lineless     bool
}

func (p place) String() string {
	switch {
	case p.override || p.lineless || p.line == 0:
		return p.origin
	case p.column == 0:
		return fmt.Sprintf("%s:%d", p.origin, p.line)
	}
	return fmt.Sprintf("%s:%d:%d", p.origin, p.line, p.column)
}

// placedError reads "spec.yaml:7:11: target.length: ...".
type placedError struct {
	place place
	err   error
}

func (e *placedError) Error() string { return e.place.String() + ": " + e.err.Error() }

func (e *placedError) Unwrap() error { return e.err }

func (p place) errorf(key, format string, args ...any) error {
	if key == "" {
		return &placedError{p, fmt.Errorf(format, args...)}
	}
	return &placedError{p, specerr.Errorf(key, format, args...)}
}

// Locate puts the file, line and column of its key before a keyed.Error. A key
// that was left to its default takes the place of its section. Other errors
// pass unchanged.
func (s *Spec) Locate(err error) error {
	var placed *placedError
	var about *specerr.Error
	if errors.As(err, &placed) || !errors.As(err, &about) {
		return err
	}
	return &placedError{s.placeOf(about.Key), err}
}

func (s *Spec) placeOf(key string) place {
	for ; key != ""; key, _ = split(key) {
		if p, ok := s.given[key]; ok {
			return p
		}
	}
	return place{origin: s.File}
}

func (s *Spec) errorf(key, format string, args ...any) error {
	return s.placeOf(key).errorf(key, format, args...)
}
