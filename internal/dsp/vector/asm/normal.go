package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

const noiseLanes = 32

// noise follows boxMuller.pair and Noise.next operation by operation. AVX-512
// holds all lanes in two vectors, and AVX2 takes a quarter of them at a time.
type noise struct {
	emitter
	state [4]group
	// t and u are scratch.
	t, u group
}

var constants = reg.RBX

// constant broadcasts a field of boxMuller, or an element of one.
func (n *noise) constant(name string, element int) group {
	n.add(x86.VPBROADCASTD(field(constants, "boxMuller_"+name).Offset(4*element), n.u[0]))
	return n.u[:1]
}

func (n *noise) rotate(v group, count int) {
	if n.wide() {
		n.each(x86.VPROLD, immediate(count), v, v)
		return
	}
	n.each(x86.VPSLLD, immediate(count), v, n.u)
	n.each(x86.VPSRLD, immediate(32-count), v, v)
	n.each(n.or(), n.u, v, v)
}

func (n *noise) next(word group) {
	a, b, c, d := n.state[0], n.state[1], n.state[2], n.state[3]
	n.each(x86.VPADDD, a, d, word)
	n.rotate(word, 7)
	n.each(x86.VPADDD, a, word, word)
	n.each(x86.VPSLLD, immediate(9), b, n.t)
	for _, pair := range [][2]group{{a, c}, {b, d}, {c, b}, {d, a}, {n.t, c}} {
		n.each(n.xor(), pair[0], pair[1], pair[1])
	}
	n.rotate(d, 11)
}

// horner evaluates a series at the square of x.
func (n *noise) horner(series string, length int, x, sum group) {
	n.each(x86.VMULPS, x, x, n.t)
	n.each(x86.VMULPS, n.constant(series, 0), n.t, sum)
	for i := 1; i < length; i++ {
		if i > 1 {
			n.each(x86.VMULPS, n.t, sum, sum)
		}
		n.each(x86.VADDPS, n.constant(series, i), sum, sum)
	}
}

// radius leaves its result in r, and overwrites e and s.
func (n *noise) radius(r, e, s group) {
	n.next(r)
	n.next(e)
	n.each(x86.VPSRLD, immediate(1), r, r)
	n.each(x86.VPSRLD, immediate(1), e, e)
	n.each(n.or(), n.constant("odd", 0), e, e)
	n.each(x86.VCVTDQ2PS, r, r)
	n.each(x86.VCVTDQ2PS, e, e)
	n.each(x86.VMULPS, n.constant("unit", 0), e, e)
	n.each(x86.VADDPS, e, r, r)
	n.each(x86.VPSUBD, n.constant("rootHalf", 0), r, e)
	n.each(n.and(), n.constant("exponent", 0), e, e)
	n.each(x86.VPSUBD, e, r, r)
	unity := n.constant("one", 0)
	n.each(x86.VSUBPS, unity, r, s)
	n.each(x86.VADDPS, unity, r, r)
	n.each(x86.VDIVPS, r, s, s)
	n.horner("logarithm", 4, s, r)
	n.each(x86.VMULPS, s, r, r)
	n.each(x86.VPSRAD, immediate(23), e, e)
	n.each(x86.VPSUBD, n.constant("bias", 0), e, e)
	n.each(x86.VCVTDQ2PS, e, e)
	n.each(x86.VMULPS, n.constant("octave", 0), e, e)
	n.each(x86.VADDPS, e, r, r)
	n.each(x86.VSQRTPS, r, r)
}

// store widens the values in the vectors from first on.
func (n *noise) store(first int, to operand.Mem) {
	extract := n.either(x86.VEXTRACTF128, x86.VEXTRACTF64X4)
	for part := range n.t {
		for upper := range 2 {
			if upper == 1 {
				n.add(extract(operand.U8(1), n.vector(first+part), n.half(first+part)))
			}
			n.add(x86.VCVTPS2PD(n.half(first+part), n.t[0]))
			n.add(x86.VMOVUPD(n.t[0], to.Offset((2*part+upper)*n.bytes)))
		}
	}
}

func normal(e emitter) {
	e.begin("normal", "func(dst []float64, n *byte, c *byte)")
	parts := e.bytes / 32
	value := func(i int) group { return e.registers(i*parts, parts) }
	// x and y come first: halves of higher registers would need AVX512VL.
	x, y, r, angle, turn := value(0), value(1), value(2), value(3), value(4)
	n := noise{e, [4]group{value(5), value(6), value(7), value(8)}, value(9), value(10)}
	dst, generators, length, i, lane := reg.RDI, reg.RSI, reg.RCX, reg.RAX, reg.RDX
	stored := func(word int) group {
		return memory(operand.Mem{Base: generators, Index: lane, Scale: 4, Disp: 4 * noiseLanes * word}, parts, e.bytes)
	}
	e.load(e.param("dst").Base(), dst)
	e.load(e.param("dst").Len(), length)
	e.load(e.param("n"), generators)
	e.load(e.param("c"), constants)
	e.add(x86.XORL(reg.EDX, reg.EDX))
	e.fn.AddLabel("lanes")
	for word, state := range n.state {
		e.each(x86.VMOVUPS, stored(word), state)
	}
	e.add(x86.MOVQ(lane, i))
	e.fn.AddLabel("pairs")
	n.radius(r, x, y)
	n.next(turn)
	e.each(x86.VPSLLD, immediate(1), turn, angle)
	e.each(x86.VCVTDQ2PS, angle, angle)
	e.each(x86.VMULPS, n.constant("radian", 0), angle, angle)
	e.each(e.and(), n.constant("sign", 0), turn, turn)
	n.horner("cosine", 7, angle, x)
	n.horner("sine", 6, angle, y)
	e.each(x86.VMULPS, angle, y, y)
	e.each(x86.VMULPS, r, x, x)
	e.each(x86.VMULPS, r, y, y)
	e.each(e.xor(), turn, x, x)
	n.store(0, operand.Mem{Base: dst, Index: i, Scale: 8})
	n.store(parts, operand.Mem{Base: dst, Index: i, Scale: 8, Disp: 8 * noiseLanes})
	e.loopWhile(i, 2*noiseLanes, length, "pairs")
	for word, state := range n.state {
		e.each(x86.VMOVUPS, state, stored(word))
	}
	e.loopWhile(lane, parts*e.bytes/4, operand.I32(noiseLanes), "lanes")
	e.end()
}
