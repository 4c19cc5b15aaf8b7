// Package npy reads NumPy's .npy and .npz files. Its types and arrays also
// describe the binary numbers of other files.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

const maxHeader = 1 << 16

// Header describes an array.
type Header struct {
	Type Type
	// Shape leaves out axes of length 1, so it is empty for a single value.
	Shape []int64
	// ColumnMajor is set where the first index runs fastest.
	ColumnMajor bool
}

// Count returns the number of elements.
func (h Header) Count() int64 {
	count := int64(1)
	for _, n := range h.Shape {
		count *= n
	}
	return count
}

// Bytes returns the size of the elements together.
func (h Header) Bytes() int64 {
	if h.Type.Complex {
		return 2 * int64(h.Type.Size) * h.Count()
	}
	return int64(h.Type.Size) * h.Count()
}

var (
	descrKey = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([^'"]*)['"]`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)

	errHeader = errors.New("the .npy header is damaged or cut short")
	// errNotNumbers is wrapped by the errors for a sound array of something else.
	errNotNumbers = errors.New("save integers, float32, float64, complex64 or complex128")
)

// ReadHeader reads up to the first element.
func ReadHeader(r io.Reader) (Header, error) {
	text, err := headerText(r)
	if err != nil {
		return Header{}, err
	}
	descr, order, shape := descrKey.FindStringSubmatch(text), orderKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if order == nil || shape == nil {
		return Header{}, errHeader
	}
	if descr == nil {
		return Header{}, fmt.Errorf("the array has named fields; %w", errNotNumbers)
	}
	h := Header{ColumnMajor: order[1] == "True"}
	if h.Type, err = ParseType(descr[1]); err != nil {
		return Header{}, err
	}
	// Python 2 wrote lengths as 3L.
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r == ',' || r == ' ' || r == 'L' }) {
		n, err := strconv.ParseInt(field, 10, 64)
		if err != nil || n < 0 || n > math.MaxInt64/16/max(h.Count(), 1) {
			return Header{}, errHeader
		}
		if n != 1 {
			h.Shape = append(h.Shape, n)
		}
	}
	return h, nil
}

func headerText(r io.Reader) (string, error) {
	var start [len(Magic) + 2]byte
	if _, err := io.ReadFull(r, start[:]); err != nil || string(start[:len(Magic)]) != Magic {
		return "", errors.New("this is not a .npy file; write one with numpy.save")
	}
	var length [4]byte
	lengthBytes := 4
	switch version := start[len(Magic)]; version {
	case 1:
		lengthBytes = 2
	case 2, 3:
	default:
		return "", fmt.Errorf(".npy version %d is not known; versions 1 to 3 are", version)
	}
	if _, err := io.ReadFull(r, length[:lengthBytes]); err != nil {
		return "", errHeader
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeader {
		return "", errHeader
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return "", errHeader
	}
	return string(text), nil
}
