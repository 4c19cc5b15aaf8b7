package circuit

import (
	"fmt"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// Unlimited is the width limit of arithmetic that never wraps around.
const Unlimited = math.MaxInt

var flag = Holding(quant.Interval{Max: 1})

// Add returns a + b, wrapped to limit bits if it needs more.
func (c *Circuit) Add(name string, a, b Word, limit int) Word {
	return c.Combine(Add, name, sumFormat(a, b, b.Range, limit), a, b)
}

// Sub returns a − b, wrapped to limit bits if it needs more.
func (c *Circuit) Sub(name string, a, b Word, limit int) Word {
	return c.Combine(Sub, name, sumFormat(a, b, b.Range.Scale(-1), limit), a, b)
}

func sumFormat(a, b Word, addend quant.Interval, limit int) Format {
	if a.Exact && b.Exact {
		return Holding(a.Range.Add(addend)).Limit(limit)
	}
	return Raw(limit)
}

// Combine applies Add or Sub, for a caller who knows the format of the result.
func (c *Circuit) Combine(op Op, name string, f Format, a, b Word) Word {
	x, knownA := a.Value()
	y, knownB := b.Value()
	switch {
	case knownA && knownB && op == Add:
		return Constant(x + y).As(f)
	case knownA && knownB:
		return Constant(x - y).As(f)
	case knownA && op == Add:
		return c.Combine(Add, name, f, b, a)
	case knownB && y == 0:
		return a.As(f)
	case knownB && y < 0:
		op, b = Add+Sub-op, Constant(-y)
	}
	return c.operate(op, name, f, Raw(f.Width), a, b)
}

// Mul returns the product of two exact words.
func (c *Circuit) Mul(name string, a, b Word) Word {
	f := Holding(a.Range.Scale(b.Range.Min).Union(a.Range.Scale(b.Range.Max)))
	return c.operate(Mul, name, f, f, a, b)
}

// ShiftRight returns the floor of an exact signed word over 2^count, for a static count.
func (c *Circuit) ShiftRight(name string, w, count Word) Word {
	return c.node(Node{Op: ShiftRight, Name: name, Format: w.Format, Args: []Word{w, count}}, w.Stage)
}

// Xor returns the exclusive or of two bits.
func (c *Circuit) Xor(name string, a, b Word) Word {
	if _, known := a.Value(); known {
		a, b = b, a
	}
	switch y, known := b.Value(); {
	case !known:
		return c.operate(Xor, name, flag, flag, a, b)
	case y == 0:
		return a.As(flag)
	}
	return c.Not(name, a)
}

// Not returns the inverse of a bit.
func (c *Circuit) Not(name string, a Word) Word {
	if x, known := a.Value(); known {
		return Constant(1 - x)
	}
	return c.operate(Not, name, flag, flag, a)
}

// Invert returns a pattern with every bit inverted.
func (c *Circuit) Invert(name string, w Word) Word {
	if x, known := w.Value(); known {
		return Constant(^x).As(Raw(w.Width))
	}
	return c.operate(Not, name, Raw(w.Width), Raw(w.Width), w)
}

// And reports whether both bits are set.
func (c *Circuit) And(name string, a, b Word) Word { return c.gate(And, name, 0, a, b) }

// Or reports whether either bit is set.
func (c *Circuit) Or(name string, a, b Word) Word { return c.gate(Or, name, 1, a, b) }

// gate adds a gate whose output is dominant if either input is.
func (c *Circuit) gate(op Op, name string, dominant int64, a, b Word) Word {
	for _, pair := range [][2]Word{{a, b}, {b, a}} {
		if x, known := pair[0].Value(); known && x == dominant {
			return Constant(dominant)
		} else if known {
			return pair[1]
		}
	}
	return c.operate(op, name, flag, flag, a, b)
}

// Wire returns w under a name.
func (c *Circuit) Wire(name string, w Word) Word {
	return c.operate(Wire, name, w.Format, w.Format, w)
}

// Equal reports whether two words of one width are the same.
func (c *Circuit) Equal(name string, a, b Word) Word {
	return c.operate(Equal, name, flag, Raw(a.Width), a, b)
}

// Less reports a < b. Where either wraps around, their difference must fit in
// limit signed bits.
func (c *Circuit) Less(name string, a, b Word, limit int) Word {
	both := a.union(b.Format)
	x, knownA := a.Value()
	y, knownB := b.Value()
	switch {
	case a.Exact && b.Exact && a.Range.Max < b.Range.Min:
		return Constant(1)
	case a.Exact && b.Exact && a.Range.Min >= b.Range.Max, a.same(b):
		return Constant(0)
	case both.Exact && both.Width <= limit:
		return c.operate(Less, name, flag, both, a, b)
	case knownA && knownB:
		return Constant((x - y) >> (limit - 1) & 1)
	}
	return c.operate(Precedes, name, flag, Raw(limit), a, b)
}

func (w Word) same(v Word) bool {
	return w.Stage == v.Stage && w.Signed() == v.Signed() && slices.Equal(w.Bits, v.Bits)
}

// Select returns yes where the condition holds, else no.
func (c *Circuit) Select(name string, condition, yes, no Word) Word {
	return c.SelectAs(name, yes.union(no.Format), condition, yes, no)
}

// SelectAs is Select for a caller who knows the format of the result.
func (c *Circuit) SelectAs(name string, f Format, condition, yes, no Word) Word {
	yes, no = yes.As(f), no.As(f)
	holds, known := condition.Value()
	switch {
	case known && holds == 0, yes.same(no):
		return no
	case known:
		return yes
	case slices.Equal(yes.Bits, []Bit{{Index: 1}}) && slices.Equal(no.Bits, []Bit{{}}):
		return condition.As(f)
	}
	stage := Latest(condition, yes, no)
	args := []Word{c.At(condition, stage), c.At(yes, stage), c.At(no, stage)}
	return c.node(Node{Op: Select, Name: name, Format: f, Args: args}, stage)
}

// Mux returns options[index].
func (c *Circuit) Mux(name string, index Word, options []Word) Word {
	for level := 0; len(options) > 1; level++ {
		var next []Word
		for pair := range slices.Chunk(options, 2) {
			part := partName(name, len(next), level, len(options))
			next = append(next, c.Select(part, index.Slice(level, 1), pair[len(pair)-1], pair[0]))
		}
		options = next
	}
	return options[0]
}

// LookupBits is the widest index for which each bit of a Lookup is one cell.
const LookupBits = 4

// Lookup returns entries[index]. There is an entry for every pattern of the index.
func (c *Circuit) Lookup(name string, index Word, entries []int64) Word {
	f := Holding(quant.Interval{Min: slices.Min(entries), Max: slices.Max(entries)})
	if f.Range.Min == f.Range.Max {
		return Constant(f.Range.Min)
	}
	return c.node(Node{Op: Lookup, Name: name, Format: f, Args: []Word{index}, Entries: entries}, index.Stage)
}

// partName names a node in a binary tree by the leaves under it. The root, in
// a level that starts with two entries, takes the name alone.
func partName(name string, pair, level, entries int) string {
	if entries <= 2 {
		return name
	}
	return fmt.Sprintf("%s_%dto%d", name, pair<<(level+1), (pair+1)<<(level+1)-1)
}

// Clamp returns the nearest value to an exact word that fits in signed bits.
func (c *Circuit) Clamp(name string, w Word, bits int) Word {
	word := quant.Signed(bits)
	clamp := func(v int64) int64 { return min(max(v, word.Min), word.Max) }
	f := Holding(quant.Interval{Min: clamp(w.Range.Min), Max: clamp(w.Range.Max)})
	switch {
	case f.Range.Min == f.Range.Max:
		return Constant(f.Range.Min)
	case f.Range == w.Range:
		return w
	}
	w = w.As(Raw(w.Range.Bits()))
	sign := w.Slice(w.Width-1, 1)
	above := w.Slice(bits-1, w.Width-bits)
	fits := c.Equal(name+"_fits", above, concat(slices.Repeat([]Word{sign}, above.Width)...))
	limit := c.SelectAs(name+"_limit", f, sign, Constant(f.Range.Min), Constant(f.Range.Max))
	return c.SelectAs(name, f, fits, w, limit)
}

// Saturate returns the lesser of an unsigned word and 2^bits − 1.
func (c *Circuit) Saturate(name string, w Word, bits int) Word {
	most := int64(1)<<bits - 1
	if value, known := w.Value(); known {
		return Constant(min(value, most))
	}
	if w.Width <= bits {
		return w
	}
	fits := c.Equal(name+"_fits", w.Slice(bits, w.Width-bits), Constant(0))
	return c.SelectAs(name, Holding(quant.Interval{Max: most}), fits, w, Constant(most))
}
