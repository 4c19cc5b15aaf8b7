package simd

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// value is a vector that is assigned once.
type value struct {
	// home is where the value can be loaded from, if anywhere. A broadcast
	// value has only eight bytes there, or four if it is short.
	home             *operand.Mem
	broadcast, short bool
	// uses lists the operations that read the value and are yet to be printed.
	uses []int
	// register is nil while the value is in none.
	register reg.VecPhysical
}

// operation is one instruction, whose registers are not chosen yet.
type operation struct {
	in  []*value
	out *value
	// direct is set if in[0] may stay in memory.
	direct bool
	print  func(in []operand.Op, out reg.VecPhysical)
}

// block is the straight-line body of a loop.
type block struct {
	f          *function
	operations []operation
	broadcasts map[uint64]*value
	repeated   map[operand.Mem]*value
	tables     map[string]*value
}

func (f *function) newBlock() *block {
	return &block{f: f, broadcasts: map[uint64]*value{}, repeated: map[operand.Mem]*value{}, tables: map[string]*value{}}
}

func (b *block) record(op operation) *value {
	for _, v := range op.in {
		v.uses = append(v.uses, len(b.operations))
	}
	b.operations = append(b.operations, op)
	return op.out
}

// instruction is a constructor from avo, with its operands in Go's order.
type instruction func(...operand.Op) (*ir.Instruction, error)

// apply returns the result of an instruction whose first source may be memory.
func (b *block) apply(i instruction, in ...*value) *value {
	return b.record(operation{in: in, out: &value{}, direct: true, print: func(in []operand.Op, out reg.VecPhysical) {
		b.f.add(i(append(in, out)...))
	}})
}

// immediate returns the result of an instruction that starts with a constant.
func (b *block) immediate(i instruction, constant int, in ...*value) *value {
	return b.record(operation{in: in, out: &value{}, print: func(in []operand.Op, out reg.VecPhysical) {
		b.f.add(i(append(append([]operand.Op{operand.U8(constant)}, in...), out)...))
	}})
}

// then records something that has no vector operand.
func (b *block) then(do func()) {
	b.record(operation{print: func([]operand.Op, reg.VecPhysical) { do() }})
}

// load returns the vector at an address that the block neither moves nor writes.
func load(address operand.Mem) *value { return &value{home: &address} }

func (b *block) store(v *value, address operand.Mem) {
	b.record(operation{in: []*value{v}, print: func(in []operand.Op, _ reg.VecPhysical) {
		b.f.add(b.f.move(in[0], address))
	}})
}

// repeat returns a vector that repeats the elements, which are bits wide and
// fill at most eight bytes.
func (b *block) repeat(bits int, elements ...int64) *value {
	var pattern uint64
	for i := range 64 / bits {
		pattern |= uint64(elements[i%len(elements)]) & (1<<bits - 1) << (i * bits)
	}
	if b.broadcasts[pattern] == nil {
		address := b.f.pooled(pattern)
		b.broadcasts[pattern] = &value{home: &address, broadcast: true}
	}
	return b.broadcasts[pattern]
}

// repeatFrom returns a vector that repeats the four or eight bytes at an address
// that the block neither moves nor writes.
func (b *block) repeatFrom(address operand.Mem, bytes int) *value {
	if b.repeated[address] == nil {
		b.repeated[address] = &value{home: &address, broadcast: true, short: bytes == 4}
	}
	return b.repeated[address]
}

func (f *function) fetch(v *value) {
	switch {
	case v.short:
		f.add(x86.VPBROADCASTD(*v.home, v.register))
	case v.broadcast:
		f.add(x86.VPBROADCASTQ(*v.home, v.register))
	default:
		f.add(f.move(*v.home, v.register))
	}
}
