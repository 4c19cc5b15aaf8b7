package simd

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

const codeBytes = 2

func (k *Kernels) saturate() Routine {
	return Routine{
		Name:   "saturate",
		Doc:    []string{"saturate clamps count codes, which must fill at least one vector."},
		params: []param{{"dst", "*int16"}, {"src", "*int16"}, {"count", "int"}},
		body: func(f *function) {
			perPass := f.bytes / codeBytes
			words := f.newBlock().lanes(16)
			f.add(x86.XORQ(cursor, cursor))
			clamped := words.clamp(load(f.at("src", 0).Idx(cursor, codeBytes)), k.Detector.Ranges.Code)
			words.store(clamped, f.at("dst", 0).Idx(cursor, codeBytes))
			f.add(x86.LEAQ(f.at("count", -perPass), limit))
			f.loop(words.block, perPass, func() {
				f.fn.AddComment("The last vector overlaps the one before, so as not to pass the end.")
				f.add(x86.ADDQ(operand.I32(perPass), cursor))
				f.add(x86.CMPQ(cursor, limit))
				f.add(x86.CMOVQGT(limit, cursor))
			})
		},
	}
}

func (k *Kernels) filter() Routine {
	var params []param
	for axis := range k.Filter.Axes {
		params = append(params, param{fmt.Sprint("samples", axis), "*int16"})
	}
	return Routine{
		Name:   "filter",
		Doc:    []string{"filter computes count samples, and may go on to the end of a vector."},
		params: append(slices.Clone(params), param{"codes", "*int16"}, param{"count", "int"}),
		body: func(f *function) {
			b := f.newBlock()
			order := k.sampleOrder(f)
			for axis, dot := range k.Filter.Axes {
				packed := k.dotProducts(b, dot)
				if order != nil {
					packed = b.apply(x86.VPERMD, packed, order)
				}
				b.store(b.lanes(16).clamp(packed, k.Detector.Ranges.Sample), f.at(params[axis].name, 0))
			}
			f.loop(b, f.bytes/codeBytes, func() {
				f.advance("codes", k.Filter.Stride*f.bytes)
				for _, p := range params {
					f.advance(p.name, f.bytes)
				}
			})
		},
	}
}

// dotProducts returns a vector of shifted sums, saturated to 16 bits. One
// instruction multiplies pairs of codes and adds each pair, so with one code a
// symbol the even and odd sums are made apart, and with four each sum is made
// in two halves.
func (k *Kernels) dotProducts(b *block, dot plan.Dot) *value {
	wide, stride := b.lanes(32), k.Filter.Stride
	span := max(stride, 2)
	sums := make([]*value, span)
	for part := range sums {
		sums[part] = b.repeat(32, []int64{dot.Start, 0}[:span/2]...)
	}
	// With a zero in front, the same codes give the next symbol's sum.
	weights := slices.Concat([]int64{0}, dot.Weights, make([]int64, span+1))
	for i := 0; i <= len(dot.Weights); i += span {
		codes := load(b.f.at("codes", i*codeBytes))
		for part := range sums {
			group := weights[i+1:][:span]
			if stride == 1 {
				group = weights[i+1-part:][:span]
			} else {
				codes = load(b.f.at("codes", i*codeBytes+part*b.f.bytes))
			}
			if slices.Min(group) != 0 || slices.Max(group) != 0 {
				sums[part] = wide.plus(sums[part], b.apply(x86.VPMADDWD, codes, b.repeat(16, group...)))
			}
		}
	}
	switch stride {
	case 1:
		sums = []*value{b.apply(wide.unpackLow, sums[1], sums[0]), b.apply(wide.unpackHigh, sums[1], sums[0])}
	case 4:
		const evens, odds = 0x88, 0xdd
		halves := func(x, y *value) *value {
			return wide.plus(b.immediate(x86.VSHUFPS, evens, y, x), b.immediate(x86.VSHUFPS, odds, y, x))
		}
		sums = []*value{halves(sums[0], sums[1]), halves(sums[2], sums[3])}
	}
	low, high := b.immediate(x86.VPSRAD, k.Detector.Shift, sums[0]), b.immediate(x86.VPSRAD, k.Detector.Shift, sums[1])
	return b.apply(x86.VPACKSSDW, high, low)
}

// sampleOrder returns the permutation that puts the pairs of samples from
// dotProducts in order, or nil if they are. Each 16-byte piece holds an equal
// share of every vector of codes.
func (k *Kernels) sampleOrder(f *function) *value {
	stride := k.Filter.Stride
	if stride == 1 {
		return nil
	}
	const pairsInPiece = pieceBytes / 4
	share := pairsInPiece / stride
	order := ir.NewStaticGlobal("order" + f.name)
	for part := range stride {
		for piece := range f.bytes / pieceBytes {
			for i := range share {
				order.Append(operand.U32(piece*pairsInPiece + part*share + i))
			}
		}
	}
	f.addGlobal(order)
	return load(order.Base())
}
