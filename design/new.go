package design

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/internal/spectrum"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/wiener"
)

// problem is a link with checked options and the analyses that methods share.
type problem struct {
	Options
	channel channel.Channel
	// classes are the trellis's, and link has them unless they hold all of the target.
	classes [][]int
	link    errevent.Link
	// variance is σ² of one sample, jitter included.
	variance float64
	folded   func() *spectrum.Folded
	solver   func() *wiener.Solver
	// ideal is the full-length Viterbi detector, and dominant its closest event.
	ideal    func() *errevent.View
	dominant func() (errevent.Event, int)
}

// solution is what a method returns.
type solution struct {
	errevent.Receiver
	lambda   float64
	iirLoss  float64
	warnings []string
}

func newProblem(ch channel.Channel, o Options) (*problem, error) {
	if err := ch.Validate(); err != nil {
		return nil, err
	}
	if err := o.resolve(ch); err != nil {
		return nil, err
	}
	if last := errevent.NewLink(ch, o.Signal).Span(o.EqualizerLength) - 1; o.Delay != nil && (*o.Delay < 0 || *o.Delay > last) {
		return nil, specerr.Errorf("equalizer.delay", "a symbol stays in the channel and the equalizer for delays 0 to %d, not %d; give one of those, or auto", last, *o.Delay)
	}
	var classes [][]int
	if o.States != 0 || o.Classes != nil {
		var err error
		if classes, err = o.chooseTrellis(ch); err != nil {
			return nil, err
		}
	}
	p := linkProblem(ch, o)
	p.classes, p.link = classes, p.link.WithClasses(classes, o.TargetLength)
	return p, nil
}

func linkProblem(ch channel.Channel, o Options) *problem {
	p := &problem{Options: o, channel: ch, link: errevent.NewLink(ch, o.Signal)}
	for k := range p.link.Rate {
		p.variance += real(p.link.Covariance(k, k)) / float64(p.link.Rate)
	}
	p.folded = sync.OnceValue(func() *spectrum.Folded { return spectrum.Fold(p.link) })
	p.solver = sync.OnceValue(func() *wiener.Solver { return wiener.New(p.link, o.EqualizerLength, o.TargetLength) })
	p.ideal = sync.OnceValue(func() *errevent.View {
		// Lags past the longest event play no part.
		return p.link.Ideal(p.folded().Autocorrelation(min(p.whitenedLength(), MaxTargetTaps)))
	})
	p.dominant = sync.OnceValues(func() (errevent.Event, int) { return p.ideal().Closest() })
	return p
}

// New designs an equalizer and a target for the channel.
func New(ch channel.Channel, o Options) (*Design, error) {
	p, err := newProblem(ch, o)
	if err != nil {
		return nil, err
	}
	s, err := p.solve()
	if err != nil {
		return nil, err
	}
	if p.NoEnergyTerm {
		s.Energy = 0
	}
	view := p.link.View(s.Receiver)
	event, multiplicity := p.dominant()
	if single := p.link.Alphabet.SingleError(); !(view.Gap(single).Margin() > noSignal*min(1, p.ideal().Gap(single).Margin())) {
		if p.Delay != nil {
			return nil, specerr.Errorf("equalizer.delay", "at delay %d no signal reaches the target; use auto", s.Delay)
		}
		return nil, specerr.Errorf("equalizer.length", "with %d taps no signal reaches the target; give more, or another target", p.EqualizerLength)
	}
	d := &Design{
		Channel: ch, Signal: p.Signal, Method: p.Method,
		Equalizer: s.Filter, Target: s.Target, Classes: p.classes, Delay: s.Delay,
		Lambda: s.lambda, EnergyTerm: s.Energy,
		DominantEvent: p.link.Alphabet.Pattern(event), Multiplicity: multiplicity,
		EffectiveSNRdB: view.Gap(event).SNRdB(),
		LossdB:         p.lossdB(s.Receiver),
		IIRLossdB:      s.iirLoss,
		Warnings:       s.warnings,
	}
	if p.SumOnly {
		d.Prediction = summed(p.link, view.Forecast())
	} else {
		rate := d.rateAt(ch)
		d.Prediction, d.TotalLossdB = rate.Prediction, new(p.totalLossdB(rate))
	}
	if warning := p.fewerStates(); warning != "" {
		d.Warnings = append(d.Warnings, warning)
	}
	if !s.Correlation {
		d.MSE = view.MSE()
	}
	if frequency, ok := nullOf(p.link, s.Receiver); ok && (p.classes == nil || len(p.classes) > 0) {
		d.Warnings = append(d.Warnings, fmt.Sprintf(
			"The target has a null at %.3g of the symbol rate. Some data can hold a decision open for ever, so no depth is safe unless a line code limits such runs.", frequency))
	}
	if o.TrimTarget && o.States == 0 {
		return d.trimmed(o), nil
	}
	return d, nil
}

// noSignal is a margin that is nothing but rounding.
const noSignal = 1e-6

// lossdB returns how far the dominant event's effective SNR falls short of the ideal.
func (p *problem) lossdB(r errevent.Receiver) float64 {
	e, _ := p.dominant()
	return p.ideal().Gap(e).SNRdB() - p.link.View(r).Gap(e).SNRdB()
}

func (p *problem) solve() (solution, error) {
	switch p.Method {
	case MinBER:
		return p.minBER(), nil
	case MaxSNR:
		return p.maxSNR(), nil
	case Lossless:
		return p.lossless()
	case Matched:
		return p.matched(), nil
	case Fixed:
		return p.fixed()
	case UnitEnergy:
		return p.leastSquares(p.solver(), unitEnergy(p.link.Axes)), nil
	default:
		return p.leastSquares(p.solver(), unitTap(p.link.Axes, p.Tap)), nil
	}
}

// Linear returns the least-squares linear equalizer: a target of one tap, for
// which the detector is a slicer.
func Linear(ch channel.Channel, s signal.Signal, taps int) (*Design, error) {
	return New(ch, Options{Signal: s, Method: Monic, TargetLength: 1, EqualizerLength: taps})
}

// delays returns the given delay, or all at which a symbol is in the equalizer.
func (p *problem) delays() []int {
	if p.Delay != nil {
		return []int{*p.Delay}
	}
	all := make([]int, p.link.Span(p.EqualizerLength))
	for d := range all {
		all[d] = d
	}
	return all
}

// firstNearLeast returns the first index whose score is within slack of the
// least, so that the last bits of equal scores decide nothing.
func firstNearLeast(scores []float64, slack float64) int {
	least := slices.MinFunc(scores, cmp.Compare)
	return max(0, slices.IndexFunc(scores, func(s float64) bool { return s <= least+slack }))
}

// Correlation returns the filter p and the autocorrelation q, from lag 0, that
// the correlation metric uses. Unless the Method is Matched, p is the equalizer
// followed by the filter matched to the target, and its delay is greater by
// the target's memory.
func (d *Design) Correlation() (p, q []complex128) {
	r := errevent.NewLink(d.Channel, d.Signal).Matched(d.receiver())
	return r.Filter, r.Target
}

func (d *Design) receiver() errevent.Receiver {
	return errevent.Receiver{Filter: d.Equalizer, Target: d.Target, Correlation: d.Method == Matched, Energy: d.EnergyTerm, Delay: d.Delay}
}
