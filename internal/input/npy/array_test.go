package npy

import (
	"archive/zip"
	"bytes"
	"errors"
	"testing"
)

// The member is varied and not the archive, whose checksum would stop most changes.
func FuzzReadArchive(f *testing.F) {
	for _, descr := range []string{">i2", "<c8", "<U3"} {
		header := "{'descr': '" + descr + "', 'fortran_order': True, 'shape': (2, 1, 2)}"
		f.Add(append([]byte(Magic+"\x01\x00"+string(rune(len(header)))+"\x00"+header), make([]byte, 32)...))
	}
	f.Fuzz(func(t *testing.T, member []byte) {
		var file bytes.Buffer
		w := zip.NewWriter(&file)
		out, err := w.CreateHeader(&zip.FileHeader{Name: "a.npy"})
		if err == nil {
			_, err = out.Write(member)
		}
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		archive, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
		if err != nil {
			t.Fatal(err)
		}
		arrays, err := ReadArchive(archive)
		if err == nil && (len(arrays) != 1 || arrays[0].Name != "a") {
			t.Fatalf("got %+v", arrays)
		}
		if err == nil && arrays[0].Other == "" && arrays[0].Count() > 0 {
			arrays[0].At(int(arrays[0].Count()) - 1)
		}
	})
}
