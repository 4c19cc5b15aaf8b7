package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

const narrowBytes = 64

// exchanger writes Exchange.Run. A row of all lanes is one vector of AVX-512, or two of AVX2.
type exchanger struct {
	emitter
	// path holds the words of the survivor that leads so far.
	path                      []group
	metric, least, best, t, u group
}

// The registers of a step.
var (
	self, oldRows, newRows, gathered = reg.R8, reg.R9, reg.R10, reg.R12
	stateRows, branches, scratch     = reg.RDI, reg.RSI, reg.RAX
	rivalsLeft, statesLeft, sample   = reg.RCX, reg.RDX, reg.R11
)

// row returns the index-th row from a place.
func (x *exchanger) row(first operand.Mem, index int) group {
	return memory(first.Offset(index*narrowBytes), narrowBytes/x.bytes, x.bytes)
}

// broadcast spreads a field over a vector, which the next call overwrites.
func (x *exchanger) broadcast(base reg.Register, name string) group {
	x.add(x86.VPBROADCASTD(field(base, name), x.vector(14)))
	return one(x.vector(14))
}

// candidate sets metric to a branch's, and first to the first word of its survivor
// with the branch's symbol. It returns all the words, and moves to the next branch.
func (x *exchanger) candidate(metric, first group) []group {
	x.add(x86.MOVL(field(branches, "branch_from"), scratch.As32()))
	from := operand.Mem{Base: oldRows, Index: scratch, Scale: 1}
	x.each(x86.VPMULLD, x.row(operand.Mem{Base: sample}, 0), x.broadcast(branches, "branch_weight"), metric)
	x.each(x86.VPADDD, x.broadcast(branches, "branch_offset"), metric, metric)
	x.each(x86.VPADDD, x.row(from, 0), metric, metric)
	x.each(x.or(), x.row(from, 1), x.broadcast(branches, "branch_tag"), first)
	x.advance(branches, "branch")
	return []group{first, x.row(from, 2)}[:len(x.path)]
}

// challenge replaces a metric and its words with the rival's, where that is less.
func (x *exchanger) challenge(rival, holder []group) {
	difference := x.vector(15)
	for part := range holder[0] {
		x.add(x86.VPSUBD(holder[0][part], rival[0][part], difference))
		if x.wide() {
			x.add(x86.VPMOVD2M(difference, reg.K1))
		}
		for i, held := range holder {
			if x.wide() {
				x.add(x86.VMOVDQU32(rival[i][part], reg.K1, held[part]))
			} else {
				x.add(x86.VBLENDVPS(difference, rival[i][part], held[part], held[part]))
			}
		}
	}
}

// state is the add-compare-select of one state, and its bid to be the best.
func (x *exchanger) state(label string, first bool) {
	for i, word := range x.candidate(x.metric, x.path[0])[1:] {
		x.each(x86.VMOVUPS, word, x.path[1+i])
	}
	held := append([]group{x.metric}, x.path...)
	x.add(x86.MOVQ(field(self, "Exchange_fanIn"), rivalsLeft))
	x.fn.AddLabel(ir.Label(label))
	x.challenge(append([]group{x.t}, x.candidate(x.t, x.u)...), held)
	x.add(x86.DECQ(rivalsLeft))
	x.add(x86.CMPQ(rivalsLeft, operand.U8(1)))
	x.add(x86.JNE(operand.LabelRef(label)))

	if oldest := x.path[len(x.path)-1]; first {
		x.each(x86.VMOVUPS, x.metric, x.least)
		x.each(x86.VMOVUPS, oldest, x.best)
	} else {
		x.challenge([]group{x.metric, oldest}, []group{x.least, x.best})
	}
	for word, path := range slices.Backward(x.path) {
		x.each(x86.VPSLLVD, x.broadcast(self, "Exchange_width"), path, path)
		if word > 0 {
			x.each(x86.VPSRLVD, x.broadcast(self, "Exchange_rest"), x.path[word-1], x.t)
			x.each(x.or(), x.t, path, path)
		}
	}
	for i, value := range held {
		x.each(x86.VMOVUPS, value, x.row(operand.Mem{Base: stateRows}, i))
	}
	x.add(x86.ADDQ(operand.I32(len(held)*narrowBytes), stateRows))
	x.add(x86.DECQ(statesLeft))
}

// step takes the z at sample, and shifts the decision into Exchange.bytes.
func (x *exchanger) step() {
	x.add(x86.MOVQ(field(self, "Exchange_branches"), branches))
	x.add(x86.MOVQ(field(self, "Exchange_states"), statesLeft))
	x.add(x86.MOVQ(newRows, stateRows))
	x.state("first_rival", true)
	x.add(x86.JE(operand.LabelRef("decide")))
	x.fn.AddLabel("state")
	x.state("rival", false)
	x.add(x86.JNE(operand.LabelRef("state")))
	x.fn.AddLabel("decide")
	bytes := x.row(operand.Mem{Base: gathered}, 0)
	x.each(x86.VPSRLVD, x.broadcast(self, "Exchange_rest"), x.best, x.best)
	x.each(x86.VPSLLD, immediate(24), x.best, x.best)
	x.each(x86.VMOVUPS, bytes, x.t)
	x.each(x86.VPSRLD, immediate(8), x.t, x.t)
	x.each(x.or(), x.t, x.best, x.best)
	x.each(x86.VMOVUPS, x.best, bytes)
}

func exchange(words int) func(emitter) {
	return func(e emitter) {
		e.begin(fmt.Sprint("exchange", 32*words), "func(e *byte, decisions []uint8, stride int, z []int32, starts *byte, steps int)")
		parts := narrowBytes / e.bytes
		value := func(i int) group { return e.registers(i*parts, parts) }
		x := exchanger{e, []group{value(0), value(1)}[:words], value(2), value(3), value(4), value(5), value(6)}
		step := reg.RBX
		e.load(e.param("e"), self)
		e.add(x86.MOVQ(field(self, "Exchange_old"), oldRows))
		e.add(x86.MOVQ(field(self, "Exchange_next"), newRows))
		e.add(x86.MOVQ(field(self, "Exchange_bytes"), gathered))
		e.add(x86.XORL(reg.EBX, reg.EBX))

		e.fn.AddLabel("block")
		e.add(x86.MOVQ(field(self, "Exchange_input"), sample))
		e.load(e.param("z").Base(), reg.RSI)
		e.add(x86.LEAQ(operand.Mem{Base: reg.RSI, Index: step, Scale: 4}, reg.RSI))
		e.load(e.param("starts"), reg.RDX)
		turn(e, sample, reg.RSI, reg.RDX)

		e.fn.AddLabel("step")
		x.step()
		e.add(x86.XCHGQ(oldRows, newRows))
		e.add(x86.ADDQ(operand.U8(narrowBytes), sample))
		e.add(x86.INCQ(step))
		e.add(x86.TESTQ(operand.I32(3), step))
		e.add(x86.JNE(operand.LabelRef("step")))

		e.load(e.param("decisions").Base(), reg.RDI)
		e.load(e.param("stride"), reg.RSI)
		for lane := range 16 {
			e.add(x86.MOVL(operand.Mem{Base: gathered, Disp: 4 * lane}, reg.EAX))
			e.add(x86.MOVL(reg.EAX, operand.Mem{Base: reg.RDI, Index: step, Scale: 1, Disp: -4}))
			e.add(x86.ADDQ(reg.RSI, reg.RDI))
		}
		e.add(x86.TESTQ(operand.I32(7), step))
		e.add(x86.JNE(operand.LabelRef("step")))
		// After a whole block, old and next are where they started.
		e.add(x86.CMPQ(step, address(e.param("steps"))))
		e.add(x86.JL(operand.LabelRef("block")))
		e.end()
	}
}
