package simd

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// transpose swaps rows and columns within each 16-byte piece of a square of
// vectors, by rounds of perfect shuffles.
func (l lanes) transpose(square []*value) []*value {
	side := len(square)
	for round := 1; round < side; round *= 2 {
		var shuffled []*value
		for i, first := range square[:side/2] {
			second := square[side/2+i]
			shuffled = append(shuffled, l.apply(l.unpackLow, second, first), l.apply(l.unpackHigh, second, first))
		}
		square = shuffled
	}
	return square
}

func lowPiece(vector operand.Op) operand.Op { return vector.(reg.VecPhysical).AsX() }

func (k *Kernels) spread() Routine {
	return Routine{
		Name: "spread",
		Doc: []string{
			"spread sets lane i of row r to sample i*stride + r, for count rows and perhaps",
			"to the end of a tile.",
		},
		params: []param{{"rows", k.laneType()}, {"samples", "*int16"}, {"stride", "int"}, {"count", "int"}},
		body: func(f *function) {
			l := f.newBlock().lanes(k.Bits)
			side := 8 * pieceBytes / k.Bits
			square := make([]*value, side)
			l.then(func() { f.add(x86.MOVQ(f.args["samples"], cursor)) })
			for lane := range 8 * f.bytes / k.Bits {
				square[lane%side] = l.gather(square[lane%side], lane/side)
				l.then(func() { f.add(x86.ADDQ(f.args["stride"], cursor)) })
			}
			for r, row := range l.transpose(square) {
				l.store(row, f.at("rows", r*f.bytes))
			}
			f.add(x86.SHLQ(operand.U8(1), f.args["stride"]))
			f.loop(l.block, side, func() {
				f.advance("samples", side*codeBytes)
				f.advance("rows", side*f.bytes)
			})
		},
	}
}

// gather fills one piece of a vector with the samples at the cursor, converted
// to the width of a lane. The first piece starts a new vector.
func (l lanes) gather(vector *value, piece int) *value {
	f, samples := l.f, operand.Mem{Base: cursor}
	var in []*value
	if piece == 0 || l.bits != 16 {
		converted := l.record(operation{out: &value{}, print: func(_ []operand.Op, out reg.VecPhysical) {
			if l.bits == 32 {
				f.add(x86.VPMOVSXWD(samples, out.AsX()))
				return
			}
			f.add(f.move(samples, out.AsX()))
			if l.bits == 8 {
				f.add(x86.VPACKSSWB(samples.Offset(pieceBytes), out.AsX(), out.AsX()))
			}
		}})
		if piece == 0 {
			return converted
		}
		in = append(in, converted)
	}
	return l.record(operation{in: append(in, vector), out: &value{}, print: func(in []operand.Op, out reg.VecPhysical) {
		var source operand.Op = samples
		if len(in) > 1 {
			source = lowPiece(in[0])
		}
		f.add(f.insert(operand.U8(piece), source, in[len(in)-1], out))
	}})
}

func (k *Kernels) collect() Routine {
	return Routine{
		Name: "collect",
		Doc: []string{
			"collect sets byte i*stride + r to lane i of row r, for count rows in whole",
			"tiles. Where lanes overlap, the lowest writes last.",
		},
		params: []param{{"dst", "*uint8"}, {"rows", k.laneType()}, {"stride", "int"}, {"count", "int"}},
		body: func(f *function) {
			l := f.newBlock().lanes(k.Bits)
			laneBytes := k.Bits / 8
			side, last := pieceBytes/laneBytes, f.bytes/laneBytes-1
			square := make([]*value, side)
			for r := range pieceBytes {
				row := l.times(1<<(r%laneBytes*8), load(f.at("rows", r*f.bytes)))
				if r%laneBytes > 0 {
					row = l.plus(square[r/laneBytes], row)
				}
				square[r/laneBytes] = row
			}
			square = l.transpose(square)
			l.then(func() { f.add(x86.MOVQ(f.args["dst"], cursor)) })
			for lane := last; lane >= 0; lane-- {
				l.scatter(square[lane%side], lane/side)
				l.then(func() { f.add(x86.SUBQ(f.args["stride"], cursor)) })
			}
			f.add(x86.IMUL3Q(operand.U8(last), f.args["stride"], cursor))
			f.add(x86.ADDQ(cursor, f.args["dst"]))
			f.loop(l.block, pieceBytes, func() {
				f.advance("dst", pieceBytes)
				f.advance("rows", pieceBytes*f.bytes)
			})
		},
	}
}

// scatter stores one piece of a vector at the cursor.
func (l lanes) scatter(vector *value, piece int) {
	f, target := l.f, operand.Mem{Base: cursor}
	l.record(operation{in: []*value{vector}, print: func(in []operand.Op, _ reg.VecPhysical) {
		if piece == 0 {
			f.add(f.move(lowPiece(in[0]), target))
		} else {
			f.add(f.extract(operand.U8(piece), in[0], target))
		}
	}})
}
