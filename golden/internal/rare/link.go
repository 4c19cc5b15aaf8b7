package rare

import (
	"math"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// leastRate is where sampling ends. Squares of weights would soon underflow.
const leastRate = 1e-100

// Detector describes a detector well enough to find its error events.
type Detector struct {
	Signal signal.Signal
	// Complex is set where it takes pairs.
	Complex  bool
	Receiver errevent.Receiver
	// Classes is nil for a full trellis.
	Classes [][]int
	Depth   int
	// InputNoise is the variance that its ADC adds to the samples.
	InputNoise float64
	// InputRange and OutputRange are where it clips the samples and z, on each axis.
	// The zero Range stands for no clipping.
	InputRange, OutputRange Range
	// Precoding makes each output the sum of two symbols in a row.
	Precoding bool
}

// Range is the values that a word can hold.
type Range struct{ Low, High float64 }

// Link is a detector on a channel, with the mixture that makes it err. It is safe
// for concurrent use.
type Link struct {
	Detector
	channel channel.Channel
	events  errevent.Link
	levels  []complex128
	rate    int
	// colour and aggressors lead to the samples, and noisePath on through the equalizer.
	colour, noisePath []complex128
	aggressors        [][]complex128
	*mixture
}

// NewLink finds the events of a detector on a channel.
func NewLink(ch channel.Channel, d Detector) (*Link, error) {
	if ch.Jitter.Sigma > 0 {
		return nil, specerr.Errorf("noise.jitter", "importance sampling cannot follow noise that depends on the data; simulate it plainly")
	}
	source, err := link.New(ch, d.Signal)
	if err != nil {
		return nil, err
	}
	l := &Link{Detector: d, channel: ch, levels: d.Signal.Levels(), rate: ch.SamplesPerSymbol()}
	l.events = errevent.NewLink(ch, d.Signal).WithClasses(d.Classes, len(d.Receiver.Target)).WithNoise(1, d.InputNoise)
	l.events.ExactTails = true
	l.colour, l.aggressors = source.Filters()
	l.noisePath = cvec.Convolve(d.Receiver.Filter, l.colour)
	view := l.events.View(d.Receiver)
	rivals := view.Rivals(d.Depth)
	var plain []aim
	for _, r := range rivals {
		plain = append(plain, aim{l.leadOf(r), r.Weights, r.Steepness, r.Log})
	}
	clipped := l.clippedAims(rivals, view.SingleErrors())
	if likeliest(plain, clipped) < math.Log(leastRate) {
		return nil, unsupported("the error events lie below a rate of %g, where sampling ends", leastRate)
	}
	l.mixture = newMixture(l, plain, clipped)
	return l, nil
}
