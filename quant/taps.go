package quant

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/wiener"
)

// tapRounder rounds a filter one tap at a time, from both ends inwards. The
// taps that are still free absorb each error, so the result can be far better
// than plain rounding, and each tap may move to a value that is cheaper to build.
//
// It models the loss from an error δ in the taps as ‖U·δ‖². With U upper
// triangular and the first tap to round in the last column, each tap has one
// best value given those before it.
type tapRounder struct {
	axes cvec.Axes
	// order lists the packed taps by column, and early marks those before the peak.
	order []int
	early []bool
	u     mat.TriDense
}

func (s *search) newTapRounder() *tapRounder {
	filter, rate := s.receiver.Filter, s.link.Rate
	reach := len(s.sensitivity) - 1
	covariance := wiener.Covariance(s.link, len(filter)+rate*reach)
	weighted := make([][]complex128, rate)
	for k := range weighted {
		for l := k; l < k+len(filter); l++ {
			var sum complex128
			for lag := -reach; lag <= reach; lag++ {
				sum += cvec.Lag(s.sensitivity, -lag) * covariance(k, l-rate*lag)
			}
			weighted[k] = append(weighted[k], sum)
		}
	}

	t := &tapRounder{axes: s.link.Axes}
	taps, early := insideOut(filter)
	for _, k := range taps {
		for axis := range int(t.axes) {
			t.order, t.early = append(t.order, int(t.axes)*k+axis), append(t.early, early[k])
		}
	}
	cvec.Factor(t.axes.Matrix(len(taps), len(taps), func(i, j int) complex128 {
		return cvec.Lag(weighted[min(taps[i], taps[j])%rate], taps[j]-taps[i])
	})).UTo(&t.u)
	return t
}

// insideOut orders the taps by eating into the filter from the end whose next
// tap is smaller, and reversing. early marks those eaten from the front.
func insideOut(filter []complex128) (order []int, early []bool) {
	early = make([]bool, len(filter))
	floor := 1e-9 * peakOf(filter)
	for front, back := 0, len(filter)-1; front <= back; {
		if cmplx.Abs(filter[front])*(1+1e-6)+floor < cmplx.Abs(filter[back]) {
			order, early[front] = append(order, front), true
			front++
		} else {
			order = append(order, back)
			back--
		}
	}
	slices.Reverse(order)
	return order, early
}

// expectedLoss returns the mean loss from rounding to steps of 1/scale.
func (t *tapRounder) expectedLoss(scale float64) float64 {
	sum := 0.0
	for i := range t.order {
		sum += t.u.At(i, i) * t.u.At(i, i)
	}
	return sum / (12 * scale * scale)
}

// Adders of a tap's choice, by which it is priced.
const (
	lengtheningAdders = 1.5 // a tap beyond all others also costs its register
	interiorAdders    = 0.5
)

// round returns filter·scale as integers of at most ±limit, with the modelled
// loss. It accepts a loss of price for each adder that it saves.
func (t *tapRounder) round(filter []complex128, scale, price float64, limit int64) (taps []Int, loss float64) {
	want := t.axes.Pack(filter)
	rounded, errs := make([]float64, len(want)), make([]float64, len(want))
	started := map[bool]bool{}
	u := t.u.RawTriangular()
	for i := len(want) - 1; i >= 0; i-- {
		row := u.Data[i*u.Stride:][:len(want)]
		carried := 0.0
		for j := i + 1; j < len(want); j++ {
			carried += row[j] * errs[j]
		}
		ideal := min(max((want[t.order[i]]-carried/row[i])*scale, float64(-limit)), float64(limit))
		base := lengtheningAdders
		if started[t.early[i]] {
			base = interiorAdders
		}
		weight := row[i] * row[i] / (scale * scale)
		best, least := int64(0), weight*ideal*ideal
		for step := int64(1); step <= limit && float64(step) <= 2*math.Abs(ideal); step *= 2 {
			v := min(max(step*round(ideal/float64(step)), -limit), limit)
			miss := float64(v) - ideal
			if score := weight*miss*miss + price*(base+float64(digits(v)-1)); score < least*(1-tieGuard) {
				best, least = v, score
			}
		}
		started[t.early[i]] = cmp.Or(started[t.early[i]], best != 0)
		rounded[t.order[i]] = float64(best)
		errs[i] = float64(best)/scale - want[t.order[i]]
		loss += (row[i]*errs[i] + carried) * (row[i]*errs[i] + carried)
	}
	return roundAll(t.axes.Unpack(rounded), 1), loss
}

// A tapSet is one rounding of a layout's filter.
type tapSet struct {
	taps  []Int
	shift int
	// estimate is the modelled loss.
	estimate float64
}

// adderPrices are the losses, as shares of the budget, at which an adder is given up.
var adderPrices = []float64{0, 0.001, 0.003, 0.008, 0.02, 0.04, 0.08, 0.16, 0.3}

// triedShifts is how many sizes of the taps are tried, from the coarsest that can do.
const triedShifts = 4

// tapSets returns the roundings worth trying. A given width gets the most
// precise one that fills it.
func (s *search) tapSets(t *tapRounder, l *layout) []tapSet {
	filter, limit := l.receiver.Filter, largest(s.CoefficientBits)
	scaleAt := func(shift int) float64 { return math.Ldexp(l.sampleScale()*s.step, shift) }
	last := 0
	for last < maxShift && round(peakOf(filter)*scaleAt(last+1)) <= limit {
		last++
	}
	first, prices := last, adderPrices[:1]
	if s.CoefficientBits == 0 {
		for first > 0 && t.expectedLoss(scaleAt(first-1)) < 3*s.slack && peakOf(filter)*scaleAt(first-1) >= 1 {
			first--
		}
		last, prices = min(last, first+triedShifts-1), adderPrices
	}
	var sets []tapSet
	for shift := first; shift <= last; shift++ {
		for _, price := range prices {
			taps, estimate := t.round(filter, scaleAt(shift), price*s.slack, limit)
			if allZero(taps) {
				taps = roundAll(filter, 1/peakOf(filter))
			}
			if len(sets) == 0 || !slices.Equal(taps, sets[len(sets)-1].taps) {
				sets = append(sets, tapSet{taps, shift, estimate})
			}
		}
	}
	return sets
}
