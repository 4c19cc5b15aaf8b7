// Package spectrum works on a link in the frequency domain, where filters of
// unlimited length have closed forms.
package spectrum

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

// Grid samples a period of the symbol-rate spectrum at ω = 2π(i + ½)/Size.
// The half step keeps nulls at simple fractions of the rate off the grid.
type Grid struct {
	Size int
	fft  *fourier.CmplxFFT
	// halfStep[n] is exp(−jπn/Size).
	halfStep []complex128
}

func newGrid(size int) *Grid {
	g := &Grid{Size: size, fft: fourier.NewCmplxFFT(size), halfStep: make([]complex128, size)}
	for n := range g.halfStep {
		g.halfStep[n] = cmplx.Rect(1, -math.Pi*float64(n)/float64(size))
	}
	return g
}

// Frequency returns that of point i in cycles a symbol, from −½ to ½.
func (g *Grid) Frequency(i int) float64 { return math.Remainder((float64(i)+0.5)/float64(g.Size), 1) }

// slot returns where time n, within ±Size, lies in a period, and its sign there.
func (g *Grid) slot(n int) (int, complex128) {
	if n < 0 {
		return n + g.Size, -g.halfStep[n+g.Size]
	}
	return n, g.halfStep[n]
}

// Transform returns the spectrum of v, whose first value is at time start.
func (g *Grid) Transform(v []complex128, start int) []complex128 {
	period := make([]complex128, g.Size)
	for k, x := range v {
		i, turn := g.slot(start + k)
		period[i] += x * turn
	}
	return g.fft.Coefficients(period, period)
}

// Invert returns the sequence of a spectrum, with time 0 at index Size/2.
func (g *Grid) Invert(values []complex128) []complex128 {
	period := g.fft.Sequence(nil, values)
	out := make([]complex128, g.Size)
	for k := range out {
		i, turn := g.slot(k - g.Size/2)
		out[k] = cvec.Times(1/float64(g.Size), period[i]*cmplx.Conj(turn))
	}
	return out
}

// Folded is a link reduced to one sample a symbol with nothing lost.
type Folded struct {
	*Grid
	link errevent.Link
	// Phi is Hᴴ·S⁻¹·H over the sampling phases, with S the noise's spectrum:
	// |H|²/σ² for one sample a symbol in white noise.
	Phi []float64
	// matched[k] is Hᴴ·S⁻¹ for the filter taps k, k + Rate, …
	matched [][]complex128
}

// noiseFloor is the least noise density, against its mean, that is believed.
const noiseFloor = 1e-6

// Fold reduces a link, on a grid that is fine enough for its longest response.
func Fold(link errevent.Link) *Folded {
	longest := link.Span(1) + len(link.Noise[0]) + len(link.Noise[link.Rate-1])
	f := &Folded{Grid: newGrid(max(4096, 1<<bits.Len(uint(8*longest)))), link: link}
	f.Phi = make([]float64, f.Size)
	// One sample a symbol is two, of which the second holds noise alone.
	var h [2][]complex128
	var noise [2][2][]complex128
	for k := range link.Rate {
		h[k] = f.sample(0, link.Span(link.Rate), func(age int) complex128 { return link.Tap(age, k) })
		for j := range link.Rate {
			noise[k][j] = f.sample(-longest, longest, func(lag int) complex128 { return link.Covariance(k, j+link.Rate*lag) })
		}
		f.matched = append(f.matched, make([]complex128, f.Size))
	}
	power := real(link.Covariance(0, 0))
	for i := range f.Phi {
		h0, h1, cross := h[0][i], cvec.At(h[1], i), cvec.At(noise[0][1], i)
		s0, s1 := real(noise[0][0][i]), power
		if link.Rate == 2 {
			s1 = real(noise[1][1][i])
		}
		// Raise the smaller eigenvalue of S to the floor.
		lift := max(0, noiseFloor*power-(s0+s1)/2+math.Hypot((s0-s1)/2, cmplx.Abs(cross)))
		s0, s1 = s0+lift, s1+lift
		det := s0*s1 - cvec.Power(cross)
		m := [2]complex128{
			cmplx.Conj(cvec.Times(s1/det, h0) - cvec.Times(1/det, cross*h1)),
			cmplx.Conj(cvec.Times(s0/det, h1) - cvec.Times(1/det, cmplx.Conj(cross)*h0)),
		}
		f.Phi[i] = real(m[0]*h0 + m[1]*h1)
		for k := range f.matched {
			f.matched[k][i] = m[k]
		}
	}
	return f
}

func (g *Grid) sample(from, to int, value func(n int) complex128) []complex128 {
	v := make([]complex128, to-from+1)
	for k := range v {
		v[k] = value(from + k)
	}
	return g.Transform(v, from)
}

// RealPart returns the link as real symbols on a complex channel see it when
// only the real part of the matched filter's output is used.
func (f *Folded) RealPart() *Folded {
	r := &Folded{Grid: f.Grid, link: f.link, Phi: make([]float64, f.Size)}
	for i, phi := range f.Phi {
		r.Phi[i] = phi + f.Phi[f.Size-1-i]
	}
	for _, m := range f.matched {
		r.matched = append(r.matched, cvec.Scaled(2, m))
	}
	return r
}

// Autocorrelation returns the first lags of Phi.
func (f *Folded) Autocorrelation(lags int) []complex128 {
	values := make([]complex128, f.Size)
	for i, phi := range f.Phi {
		values[i] = complex(phi, 0)
	}
	r := f.onAxes(f.Invert(values)[f.Size/2:][:lags])
	r[0] = complex(real(r[0]), 0)
	return r
}

// Filter returns the matched filter followed by a symbol-rate filter with the
// given gain at each point, at the sample rate. The tap that is tap 0 at a
// delay of 0 lies in the middle.
func (f *Folded) Filter(gain func(i int) complex128) []complex128 {
	taps := make([]complex128, f.link.Rate*f.Size)
	values := make([]complex128, f.Size)
	for k, matched := range f.matched {
		for i, m := range matched {
			values[i] = m * gain(i)
		}
		for n, tap := range f.Invert(values) {
			taps[f.link.Rate*n+k] = tap
		}
	}
	return f.onAxes(taps)
}

// onAxes clears the rounding residue from the imaginary parts of a real result.
func (f *Folded) onAxes(v []complex128) []complex128 { return f.link.Axes.Unpack(f.link.Axes.Pack(v)) }
