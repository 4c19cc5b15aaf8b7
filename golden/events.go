package golden

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/quant"
)

// Event is something other than a sample that happens to a detector.
type Event struct {
	// Period is the number of symbol periods of the set that come before it.
	Period int
	Kind   EventKind
}

// EventKind is the number by which the stream "events" names a kind of Event.
type EventKind int32

// The kinds of Event. A set with a FrameEnd has no Flush, and one without has no Load.
const (
	// Flush ends one stream and starts the next.
	Flush EventKind = 1
	// FrameEnd ends a frame of at least one period.
	FrameEnd EventKind = 2
	// Load gives the frames after it the next of the set's Loads.
	Load EventKind = 3
)

// Framed reports whether the set is a row of frames.
func (s *Set) Framed() bool {
	return slices.ContainsFunc(s.Events, func(e Event) bool { return e.Kind == FrameEnd })
}

// check refuses events, loads and priors that do not fit the input.
func (s *Set) check(d *quant.Detector) error {
	periods, framed := len(s.Input)/d.CodesPerSymbol(), s.Framed()
	start, loads, words := 0, 0, len(d.Words(d.Designed()))
	for _, event := range s.Events {
		fits := event.Kind == Flush && !framed && event.Period >= start || event.Kind == FrameEnd && event.Period > start
		if event.Kind == Load {
			fits = framed && event.Period == start && start < periods && loads < len(s.Loads) && len(s.Loads[loads]) == words
			loads++
		}
		if start = event.Period; !fits || start > periods {
			return fmt.Errorf("the event %+v is of no known kind, out of order, or past the input", event)
		}
	}
	switch {
	case framed && start != periods:
		return errors.New("the last frame has no end")
	case len(s.Priors) > 0 && (!framed || !d.Priors || len(s.Priors) != periods*d.Ratios()):
		return errors.New("priors need frames, a detector that takes them, and one value for each LLR")
	}
	return nil
}

// script returns the frames of a framed set, and else nil.
func (s *Set) script() *gen.Script {
	if !s.Framed() {
		return nil
	}
	script, start, loads := &gen.Script{Priors: len(s.Priors) > 0}, 0, s.Loads
	var next gen.Frame
	for _, event := range s.Events {
		if event.Kind == Load {
			next.Load, loads = loads[0], loads[1:]
			continue
		}
		next.Periods, start = event.Period-start, event.Period
		script.Frames, next = append(script.Frames, next), gen.Frame{}
	}
	return script
}

// runner is an implementation of the arithmetic that a Set can drive.
type runner interface {
	// period takes the codes of one symbol period, and appends its outputs.
	period(out *Set, codes []int16)
	// flush appends what is left on the best survivor, and resets.
	flush(out *Set)
	// frame appends the outputs of a whole frame. priors may be nil.
	frame(out *Set, codes []int16, priors []int8)
	// load starts again with a detector that has other coefficients.
	load(d *quant.Detector)
}

// play drives r with the input and the events of a set, and returns the set
// with r's outputs.
func (s Set) play(d *quant.Detector, r runner) (Set, error) {
	width := d.CodesPerSymbol()
	periods := len(s.Input) / width
	s.Equalized, s.Decisions = nil, make([]uint8, 0, periods)
	s.LLR, s.Flush, s.FlushLLR = nil, nil, nil
	if d.SoftBits > 0 {
		s.LLR = make([]int8, 0, periods*d.Ratios())
	}
	if script := s.script(); script != nil {
		err := s.playFrames(d, r, script)
		return s, err
	}
	s.Equalized = make([]int32, 0, periods*d.Axes())
	n := 0
	for _, event := range append(slices.Clip(s.Events), Event{periods, Flush}) {
		for ; n < min(event.Period, periods); n++ {
			r.period(&s, s.Input[n*width:][:width])
		}
		r.flush(&s)
	}
	return s, nil
}

func (s *Set) playFrames(d *quant.Detector, r runner, script *gen.Script) error {
	start := 0
	for _, frame := range script.Frames {
		if frame.Load != nil {
			loaded, err := d.Load(d.FromWords(frame.Load))
			if err != nil {
				return err
			}
			r.load(loaded)
		}
		end := start + frame.Periods
		var priors []int8
		if script.Priors {
			priors = s.Priors[start*d.Ratios() : end*d.Ratios()]
		}
		r.frame(s, s.Input[start*d.CodesPerSymbol():end*d.CodesPerSymbol()], priors)
		start = end
	}
	return nil
}

// AddFrame appends a frame to a framed set. With coefficients, it loads them first.
func (s *Set) AddFrame(d *quant.Detector, c *quant.Coefficients, codes []int16, priors []int8) {
	if c != nil {
		s.Events, s.Loads = append(s.Events, Event{len(s.Input) / d.CodesPerSymbol(), Load}), append(s.Loads, d.Words(*c))
	}
	s.Input, s.Priors = append(s.Input, codes...), append(s.Priors, priors...)
	s.Events = append(s.Events, Event{len(s.Input) / d.CodesPerSymbol(), FrameEnd})
}
