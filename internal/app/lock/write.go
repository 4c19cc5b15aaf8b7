package lock

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/internal/input/npy"
)

// WriteText writes one sample a line. I and Q have the separator between them,
// or a space if that is 0. The digits give back each float32 exactly.
func WriteText(w io.Writer, s capture.Samples, separator byte) error {
	return write(w, s, func(line []byte, v complex128) []byte {
		if line = strconv.AppendFloat(line, real(v), 'g', -1, bitsOf(real(v))); s.Complex() {
			line = strconv.AppendFloat(append(line, cmp.Or(separator, ' ')), imag(v), 'g', -1, bitsOf(imag(v)))
		}
		return append(line, '\n')
	})
}

// bitsOf returns 32 unless x is an integer too large for a float32.
func bitsOf(x float64) int {
	if float64(float32(x)) == x {
		return 32
	}
	return 64
}

// WriteNPY writes a NumPy vector of float32 or complex64.
func WriteNPY(w io.Writer, s capture.Samples) error {
	const version, alignment = "\x01\x00", 64
	kind := "<f4"
	if s.Complex() {
		kind = "<c8"
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }", kind, s.Len())
	header += strings.Repeat(" ", alignment-1-(len(npy.Magic+version)+2+len(header))%alignment) + "\n"
	if _, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(npy.Magic+version), uint16(len(header))), header...)); err != nil {
		return err
	}
	return write(w, s, func(data []byte, v complex128) []byte {
		if data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(real(v)))); s.Complex() {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(imag(v))))
		}
		return data
	})
}

func write(w io.Writer, s capture.Samples, add func([]byte, complex128) []byte) error {
	out := bufio.NewWriterSize(w, 1<<16)
	for i := range s.Len() {
		if _, err := out.Write(add(out.AvailableBuffer(), s.At(i))); err != nil {
			return err
		}
	}
	return out.Flush()
}
