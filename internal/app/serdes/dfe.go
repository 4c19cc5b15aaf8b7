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

// CompareDFE returns what a design for a real signal gains over a DFE with that many forward taps.
func CompareDFE(d *design.Design, forwardTaps int) *DFE {
	// Below leastRate a rate may have underflowed, and below leastQ it says nothing.
	const leastRate, leastQ = 1e-290, 0.1
	link := errevent.NewLink(d.Channel, d.Signal)
	r := monic.NewFamily(link, forwardTaps, 2).Receiver(forwardTaps, 2)
	// The slicer sees (1 − MSE)·x, and a disturbance of the variance MSE·(1 − MSE).
	gain, levels := max(1-r.MSE, leastRate), d.Signal.Size()
	variance := r.MSE / gain
	margin := link.Alphabet.Distance / 2 / math.Sqrt(variance)
	s, response := slicer{levels: levels, feedback: real(r.Target[1]) / gain}, link.Response(r.Filter)
	for age := r.Delay - 1; age >= 0 && s.patterns()*levels <= mostPatterns; age-- {
		weight := real(response[age]) / gain
		s.precursors, variance = append(s.precursors, weight), variance-weight*weight
	}
	s.deviation = math.Sqrt(max(variance, leastRate)) / link.Alphabet.Distance
	dfe := &DFE{SER: s.errorRate()}

	// A slicer with a margin of q deviations errs at the rate 2·(1 − 1/M)·Q(q).
	qFactor := func(rate, otherwise float64) float64 {
		if rate < leastRate {
			return otherwise
		}
		return -mathext.NormalQuantile(min(rate/(2-2/float64(levels)), 0.5))
	}
	if own, rival := qFactor(d.Prediction.SER, math.Pow(10, d.EffectiveSNRdB/20)), qFactor(dfe.SER, margin); min(own, rival) > leastQ && !math.IsInf(own, 0) {
		dfe.GaindB = new(20 * math.Log10(own/rival))
	}
	return dfe
}
