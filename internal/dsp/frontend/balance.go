package frontend

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// balanceReach is the samples on each side that a filter for I and Q reads.
	balanceReach = 16
	// noiseWeight is how much such a filter minds its gain for noise. At 1 it would
	// have the least squared error, and at low SNR a bias that is an imbalance itself.
	noiseWeight = 0.05
	// maxSkew is in symbols.
	maxSkew = 3
)

// mirrored reports whether the conjugate of the symbols is the stronger part of
// the samples. Skew mixes the two at high frequencies, so only low ones count.
func (m model) mirrored() bool {
	h, g := m.taps()
	excess := 0.0
	for k := -8; k <= 8; k++ {
		f := float64(k) / 100 / float64(m.lanes)
		excess += cvec.Power(transform(g, f)) - cvec.Power(transform(h, f))
	}
	return excess > 0
}

// hasImage reports whether the conjugate of the symbols adds to the noise.
func (m model) hasImage() bool {
	_, g := m.taps()
	return m.minds(cvec.Energy(g), 3*float64(m.steps())/float64(m.rows))
}

// balance removes the image that unequal I and Q leave. A receiver's image turns
// against the carrier and a transmitter's with it, so each has its own filter.
// Under a carrier that hardly turns they look alike, and one filter serves for both.
func (r *recovery) balance() {
	if r.carrier.values != nil {
		r.balanceReceiver()
	}
	if m := fitModel(&r.chain, r.symbols, r.training(), curve{}); m.hasImage() {
		r.late, r.made.Late = m.balancer()
		r.refit()
	}
}

func (r *recovery) balanceReceiver() {
	var still complex128
	for _, phase := range r.carrier.values {
		still += cmplx.Rect(1/float64(len(r.carrier.values)), 2*phase)
	}
	for round := 0; ; round++ {
		unturned := r.chain
		unturned.carrier, unturned.early = curve{}, nil
		m := fitModel(&unturned, r.symbols, r.training(), r.carrier)
		if cmplx.Abs(still) > 0.5 && r.early == nil && (r.symbols.axes == 1 || m.noise > fitModel(&r.chain, r.symbols, r.training(), curve{}).noise) {
			return
		}
		r.offset += cmplxs.Sum(unpack(m.bias, 2)) / complex(float64(r.lanes), 0)
		if !m.hasImage() {
			return
		}
		r.early, r.made.Early = m.balancer()
		r.refit()
		// An image far above the noise has disturbed the path that it was measured on.
		if _, g := m.taps(); round > 0 || cvec.Energy(g) < 3*m.noise {
			return
		}
		r.polish()
	}
}

// balancer returns the filter after which the samples depend on the symbols and
// not on their conjugate. The channel that remains is that of one of the four
// paths, I or Q of the transmitter or the receiver: the one that leaves the best SNR.
func (m model) balancer() (best *fir, size *Imbalance) {
	h, g := m.taps()
	conjugate := make([]complex128, len(g))
	for k, v := range g {
		conjugate[k] = cmplx.Conj(v)
	}
	padded := func(v []complex128, margin int) []float64 {
		zeros := make([]complex128, margin)
		return pack(slices.Concat(zeros, v, zeros), 2)
	}
	// The responses to 1 and to j stand for white symbols of power 2, and the ridge for their noise.
	noise := m.noise / float64(m.lanes)
	fit := newRegression(shape{balanceReach, balanceReach, 2}, [][]float64{padded(m.response(1), 2*balanceReach), padded(m.response(1i), 2*balanceReach)}, noiseWeight*noise)
	var most, likeness float64
	for _, image := range [][]complex128{g, conjugate} {
		i, q := cmplxs.AddTo(make([]complex128, len(h)), h, image), cmplxs.SubTo(make([]complex128, len(h)), h, image)
		if found, alike := compare(i, q, m.lanes); alike > likeness+1e-4 {
			size, likeness = found, alike
		}
		for _, path := range [][]complex128{i, q} {
			wanted := padded(path, balanceReach)
			wanted = append(wanted, timesJ(wanted)...)
			f, got := fit.solve(wanted)
			if snr := energy(wanted) / (energy(difference(wanted, got)) + noise*(energy(f.weights[0])+energy(f.weights[1]))); snr > 1.001*most {
				best, most = f, snr
			}
		}
	}
	return best, size
}

// compare returns the delay and the gain that best make q out of i, and the
// share of q's energy that they explain.
func compare(i, q []complex128, lanes int) (*Imbalance, float64) {
	const points, stepsPerSymbol = 128, 200
	cross := make([]complex128, points)
	for k := range cross {
		f := (float64(k)+0.5)/points - 0.5
		cross[k] = cmplx.Conj(transform(i, f)) * transform(q, f) / points
	}
	var best complex128
	size := &Imbalance{GaindB: 10 * math.Log10(cvec.Energy(q)/cvec.Energy(i))}
	for step := -maxSkew * stepsPerSymbol; step <= maxSkew*stepsPerSymbol; step++ {
		skew := float64(step) / stepsPerSymbol
		delay := skew * float64(lanes)
		if sum := transform(cross, -delay/points) * cmplx.Rect(1, math.Pi*delay*(1.0/points-1)); cvec.Power(sum) > cvec.Power(best) {
			best, size.Skew = sum, skew
		}
	}
	size.Quadrature = math.Abs(cmplx.Phase(best)) * 180 / math.Pi
	return size, cvec.Power(best) / (cvec.Energy(i) * cvec.Energy(q))
}
