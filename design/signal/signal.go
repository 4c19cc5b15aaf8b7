// Package signal defines the symbol alphabets and their bit labels.
package signal

import (
	"math"
	"math/bits"
	"slices"
)

// Signal names an alphabet of unit mean power.
type Signal string

// The alphabets. Real levels count upwards from the lowest, PSK index q has
// the phase 2πq/Q, and a QAM index is i + side·q.
const (
	BPSK  Signal = "bpsk"
	PAM3  Signal = "pam3"
	PAM4  Signal = "pam4"
	PAM8  Signal = "pam8"
	QPSK  Signal = "qpsk"
	PSK8  Signal = "8psk"
	QAM16 Signal = "16qam"
)

// All lists the alphabets.
func All() []Signal { return []Signal{BPSK, PAM3, PAM4, PAM8, QPSK, PSK8, QAM16} }

const diagonal = math.Sqrt2 / 2

var levels = map[Signal][]complex128{
	BPSK: grid(2, 1),
	PAM3: grid(3, 1),
	PAM4: grid(4, 1),
	PAM8: grid(8, 1),
	QPSK: {1, 1i, -1, complex(0, -1)},
	PSK8: {
		1, complex(diagonal, diagonal), 1i, complex(-diagonal, diagonal),
		-1, complex(-diagonal, -diagonal), complex(0, -1), complex(diagonal, -diagonal),
	},
	QAM16: grid(4, 4),
}

// grid spaces columns × rows points evenly about zero, at unit mean power.
func grid(columns, rows int) []complex128 {
	rms := math.Sqrt(float64(columns*columns+rows*rows-2) / 3)
	var points []complex128
	for q := range rows {
		for i := range columns {
			points = append(points, complex(float64(2*i+1-columns)/rms, float64(2*q+1-rows)/rms))
		}
	}
	return points
}

// Levels returns the symbols by index, or nil for an unknown name.
func (s Signal) Levels() []complex128 { return slices.Clone(levels[s]) }

// Size returns the number of symbols, or 0 for an unknown name.
func (s Signal) Size() int { return len(levels[s]) }

// Complex reports whether any symbol lies off the real axis.
func (s Signal) Complex() bool { return s == QPSK || s == PSK8 || s == QAM16 }

// EqualEnergy reports whether all symbols have one magnitude, so that the
// energy term changes no decision.
func (s Signal) EqualEnergy() bool { return s == BPSK || s == QPSK || s == PSK8 }

// Bits returns the bits in a symbol's label. It is 0 for pam3, which has none.
func (s Signal) Bits() int {
	if size := uint(s.Size()); bits.OnesCount(size) == 1 {
		return bits.TrailingZeros(size)
	}
	return 0
}

// Label returns the Gray code of a symbol index. QAM codes each axis apart,
// with I in the low bits.
func (s Signal) Label(index int) int {
	gray := func(v int) int { return v ^ v>>1 }
	if s == QAM16 {
		return gray(index%4) | gray(index/4)<<2
	}
	return gray(index)
}
