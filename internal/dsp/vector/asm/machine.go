package main

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// A row is 16 lanes of 64 bits, and opOperand is the last opcode.
const rowBytes, opOperand = 128, 9

var pc, rows, input, tables, steps = reg.RSI, reg.RDI, reg.R8, reg.R9, reg.R10

// machine is the interpreter of a Program. v and p hold a row each, and t, u, k
// and c are single vectors.
type machine struct {
	emitter
	v, p       group
	t, u, k, c reg.Register
}

// operands gives each field of an instruction its register.
var operands = map[string]reg.GPPhysical{"dst": reg.RAX, "a": reg.RBX, "x": reg.RCX, "y": reg.RDX, "table": reg.R11}

// offset reads a field of the current instruction.
func (m *machine) offset(name string) reg.Register {
	m.add(x86.MOVL(field(pc, "instruction_"+name), operands[name].As32()))
	return operands[name]
}

func (m *machine) row(name string) group {
	return memory(operand.Mem{Base: rows, Index: m.offset(name), Scale: 1}, len(m.v), m.bytes)
}

func (m *machine) broadcast(name string, to reg.Register) group {
	m.add(x86.VPBROADCASTQ(field(pc, "instruction_"+name), to))
	return one(to)
}

// next moves to the next instruction, and compares its opcode with one.
func (m *machine) next(opcode int) {
	m.advance(pc, "instruction")
	m.add(x86.CMPL(field(pc, "instruction_op"), operand.U8(opcode)))
}

// finish stores v + a, and accumulate stores v·y + a.
func (m *machine) finish() {
	m.each(x86.VPADDQ, m.row("a"), m.v, m.v)
	m.each(x86.VMOVUPS, m.v, m.row("dst"))
}

func (m *machine) accumulate() {
	m.each(x86.VPMULDQ, m.row("y"), m.v, m.v)
	m.finish()
}

func (m *machine) affine() {
	m.each(x86.VPMULDQ, m.row("x"), m.broadcast("k", m.k), m.v)
	m.each(x86.VPADDQ, m.broadcast("c", m.c), m.v, m.v)
	m.finish()
}

func (m *machine) product() {
	m.each(x86.VMOVUPS, m.row("x"), m.v)
	m.accumulate()
}

// shifted sets dst to a row shifted by a field.
func (m *machine) shifted(shift operation, row, count string, dst group) {
	m.each(x86.VMOVUPS, m.row(row), dst)
	m.each(shift, m.broadcast(count, m.k), dst, dst)
}

func (m *machine) funnel() {
	m.shifted(x86.VPSLLVQ, "a", "k", m.v)
	m.shifted(x86.VPSRLVQ, "x", "c", m.p)
	m.each(m.or(), m.p, m.v, m.v)
	m.each(x86.VMOVUPS, m.v, m.row("dst"))
}

func (m *machine) input() {
	m.each(x86.VPMOVSXDQ, memory(operand.Mem{Base: input, Index: m.offset("table"), Scale: 1}, len(m.v), m.bytes/2), m.v)
	m.each(x86.VMOVUPS, m.v, m.row("dst"))
}

func (m *machine) lookup() {
	m.shifted(x86.VPSRLVQ, "x", "k", m.v)
	table := operand.Mem{Base: tables, Index: m.offset("table"), Scale: 1}
	for _, v := range m.v {
		if m.wide() {
			m.add(x86.VPERMD(table, v, v))
			continue
		}
		m.add(x86.VPERMD(table, v, m.t))
		m.add(x86.VPERMD(table.Offset(m.bytes), v, m.u))
		m.add(x86.VPSLLD(operand.U8(28), v, v))
		m.add(x86.VBLENDVPS(v, m.u, m.t, v))
	}
	m.accumulate()
}

func (m *machine) gather() {
	m.shifted(x86.VPSRLVQ, "x", "k", m.p)
	m.each(m.and(), m.broadcast("c", m.c), m.p, m.p)
	table := m.offset("table")
	m.add(x86.ADDQ(tables, table))
	for part, v := range m.v {
		entries := operand.Mem{Base: table, Index: m.vector(len(m.v) + part), Scale: 4}
		if m.wide() {
			m.add(x86.KXNORW(reg.K0, reg.K0, reg.K1))
			m.add(x86.VPGATHERQQ(entries, reg.K1, v))
		} else {
			m.add(x86.VPCMPEQQ(m.t, m.t, m.t))
			m.add(x86.VPGATHERQQ(m.t, entries, v))
		}
	}
	m.accumulate()
}

// eachOperand repeats body for the operands that follow an instruction, and
// leaves pc after the last.
func (m *machine) eachOperand(label string, body func()) {
	m.next(opOperand)
	m.add(x86.JNE(operand.LabelRef(label + "_done")))
	m.fn.AddLabel(ir.Label(label))
	body()
	m.next(opOperand)
	m.add(x86.JE(operand.LabelRef(label)))
	m.fn.AddLabel(ir.Label(label + "_done"))
}

func (m *machine) choose() {
	value, payload := m.row("dst"), m.row("y")
	m.each(x86.VMOVUPS, m.row("a"), m.v)
	m.each(m.or(), m.row("x"), m.broadcast("k", m.k), m.p)
	m.eachOperand("rival", func() {
		rivals, bits := m.row("a"), m.row("x")
		m.broadcast("k", m.k)
		for part, v := range m.v {
			m.add(x86.VMOVUPS(rivals[part], m.t))
			m.add(x86.VPSUBQ(v, m.t, m.u))
			if m.wide() {
				m.add(x86.VPMOVQ2M(m.u, reg.K1))
				m.add(x86.VMOVDQA64(m.t, reg.K1, v))
				m.add(x86.VPORQ(bits[part], m.k, reg.K1, m.p[part]))
				continue
			}
			m.add(x86.VBLENDVPD(m.u, m.t, v, v))
			m.add(x86.VPOR(bits[part], m.k, m.t))
			m.add(x86.VBLENDVPD(m.u, m.t, m.p[part], m.p[part]))
		}
	})
	m.each(x86.VMOVUPS, m.v, value)
	m.each(x86.VMOVUPS, m.p, payload)
}

// limit sets v to the lesser of v and other, or to the greater.
func (m *machine) limit(v, other operand.Op, greater bool) {
	op, above, below := x86.VPMINSQ, v, other
	if greater {
		op, above, below = x86.VPMAXSQ, other, v
	}
	if m.wide() {
		m.add(op(other, v, v))
		return
	}
	m.add(x86.VPCMPGTQ(below, above, m.u))
	m.add(x86.VBLENDVPD(m.u, other, v, v))
}

func (m *machine) bound() {
	dst := m.row("dst")
	m.each(x86.VMOVUPS, m.row("y"), m.p)
	m.each(x86.VMOVUPS, m.broadcast("c", m.c), m.v)
	m.broadcast("k", m.k)
	m.eachOperand("pair", func() {
		a, b := m.row("a"), m.row("x")
		for part, v := range m.v {
			m.add(x86.VMOVUPS(a[part], m.t))
			m.add(x86.VPADDQ(b[part], m.t, m.t))
			m.add(x86.VPSUBQ(m.p[part], m.t, m.t))
			m.limit(v, m.t, false)
		}
	})
	for _, v := range m.v {
		m.limit(v, m.k, true)
	}
	m.each(x86.VMOVUPS, m.v, dst)
}

func run(e emitter) {
	e.begin("run", "func(code []byte, tables []int32, rows []byte, inputs []byte, steps int)")
	parts := rowBytes / e.bytes
	m := machine{e, e.registers(0, parts), e.registers(parts, parts), e.vector(8), e.vector(9), e.vector(10), e.vector(11)}
	// In the order of the opcodes, from 1.
	handlers := []struct {
		name     string
		body     func()
		operands bool
	}{
		{"affine", m.affine, false}, {"funnel", m.funnel, false}, {"choose", m.choose, true}, {"load", m.input, false},
		{"lookup", m.lookup, false}, {"product", m.product, false}, {"bound", m.bound, true}, {"gather", m.gather, false},
	}
	e.load(e.param("tables").Base(), tables)
	e.load(e.param("rows").Base(), rows)
	e.load(e.param("inputs").Base(), input)
	e.load(e.param("steps"), steps)
	e.fn.AddLabel("step")
	e.load(e.param("code").Base(), pc)
	e.fn.AddLabel("dispatch")
	e.add(x86.MOVL(field(pc, "instruction_op"), reg.EAX))
	for i, h := range handlers {
		e.add(x86.CMPL(reg.EAX, operand.U8(i+1)))
		e.add(x86.JE(operand.LabelRef(h.name)))
	}
	e.add(x86.ADDQ(operand.U8(rowBytes/2), input))
	e.add(x86.DECQ(steps))
	e.add(x86.JNE(operand.LabelRef("step")))
	e.end()
	// Programs list operations of one kind together, so a handler tries itself first.
	for i, h := range handlers {
		e.fn.AddLabel(ir.Label(h.name))
		h.body()
		if !h.operands {
			e.advance(pc, "instruction")
		}
		e.add(x86.CMPL(field(pc, "instruction_op"), operand.U8(i+1)))
		e.add(x86.JE(operand.LabelRef(h.name)))
		e.add(x86.JMP(operand.LabelRef("dispatch")))
	}
}
