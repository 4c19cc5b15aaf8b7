package serdes

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
)

// DFE compares a design with an FFE and a decision-feedback equalizer of one tap,
// on the same samples and with the same number of forward taps. Neither is quantized.
type DFE struct {
	// SER counts the errors that wrong decisions cause too.
	SER float64 `json:"predicted_ser"`
	// GaindB is the design's Q factor over the DFE's. It is nil where one of
	// the two does little better than guessing.
	GaindB *float64 `json:"gain_db,omitempty"`
}

// Below leastRate a rate may have underflowed.
const leastRate = 1e-290

// CompareDFE returns what a design for a real signal gains over a DFE with that many forward taps.
func CompareDFE(d *design.Design, forwardTaps int) *DFE {
	// A Q factor below leastQ says nothing.
	const leastQ = 0.1
	// A DFE is a trellis of one state. Its first errors are summed like the design's,
	// with bounded interference and crosstalk.
	link := errevent.NewLink(d.Channel, d.Signal).WithClasses([][]int{}, 2)
	r := monic.NewFamily(link, forwardTaps, 2).Receiver(forwardTaps, 2)
	view := link.View(r.Receiver)
	dfe := &DFE{SER: link.Alphabet.Rate(view.Forecast().Log + math.Log(slicerOf(link, r, d.Channel.Precoding).burst()))}

	// A slicer with a margin of q deviations errs at the rate 2·(1 − 1/M)·Q(q).
	qFactor := func(rate float64) float64 {
		return -mathext.NormalQuantile(min(rate/(2-2/float64(d.Signal.Size())), 0.5))
	}
	own, rival := qFactor(d.Prediction.SER), qFactor(dfe.SER)
	if min(d.Prediction.SER, dfe.SER) < leastRate {
		own, rival = math.Pow(10, d.EffectiveSNRdB/20), view.Gap(link.Alphabet.SingleError()).Margin()
	}
	if min(own, rival) > leastQ && !math.IsInf(own, 0) {
		dfe.GaindB = new(20 * math.Log10(own/rival))
	}
	return dfe
}
