package vector

import "math"

// Term is a sequence with a weight.
type Term struct {
	Values []float64
	Gain   float64
}

// Sum sets dst[n] = constant + Σ Gain·Values[n], and adds in the order of the
// terms. The Values of the first may be dst itself.
func Sum(dst []float64, constant float64, terms []Term) {
	for i := range terms {
		_ = terms[i].Values[:len(dst)]
	}
	whole := len(dst) / batch * batch
	if len(terms) == 0 {
		whole = 0
	}
	if whole > 0 {
		active.sum(dst[:whole], constant, terms)
	}
	sumGo(dst, whole, constant, terms)
}

func sumGo(dst []float64, n int, constant float64, terms []Term) {
	for ; n+4 <= len(dst); n += 4 {
		a, b, c, d := constant, constant, constant, constant
		for i := range terms {
			v, gain := (*[4]float64)(terms[i].Values[n:n+4]), terms[i].Gain
			a, b, c, d = a+float64(gain*v[0]), b+float64(gain*v[1]), c+float64(gain*v[2]), d+float64(gain*v[3])
		}
		dst[n], dst[n+1], dst[n+2], dst[n+3] = a, b, c, d
	}
	for ; n < len(dst); n++ {
		sum := constant
		for i := range terms {
			sum += float64(terms[i].Gain * terms[i].Values[n])
		}
		dst[n] = sum
	}
}

// Quantizer turns v into floor(v/Step + 1/2), clamped from Low to High. Those
// are whole numbers within an int32.
type Quantizer struct{ Step, Low, High float64 }

// Round quantizes len(dst) values, none of which is NaN.
func (q *Quantizer) Round(dst []int32, src []float64) {
	whole := len(dst) / batch * batch
	if whole > 0 {
		active.round(dst[:whole], src[:whole], q)
	}
	roundGo(dst[whole:], src[whole:], q)
}

func roundGo(dst []int32, src []float64, q *Quantizer) {
	step, low, high := q.Step, q.Low, q.High
	for n, v := range src[:len(dst)] {
		code := math.Floor(v/step + 0.5)
		// Samples are seldom clipped, so a jump is cheaper than min and max.
		if code < low || code > high {
			code = min(max(code, low), high)
		}
		dst[n] = int32(code)
	}
}

// Tap is a sequence of integers with a weight.
type Tap struct {
	Values []int32
	Gain   int32
}

// Scaler ends an integer filter: it adds Bias, shifts right, and clamps.
type Scaler struct {
	Bias, Shift, Low, High int64
	// Narrow promises that each sum with its bias fits an int32. Only then do the
	// vector kernels run.
	Narrow bool
}

// Filter sets dst[n] to the scaled Σ Gain·Values[n].
func (s *Scaler) Filter(dst []int32, taps []Tap) {
	for i := range taps {
		_ = taps[i].Values[:len(dst)]
	}
	whole := len(dst) / batch * batch
	if len(taps) == 0 || !s.Narrow {
		whole = 0
	}
	if whole > 0 {
		active.filter(dst[:whole], taps, s)
	}
	filterGo(dst, whole, taps, s)
}

func filterGo(dst []int32, n int, taps []Tap, s *Scaler) {
	scale := func(sum int64) int32 { return int32(min(max((sum+s.Bias)>>(s.Shift&63), s.Low), s.High)) }
	for ; n+4 <= len(dst); n += 4 {
		var a, b, c, d int64
		for i := range taps {
			v, gain := (*[4]int32)(taps[i].Values[n:n+4]), int64(taps[i].Gain)
			a, b, c, d = a+gain*int64(v[0]), b+gain*int64(v[1]), c+gain*int64(v[2]), d+gain*int64(v[3])
		}
		dst[n], dst[n+1], dst[n+2], dst[n+3] = scale(a), scale(b), scale(c), scale(d)
	}
	for ; n < len(dst); n++ {
		var sum int64
		for i := range taps {
			sum += int64(taps[i].Gain) * int64(taps[i].Values[n])
		}
		dst[n] = scale(sum)
	}
}
