package samples

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cse-gen/cse-gen/internal/input/npy"
)

const blockScalars = 1 << 12

// binaryTable reads rows of binary numbers.
type binaryTable struct {
	in    io.Reader
	name  string
	kind  npy.Type
	width int
	// left counts the elements that a header has promised, or is negative.
	left int64
	rows int

	bytes   []byte
	block   []float64
	scalars []float64 // what is left of block
	err     error     // what follows scalars
	row     []complex128
}

func newBinaryTable(in io.Reader, name string, kind npy.Type) *binaryTable {
	return &binaryTable{
		in: in, name: name, kind: kind, width: 1, left: -1,
		bytes: make([]byte, blockScalars*kind.Size), block: make([]float64, blockScalars),
	}
}

func openRaw(in io.Reader, name string, f rawFormat) (table, error) {
	kind, err := npy.ParseType(f.descr)
	kind.Complex = f.pairs
	return newBinaryTable(in, name, kind), err
}

func openNPY(in io.Reader, name string) (table, error) {
	h, err := npy.ReadHeader(in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t := newBinaryTable(in, name, h.Type)
	t.left = h.Count()
	if len(h.Shape) < 2 || t.left == 0 {
		return t, nil
	}
	rows, columns := h.Shape[0], h.Shape[1]
	if len(h.Shape) > 2 || min(rows, columns) > maxColumns {
		return nil, fmt.Errorf("%s: the array has the shape %v; save a vector or up to %d columns", name, h.Shape, maxColumns)
	}
	// The longer axis runs along the samples.
	t.width = int(min(rows, columns))
	if (rows >= columns) != h.ColumnMajor {
		return t, nil
	}
	size := int64(h.Type.Size)
	if h.Type.Complex {
		size *= 2
	}
	if t.left > MaxFileBytes/size {
		return nil, fmt.Errorf("%s: the array is too large to turn; save it in C order, with a row for each sample", name)
	}
	data, err := io.ReadAll(io.LimitReader(in, t.left*size))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if int64(len(data)) < t.left*size {
		return nil, t.errShort()
	}
	t.in = &interleaver{data: data, size: int(size), columns: t.width}
	return t, nil
}

// interleaver reads an array that lists one whole column after another as if it listed rows.
type interleaver struct {
	data []byte
	// size is the bytes in an element, and next counts the bytes that were read.
	size, columns, next int
}

func (v *interleaver) Read(p []byte) (n int, err error) {
	for n < len(p) && v.next < len(v.data) {
		element := v.next / v.size
		start := element%v.columns*(len(v.data)/v.columns) + element/v.columns*v.size
		copied := copy(p[n:], v.data[start+v.next%v.size:start+v.size])
		n, v.next = n+copied, v.next+copied
	}
	if v.next == len(v.data) {
		return n, io.EOF
	}
	return n, nil
}

func (t *binaryTable) errShort() error {
	return fmt.Errorf("%s: the file is shorter than its header says", t.name)
}

func (t *binaryTable) Row() int             { return t.rows }
func (t *binaryTable) Place(row int) string { return fmt.Sprintf("%s: row %d", t.name, row) }
func (t *binaryTable) Width() int           { return t.width }
func (t *binaryTable) Position(k int) int   { return k + 1 }
func (t *binaryTable) Header() []string     { return nil }
func (t *binaryTable) Complex() bool        { return t.kind.Complex }
func (t *binaryTable) Notes() []string      { return nil }

func (t *binaryTable) Next() ([]complex128, error) {
	if t.left == 0 {
		return nil, io.EOF
	}
	t.rows++
	t.row = t.row[:0]
	size := 1
	if t.kind.Complex {
		size = 2
	}
	for range t.width {
		if len(t.scalars) < size {
			if err := t.fill(size); err != nil {
				return nil, err
			}
		}
		v := complex(t.scalars[0], 0)
		if t.kind.Complex {
			v = complex(t.scalars[0], t.scalars[1])
		}
		if !(math.Abs(real(v)) <= math.MaxFloat64 && math.Abs(imag(v)) <= math.MaxFloat64) {
			return nil, errorAt(t, "the value is not a finite number; check the file and its format")
		}
		t.scalars, t.row = t.scalars[size:], append(t.row, v)
		t.left--
	}
	return t.row, nil
}

// fill reads a block of whole elements, each of size scalars.
func (t *binaryTable) fill(size int) error {
	if t.err != nil {
		return t.err
	}
	n, err := io.ReadFull(t.in, t.bytes)
	t.scalars = t.block[:n/(t.kind.Size*size)*size]
	t.kind.Decode(t.scalars, t.bytes)
	switch ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); {
	case ended && t.left > 0:
		t.err = t.errShort()
	case ended && n%(t.kind.Size*size) != 0:
		t.err = fmt.Errorf("%s: the file ends inside a sample of %d bytes; check its format", t.name, t.kind.Size*size)
	case ended:
		t.err = io.EOF
	case err != nil:
		t.err = fmt.Errorf("%s: %w", t.name, err)
	}
	if len(t.scalars) == 0 {
		return t.err
	}
	return nil
}
