// Package samples reads the data files that a spec or a command names:
// responses, received samples and sent symbols, as text, .npy or raw binary.
package samples

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/npy"
	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// table is a stream of rows, whatever the format.
type table interface {
	// Next returns a row that is valid until the following call, or io.EOF.
	Next() ([]complex128, error)
	// Row identifies the last row for Place.
	Row() int
	Place(row int) string
	Width() int
	// Position is the number from 1 by which the user knows a column.
	Position(column int) int
	Header() []string
	// Complex reports whether the values so far are stored as complex numbers.
	Complex() bool
	Notes() []string
}

// rawFormat is a headerless file of little-endian numbers.
type rawFormat struct {
	name, descr string
	pairs       bool
	extensions  []string
}

var rawFormats = []rawFormat{
	{"int8", "i1", false, nil},
	{"uint8", "u1", false, nil},
	{"int16", "i2", false, nil},
	{"float32", "f4", false, []string{".f32"}},
	{"float64", "f8", false, []string{".f64"}},
	{"complex64", "f4", true, []string{".cfile", ".cf32", ".fc32"}},
	{"cint8", "i1", true, []string{".cs8", ".sc8"}},
	{"cint16", "i2", true, []string{".cs16", ".sc16"}},
}

// Formats lists the names of the sample formats.
func Formats() []string {
	names := []string{"text", "npy"}
	for _, f := range rawFormats {
		names = append(names, f.name)
	}
	return names
}

// ErrNeedsFormat is wrapped by the error for a raw file whose format is not given.
var ErrNeedsFormat = numtext.ErrBinary

const sniffBytes = 256

var textOfNumbers = regexp.MustCompile(`^(?:[-+]?[0-9][-+0-9.,;eE \t]*\r?\n){8}`)

// openTable reads r in the given format or, with none, by its content and name.
func openTable(r io.Reader, name, format string, wantColumns bool) (table, error) {
	in := bufio.NewReader(r)
	start, err := in.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	extension := strings.ToLower(filepath.Ext(name))
	raw := slices.IndexFunc(rawFormats, func(f rawFormat) bool {
		return f.name == format || format == "" && slices.Contains(f.extensions, extension)
	})
	isNPY := bytes.HasPrefix(start, []byte(npy.Magic))
	switch {
	case format != "" && !slices.Contains(Formats(), format):
		return nil, fmt.Errorf("%q is not a sample format; give one of %s", format, strings.Join(Formats(), ", "))
	case isNPY && format != "" && format != "npy":
		return nil, fmt.Errorf("%s: this is a .npy file, not %s; leave the format out", name, format)
	case isNPY, format == "npy", format == "" && extension == ".npy":
		return openNPY(in, name)
	case raw >= 0 && textOfNumbers.Match(start):
		return nil, fmt.Errorf("%s: this is a text file, not raw %s; give the format text", name, rawFormats[raw].name)
	case raw >= 0:
		return openRaw(in, name, rawFormats[raw])
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("MATLAB 5")):
		return nil, fmt.Errorf("%s: workbooks, .npz and .mat files are not read; save the numbers as CSV or .npy", name)
	}
	return numtext.NewScanner(in, name, wantColumns)
}

// errorAt formats an error about the last row of t.
func errorAt(t table, format string, args ...any) error {
	return fmt.Errorf("%s: %w", t.Place(t.Row()), fmt.Errorf(format, args...))
}
