package errevent

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// logQ returns the log of the Gaussian tail beyond w.
func logQ(w float64) float64 {
	if w < 35 {
		return math.Log(math.Erfc(w/math.Sqrt2) / 2)
	}
	u := 1 / (w * w)
	return logDensity(w) - math.Log(w) + math.Log1p(u*(-1+u*(3+u*(-15+105*u))))
}

func logDensity(w float64) float64 { return -w*w/2 - math.Log(2*math.Pi)/2 }

// hazard returns −d logQ/dw.
func hazard(w float64) float64 {
	if w > 1e3 {
		return w + 1/w
	}
	return math.Exp(logDensity(w) - logQ(w))
}

// Margin returns the mean in standard deviations: the root of the effective SNR.
func (g Gap) Margin() float64 { return g.Mean / math.Sqrt(g.Variance()) }

// SNRdB returns the effective SNR. It is −100 dB where the rival wins on average.
func (g Gap) SNRdB() float64 { return 20 * math.Log10(max(g.Margin(), 1e-5)) }

// LooseRate is the error rate above which events overlap so often that their
// sum counts many errors twice, and small differences between sums mean little.
const LooseRate = 1e-2

// Sum is the error rate over a list of events, with every gap taken as Gaussian.
// It is smooth and cheap, which suits searches. See also Link.ExactTails.
type Sum struct {
	Events []Event
	Gaps   []Gap
}

// Sum evaluates the events.
func (v *View) Sum(events []Event) Sum {
	s := Sum{Events: events, Gaps: make([]Gap, len(events))}
	for i, e := range events {
		if v.link.ExactTails {
			s.Gaps[i] = v.equivalentGap(e)
		} else {
			s.Gaps[i] = v.Gap(e)
		}
	}
	return s
}

// BoundedSum is Sum, but where there is crosstalk each gap is the Gaussian one
// that errs as often as the true, bounded one.
func (v *View) BoundedSum(events []Event) Sum {
	exact := *v
	exact.link.ExactTails = v.link.ExactTails || v.aggressors != nil
	return exact.Sum(events)
}

func (s Sum) logTerms(noiseScale float64) []float64 {
	logs := make([]float64, len(s.Gaps))
	for i, gap := range s.Gaps {
		// Where interference outweighs the noise, more SNR buys nothing and a
		// loss in dB has no meaning. Half the variance then counts as noise.
		gap.Noise += (noiseScale - 1) * max(gap.Noise, gap.Variance()/2)
		logs[i] = s.Events[i].logWeight + logQ(gap.Margin())
	}
	return logs
}

// Log returns the natural log of the error rate.
func (s Sum) Log() float64 { return s.LogAt(0) }

// LogAt returns Log with the noise raised by db.
func (s Sum) LogAt(db float64) float64 { return floats.LogSumExp(s.logTerms(math.Pow(10, db/10))) }

// LossdB returns the rise in noise at which the log of the error rate reaches log.
func (s Sum) LossdB(log float64) float64 {
	low, high := -30.0, 200.0
	for range 45 {
		if middle := (low + high) / 2; s.LogAt(middle) < log {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// Shares returns each event's part of the sum.
func (s Sum) Shares() []float64 {
	shares, _ := normalize(s.logTerms(1))
	return shares
}

func normalize(logs []float64) (shares []float64, logTotal float64) {
	logTotal = floats.LogSumExp(logs)
	shares = make([]float64, len(logs))
	for i, l := range logs {
		shares[i] = math.Exp(l - logTotal)
	}
	return shares, logTotal
}

// NatsPerCost returns the factor that makes a cost gap a log-likelihood ratio.
// A Gaussian LLR has a variance of twice its mean; this is the factor that
// gives it so, averaged over the events. It is Axes/2λ for an ideal detector.
func (s Sum) NatsPerCost() float64 {
	nats := 0.0
	for i, share := range s.Shares() {
		nats += share * 2 * math.Abs(s.Gaps[i].Mean) / s.Gaps[i].Variance()
	}
	return nats
}

// Sensitivity returns the autocorrelation, from lag 0, by which to weigh a
// disturbance of z: one of autocorrelation r adds Σ r[k]·conj(result[k]), over
// lags of both signs, to the log of the error rate.
func (v *View) Sensitivity(s Sum) []complex128 {
	var lags []complex128
	for i, share := range s.Shares() {
		t := v.expand(s.Events[i], false)
		// d logQ(w)/d variance = hazard(w)·w/(2·variance), and variance = (w/steepness)².
		w, steepness := max(math.Abs(s.Gaps[i].Margin()), 1e-9), v.steepness(s.Events[i], t)
		lags = addLags(lags, t.weights, share*hazard(w)*steepness*steepness/(2*w)*4/float64(v.link.Axes))
	}
	return lags
}

// addLags adds scale times the autocorrelation of weights to lags.
func addLags(lags, weights []complex128, scale float64) []complex128 {
	lags = append(lags, make([]complex128, max(0, len(weights)-len(lags)))...)
	for k := range weights {
		lags[k] += cvec.Times(scale, cvec.Correlate(weights, weights, k))
	}
	return lags
}
