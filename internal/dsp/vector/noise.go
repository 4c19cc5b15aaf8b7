package vector

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// noiseLanes is the number of independent generators.
const noiseLanes = 32

// Noise is a source of standard normal values. Each lane is a xoshiro128++
// generator, and turns three words into two values by the Box-Muller transform
// in float32. The radius takes 62 random bits, so the tails are true to beyond 9σ.
type Noise struct{ state [4][noiseLanes]uint32 }

// Seed starts the generators from another source.
func (n *Noise) Seed(random *rand.Rand) {
	for lane := range noiseLanes {
		low, high := random.Uint64(), random.Uint64()|1 // no state may be all zeros
		n.state[0][lane], n.state[1][lane], n.state[2][lane], n.state[3][lane] = uint32(low), uint32(low>>32), uint32(high), uint32(high>>32)
	}
}

// Fill overwrites dst. A longer dst starts with the same values.
func (n *Noise) Fill(dst []float64) {
	whole := len(dst) / batch * batch
	if whole > 0 {
		active.normal(dst[:whole], n, &transform)
	}
	if whole < len(dst) {
		var rest [batch]float64
		active.normal(rest[:], n, &transform)
		copy(dst[whole:], rest[:])
	}
}

// boxMuller holds the constants of the transform. Series start at their highest
// power, and each is good to the last bits of a float32.
type boxMuller struct {
	// With s = (m − 1)/(m + 1) and m from √½ to √2, −2·ln m = s·logarithm(s²).
	logarithm [4]float32
	// From −π/2 to π/2, sin θ = θ·sine(θ²) and cos θ = cosine(θ²).
	sine   [6]float32
	cosine [7]float32
	// unit is 2⁻³¹, octave is −2·ln 2, and radian the angle of one count.
	one, unit, octave, radian float32
	// These act on the bits of a float32.
	rootHalf, exponent, sign, odd, bias uint32
}

var transform = boxMuller{
	logarithm: [4]float32{-4.0 / 7, -4.0 / 5, -4.0 / 3, -4},
	sine:      [6]float32{-1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1},
	cosine:    [7]float32{1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320, -1.0 / 720, 1.0 / 24, -1.0 / 2, 1},
	one:       1, unit: 0x1p-31, octave: -2 * math.Ln2, radian: math.Pi * 0x1p-32,
	rootHalf: math.Float32bits(math.Sqrt2 / 2), exponent: 0xff800000, sign: 1 << 31, odd: 1, bias: 31,
}

func (n *Noise) next(lane int) uint32 {
	a, b, c, d := n.state[0][lane], n.state[1][lane], n.state[2][lane], n.state[3][lane]
	word := bits.RotateLeft32(a+d, 7) + a
	c, d = c^a, d^b
	n.state[0][lane], n.state[1][lane], n.state[2][lane], n.state[3][lane] = a^d, b^c, c^b<<9, bits.RotateLeft32(d, 11)
	return word
}

func horner(series []float32, x float32) float32 {
	sum := series[0]
	for _, coefficient := range series[1:] {
		sum = float32(sum*x) + coefficient
	}
	return sum
}

// pair turns three random words into two normal values.
func (c *boxMuller) pair(high, low, turn uint32) (x, y float32) {
	// The uniform value, times 2³¹, is m·2^(e + 31).
	uniform := math.Float32bits(float32(int32(high>>1)) + float32(float32(int32(low>>1|c.odd))*c.unit))
	e := (uniform - c.rootHalf) & c.exponent
	m := math.Float32frombits(uniform - e)
	s := (m - c.one) / (m + c.one)
	square := float32(s*horner(c.logarithm[:], s*s)) + float32(float32(int32(e)>>23-int32(c.bias))*c.octave)
	radius := float32(math.Sqrt(float64(square)))

	angle := float32(int32(turn<<1)) * c.radian
	x = math.Float32frombits(math.Float32bits(radius*horner(c.cosine[:], angle*angle)) ^ turn&c.sign)
	return x, radius * (angle * horner(c.sine[:], angle*angle))
}

func normalGo(dst []float64, n *Noise, c *boxMuller) {
	for ; len(dst) > 0; dst = dst[2*noiseLanes:] {
		for lane := range noiseLanes {
			x, y := c.pair(n.next(lane), n.next(lane), n.next(lane))
			dst[lane], dst[noiseLanes+lane] = float64(x), float64(y)
		}
	}
}
