package simd

import (
	"encoding/binary"
	"math/bits"
	"slices"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
)

// entry returns the element of a table that each lane's index names.
func (e *evaluator) entry(x ir.Element) term {
	choices, variable, err := e.plan.Choices(x)
	if err != nil {
		e.f.refuse("%w", err)
		return term{}
	}
	if slices.Min(choices) == slices.Max(choices) {
		return term{known: choices[0]}
	}
	return term{vector: e.lookup(choices, e.vector(e.evaluate(variable)))}
}

// lookup returns choices[index] in each lane.
func (l lanes) lookup(choices []int64, index *value) *value {
	permute, size := l.f.permute[l.bits], 8*l.f.bytes/l.bits
	if permute == nil {
		size = pieceBytes
	}
	var result *value
	// Both kinds of shuffle ignore the bits of an index that lie above its size.
	for first := 0; first < len(choices); first += size {
		var picked *value
		if run := choices[first:min(first+size, len(choices))]; permute != nil {
			picked = l.apply(permute, l.table(l.bits, size, run), index)
		} else {
			picked = l.shuffle(run, index)
		}
		if result != nil {
			picked = l.less(index, l.constant(int64(first)))(result, picked)
		}
		result = picked
	}
	return result
}

// shuffle picks among at most 16 choices, one byte of them at a time. The upper
// bytes of an index are 0, so they pick the first choice, which is taken off again.
func (l lanes) shuffle(choices []int64, index *value) *value {
	rest := slices.Min(choices)
	if l.bits == 8 {
		rest = 0
	}
	least, planes := rest, (bits.Len64(uint64(slices.Max(choices)-rest))+7)/8
	var sum *value
	for plane := range min(max(planes, 1), l.bits/8) {
		bytes := make([]int64, len(choices))
		for i, choice := range choices {
			bytes[i] = (choice - least) >> (8 * plane) & 0xff
		}
		table := l.table(8, pieceBytes, bytes)
		part := l.times(1<<(8*plane), l.apply(x86.VPSHUFB, index, table))
		if rest -= bytes[0] * 0x01010100 << (8 * plane); sum != nil {
			part = l.plus(sum, part)
		}
		sum = part
	}
	if rest&(1<<l.bits-1) == 0 {
		return sum
	}
	return l.plus(sum, l.constant(rest))
}

// table returns a constant vector that repeats size elements of a width. Those
// that are not given are 0.
func (b *block) table(width, size int, elements []int64) *value {
	var vector []byte
	for i := range 8 * b.f.bytes / width {
		var element [8]byte
		if i%size < len(elements) {
			binary.LittleEndian.PutUint64(element[:], uint64(elements[i%size]))
		}
		vector = append(vector, element[:width/8]...)
	}
	if b.tables[string(vector)] == nil {
		b.tables[string(vector)] = load(b.f.pooledVector(vector))
	}
	return b.tables[string(vector)]
}

// pooledVector returns the address of a new constant vector.
func (u *unit) pooledVector(vector []byte) operand.Mem {
	if u.vectors == nil {
		u.vectors = avo.NewStaticGlobal("tables")
	}
	address := u.vectors.Base().Offset(u.vectors.Size)
	for word := range slices.Chunk(vector, 8) {
		u.vectors.Append(operand.U64(binary.LittleEndian.Uint64(word)))
	}
	return address
}
