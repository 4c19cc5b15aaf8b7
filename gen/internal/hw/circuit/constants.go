package circuit

import "github.com/cse-gen/cse-gen/quant"

// These forms of arithmetic with a constant take fewer cells in an FPGA.

// Exceeds reports whether an exact word is above a constant. It compares
// LookupBits at a time, so that it takes a few look-up tables and no carry chain.
func (c *Circuit) Exceeds(name string, w Word, k int64) Word {
	switch {
	case k < w.Range.Min || k >= w.Range.Max || w.Width <= LookupBits:
		return c.Less(name, Constant(k), w, Unlimited)
	case w.Signed():
		low, positive := unsignedSlice(w, 0, w.Width-1), c.Not(name+"_positive", w.Slice(w.Width-1, 1))
		if k < 0 {
			return c.Or(name, positive, c.Exceeds(name+"_low", low, k+1<<low.Width))
		}
		return c.And(name, positive, c.Exceeds(name+"_low", low, k))
	}
	cut := w.Width - LookupBits
	high, limit := unsignedSlice(w, cut, LookupBits), Constant(k>>cut)
	tied := c.And(name+"_tied", c.Equal(name+"_equal", high, limit), c.Exceeds(name+"_low", unsignedSlice(w, 0, cut), k&(1<<cut-1)))
	return c.Or(name, c.Less(name+"_high", limit, high, Unlimited), tied)
}

func unsignedSlice(w Word, low, width int) Word {
	return w.Slice(low, width).As(Holding(quant.Interval{Max: 1<<width - 1}))
}

// SubFrom returns k − w, wrapped to limit bits, as the inverse of w − k − 1.
// The inverters then follow the adder, and merge with its look-up tables.
func (c *Circuit) SubFrom(name string, k int64, w Word, limit int) Word {
	f := sumFormat(Constant(k), w, w.Range.Scale(-1), limit)
	return c.Invert(name, c.Combine(Sub, name+"_inverse", Raw(f.Width), w, Constant(k+1))).As(f)
}
