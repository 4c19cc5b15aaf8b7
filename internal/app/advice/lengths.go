package advice

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// clearGaindB is the gain that earns a warning.
	clearGaindB = 1
	// promisingdB is the gain of the monic design that earns a full design.
	promisingdB = 0.7
	// clearShare is the share of the errors that a gain may leave. At high error
	// rates a decibel is worth less than that.
	clearShare = 0.75
	// negligibleSER is one error in four months at 100 GBd. No gain below it is reported.
	negligibleSER = 1e-18
	// mostDoublings bounds the growth of the states, though two more taps are always tried.
	mostDoublings = 6
)

// improvement is a remedy that gains clearly, and what it gives.
type improvement struct {
	remedy remedy
	*Subject
}

// compareReceivers holds the subject against longer designs and a DFE.
func (r *review) compareReceivers() (string, error) {
	// A stated loss is the user's own verdict on what is good enough.
	if r.SER < negligibleSER || r.Sized {
		return "", nil
	}
	family := monic.NewFamily(r.link, slices.Max(r.equalizerLengths()), design.MaxTargetTaps)
	feedback, err := r.betterFeedback(family)
	if err != nil {
		return "", err
	}
	search := lengthSearch{review: r, family: family, best: &r.Subject, goal: math.Inf(1)}
	if feedback != nil {
		search.goal = min(max(feedback.ser/feedbackShare, negligibleSER), clearShare*r.SER)
	} else if r.nearFullLength() {
		return "", nil
	}
	switch {
	case search.mendFullScale():
	case r.Design.Classes != nil:
		search.growFeedback()
	default:
		r.withFeedback = search.tryFeedback()
		search.lengthenEqualizer()
		search.lengthenTarget()
	}
	search.widenWords()
	return r.describeGains(feedback, search.behind() && (r.withFeedback == nil || r.withFeedback.SER > search.goal)), nil
}

// nearFullLength reports whether even the full-length Viterbi detector gains too little.
func (r *review) nearFullLength() bool {
	c := r.curveOf(r.Design)
	log := c.sum.Log() + c.bursts
	noisier := r.Design.Channel
	noisier.NoiseVariance *= math.Pow(10, promisingdB/10)
	return !loose(log) && design.FullLengthBound(noisier, r.Design.Signal).SER > max(r.Design.Prediction.SER, math.Exp(log))
}

// equalizerLengths returns the subject's own length, and round ones above it.
func (r *review) equalizerLengths() []int {
	own := r.size().equalizer
	lengths := []int{own}
	for _, n := range []int{8, 12, 16, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, design.MaxEqualizerTaps} {
		if n > own && n <= max(96*r.link.Rate, 3*own, 5*len(r.link.Taps)) {
			lengths = append(lengths, n)
		}
	}
	return lengths
}

// lengthSearch collects the review's improvements.
type lengthSearch struct {
	*review
	family *monic.Family
	// best is the last improvement, or else the subject.
	best *Subject
	// goal is the error rate at which a DFE is no longer clearly ahead.
	goal float64
}

func (s *lengthSearch) behind() bool { return s.best.SER > s.goal }

// consider returns the remedy's result if that gains clearly on the best so far.
// While a DFE is ahead, less than a decibel is enough if it halves the errors or
// closes the gap.
func (s *lengthSearch) consider(m remedy) *improvement {
	t := s.try(m)
	if t == nil {
		return nil
	}
	gains := s.gaindB(t.design, s.best.Design) >= clearGaindB
	if !gains && !s.behind() {
		return nil
	}
	q := t.quantized()
	if q == nil {
		return nil
	}
	needed := clearShare * s.best.SER
	if !gains {
		needed = s.best.SER / 2
	}
	if s.behind() {
		needed = max(needed, s.goal)
	}
	if q.SER > needed {
		return nil
	}
	return &improvement{m, q}
}

func (s *lengthSearch) adopt(i *improvement) {
	if i != nil {
		s.improvements, s.best = append(s.improvements, *i), i.Subject
	}
}

// longEnough returns the monic design past which more equalizer taps gain little.
func (s *lengthSearch) longEnough(targetTaps int) *design.Design {
	return s.monicDesign(s.family.Shortest(s.equalizerLengths(), targetTaps, 0.25))
}

func (s *lengthSearch) monicOf(z size) *design.Design {
	return s.monicDesign(s.family.Receiver(z.equalizer, z.target))
}

// lengthenEqualizer keeps the target's length, and so the number of states.
func (s *lengthSearch) lengthenEqualizer() {
	own := s.size()
	longer := s.longEnough(own.target)
	if len(s.freeTarget()) > 0 {
		// Another kind of target can need a longer equalizer than the monic one does.
		lengths := s.equalizerLengths()
		if s.Design.LossdB > promisingdB {
			s.adopt(s.consider(s.resize(size{max(len(longer.Equalizer), lengths[min(4, len(lengths)-1)]), own.target})))
		}
		return
	}
	if s.Options.Design.Delay != nil || len(longer.Equalizer) > own.equalizer && s.gaindB(longer, s.monicOf(own)) >= promisingdB/2 {
		s.adopt(s.consider(s.resize(size{len(longer.Equalizer), own.target})))
	}
}

// lengthenTarget looks for the shortest target that gains clearly, and that
// catches up with a DFE if one is ahead.
func (s *lengthSearch) lengthenTarget() {
	if s.best.SER < negligibleSER {
		return
	}
	var chosen *improvement
	for _, to := range s.promisingSizes() {
		if next := s.consider(s.resize(to)); next != nil && (chosen == nil || next.SER < chosen.SER/2 || next.SER <= s.goal) {
			if chosen = next; next.SER <= s.goal {
				break
			}
		}
	}
	s.adopt(chosen)
}

// promisingSizes returns the longer targets that are worth a full design,
// shortest first, each with the equalizer that it needs.
func (s *lengthSearch) promisingSizes() []size {
	own := s.best.size()
	// The method's edge over the monic design is taken to hold at other lengths too.
	edge := max(0, s.gaindB(s.best.Design, s.monicOf(own)))
	var sizes []size
	var gains, shortfalls []float64
	extra := max(2, mostDoublings/bits.Len(uint(s.Design.Signal.Size()-1)))
	for taps := own.target + 1; taps <= own.target+extra && quant.CheckTrellis(s.Design.Signal, taps) == nil; taps++ {
		d := s.longEnough(taps)
		sizes, gains = append(sizes, size{len(d.Equalizer), taps}), append(gains, s.gaindB(d, s.best.Design)+min(edge, 0.5))
		if s.behind() {
			shortfalls = append(shortfalls, s.curveOf(d).log-math.Log(s.goal))
		}
	}
	if len(sizes) == 0 {
		return nil
	}
	var picks []int
	most := slices.Max(gains)
	if s.behind() {
		// A full design may do better or worse than the monic one, so the picks
		// miss the goal by a factor of e, meet it, and beat it by that factor.
		for _, nats := range []float64{1, 0, -1} {
			picks = append(picks, slices.IndexFunc(shortfalls, func(shortfall float64) bool { return shortfall < nats }))
		}
	} else {
		// A target that leaves most of the gain behind is no cure.
		picks = append(picks, slices.IndexFunc(gains, func(gain float64) bool { return gain >= max(promisingdB, most/2) }))
	}
	if s.behind() || most >= clearGaindB {
		picks = append(picks, slices.IndexFunc(gains, func(gain float64) bool { return gain >= most-0.2 }))
	}
	slices.Sort(picks)
	var promising []size
	for _, i := range slices.Compact(picks) {
		if i >= 0 {
			promising = append(promising, sizes[i])
		}
	}
	return promising
}

// mendFullScale reports whether a DFE is ahead only because of a given full scale.
// More states would lower the errors of clipping too, but at a far higher price.
func (s *lengthSearch) mendFullScale() bool {
	if !s.behind() {
		return false
	}
	if found := s.consider(s.freeFullScale()); found != nil && found.SER <= s.goal {
		s.adopt(found)
	}
	return !s.behind()
}

// widenWords is for a DFE that is ahead only because of fixed point.
func (s *lengthSearch) widenWords() {
	if !s.behind() || s.best.Design.Prediction.SER > max(s.goal, s.best.SER/4) {
		return
	}
	var m remedy
	if len(s.improvements) > 0 {
		m = s.improvements[len(s.improvements)-1].remedy
	}
	s.adopt(s.consider(slices.Concat(m, s.finerWords(), s.finerADC(), s.freeFullScale())))
}
