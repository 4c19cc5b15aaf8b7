package matfile

import (
	"encoding/binary"
	"os"
	"testing"
)

// narrow is a big-endian file as MATLAB writes it: the doubles 1−2j and 300+4j
// with 16-bit real parts and 8-bit imaginary ones, each inside its tag.
func narrow() []byte {
	file := append(make([]byte, headerBytes-4), "\x01\x00MI"...)
	file, _ = binary.Append(file, binary.BigEndian, []uint32{
		matrixKind, 56,
		6, 8, complexFlag | doubleClass, 0,
		5, 8, 1, 2,
		1<<16 | 1, 'z' << 24,
		4<<16 | 3, 1<<16 | 300,
		2<<16 | 1, 0xFE04 << 16,
	})
	return file
}

func TestNarrowBigEndianParts(t *testing.T) {
	arrays, err := Read(narrow(), 0)
	if err != nil || len(arrays) != 1 {
		t.Fatalf("got %v, %v", arrays, err)
	}
	// Reading an element must leave it as it was.
	for range 2 {
		if z := arrays[0]; z.Name != "z" || z.Count() != 2 || z.At(0) != 1-2i || z.At(1) != 300+4i {
			t.Errorf("got %+v", z)
		}
	}
}

// Octave gives such a matrix the class uint8, and its row indices come first.
func TestASparseLogicalMatrixIsNotTakenForNumbers(t *testing.T) {
	file := append(make([]byte, headerBytes-4), "\x00\x01IM"...)
	file, _ = binary.Append(file, binary.LittleEndian, []uint32{
		matrixKind, 96,
		6, 8, logicalFlag | 9, 2,
		5, 8, 2, 1,
		1<<16 | 1, 's',
		5, 8, 0, 1,
		5, 8, 0, 2,
		9, 16, 0, 0x3FF00000, 0, 0x3FF00000,
	})
	if arrays, err := Read(file, 0); err != nil || len(arrays) != 1 || arrays[0].Other != "a sparse matrix" {
		t.Errorf("got %+v, %v", arrays, err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(narrow())
	for _, name := range []string{"plain", "pulse", "workspace", "structure"} {
		file, err := os.ReadFile("../samples/testdata/" + name + ".mat")
		if err != nil {
			f.Fatal(err)
		}
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		const limit = 1 << 20
		arrays, _ := Read(file, limit)
		held := 0
		for _, a := range arrays {
			if a.Other == "" && a.Count() > 0 {
				a.At(int(a.Count()) - 1)
			}
			held += len(a.Data)
		}
		if held > limit+len(file) {
			t.Errorf("%d bytes came of %d", held, len(file))
		}
	})
}
