package npy

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Type is the type of an element.
type Type struct {
	// Size is the bytes in a scalar. A complex element is two scalars, the real
	// part first.
	Size    int
	Complex bool

	bigEndian bool
	decode    func(b []byte) float64
	// decodeBlock is nil unless there is a faster way for many scalars.
	decodeBlock func(dst []float64, data []byte)
}

var little = binary.LittleEndian

var types = map[string]Type{
	"b1": {Size: 1, decode: func(b []byte) float64 { return float64(b[0]) }},
	"u1": {Size: 1, decode: func(b []byte) float64 { return float64(b[0]) }},
	"i1": {Size: 1, decode: func(b []byte) float64 { return float64(int8(b[0])) }},
	"u2": {Size: 2, decode: func(b []byte) float64 { return float64(little.Uint16(b)) }},
	"i2": {Size: 2, decode: func(b []byte) float64 { return float64(int16(little.Uint16(b))) }},
	"u4": {Size: 4, decode: func(b []byte) float64 { return float64(little.Uint32(b)) }},
	"i4": {Size: 4, decode: func(b []byte) float64 { return float64(int32(little.Uint32(b))) }},
	"u8": {Size: 8, decode: func(b []byte) float64 { return float64(little.Uint64(b)) }},
	"i8": {Size: 8, decode: func(b []byte) float64 { return float64(int64(little.Uint64(b))) }},

	"f4":  {Size: 4, decode: float32At},
	"f8":  {Size: 8, decode: float64At},
	"c8":  {Size: 4, decode: float32At, Complex: true},
	"c16": {Size: 8, decode: float64At, Complex: true},
}

func float32At(b []byte) float64 { return float64(math.Float32frombits(little.Uint32(b))) }
func float64At(b []byte) float64 { return math.Float64frombits(little.Uint64(b)) }

// NewType returns a real type that NumPy lacks.
func NewType(size int, decode func(b []byte) float64) Type { return Type{Size: size, decode: decode} }

// ParseType looks up a type by NumPy's name for it, such as "<f4".
func ParseType(descr string) (Type, error) {
	t, ok := types[strings.TrimLeft(descr, "<>|=")]
	if !ok {
		return Type{}, fmt.Errorf("the type %.20q is not offered; %w", descr, errNotNumbers)
	}
	if t.bigEndian = descr[0] == '>'; !t.bigEndian {
		t.decodeBlock = blockDecoders[strings.TrimLeft(descr, "<|=")]
	}
	return t, nil
}

// Decode fills dst with the scalars at the start of data.
func (t Type) Decode(dst []float64, data []byte) {
	done := 0
	if t.decodeBlock != nil {
		done = len(dst) / blockScalars * blockScalars
		t.decodeBlock(dst[:done], data)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = t.scalar(data, i)
	}
}

func (t *Type) scalar(data []byte, i int) float64 {
	b := data[i*t.Size : (i+1)*t.Size]
	if !t.bigEndian {
		return t.decode(b)
	}
	// The bytes are turned back, since an array in memory may be read again.
	slices.Reverse(b)
	v := t.decode(b)
	slices.Reverse(b)
	return v
}
