package npy

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
)

// Array is a named array in memory.
type Array struct {
	Name string
	// Other says what this is, if it is not an array of numbers. Only Name is then set.
	Other string
	Header
	Data []byte
	// Imag holds the imaginary parts, where a file keeps them apart.
	Imag *Array
}

// Complex reports whether the elements are stored as complex numbers.
func (a *Array) Complex() bool { return a.Type.Complex || a.Imag != nil }

// At returns an element by its place in the file.
func (a *Array) At(i int) complex128 {
	switch {
	case a.Type.Complex:
		return complex(a.Type.scalar(a.Data, 2*i), a.Type.scalar(a.Data, 2*i+1))
	case a.Imag != nil:
		return complex(a.Type.scalar(a.Data, i), a.Imag.Type.scalar(a.Imag.Data, i))
	}
	return complex(a.Type.scalar(a.Data, i), 0)
}

// ReadArchive reads the arrays of a .npz file. The caller must have checked the
// sizes that its members state.
func ReadArchive(archive *zip.Reader) ([]Array, error) {
	var arrays []Array
	for _, member := range archive.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			a, err := readMember(member)
			if err != nil {
				return nil, fmt.Errorf("array %.40q: %w", name, err)
			}
			a.Name = name
			arrays = append(arrays, a)
		}
	}
	return arrays, nil
}

func readMember(member *zip.File) (Array, error) {
	r, err := member.Open()
	if err != nil {
		return Array{}, err
	}
	defer r.Close()
	// Only a read to the end tests the checksum.
	buffer := bytes.NewBuffer(make([]byte, 0, member.UncompressedSize64+bytes.MinRead))
	if _, err := buffer.ReadFrom(r); err != nil {
		return Array{}, fmt.Errorf("the file is damaged (%w)", err)
	}
	data := buffer.Bytes()
	rest := bytes.NewReader(data)
	h, err := ReadHeader(rest)
	switch {
	case errors.Is(err, errNotNumbers):
		return Array{Other: "not of a type that is read"}, nil
	case err != nil:
		return Array{}, err
	case int64(rest.Len()) < h.Bytes():
		return Array{}, errors.New("it is shorter than its header says")
	}
	return Array{Header: h, Data: data[len(data)-rest.Len():]}, nil
}
