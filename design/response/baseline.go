package response

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// removeBaseline subtracts a level that the pulse starts on, ends on and mostly
// stays on, such as the low level of a transmitter.
func (r *Response) removeBaseline() {
	const symbols, share, visible = 6, 0.1, 0.005
	c := r.curve
	if c.end() < symbols {
		return
	}
	level := c.median(0, c.end())
	height := 0.0
	for _, v := range c.values {
		height = max(height, cmplx.Abs(v-level))
	}
	near := func(v complex128) bool { return cmplx.Abs(v-level) < share*min(cmplx.Abs(level), height) }
	if cmplx.Abs(level) < visible*height || !near(c.median(0, 0.5)) || !near(c.median(c.end()-1, c.end())) {
		return
	}
	r.curve.values = make([]complex128, len(c.values))
	for i, v := range c.values {
		r.curve.values[i] = v - level
	}
	r.Notes = append(r.Notes, fmt.Sprintf("The pulse sits on a level of %.4g, which was subtracted.", real(level)))
}

// median returns that of the real part between two times.
func (c curve) median(from, to float64) complex128 {
	values := make([]float64, 255)
	for i := range values {
		values[i] = real(c.held(from + (to-from)*float64(i)/float64(len(values)-1)))
	}
	slices.Sort(values)
	return complex(values[len(values)/2], 0)
}

// removeOffset subtracts a constant at which the response to a symbol stays
// through the second half of the file. An instrument's offset leaves one, and
// so does the removal of a record's mean.
func (r *Response) removeOffset() {
	const (
		leastSymbols = 16
		// The offset lies between these shares of the pulse, unless the pulse starts on it too.
		negligible, small = 1e-6, 0.1
	)
	symbols := int(r.curve.end())
	if symbols < leastSymbols {
		return
	}
	pulse := make([]complex128, symbols)
	for k := range pulse {
		pulse[k] = r.at(float64(k + 1))
	}
	offset, constant := constantLevel(pulse[symbols/2:])
	if !constant {
		return
	}
	size, start := cmplx.Abs(offset), cmplx.Abs(pulse[0]-offset)
	height := start
	for i := range r.curve.values {
		if t := r.curve.time(i); t >= 1 || !r.stepped {
			height = max(height, cmplx.Abs(r.at(t)-offset))
		}
	}
	if size <= negligible*height || height <= negligible*size || size > small*height && start > small*min(size, height) {
		return
	}
	r.curve.values = slices.Clone(r.curve.values)
	for i := range r.curve.values {
		if r.stepped {
			r.curve.values[i] -= cvec.Times(r.curve.time(i), offset)
		} else {
			r.curve.values[i] -= offset
		}
	}
	r.Notes = append(r.Notes, fmt.Sprintf("The response to a symbol settles on a constant, %.2g%% of its peak, which was subtracted.", 100*size/height))
}

// constantLevel returns the mean of values, and whether it stands out from
// their noise and is the mean of each quarter of them too.
func constantLevel(values []complex128) (level complex128, constant bool) {
	const quarters, drift, standardErrors = 4, 0.01, 4
	mean := func(v []complex128) complex128 { return cvec.Times(1/float64(len(v)), cmplxs.Sum(v)) }
	// Differences measure the noise without the slope of a slow tail.
	n, variance := float64(len(values)), 0.0
	for k := 1; k < len(values); k++ {
		variance += cvec.Power(values[k]-values[k-1]) / (2 * (n - 1))
	}
	level, noise := mean(values), standardErrors*math.Sqrt(variance/n)
	for q := range quarters {
		part := values[q*len(values)/quarters : (q+1)*len(values)/quarters]
		if cmplx.Abs(mean(part)-level) > drift*cmplx.Abs(level)+math.Sqrt(quarters)*noise {
			return level, false
		}
	}
	// A short, smooth tail must not pass for a constant in noise, and a
	// level that noise nearly hides is left to AboveFloor.
	const noisyFrom, margin = 64, 4
	if len(values) < noisyFrom {
		return level, noise < drift*cmplx.Abs(level)
	}
	return level, margin*noise < cmplx.Abs(level)
}
