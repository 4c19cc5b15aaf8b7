package circuit

import (
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/quant"
)

// Format is the width of a value and what is known of it.
type Format struct {
	Width int
	// Exact is set where the bits are a number in Range, in two's complement if
	// it can be negative. Otherwise they are a pattern, or a number modulo 2^Width.
	Exact bool
	Range quant.Interval
}

// Holding returns the narrowest format for a range.
func Holding(r quant.Interval) Format {
	width := r.Bits()
	if r.Min >= 0 {
		width = max(bits.Len64(uint64(r.Max)), 1)
	}
	return Format{Width: width, Exact: true, Range: r}
}

// Raw returns the format of a bit pattern, or of a number that wraps around.
func Raw(width int) Format { return Format{Width: width} }

// Signed reports whether the top bit is a sign.
func (f Format) Signed() bool { return f.Exact && f.Range.Min < 0 }

// Limit returns f, or the wrap-around format of that width if f is wider.
func (f Format) Limit(width int) Format {
	if f.Width > width {
		return Raw(width)
	}
	return f
}

func (f Format) union(g Format) Format {
	if f.Exact && g.Exact {
		return Holding(f.Range.Union(g.Range))
	}
	return Raw(max(f.Width, g.Width))
}

// Bit is one output bit of a node. Node 0 stands for the constants, and Index
// is then the value.
type Bit struct{ Node, Index int32 }

// Word returns the bit as a control signal.
func (b Bit) Word() Word { return Word{Format: flag, Bits: []Bit{b}, Stage: Static} }

// Static is the Stage of a word that belongs to no beat: a constant, a
// coefficient or a control signal.
const Static = -1

// Word is a bundle of wires that carries one value for each beat, while that
// beat is in pipeline stage Stage. The zero Word stands for no value.
type Word struct {
	Format
	Bits  []Bit // least significant first
	Stage int
}

// Constant returns a number in its narrowest format.
func Constant(value int64) Word {
	w := Word{Format: Holding(quant.Interval{Min: value, Max: value}), Stage: Static}
	for i := range w.Width {
		w.Bits = append(w.Bits, Bit{Index: int32(value >> i & 1)})
	}
	return w
}

// Present reports whether w has any bits.
func (w Word) Present() bool { return len(w.Bits) > 0 }

// Value returns the number that w always has, if there is one.
func (w Word) Value() (value int64, constant bool) {
	if w.Width > 63 {
		return 0, false
	}
	for i, b := range w.Bits {
		if b.Node != 0 {
			return 0, false
		}
		value |= int64(b.Index) << i
	}
	if unused := 64 - w.Width; w.Signed() {
		value = value << unused >> unused
	}
	return value, true
}

// Now returns the wires of w as they are in this clock, for control logic.
func (w Word) Now() Word {
	w.Stage = Static
	return w
}

// During undoes Now: w is logic on the beat in that stage.
func (w Word) During(stage int) Word {
	w.Stage = stage
	return w
}

// As extends or cuts w to a format. The caller vouches for the format's range.
func (w Word) As(f Format) Word {
	out := Word{Format: f, Bits: slices.Clip(w.Bits[:min(w.Width, f.Width)]), Stage: w.Stage}
	if f.Width > w.Width {
		var fill Bit
		if w.Signed() {
			fill = w.Bits[w.Width-1]
		}
		out.Bits = slices.Concat(out.Bits, slices.Repeat([]Bit{fill}, f.Width-w.Width))
	}
	return out
}

// Slice returns width bits from low upwards, as a pattern.
func (w Word) Slice(low, width int) Word {
	return Word{Format: Raw(width), Bits: slices.Clip(w.Bits[low : low+width]), Stage: w.Stage}
}

// Shl returns an exact word times 2^shift.
func (w Word) Shl(shift int) Word {
	w.Bits = slices.Concat(make([]Bit, shift), w.Bits)
	w.Width, w.Range = w.Width+shift, w.Range.Scale(1<<shift)
	return w
}

// Shr returns the floor of an exact word over 2^shift.
func (w Word) Shr(shift int) Word {
	f := Holding(quant.Interval{Min: w.Range.Min >> shift, Max: w.Range.Max >> shift})
	if f.Range.Min == f.Range.Max {
		return Constant(f.Range.Min)
	}
	return w.As(Raw(shift+f.Width)).Slice(shift, f.Width).As(f)
}

// concat joins words of one stage, the first lowest.
func concat(words ...Word) Word {
	out := Word{Stage: Latest(words...)}
	for _, w := range words {
		out.Bits = append(out.Bits, w.Bits...)
	}
	out.Width = len(out.Bits)
	return out
}

// Latest returns the stage at which all the words can be had.
func Latest(words ...Word) int {
	stage := Static
	for _, w := range words {
		if w.Present() {
			stage = max(stage, w.Stage)
		}
	}
	return stage
}
