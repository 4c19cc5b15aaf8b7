package samples

import (
	"errors"
	"fmt"
	"io"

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

func openRaw(in input, f rawFormat) (opened, error) {
	kind, err := npy.ParseType(f.descr)
	kind.Complex = f.pairs
	return opened{table: newBinaryTable(in, in.name, kind)}, err
}

func openNPY(in input, _ Options) (opened, error) {
	h, err := npy.ReadHeader(in)
	if err != nil {
		return opened{}, in.wrap(err)
	}
	width, interleaved, err := tableShape(h)
	if err != nil {
		return opened{}, in.wrap(err)
	}
	t := newBinaryTable(in, in.name, h.Type)
	if t.left, t.width = h.Count(), width; interleaved {
		return opened{table: t}, nil
	}
	if h.Bytes() > MaxFileBytes {
		return opened{}, in.wrap(errors.New("the array is too large to turn; save it in C order, with a row for each sample"))
	}
	data, err := io.ReadAll(io.LimitReader(in, h.Bytes()))
	if err != nil {
		return opened{}, in.wrap(err)
	}
	if int64(len(data)) < h.Bytes() {
		return opened{}, t.errShort()
	}
	turned := &arrayTable{name: in.name}
	return opened{table: turned}, turned.add(&npy.Array{Header: h, Data: data})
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
			if err := t.fill(size); errors.Is(err, io.EOF) && len(t.row) > 0 {
				return nil, errorAt(t, "the file ends before the last of its %d channels", t.width)
			} else if err != nil {
				return nil, err
			}
		}
		v := complex(t.scalars[0], 0)
		if t.kind.Complex {
			v = complex(t.scalars[0], t.scalars[1])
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
