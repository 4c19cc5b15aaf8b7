package montecarlo

import (
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// feedbackDepth is the traceback depth of an unquantized detector with feedback.
// It makes next to no errors of its own.
const feedbackDepth = 63

// WithFeedback returns the unquantized detector that searches a trellis of
// classes behind a receiver in the euclidean form.
func WithFeedback(ch channel.Channel, s signal.Signal, t *trellis.Trellis, r errevent.Receiver) Detector {
	return Detector{
		Signal: s, Decide: mlse.NewFeedbackDecider(equalizerOf(ch, s, r), t, feedbackDepth, mlse.FloatTarget(s, r.Target, r.Energy)),
		Taps: len(r.Filter), Branches: len(t.Edges), Latency: r.Delay + feedbackDepth,
	}
}

func equalizerOf(ch channel.Channel, s signal.Signal, r errevent.Receiver) mlse.Equalizer {
	return mlse.Equalizer{Taps: r.Filter, Rate: ch.SamplesPerSymbol(), Delay: r.Delay, Offset: ch.Offset, Complex: s.Complex() || ch.Complex()}
}
