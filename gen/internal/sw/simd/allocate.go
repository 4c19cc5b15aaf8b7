package simd

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// allocator prints a block. When registers run out, it gives up the one whose
// value is next needed last.
type allocator struct {
	*block
	free     []reg.VecPhysical
	resident []*value
	pinned   []*value
	// slots lists the spill slots that are free again, and spilled their owners.
	slots   []operand.Mem
	spilled map[*value]bool
	frame   int
}

func newAllocator(b *block) *allocator {
	a := &allocator{block: b, spilled: map[*value]bool{}}
	for i := b.f.registers - 1; i >= 0; i-- {
		a.free = append(a.free, reg.LookupPhysical(reg.KindVector, reg.Index(i), b.f.size).(reg.VecPhysical))
	}
	return a
}

// prepare loads the most used constants into the registers that the loop does
// not need, and aligns a spill area if the loop needs more than there are.
func (a *allocator) prepare() {
	var constants []*value
	live, peak := map[*value]bool{}, 0
	for i, op := range a.operations {
		for _, v := range op.in {
			if !v.broadcast {
				live[v] = true
			} else if v.uses[0] == i && !slices.Contains(constants, v) {
				constants = append(constants, v)
			}
		}
		peak = max(peak, len(live)+1)
		for _, v := range op.in {
			if v.uses[len(v.uses)-1] == i {
				delete(live, v)
			}
		}
		if op.out != nil && len(op.out.uses) > 0 {
			live[op.out] = true
		}
	}
	// An instruction can read two constants that are not pinned.
	unused := a.f.registers - peak - 2
	slices.SortStableFunc(constants, func(x, y *value) int { return len(y.uses) - len(x.uses) })
	a.pinned = constants[:min(max(unused, 0), len(constants))]
	for _, v := range a.pinned {
		v.register = a.claim(nil)
		a.f.fetch(v)
	}
	if unused < 0 {
		a.f.add(x86.LEAQ(a.f.fn.AllocLocal(a.f.bytes).Offset(a.f.bytes-1), spillBase))
		a.f.add(x86.ANDQ(operand.I32(-a.f.bytes), spillBase))
	}
}

func (a *allocator) run() {
	for _, op := range a.operations {
		in := make([]operand.Op, len(op.in))
		for i, v := range op.in {
			switch {
			case v.register != nil:
			case i == 0 && op.direct && !v.broadcast && len(v.uses) == 1:
				in[i] = *v.home
				continue
			default:
				a.settle(v, op.in)
				a.f.fetch(v)
			}
			in[i] = v.register
		}
		for _, v := range op.in {
			v.uses = v.uses[1:]
		}
		// A source that dies here may lend its register to the result, but its
		// spill slot must last until the instruction has read it.
		var dead []*value
		for _, v := range op.in {
			if len(v.uses) == 0 {
				a.release(v)
				dead = append(dead, v)
			}
		}
		var out reg.VecPhysical
		if op.out != nil {
			a.settle(op.out, nil)
			out = op.out.register
		}
		op.print(in, out)
		if op.out != nil && len(op.out.uses) == 0 {
			a.release(op.out)
		}
		for _, v := range dead {
			if a.spilled[v] {
				delete(a.spilled, v)
				a.slots = append(a.slots, *v.home)
			}
		}
	}
}

func (a *allocator) settle(v *value, busy []*value) {
	v.register = a.claim(busy)
	a.resident = append(a.resident, v)
}

func (a *allocator) release(v *value) {
	if i := slices.Index(a.resident, v); i >= 0 {
		a.resident = slices.Delete(a.resident, i, i+1)
		a.free, v.register = append(a.free, v.register), nil
	}
}

// claim returns a free register, without taking one from a busy value.
func (a *allocator) claim(busy []*value) reg.VecPhysical {
	if len(a.free) == 0 {
		a.evict(busy)
	}
	r := a.free[len(a.free)-1]
	a.free = a.free[:len(a.free)-1]
	return r
}

// evict prefers constants, so that a loop with no spill area never spills.
func (a *allocator) evict(busy []*value) {
	var victim *value
	for _, v := range a.resident {
		switch {
		case slices.Contains(busy, v):
		case victim == nil, v.broadcast && !victim.broadcast, v.broadcast == victim.broadcast && v.uses[0] > victim.uses[0]:
			victim = v
		}
	}
	if victim.home == nil {
		if len(a.slots) == 0 {
			a.f.fn.AllocLocal(a.f.bytes)
			a.slots = append(a.slots, operand.Mem{Base: spillBase, Disp: a.frame})
			a.frame += a.f.bytes
		}
		slot := a.slots[len(a.slots)-1]
		a.slots = a.slots[:len(a.slots)-1]
		victim.home, a.spilled[victim] = &slot, true
		a.f.add(a.f.move(victim.register, slot))
	}
	a.release(victim)
}
