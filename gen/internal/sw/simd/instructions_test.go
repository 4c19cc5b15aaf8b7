package simd_test

import (
	"slices"
	"strings"
)

// piece is the bytes within which most shuffles stay.
const piece = 16

// elementwise holds the instructions whose last letter gives the width of their
// elements. x is Intel's first source, which Go writes second.
var elementwise = map[string]func(x, y int64) int64{
	"VPADD":  func(x, y int64) int64 { return x + y },
	"VPSUB":  func(x, y int64) int64 { return x - y },
	"VPMULL": func(x, y int64) int64 { return x * y },
	"VPMINS": func(x, y int64) int64 { return min(x, y) },
	"VPMAXS": func(x, y int64) int64 { return max(x, y) },
	"VPAN":   func(x, y int64) int64 { return x & y }, // VPAND
	"VPAND":  func(x, y int64) int64 { return x & y }, // VPANDD
	"VPSLL":  func(x, y int64) int64 { return x << y },
	"VPSRA":  func(x, y int64) int64 { return x >> y },
	"VPSRAV": func(x, y int64) int64 { return x >> y },
	"VPCMPGT": func(x, y int64) int64 {
		if x > y {
			return -1
		}
		return 0
	},
}

var widths = map[byte]int{'B': 1, 'W': 2, 'D': 4}

func (p *processor) executeVector(in instruction) {
	o, size := in.operands, 0
	for _, each := range o {
		if each.kind == vector {
			size = max(size, each.size)
		}
	}
	result := p.compute(in, size)
	switch target := o[len(o)-1]; target.kind {
	case vector:
		p.vectors[target.n] = [64]byte(append(slices.Clone(result[:target.size]), make([]byte, 64-target.size)...))
	case memory:
		copy(p.bytes(target, len(result)), result)
	default:
		p.mask = 0
		for i, v := range unpack(widths[in.name[len(in.name)-1]], result) {
			p.mask |= uint64(v&1) << i
		}
	}
}

// compute returns the result of an instruction on vectors of size bytes.
func (p *processor) compute(in instruction, size int) []byte {
	o := in.operands
	source := func(i int) []byte { return p.bytes(o[i], size) }
	switch in.name {
	case "VMOVDQU", "VMOVDQU64":
		return source(0)
	case "VPBROADCASTQ":
		return slices.Repeat(p.bytes(o[0], 8), size/8)
	case "VPBROADCASTD":
		return slices.Repeat(p.bytes(o[0], 4), size/4)
	case "VPMOVSXWD":
		return pack(4, unpack(2, p.bytes(o[0], size/2))...)
	case "VINSERTI128", "VINSERTI32X4":
		result := slices.Clone(source(2))
		copy(result[o[0].n*piece:], p.bytes(o[1], piece))
		return result
	case "VEXTRACTI128", "VEXTRACTI32X4":
		return source(1)[o[0].n*piece:][:piece]
	case "VPBLENDVB":
		return blend(1, source(2), source(1), func(i int) bool { return source(0)[i] >= 0x80 })
	case "VPBLENDMB", "VPBLENDMW", "VPBLENDMD":
		return blend(widths[in.name[8]], source(1), source(0), func(i int) bool { return p.mask>>i&1 == 1 })
	case "VPSHUFB":
		return byPiece(1, 1, source(1), source(0), func(data, order []int64) []int64 {
			for i, from := range order {
				if order[i] = data[from&(piece-1)]; from < 0 {
					order[i] = 0
				}
			}
			return order
		})
	case "VPERMW", "VPERMD":
		width := widths[in.name[5]]
		data, order := unpack(width, source(0)), unpack(width, source(1))
		for i, from := range order {
			order[i] = data[int(from)&(len(data)-1)]
		}
		return pack(width, order...)
	case "VPMADDWD":
		return byPiece(2, 4, source(1), source(0), func(x, y []int64) (sums []int64) {
			for i := 0; i < len(x); i += 2 {
				sums = append(sums, x[i]*y[i]+x[i+1]*y[i+1])
			}
			return sums
		})
	case "VSHUFPS":
		return byPiece(4, 4, source(2), source(1), func(x, y []int64) []int64 {
			return []int64{x[o[0].n&3], x[o[0].n>>2&3], y[o[0].n>>4&3], y[o[0].n>>6&3]}
		})
	case "VPACKSSWB", "VPACKSSDW":
		width := widths[in.name[8]]
		return byPiece(2*width, width, source(1), source(0), func(x, y []int64) (narrow []int64) {
			for _, v := range slices.Concat(x, y) {
				narrow = append(narrow, min(max(v, -1<<(8*width-1)), 1<<(8*width-1)-1))
			}
			return narrow
		})
	}
	if rest, ok := strings.CutPrefix(in.name, "VPUNPCK"); ok {
		width := widths[rest[1]]
		return byPiece(width, width, source(1), source(0), func(x, y []int64) (mixed []int64) {
			for i := range len(x) / 2 {
				from := i + strings.IndexByte("LH", rest[0])*len(x)/2
				mixed = append(mixed, x[from], y[from])
			}
			return mixed
		})
	}
	return p.computeElements(in, size)
}

func (p *processor) computeElements(in instruction, size int) []byte {
	stem, width := in.name[:len(in.name)-1], widths[in.name[len(in.name)-1]]
	operation := elementwise[stem]
	if stem == "VPSRL" {
		operation = func(x, y int64) int64 { return x & (1<<(8*width) - 1) >> y }
	}
	if operation == nil {
		panic("unknown instruction")
	}
	x := unpack(width, p.bytes(in.operands[1], size))
	var y []int64
	if first := in.operands[0]; first.kind == immediate {
		y = slices.Repeat([]int64{first.n}, len(x))
	} else {
		y = unpack(width, p.bytes(first, size))
	}
	for i := range x {
		x[i] = operation(x[i], y[i])
	}
	return pack(width, x...)
}

// blend takes element i from y where chosen, and else from x.
func blend(width int, x, y []byte, chosen func(i int) bool) []byte {
	result := slices.Clone(x)
	for i := range len(x) / width {
		if chosen(i) {
			copy(result[i*width:][:width], y[i*width:])
		}
	}
	return result
}

// byPiece applies a function to the elements of each piece of two vectors.
func byPiece(widthIn, widthOut int, x, y []byte, f func(x, y []int64) []int64) (result []byte) {
	for at := 0; at < len(x); at += piece {
		result = append(result, pack(widthOut, f(unpack(widthIn, x[at:at+piece]), unpack(widthIn, y[at:at+piece]))...)...)
	}
	return result
}
