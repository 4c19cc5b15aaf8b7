package frontend

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// bins is the frequencies over two symbol rates at which sampling is judged.
	bins = 128
	// phases is the instants in a symbol that are tried.
	phases = 32
	// lowPassReach is in symbols.
	lowPassReach = 8
	// worthwhile is the gain, in nats of SNR, for which a narrower filter is taken: 0.02 dB.
	worthwhile = 0.0046
)

// cutoffs are shares of the symbol rate. The first changes nothing at two samples a symbol.
var cutoffs = []float64{1, 0.85, 0.7, 0.6, 0.55, 0.5}

// chooseSampling moves the clock to the best phase, and returns the filter that
// leads to one sample a symbol, or nil for two. Both are chosen for the SNR of
// an ideal decision-feedback equalizer, exp(mean of ln(1 + SNR(f))), which a
// sequence detector can reach. With two samples a symbol, one falls on the peak.
func (r *recovery) chooseSampling() *fir {
	m := fitModel(&r.chain, r.symbols, r.training(), curve{})
	h, _ := m.taps()
	var pulse [bins]complex128
	for k := range pulse {
		pulse[k] = transform(h, float64(k)/bins)
	}
	slope, swing := r.clock.trend()
	made := &Clock{PerSymbol: slope, PPM: 1e6 * (slope/r.perSymbol - 1), Wander: swing / slope, Cutoff: r.chain.sinc.cutoff}
	peak := peakOf(pulse, m.steps()) - float64(m.future)
	var chosen []float64
	if r.Oversampling == 1 {
		noise, most := m.noiseSpectrum(), math.Inf(-1)
		for _, cutoff := range cutoffs {
			taps := lowPass(4*lowPassReach+1, 2*lowPassReach, cutoff/2)
			if phase, merit := bestPhase(pulse, noise, taps, peak); merit > most+worthwhile {
				chosen, most, made.Phase, made.Cutoff = taps, merit, phase, min(cutoff, r.chain.sinc.cutoff)
			}
		}
	}
	// Whole symbols stay with the channel, so that the symbols keep their numbers.
	r.clock, r.made.Clock = r.clock.mapped(1, slope*math.Remainder(peak+made.Phase, 1)), made
	if chosen == nil {
		return nil
	}
	f := &fir{shape: shape{lowPassReach, lowPassReach, r.width()}}
	for axis := range r.axes {
		w := make([]float64, f.steps()*f.width)
		for k, tap := range chosen {
			w[k*r.axes+axis] = tap
		}
		f.weights = append(f.weights, w)
	}
	return f
}

// frequency returns that of a bin, as a share of the symbol rate from −1 to 1.
func frequency(bin int) float64 { return 2 * math.Remainder(float64(bin)/bins, 1) }

// peakOf returns the time, within so many symbols, at which a pulse of this spectrum is largest.
func peakOf(pulse [bins]complex128, symbols int) (peak float64) {
	ordered := append(pulse[bins/2:], pulse[:bins/2]...)
	most := 0.0
	for step := range symbols * phases {
		t := float64(step) / phases
		if power := cvec.Power(transform(ordered, -2*t/bins)); power > most {
			peak, most = t, power
		}
	}
	return peak
}

// bestPhase returns the best sampling instant after the peak, and its mean of ln(1 + SNR(f)).
func bestPhase(pulse [bins]complex128, noise [bins]float64, filter []float64, peak float64) (best, most float64) {
	taps := unpack(filter, 1)
	for k := range pulse {
		gain := cmplx.Abs(transform(taps, float64(k)/bins))
		pulse[k], noise[k] = cvec.Times(gain, pulse[k]), gain*gain*noise[k]
	}
	// The phases go outward from the peak, and a tie stays with the nearer.
	for step := range phases {
		phase := float64((step+1)/2*(1-step%2*2)) / phases
		merit := 0.0
		for k := range bins / 2 {
			at := func(k int) complex128 { return pulse[k] * cmplx.Rect(1, 2*math.Pi*frequency(k)*(peak+phase)) }
			merit += math.Log1p(cvec.Power(at(k)+at(k+bins/2))/(2*(noise[k]+noise[k+bins/2]))) / (bins / 2)
		}
		if merit > most+worthwhile/10 {
			best, most = phase, merit
		}
	}
	return best, most
}

// noiseSpectrum returns the residual's by Welch's method. Its mean is the variance of a sample.
func (m model) noiseSpectrum() (spectrum [bins]float64) {
	residual := unpack(m.residual, m.axes)
	count := 2*len(residual)/bins - 1
	for k := range spectrum {
		spectrum[k] = 1e-7 * m.signal
	}
	for piece := range count {
		x := window.HannComplex(append([]complex128(nil), residual[piece*bins/2:][:bins]...))
		for k, v := range fourier.CoefficientsRadix2(x) {
			spectrum[k] += cvec.Power(v) / (0.375 * bins * float64(count))
		}
	}
	return spectrum
}
