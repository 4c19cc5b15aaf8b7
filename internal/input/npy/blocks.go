package npy

import "math"

// blockDecoders decode many little-endian scalars at once, for the types in which
// long records come.
var blockDecoders = map[string]func(dst []float64, data []byte){
	"i1": decodeInt8s, "i2": decodeInt16s, "f4": decodeFloat32s, "c8": decodeFloat32s, "f8": decodeFloat64s, "c16": decodeFloat64s,
}

// blockScalars divides the length that they take.
const blockScalars = 4

func decodeInt8s(dst []float64, data []byte) {
	for ; len(dst) >= blockScalars && len(data) >= 4; dst, data = dst[blockScalars:], data[4:] {
		dst[0], dst[1], dst[2], dst[3] = float64(int8(data[0])), float64(int8(data[1])), float64(int8(data[2])), float64(int8(data[3]))
	}
}

func decodeInt16s(dst []float64, data []byte) {
	for ; len(dst) >= blockScalars && len(data) >= 8; dst, data = dst[blockScalars:], data[8:] {
		w := little.Uint64(data)
		dst[0], dst[1], dst[2], dst[3] = float64(int16(w)), float64(int16(w>>16)), float64(int16(w>>32)), float64(int16(w>>48))
	}
}

func decodeFloat32s(dst []float64, data []byte) {
	for ; len(dst) >= blockScalars && len(data) >= 16; dst, data = dst[blockScalars:], data[16:] {
		dst[0], dst[1], dst[2], dst[3] = float32At(data[:4]), float32At(data[4:8]), float32At(data[8:12]), float32At(data[12:16])
	}
}

func decodeFloat64s(dst []float64, data []byte) {
	for i := range dst {
		dst[i] = math.Float64frombits(little.Uint64(data[8*i:]))
	}
}
