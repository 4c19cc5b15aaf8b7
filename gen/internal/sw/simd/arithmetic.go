package simd

import (
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/cse-gen/cse-gen/quant"
)

// lanes does wrap-around arithmetic of one width in a block.
type lanes struct {
	*block
	laneSet
	bits int
}

func (b *block) lanes(bits int) lanes { return lanes{b, laneSets[bits], bits} }

func (l lanes) constant(k int64) *value { return l.repeat(l.bits, k) }

// either applies an instruction whose sources commute, with the one that is
// more likely to be in memory where it may stay there.
func (l lanes) either(i instruction, x, y *value) *value {
	if y.home != nil && !y.broadcast {
		x, y = y, x
	}
	return l.apply(i, x, y)
}

func (l lanes) plus(x, y *value) *value  { return l.either(l.add, x, y) }
func (l lanes) minus(x, y *value) *value { return l.apply(l.sub, y, x) }

func (l lanes) masked(x *value, mask int64) *value { return l.either(l.f.and, x, l.constant(mask)) }

func (l lanes) clamp(x *value, to quant.Interval) *value {
	return l.either(l.min, l.either(l.max, x, l.constant(to.Min)), l.constant(to.Max))
}

// times returns k·x.
func (l lanes) times(k int64, x *value) *value {
	switch {
	case k == 0:
		return l.constant(0)
	case k == 1:
		return x
	case k == -1 || k < 0 && l.multiply == nil:
		return l.minus(l.constant(0), l.times(-k, x))
	case k == 2 || k%2 == 0 && l.multiply == nil:
		half := l.times(k/2, x)
		return l.plus(half, half)
	case l.multiply == nil:
		return l.plus(l.times(k-1, x), x)
	case k > 0 && k&(k-1) == 0:
		return l.immediate(l.left, bits.TrailingZeros64(uint64(k)), x)
	}
	return l.either(l.multiply, x, l.constant(k))
}

// product returns x·y. Bytes are multiplied in the words that hold them: the low
// byte of x·y is that of the low bytes, and (x >> 8)·(y & 0xff00) gives the high one.
func (l lanes) product(x, y *value) *value {
	if l.multiply != nil {
		return l.either(l.multiply, x, y)
	}
	words := l.lanes(16)
	low := words.masked(words.product(x, y), 0x00ff)
	return words.plus(low, words.product(words.shiftRight(x, 8), words.masked(y, 0xff00)))
}

// shiftRight shifts zeros in.
func (l lanes) shiftRight(x *value, count int) *value {
	x = l.immediate(l.right, count, x)
	if l.bits == 8 {
		x = l.masked(x, 0xff>>count)
	}
	return x
}

// less compares x and y, and returns a function that picks yes where x < y and
// else no. That function is valid until the next comparison.
func (l lanes) less(x, y *value) (pick func(yes, no *value) *value) {
	if !l.f.masks {
		mask := l.apply(l.greater, x, y)
		return func(yes, no *value) *value {
			return l.record(operation{in: []*value{yes, no, mask}, out: &value{}, direct: true, print: func(in []operand.Op, out reg.VecPhysical) {
				l.f.add(x86.VPBLENDVB(in[2], in[0], in[1], out))
			}})
		}
	}
	l.record(operation{in: []*value{x, y}, direct: true, print: func(in []operand.Op, _ reg.VecPhysical) {
		l.f.add(l.greater(in[0], in[1], reg.K1))
	}})
	return func(yes, no *value) *value {
		return l.record(operation{in: []*value{yes, no}, out: &value{}, direct: true, print: func(in []operand.Op, out reg.VecPhysical) {
			l.f.add(l.blend(in[0], in[1], reg.K1, out))
		}})
	}
}
