package matfile

import (
	"bytes"
	"compress/zlib"
	"io"

	"github.com/cse-gen/cse-gen/internal/input/npy"
)

// The kinds of element that are not lists of numbers.
const (
	matrixKind     = 14
	compressedKind = 15
)

const tagBytes = 8

// numberKinds gives NumPy's name for each kind of element that lists numbers.
var numberKinds = map[uint32]string{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}

// element is the unit of which a file is made: a tag, and the bytes that it counts.
type element struct {
	kind uint32
	data []byte
}

// cut takes one element from the start of rest.
func (p *parser) cut(rest *[]byte) (element, error) {
	b := *rest
	if len(b) < tagBytes {
		return element{}, errDamaged
	}
	kind, size := p.order.Uint32(b), int64(p.order.Uint32(b[4:]))
	// Up to four bytes of data may stand inside the tag.
	if small := kind >> 16; small > 4 || small == 0 && size > int64(len(b)-tagBytes) {
		return element{}, errDamaged
	} else if small > 0 {
		*rest = b[tagBytes:]
		return element{kind & 0xFFFF, b[4 : 4+small]}, nil
	}
	end := tagBytes + size
	if kind != compressedKind {
		end = min((end+7)&^7, int64(len(b)))
	}
	*rest = b[end:]
	return element{kind, b[tagBytes : tagBytes+size]}, nil
}

// inflate unpacks a compressed element, whose own tag gives its size beforehand.
func (p *parser) inflate(packed []byte) (element, error) {
	// Deflate cannot pack more tightly than this.
	const mostRatio = 1032
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return element{}, errDamaged
	}
	var tag [tagBytes]byte
	if _, err := io.ReadFull(r, tag[:]); err != nil {
		return element{}, errDamaged
	}
	size := int64(p.order.Uint32(tag[4:]))
	if p.room -= size; p.room < 0 {
		return element{}, ErrTooLarge
	}
	if size > mostRatio*int64(len(packed)) {
		return element{}, errDamaged
	}
	e := element{p.order.Uint32(tag[:]), make([]byte, size)}
	if _, err := io.ReadFull(r, e.data); err != nil {
		return element{}, errDamaged
	}
	// Only a read to the end tests the checksum.
	if _, err := io.CopyN(io.Discard, r, tagBytes); err != io.EOF { //nolint:errorlint // A reader returns EOF itself.
		return element{}, errDamaged
	}
	return e, nil
}

// numbers takes an element that lists numbers, as a vector.
func (p *parser) numbers(rest *[]byte) (npy.Array, error) {
	e, err := p.cut(rest)
	if err != nil {
		return npy.Array{}, err
	}
	kind, err := npy.ParseType(p.orderMark + numberKinds[e.kind])
	if err != nil || len(e.data)%kind.Size != 0 {
		return npy.Array{}, errDamaged
	}
	return npy.Array{Header: npy.Header{Type: kind, Shape: []int64{int64(len(e.data) / kind.Size)}}, Data: e.data}, nil
}
