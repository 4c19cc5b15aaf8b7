package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

const narrowBytes = 64

// exchanger writes Exchange.Run. AVX2 makes each step for one half of the lanes
// after the other, and part is that half's offset in a row.
type exchanger struct {
	emitter
	words, part int
	// path holds the words of the survivor that leads so far.
	path                                      group
	z, metric, least, best, t, u, width, rest reg.Register
}

// The registers of a step.
var (
	self, oldRows, newRows, gathered = reg.R8, reg.R9, reg.R10, reg.R12
	stateRows, branches, scratch     = reg.RDI, reg.RSI, reg.RAX
	rivalsLeft, statesLeft           = reg.RCX, reg.RDX
)

func (x *exchanger) label(name string) string { return fmt.Sprint(name, "_", x.part) }

// candidate sets dst to a branch's metric, and returns the words of the survivor that it leaves.
func (x *exchanger) candidate(dst reg.Register) group {
	x.add(x86.MOVL(field(branches, "branch_from"), scratch.As32()))
	from := operand.Mem{Base: oldRows, Index: scratch, Scale: 1, Disp: x.part}
	x.add(x86.VPBROADCASTD(field(branches, "branch_weight"), dst))
	x.add(x86.VPMULLD(x.z, dst, dst))
	x.add(x86.VPBROADCASTD(field(branches, "branch_offset"), x.u))
	x.add(x86.VPADDD(x.u, dst, dst))
	x.add(x86.VPADDD(from, dst, dst))
	return memory(from.Offset(narrowBytes), x.words, narrowBytes)
}

// tagged sets dst to a survivor's first word with the branch's symbol, and moves to the next branch.
func (x *exchanger) tagged(word, dst operand.Op) {
	x.add(x86.VPBROADCASTD(field(branches, "branch_tag"), dst))
	x.add(x.or()(word, dst, dst))
	x.advance(branches, "branch")
}

// challenge replaces a metric and its words with the rival's, where that is less.
func (x *exchanger) challenge(rival, holder group) {
	difference := x.vector(15)
	x.add(x86.VPSUBD(holder[0], rival[0], difference))
	if x.wide() {
		x.add(x86.VPMOVD2M(difference, reg.K1))
		x.each(x86.VMOVDQU32, rival, one(reg.K1), holder)
		return
	}
	for i, held := range holder {
		x.add(x86.VBLENDVPS(difference, rival[i], held, held))
	}
}

// state is the add-compare-select of one state, and its bid to be the best.
func (x *exchanger) state(name string, first bool) {
	words := x.candidate(x.metric)
	x.tagged(words[0], x.path[0])
	x.each(x86.VMOVUPS, words[1:], x.path[1:])
	x.add(x86.MOVQ(field(self, "Exchange_fanIn"), rivalsLeft))
	x.fn.AddLabel(ir.Label(x.label(name)))
	words = x.candidate(x.t)
	x.tagged(words[0], x.u)
	x.challenge(append(group{x.t, x.u}, words[1:]...), append(group{x.metric}, x.path...))
	x.add(x86.DECQ(rivalsLeft))
	x.add(x86.CMPQ(rivalsLeft, operand.U8(1)))
	x.add(x86.JNE(operand.LabelRef(x.label(name))))

	if bid, leader := (group{x.metric, x.path[x.words-1]}), (group{x.least, x.best}); first {
		x.each(x86.VMOVUPS, bid, leader)
	} else {
		x.challenge(bid, leader)
	}
	for word := x.words - 1; word >= 0; word-- {
		x.add(x86.VPSLLVD(x.width, x.path[word], x.path[word]))
		if word > 0 {
			x.add(x86.VPSRLVD(x.rest, x.path[word-1], x.t))
			x.add(x.or()(x.t, x.path[word], x.path[word]))
		}
	}
	x.each(x86.VMOVUPS, append(group{x.metric}, x.path...), memory(operand.Mem{Base: stateRows, Disp: x.part}, 1+x.words, narrowBytes))
	x.add(x86.ADDQ(operand.I32((1+x.words)*narrowBytes), stateRows))
	x.add(x86.DECQ(statesLeft))
}

// step takes the z at a pointer, and shifts the decision into Exchange.bytes.
func (x *exchanger) step(z reg.Register) {
	x.add(x86.VMOVUPS(operand.Mem{Base: z, Disp: x.part}, x.z))
	x.add(x86.MOVQ(field(self, "Exchange_branches"), branches))
	x.add(x86.MOVQ(field(self, "Exchange_states"), statesLeft))
	x.add(x86.MOVQ(newRows, stateRows))
	x.state("first_rival", true)
	x.add(x86.JE(operand.LabelRef(x.label("decide"))))
	x.fn.AddLabel(ir.Label(x.label("state")))
	x.state("rival", false)
	x.add(x86.JNE(operand.LabelRef(x.label("state"))))
	x.fn.AddLabel(ir.Label(x.label("decide")))
	bytes := operand.Mem{Base: gathered, Disp: x.part}
	x.add(x86.VPSRLVD(x.rest, x.best, x.best))
	x.add(x86.VPSLLD(operand.U8(24), x.best, x.best))
	x.add(x86.VMOVUPS(bytes, x.t))
	x.add(x86.VPSRLD(operand.U8(8), x.t, x.t))
	x.add(x.or()(x.t, x.best, x.best))
	x.add(x86.VMOVUPS(x.best, bytes))
}

func exchange(words int) func(emitter) {
	return func(e emitter) {
		e.begin(fmt.Sprint("exchange", 32*words), "func(e *byte, decisions []uint8, stride int, z []int32, starts *byte, steps int)")
		x := exchanger{
			emitter: e, words: words, path: e.registers(0, words),
			z: e.vector(2), metric: e.vector(3), least: e.vector(4), best: e.vector(5), t: e.vector(6), u: e.vector(7), width: e.vector(8), rest: e.vector(9),
		}
		step, sample := reg.RBX, reg.R11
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
		e.add(x86.VPBROADCASTD(field(self, "Exchange_width"), x.width))
		e.add(x86.VPBROADCASTD(field(self, "Exchange_rest"), x.rest))

		e.fn.AddLabel("step")
		for x.part = 0; x.part < narrowBytes; x.part += e.bytes {
			x.step(sample)
		}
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
