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
	inputs := []param{{"codes", "*int16"}}
	if k.Detector.Loadable {
		weights, starts, scaling := k.Filter.Fields()
		for _, name := range weights {
			inputs = append(inputs, param{name, "*int16"})
		}
		inputs = append(inputs, param{starts, "*int32"}, param{scaling, "*int32"})
	}
	return Routine{
		Name:   "filter",
		Doc:    []string{"filter computes count samples, and may go on to the end of a vector."},
		params: slices.Concat(params, inputs, []param{{"count", "int"}}),
		body: func(f *function) {
			b := f.newBlock()
			order := k.sampleOrder(f)
			for axis := range k.Filter.Axes {
				packed := k.dotProducts(b, k.operands(b, axis))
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

// dotOperands are those of one axis of the filter: constants, or what was loaded.
type dotOperands struct {
	// start begins each sum. With four codes a symbol, it is 0 for the second halves.
	start *value
	// weights repeats a group of them from an index of −1 or more, or is nil for zeros.
	weights func(from, count int) *value
	// scale turns sums into samples.
	scale func(sums *value) *value
}

func (k *Kernels) operands(b *block, axis int) dotOperands {
	const sumBytes = 4
	if k.Detector.Loadable {
		weights, starts, scaling := k.Filter.Fields()
		sum := func(name string, i int) *value { return b.repeatFrom(b.f.at(name, i*sumBytes), sumBytes) }
		start := sum(starts, axis)
		if k.Filter.Stride == 4 {
			start = b.apply(b.f.and, start, b.repeat(32, -1, 0))
		}
		return dotOperands{
			start: start,
			weights: func(from, count int) *value {
				if from >= len(k.Filter.Axes[axis].Weights) {
					return nil
				}
				return b.repeatFrom(b.f.at(weights[axis], (plan.WeightsBefore+from)*codeBytes), count*codeBytes)
			},
			scale: func(sums *value) *value {
				return b.lanes(32).minus(b.apply(x86.VPSRAVD, sum(scaling, 0), sums), sum(scaling, 1))
			},
		}
	}
	dot := k.Filter.Axes[axis]
	return dotOperands{
		start: b.repeat(32, []int64{dot.Start, 0}[:max(k.Filter.Stride/2, 1)]...),
		weights: func(from, count int) *value {
			group := slices.Concat([]int64{0}, dot.Weights, make([]int64, count))[from+1:][:count]
			if slices.Min(group) == 0 && slices.Max(group) == 0 {
				return nil
			}
			return b.repeat(16, group...)
		},
		scale: func(sums *value) *value { return b.immediate(x86.VPSRAD, k.Detector.Shift, sums) },
	}
}

// dotProducts returns a vector of shifted sums, saturated to 16 bits. One
// instruction multiplies pairs of codes and adds each pair, so with one code a
// symbol the even and odd sums are made apart, and with four each sum is made
// in two halves.
func (k *Kernels) dotProducts(b *block, dot dotOperands) *value {
	wide, stride := b.lanes(32), k.Filter.Stride
	span := max(stride, 2)
	sums := make([]*value, span)
	for part := range sums {
		sums[part] = dot.start
	}
	for i := 0; i <= k.Filter.History+stride; i += span {
		codes := load(b.f.at("codes", i*codeBytes))
		for part := range sums {
			from := i
			if stride == 1 {
				from -= part // With a zero in front, the same codes give the next symbol's sum.
			} else {
				codes = load(b.f.at("codes", i*codeBytes+part*b.f.bytes))
			}
			if weights := dot.weights(from, span); weights != nil {
				sums[part] = wide.plus(sums[part], b.apply(x86.VPMADDWD, codes, weights))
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
	low, high := dot.scale(sums[0]), dot.scale(sums[1])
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
