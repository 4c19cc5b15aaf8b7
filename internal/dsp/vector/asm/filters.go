package main

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// accumulators are enough to hide the latency of a sum.
const accumulators = 8

// weightedSum is the loop that sum and filter share.
type weightedSum struct {
	// list is the parameter that holds the terms, and element their type.
	list, element string
	// size is the bytes in a value.
	size                     int
	broadcast, multiply, add operation
	finish                   func(sums group)
}

// emit starts each sum from vector 15.
func (w weightedSum) emit(e emitter) {
	dst, length, n, term, left, values := reg.RDI, reg.RCX, reg.RAX, reg.RSI, reg.RDX, reg.RBX
	sums, gain, product := e.registers(0, accumulators), e.vector(8), e.vector(9)
	indexed := func(base reg.Register) group {
		return memory(operand.Mem{Base: base, Index: n, Scale: uint8(w.size)}, accumulators, e.bytes)
	}
	e.load(e.param("dst").Base(), dst)
	e.load(e.param("dst").Len(), length)
	e.add(x86.XORL(reg.EAX, reg.EAX))
	e.fn.AddLabel("outputs")
	e.each(x86.VMOVUPS, one(e.vector(15)), sums)
	e.load(e.param(w.list).Base(), term)
	e.load(e.param(w.list).Len(), left)
	e.fn.AddLabel("terms")
	e.add(x86.MOVQ(field(term, w.element+"_Values"), values))
	e.add(w.broadcast(field(term, w.element+"_Gain"), gain))
	for i, source := range indexed(values) {
		e.add(w.multiply(source, gain, product))
		e.add(w.add(product, sums[i], sums[i]))
	}
	e.advance(term, w.element)
	e.add(x86.DECQ(left))
	e.add(x86.JNE(operand.LabelRef("terms")))
	w.finish(sums)
	e.each(x86.VMOVUPS, sums, indexed(dst))
	e.loopWhile(n, accumulators*e.bytes/w.size, length, "outputs")
	e.end()
}

func sum(e emitter) {
	e.begin("sum", "func(dst []float64, constant float64, terms []byte)")
	e.add(x86.VBROADCASTSD(address(e.param("constant")), e.vector(15)))
	weightedSum{"terms", "Term", 8, x86.VBROADCASTSD, x86.VMULPD, x86.VADDPD, func(group) {}}.emit(e)
}

// filter reads the low half of each field of a Scaler.
func filter(e emitter) {
	e.begin("filter", "func(dst []int32, taps []byte, s *byte)")
	e.load(e.param("s"), reg.RAX)
	for i, name := range []string{"Shift", "Low", "High", "Bias"} {
		e.add(x86.VPBROADCASTD(field(reg.RAX, "Scaler_"+name), e.vector(12+i)))
	}
	weightedSum{"taps", "Tap", 4, x86.VPBROADCASTD, x86.VPMULLD, x86.VPADDD, func(sums group) {
		for i, op := range []operation{x86.VPSRAVD, x86.VPMAXSD, x86.VPMINSD} {
			e.each(op, one(e.vector(12+i)), sums, sums)
		}
	}}.emit(e)
}

func round(e emitter) {
	const downQuietly, half = 9, 0x3fe0000000000000
	e.begin("round", "func(dst []int32, src []float64, q *byte)")
	dst, src, length, n := reg.RDI, reg.RSI, reg.RCX, reg.RAX
	v, step, low, high, offset := e.vector(0), e.vector(1), e.vector(2), e.vector(3), e.vector(4)
	e.load(e.param("q"), n)
	for i, name := range []string{"Step", "Low", "High"} {
		e.add(x86.VBROADCASTSD(field(n, "Quantizer_"+name), e.vector(1+i)))
	}
	e.add(x86.MOVQ(operand.U64(half), n))
	e.add(x86.VMOVQ(n, reg.X4))
	e.add(x86.VBROADCASTSD(reg.X4, offset))
	e.load(e.param("dst").Base(), dst)
	e.load(e.param("dst").Len(), length)
	e.load(e.param("src").Base(), src)
	e.add(x86.XORL(reg.EAX, reg.EAX))
	e.fn.AddLabel("values")
	e.add(x86.VMOVUPD(operand.Mem{Base: src, Index: n, Scale: 8}, v))
	e.add(x86.VDIVPD(step, v, v))
	e.add(x86.VADDPD(offset, v, v))
	e.add(e.either(x86.VROUNDPD, x86.VRNDSCALEPD)(operand.U8(downQuietly), v, v))
	e.add(x86.VMAXPD(low, v, v))
	e.add(x86.VMINPD(high, v, v))
	narrow := x86.VCVTTPD2DQY
	if e.wide() {
		narrow = x86.VCVTTPD2DQ
	}
	e.add(narrow(v, e.half(0)))
	e.add(x86.VMOVUPS(e.half(0), operand.Mem{Base: dst, Index: n, Scale: 4}))
	e.loopWhile(n, e.bytes/8, length, "values")
	e.end()
}

// levels looks symbols up in registers, since a gather is no faster than plain loads.
func levels(e emitter) {
	e.begin("levels", "func(dst []float64, symbols []uint8, table *byte)")
	dst, symbols, length, n, v := reg.RDI, reg.RSI, reg.RCX, reg.RAX, e.vector(0)
	table := e.registers(8, 128/e.bytes)
	e.load(e.param("table"), n)
	e.each(x86.VMOVUPS, memory(operand.Mem{Base: n}, len(table), e.bytes), table)
	if !e.wide() {
		table = splitHalves(e, table)
	}
	e.load(e.param("dst").Base(), dst)
	e.load(e.param("dst").Len(), length)
	e.load(e.param("symbols").Base(), symbols)
	e.add(x86.XORL(reg.EAX, reg.EAX))
	e.fn.AddLabel("values")
	from, to := operand.Mem{Base: symbols, Index: n, Scale: 1}, operand.Mem{Base: dst, Index: n, Scale: 8}
	if e.wide() {
		e.add(x86.VPMOVZXBQ(from, v))
		e.add(x86.VPERMI2PD(table[1], table[0], v))
		e.add(x86.VMOVUPS(v, to))
	} else {
		found, upper := e.registers(1, 4), e.vector(5)
		e.add(x86.VPMOVZXBD(from, v))
		e.add(x86.VPERMQ(swapMiddle, v, v)) // which the unpacking undoes
		e.each(x86.VPERMD, table, one(v), found)
		e.add(x86.VPSLLD(operand.U8(28), v, upper))
		for half := range 2 {
			e.add(x86.VBLENDVPS(upper, found[2+half], found[half], found[half]))
		}
		e.add(x86.VPUNPCKLDQ(found[1], found[0], found[2]))
		e.add(x86.VPUNPCKHDQ(found[1], found[0], found[3]))
		e.each(x86.VMOVUPS, found[2:], memory(to, 2, e.bytes))
	}
	e.loopWhile(n, 8, length, "values")
	e.end()
}

// swapMiddle exchanges the second and the third quarter of a vector.
const swapMiddle = operand.U8(0b11_01_10_00)

// splitHalves returns, for each eight floats, their low 32 bits and then their high
// ones, because AVX2 permutes nothing wider.
func splitHalves(e emitter, floats group) group {
	halves := e.registers(12, len(floats))
	for i, dst := range halves {
		e.add(x86.VSHUFPS([]operand.U8{0b10_00_10_00, 0b11_01_11_01}[i%2], floats[i|1], floats[i&^1], dst))
		e.add(x86.VPERMQ(swapMiddle, dst, dst))
	}
	return halves
}

func transpose(e emitter) {
	e.begin("transpose", "func(dst *byte, src []int32, starts *byte)")
	dst, src, starts := reg.RDI, reg.RSI, reg.RDX
	e.load(e.param("dst"), dst)
	e.load(e.param("src").Base(), src)
	e.load(e.param("starts"), starts)
	turn(e, dst, src, starts)
	e.end()
}

// turn transposes two squares of 8 by 8, one for each half of the lanes. It
// overwrites AX and the first 16 vectors.
func turn(e emitter, dst, src, starts reg.Register) {
	e.bytes = 32
	start := reg.RAX
	a, b := e.registers(0, 8), e.registers(8, 8)
	halves := func(selector int) operation {
		return func(o ...operand.Op) (*ir.Instruction, error) {
			return x86.VPERM2I128(operand.U8(selector), o[0], o[1], o[2])
		}
	}
	for square := range 2 {
		for lane := range 8 {
			e.add(x86.MOVQ(operand.Mem{Base: starts, Disp: 8 * (8*square + lane)}, start))
			e.add(x86.VMOVUPS(operand.Mem{Base: src, Index: start, Scale: 4}, a[lane]))
		}
		for i := 0; i < 8; i += 2 {
			e.add(x86.VPUNPCKLDQ(a[i+1], a[i], b[i]))
			e.add(x86.VPUNPCKHDQ(a[i+1], a[i], b[i+1]))
		}
		for pair, i := range []int{0, 1, 4, 5} {
			e.add(x86.VPUNPCKLQDQ(b[i+2], b[i], a[2*pair]))
			e.add(x86.VPUNPCKHQDQ(b[i+2], b[i], a[2*pair+1]))
		}
		e.each(halves(0x20), a[4:], a[:4], b[:4])
		e.each(halves(0x31), a[4:], a[:4], b[4:])
		e.each(x86.VMOVUPS, b, memory(operand.Mem{Base: dst, Disp: 32 * square}, 8, 64))
	}
}
