package errevent

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// discreteSymbols is how many of the strongest interfering symbols keep their
// true, bounded distribution. The rest count as Gaussian.
const discreteSymbols = 24

// logTail returns the log of P(gap < 0). Interference is bounded, so a Gaussian
// overstates the far tail, by decades at 1e-15. This takes the saddle point of
// the gap's cumulant function K instead, with Barndorff-Nielsen's correction.
func (v *View) logTail(e Event, t terms) float64 {
	log, _ := v.saddle(e, t)
	return log
}

// leastSaddleMargin is the margin below which a gap counts as Gaussian.
const leastSaddleMargin = 0.5

// saddle returns logTail, and the saddle point s at which K′(s) = 0.
func (v *View) saddle(e Event, t terms) (log, s float64) {
	gaussian := math.Abs(t.Mean) / t.Variance()
	if t.Margin() < leastSaddleMargin {
		return logQ(t.Margin()), gaussian
	}
	if v.moved != nil {
		return v.jitterSaddle(e, t)
	}
	var symbols [][]float64
	smooth := t.Variance()
	for _, i := range highest(len(t.residualISI), discreteSymbols, func(i int) float64 { return coarse(cvec.Power(t.residualISI[i]) / t.Variance()) }) {
		middles := v.link.Alphabet.differenceAt(e, t.first+i).middles
		values := make([]float64, len(middles))
		for k, m := range middles {
			values[k] = 2 * cvec.Dot(t.residualISI[i], m)
			smooth -= values[k] * values[k] / float64(len(values))
		}
		symbols = append(symbols, values)
	}
	aggressors, bounded := v.aggressorSymbols(t)
	symbols, smooth = append(symbols, aggressors...), max(max(smooth, t.Noise)-bounded, 1e-12*t.Variance())

	s = gaussian
	var k, slope, curvature float64
	for range 50 {
		k, slope, curvature = s*(s*smooth/2-t.Mean), s*smooth-t.Mean, smooth
		for _, values := range symbols {
			logMean, mean, variance := tilt(values, s)
			k, slope, curvature = k+logMean, slope+mean, curvature+variance
		}
		if slope*slope < 1e-18*curvature*max(1, -k) {
			break
		}
		s = max(s-slope/curvature, s/2)
	}
	if k >= 0 {
		return logQ(t.Margin()), gaussian
	}
	w := math.Sqrt(-2 * k)
	return min(k, logQ(w+math.Log(s*math.Sqrt(curvature)/w)/w)), s
}

// tilt returns log E[exp(s·u)] and its two derivatives, for u uniform on values.
func tilt(values []float64, s float64) (logMean, mean, variance float64) {
	top := math.Inf(-1)
	for _, u := range values {
		top = max(top, u)
	}
	total := 0.0
	for _, u := range values {
		weight := math.Exp(s * (u - top))
		total, mean, variance = total+weight, mean+weight*u, variance+weight*u*u
	}
	mean /= total
	return s*top + math.Log(total/float64(len(values))), mean, max(variance/total-mean*mean, 0)
}

func (v *View) exactLogs(events []Event) []float64 {
	logs := make([]float64, len(events))
	for i, e := range events {
		logs[i] = e.logWeight + v.logTail(e, v.expand(e, false))
	}
	return logs
}

// Term is one event's part in a Forecast.
type Term struct {
	Event
	Gap
	Share float64
}

// Forecast is the error rate over all events that matter, with exact tails.
type Forecast struct {
	// Log is the natural log of the symbol error rate. It can exceed 0.
	Log float64
	// Terms descend in Share.
	Terms []Term
}

// looseLength is the mean length of events, in symbols, above which the long
// ones share most of their noise.
const looseLength = 6

// Loose reports whether the sum counts many errors more than once.
func (f Forecast) Loose() bool {
	// Events overlap on the line, whatever precoding leaves of them.
	length, onLine := 0.0, 0.0
	for _, t := range f.Terms {
		share := t.Share * wrongOnLine(t.differences) / t.Wrong
		length, onLine = length+share*float64(len(t.Errors)), onLine+share
	}
	return f.Log+math.Log(onLine) > math.Log(LooseRate) || length > looseLength*onLine
}

// forecastEvents is how many events a Forecast adds up.
const forecastEvents = 256

// Forecast searches the events anew and adds them up.
func (v *View) Forecast() Forecast {
	sum := v.Sum(v.Search(forecastEvents)).Leading(forecastEvents, 1e-5)
	logs := v.exactLogs(sum.Events)
	shares, total := normalize(logs)
	f := Forecast{Log: total}
	for _, i := range highest(len(logs), len(logs), func(i int) float64 { return coarse(logs[i]) }) {
		f.Terms = append(f.Terms, Term{sum.Events[i], sum.Gaps[i], shares[i]})
	}
	return f
}

// Rate turns the log of a sum into a symbol error rate: above zero, and no
// worse than guessing.
func (a *Alphabet) Rate(log float64) float64 {
	return min(max(math.Exp(log), 1e-300), 1-1/float64(a.Signal.Size()))
}
