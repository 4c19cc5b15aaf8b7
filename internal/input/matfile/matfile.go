// Package matfile reads the arrays of a MATLAB file of version 5, which is what
// save writes with -v6 and -v7.
package matfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/cse-gen/cse-gen/internal/input/npy"
)

const (
	headerBytes = 128
	// Structures may lie mostDepth deep, and a file may name mostArrays arrays.
	mostDepth, mostArrays = 8, 1 << 16
	longestName           = 255
)

const saveAdvice = "load it in MATLAB or Octave, and write it again with save('name.mat', '-v7')"

// ErrTooLarge is the error for a file that unpacks to more than the limit.
var ErrTooLarge = errors.New("the file is too large once it is unpacked")

var (
	errDamaged = errors.New("the .mat file is damaged or cut short; save it again, with only the arrays that are needed")
	errHDF5    = errors.New("this is an HDF5 file, as .mat files of version 7.3 are, and it is not read; " + saveAdvice)
	errVersion = errors.New("this is not a .mat file of version 5, 6 or 7; " + saveAdvice)
	errCrowded = errors.New("the file has too many variables and fields; save only those that are needed")
)

const hdf5Magic = "\x89HDF\r\n\x1a\n"

// Sniff reports whether a file starts as one that MATLAB saves.
func Sniff(start []byte) bool {
	return bytes.HasPrefix(start, []byte("MATLAB 5.0 MAT-file")) || isHDF5(start)
}

func isHDF5(start []byte) bool {
	return bytes.HasPrefix(start, []byte("MATLAB 7.3 MAT-file")) || bytes.HasPrefix(start, []byte(hdf5Magic))
}

// CheckVersion refuses a file of another version by its first 128 bytes.
func CheckVersion(start []byte) error {
	// The header ends with the version and a mark of the byte order.
	switch mark := string(start[min(len(start), headerBytes-4):min(len(start), headerBytes)]); {
	case isHDF5(start), mark == "\x00\x02IM":
		return errHDF5
	case mark == "\x00\x01IM", mark == "\x01\x00MI":
		return nil
	case Sniff(start):
		return errDamaged
	}
	return errVersion
}

type parser struct {
	order binary.ByteOrder
	// orderMark is NumPy's sign for the byte order.
	orderMark string
	// room is how many more bytes may be unpacked.
	room   int64
	arrays []npy.Array
}

// Read returns the variables of a file, which may unpack to limit bytes. The
// fields of a structure are named as in scope.data.
func Read(file []byte, limit int64) ([]npy.Array, error) {
	if err := CheckVersion(file); err != nil {
		return nil, err
	}
	p := &parser{order: binary.LittleEndian, orderMark: "<", room: limit}
	if file[headerBytes-1] == 'I' {
		p.order, p.orderMark = binary.BigEndian, ">"
	}
	for rest := file[headerBytes:]; len(rest) > 0; {
		e, err := p.cut(&rest)
		if err == nil && e.kind == compressedKind {
			e, err = p.inflate(e.data)
		}
		if err == nil {
			err = p.matrix(e, "", 0)
		}
		if err != nil {
			return nil, err
		}
	}
	return p.arrays, nil
}

// The classes of a variable. Those from double to uint64 are numbers.
const (
	cellClass   = 1
	structClass = 2
	charClass   = 4
	sparseClass = 5
	doubleClass = 6
	uint64Class = 15
	// opaqueClass is that of tables, strings and the like, which have no dimensions.
	opaqueClass = 17

	complexFlag = 0x800
	logicalFlag = 0x200
)

var otherClasses = map[uint32]string{cellClass: "a cell array", structClass: "an array of structures", charClass: "text", sparseClass: "a sparse matrix"}

// matrix adds a variable or, if name is set, a field of that name.
func (p *parser) matrix(e element, name string, depth int) error {
	switch {
	case e.kind != matrixKind:
		return errDamaged
	case len(p.arrays) >= mostArrays:
		return errCrowded
	case len(e.data) == 0:
		return nil
	}
	rest := e.data
	flags, err := p.cut(&rest)
	if err != nil || len(flags.data) < 4 {
		return errDamaged
	}
	bits, h := p.order.Uint32(flags.data), npy.Header{ColumnMajor: true}
	class := bits & 0xFF
	if class != opaqueClass {
		if h.Shape, err = p.shape(&rest); err != nil {
			return err
		}
	}
	label, err := p.cut(&rest)
	if err != nil || len(label.data) > longestName {
		return errDamaged
	}
	if depth == 0 {
		name = string(label.data)
	}
	// Octave marks a sparse logical matrix as full, but lists its indices before its values.
	if after := rest; bits&logicalFlag != 0 {
		if _, err := p.cut(&after); err == nil && len(after) > 0 {
			class = sparseClass
		}
	}
	switch {
	case name == "":
		// MATLAB keeps the contents of its objects in a variable without a name.
	case class >= doubleClass && class <= uint64Class:
		return p.numeric(rest, npy.Array{Name: name, Header: h}, bits&complexFlag != 0)
	case class == structClass && h.Count() == 1 && depth < mostDepth:
		return p.fields(rest, name, depth)
	case otherClasses[class] != "":
		p.arrays = append(p.arrays, npy.Array{Name: name, Other: otherClasses[class]})
	default:
		p.arrays = append(p.arrays, npy.Array{Name: name, Other: "a table or another object"})
	}
	return nil
}

// shape takes the dimensions, and leaves out those of length 1.
func (p *parser) shape(rest *[]byte) (shape []int64, err error) {
	const mostAxes = 64
	lengths, err := p.numbers(rest)
	if err != nil || lengths.Count() > mostAxes {
		return nil, errDamaged
	}
	count := 1.0
	for k := range int(lengths.Count()) {
		n := real(lengths.At(k))
		if count *= max(n, 1); !(n >= 0 && n == math.Trunc(n) && count < 1<<62) {
			return nil, errDamaged
		}
		if n != 1 {
			shape = append(shape, int64(n))
		}
	}
	return shape, nil
}

// numeric adds an array. Each of its parts may be stored in a narrower type than its class.
func (p *parser) numeric(rest []byte, a npy.Array, isComplex bool) error {
	re, err := p.numbers(&rest)
	if err != nil || re.Count() != a.Count() {
		return errDamaged
	}
	if a.Type, a.Data = re.Type, re.Data; isComplex {
		im, err := p.numbers(&rest)
		if err != nil || im.Count() != a.Count() {
			return errDamaged
		}
		a.Imag = &im
	}
	p.arrays = append(p.arrays, a)
	return nil
}

// fields adds those of a structure. Their names come first, each padded to one width.
func (p *parser) fields(rest []byte, name string, depth int) error {
	size, err := p.cut(&rest)
	if err != nil || len(size.data) != 4 {
		return errDamaged
	}
	width := p.order.Uint32(size.data)
	names, err := p.cut(&rest)
	if err != nil || len(names.data) > 0 && (width == 0 || width > longestName+1 || len(names.data)%int(width) != 0) {
		return errDamaged
	}
	for left := names.data; len(left) > 0; left = left[width:] {
		field, _, _ := bytes.Cut(left[:width], []byte{0})
		e, err := p.cut(&rest)
		if err != nil {
			return err
		}
		if err := p.matrix(e, name+"."+string(field), depth+1); err != nil {
			return err
		}
	}
	return nil
}
