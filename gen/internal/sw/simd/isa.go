package simd

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// pieceBytes is the span of the shuffles that are cheap.
const pieceBytes = 16

// instructionSet holds what differs between AVX2 and AVX-512.
type instructionSet struct {
	name             string
	bytes, registers int
	size             reg.Spec
	// masks is set where a comparison gives a mask register, not a vector.
	masks                      bool
	move, and, insert, extract instruction
	// permute picks any element of a whole vector for each lane, by the width of a lane.
	permute map[int]instruction
}

var (
	avx2 = instructionSet{
		name: "AVX2", bytes: 32, registers: 16, size: reg.S256,
		move:    func(o ...operand.Op) (*ir.Instruction, error) { return x86.VMOVDQU(o[0], o[1]) },
		and:     func(o ...operand.Op) (*ir.Instruction, error) { return x86.VPAND(o[0], o[1], o[2]) },
		insert:  func(o ...operand.Op) (*ir.Instruction, error) { return x86.VINSERTI128(o[0], o[1], o[2], o[3]) },
		extract: func(o ...operand.Op) (*ir.Instruction, error) { return x86.VEXTRACTI128(o[0], o[1], o[2]) },
		permute: map[int]instruction{32: x86.VPERMD},
	}
	avx512 = instructionSet{
		name: "AVX512", bytes: 64, registers: 32, size: reg.S512, masks: true,
		move: x86.VMOVDQU64, and: x86.VPANDD, insert: x86.VINSERTI32X4, extract: x86.VEXTRACTI32X4,
		permute: map[int]instruction{16: x86.VPERMW, 32: x86.VPERMD},
	}
)

// laneSet holds the instructions for one width of lane. Bytes have no
// multiplication and no shifts of their own.
type laneSet struct {
	add, sub, min, max, greater, blend, unpackLow, unpackHigh instruction
	multiply, left, right                                     instruction
}

var laneSets = map[int]laneSet{
	8: {
		x86.VPADDB, x86.VPSUBB, x86.VPMINSB, x86.VPMAXSB, x86.VPCMPGTB, x86.VPBLENDMB, x86.VPUNPCKLBW, x86.VPUNPCKHBW,
		nil, nil, x86.VPSRLW,
	},
	16: {
		x86.VPADDW, x86.VPSUBW, x86.VPMINSW, x86.VPMAXSW, x86.VPCMPGTW, x86.VPBLENDMW, x86.VPUNPCKLWD, x86.VPUNPCKHWD,
		x86.VPMULLW, x86.VPSLLW, x86.VPSRLW,
	},
	32: {
		x86.VPADDD, x86.VPSUBD, x86.VPMINSD, x86.VPMAXSD, x86.VPCMPGTD, x86.VPBLENDMD, x86.VPUNPCKLDQ, x86.VPUNPCKHDQ,
		x86.VPMULLD, x86.VPSLLD, x86.VPSRLD,
	},
}
