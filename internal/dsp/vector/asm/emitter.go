package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// emitter writes one function, for vectors of 32 bytes (AVX2) or 64 (AVX-512).
// It panics on an instruction that does not exist, which is a fault of this program.
type emitter struct {
	file  *ir.File
	bytes int
	fn    *ir.Function
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (e *emitter) wide() bool { return e.bytes == 64 }

// begin starts a function. Its signature uses built-in types of the same layout.
func (e *emitter) begin(name, signature string) {
	e.fn = ir.NewFunction(name + map[int]string{32: "AVX2", 64: "AVX512"}[e.bytes])
	e.fn.SetSignature(must(gotypes.ParseSignature(signature)))
	e.fn.Attributes = attr.NOSPLIT
	e.file.AddSection(e.fn)
}

func (e *emitter) end() {
	e.add(x86.VZEROUPPER())
	e.add(x86.RET())
}

func (e *emitter) add(instruction *ir.Instruction, err error) {
	e.fn.AddInstruction(must(instruction, err))
}

func (e *emitter) param(name string) gotypes.Component { return e.fn.Signature.Params().Lookup(name) }

func address(c gotypes.Component) operand.Mem { return must(c.Resolve()).Addr }

func (e *emitter) load(c gotypes.Component, r reg.Register) { e.add(x86.MOVQ(address(c), r)) }

// field addresses a field by its name in go_asm.h.
func field(base reg.Register, name string) operand.Mem {
	return operand.Mem{Base: base, Symbol: operand.Symbol{Name: name}}
}

// advance moves a pointer to the next element of a struct type.
func (e *emitter) advance(pointer reg.Register, typeName string) {
	e.add(x86.LEAQ(field(pointer, typeName+"__size"), pointer))
}

// vector returns a vector register of the full width, and half one of half that.
func (e *emitter) vector(n int) reg.Register { return register(n, e.bytes) }
func (e *emitter) half(n int) reg.Register   { return register(n, e.bytes/2) }

func register(n, bytes int) reg.Register {
	return reg.Vector.Lookup(reg.Index(n), map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[bytes])
}

// operation is an instruction of avo.
type operation func(...operand.Op) (*ir.Instruction, error)

// either picks between AVX2's instruction of three operands and AVX-512's.
func (e *emitter) either(avx2 func(a, b, c operand.Op) (*ir.Instruction, error), avx512 operation) operation {
	if e.wide() {
		return avx512
	}
	return func(o ...operand.Op) (*ir.Instruction, error) { return avx2(o[0], o[1], o[2]) }
}

func (e *emitter) or() operation  { return e.either(x86.VPOR, x86.VPORQ) }
func (e *emitter) and() operation { return e.either(x86.VPAND, x86.VPANDQ) }
func (e *emitter) xor() operation { return e.either(x86.VPXOR, x86.VPXORQ) }

// group is a value that takes several vectors, in registers or in memory.
type group []operand.Op

// registers returns count registers from the first on.
func (e *emitter) registers(first, count int) (g group) {
	for n := range count {
		g = append(g, e.vector(first+n))
	}
	return g
}

// memory returns count places that lie step bytes apart.
func memory(first operand.Mem, count, step int) (g group) {
	for n := range count {
		g = append(g, first.Offset(n*step))
	}
	return g
}

func one(o operand.Op) group { return group{o} }

func immediate(v int) group { return one(operand.U8(v)) }

// each applies an operation to each part of its last group. A group of one
// operand serves all parts.
func (e *emitter) each(op operation, groups ...group) {
	for part := range groups[len(groups)-1] {
		var operands []operand.Op
		for _, g := range groups {
			operands = append(operands, g[part%len(g)])
		}
		e.add(op(operands...))
	}
}

// loopWhile adds step to a counter, and jumps back while it is below a limit.
func (e *emitter) loopWhile(counter reg.Register, step int, limit operand.Op, label string) {
	e.add(x86.ADDQ(operand.I32(step), counter))
	e.add(x86.CMPQ(counter, limit))
	e.add(x86.JL(operand.LabelRef(label)))
}
