package samples

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
)

// testdata/write.py wrote the files of these tests, at this rate.
const writtenRate = 48000

func written(name string) string { return filepath.Join("testdata", name) }

func contents(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(written(name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func loadRecording(path string, o Options) (Recording, []complex128, error) {
	r, err := Load(path, func(in io.Reader, name string) (Recording, error) { return ReadRecording(in, name, o) })
	if err != nil {
		return r, nil, err
	}
	values := make([]complex128, r.Len())
	for i := range values {
		values[i] = r.At(i)
	}
	return r, values, nil
}

func TestContainersGiveTheSamplesOfText(t *testing.T) {
	for _, c := range []struct {
		name string
		o    Options
		text string
		rate float64
	}{
		{"padded.txt", Options{}, "rx.txt", 0},
		{"plain.mat", Options{}, "rx.txt", writtenRate},
		{"workspace.mat", Options{Variable: "rx", Format: "mat"}, "rx.txt", 0},
		{"workspace.mat", Options{Variable: "padded"}, "rx.txt", 0},
		{"workspace.mat", Options{Variable: "both", Column: "1"}, "rx.txt", 0},
		{"workspace.mat", Options{Variable: "wide", Column: "1"}, "rx.txt", 0},
		{"workspace.mat", Options{Variable: "scope.Data"}, "rx.txt", writtenRate},
		{"workspace.mat", Options{Variable: "iq"}, "iq.txt", 0},
		{"workspace.mat", Options{Variable: "xi, xq"}, "iq.txt", 0},
		{"plain.npz", Options{}, "rx.txt", 0},
		{"timed.npz", Options{}, "iq.txt", writtenRate},
		{"timed.npz", Options{Variable: "I"}, "rx.txt", writtenRate},
		// Its t holds symbols, not times.
		{"workspace.npz", Options{Variable: "rx"}, "rx.txt", writtenRate},
		{"workspace.npz", Options{Variable: "iq"}, "iq.txt", writtenRate},
		{"workspace.npz", Options{Variable: "both", Column: "1"}, "rx.txt", writtenRate},
		{"workspace.npz", Options{Variable: "wide", Column: "1"}, "rx.txt", writtenRate},
		{"8.wav", Options{}, "rx.txt", writtenRate},
		{"16.wav", Options{}, "rx.txt", writtenRate},
		{"16.wav", Options{Format: "int16"}, "rx.txt", writtenRate},
		{"16.wav", Options{Format: "int16", HeaderBytes: 44}, "rx.txt", 0},
		{"24.wav", Options{}, "rx.txt", writtenRate},
		{"32.wav", Options{}, "rx.txt", writtenRate},
		{"float.wav", Options{}, "rx.txt", writtenRate},
		{"stereo.wav", Options{Column: "1"}, "rx.txt", writtenRate},
		{"stereo.wav", Options{Complex: true}, "iq.txt", writtenRate},
		{"real.sigmf-meta", Options{}, "rx.txt", writtenRate},
		{"complex.sigmf-data", Options{}, "iq.txt", writtenRate},
		{"complex.sigmf-data", Options{Format: "complex64"}, "iq.txt", 0},
		{"headed.bin", Options{Format: "int16", HeaderBytes: 11}, "rx.txt", 0},
		{"plain.xlsx", Options{Column: "rx"}, "rx.txt", writtenRate},
		{"sheets.xlsx", Options{Variable: "RX", Column: "3"}, "rx.txt", 0},
	} {
		_, want, _ := loadRecording(written(c.text), Options{})
		r, got, err := loadRecording(written(c.name), c.o)
		if err != nil || !slices.Equal(got, want) || !r.Integer || math.Abs(r.SampleRate-c.rate) > 1e-9*c.rate {
			t.Errorf("%s with %+v: %d samples at the rate %g (%v), want those of %s at %g", c.name, c.o, len(got), r.SampleRate, err, c.text, c.rate)
		}
	}
}

func TestContainersGiveTheSymbolsOfText(t *testing.T) {
	want, _ := ReadPattern(written("tx.txt"), signal.BPSK, Options{})
	for o, name := range map[Options]string{
		{Variable: "tx"}:                "workspace.mat",
		{Variable: "bits"}:              "workspace.mat",
		{Variable: "both", Column: "2"}: "workspace.mat",
		{Variable: "wide", Column: "2"}: "workspace.npz",
		{Column: "tx"}:                  "plain.xlsx",
		{Variable: "Sent bits"}:         "sheets.xlsx",
	} {
		if got, err := ReadPattern(written(name), signal.BPSK, o); err != nil || !slices.Equal(got.Symbols, want.Symbols) {
			t.Errorf("%s with %+v: %d symbols, %v", name, o, len(got.Symbols), err)
		}
	}
	// Two columns of bits are not one run of digits.
	if got, err := readPattern(strings.NewReader("1 0\n0 1\n1 1\n"), "f", signal.BPSK, Options{Column: "2"}); !slices.Equal(got.Symbols, []uint8{0, 1, 1}) {
		t.Errorf("got %v, %v", got.Symbols, err)
	}
}

func TestContainersGiveTheResponseOfText(t *testing.T) {
	read := func(name, variable string) (Series, error) {
		return ReadResponse(strings.NewReader(contents(t, name)), name, Options{Variable: variable})
	}
	want, _ := read("pulse.txt", "")
	for name, variable := range map[string]string{"pulse.mat": "", "pulse.npz": "h", "sheets.xlsx": "pulse"} {
		if got, err := read(name, variable); err != nil || !slices.Equal(got.Values, want.Values) || !slices.Equal(got.Times, want.Times) || got.TimeUnit != "ps" {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
	if got, err := read("16.wav", ""); err != nil || got.TimeUnit != "s" || got.Times[1] != 1.0/writtenRate {
		t.Errorf("the times of a WAV file are in %q, %v", got.TimeUnit, err)
	}
}

func TestContainerRefusals(t *testing.T) {
	for _, c := range []struct {
		name string
		o    Options
		want string
		is   error
	}{
		{"workspace.mat", Options{}, "rx (400 values), tx (400 values), bits (400 values), iq (400 complex values)", ErrVariable},
		{"workspace.npz", Options{Variable: "y"}, "wide (2×400 values), fs (1 value), note (not of a type that is read)", ErrVariable},
		{"workspace.mat", Options{Variable: "cells"}, "cells is a cell array", ErrVariable},
		{"workspace.mat", Options{Variable: "thin"}, "thin is a sparse matrix", ErrVariable},
		{"workspace.mat", Options{Variable: "rx,padded"}, "vectors of one length", ErrVariable},
		{"workspace.mat", Options{Variable: "cube"}, "the shape [2 3 4]", nil},
		{"workspace.mat", Options{Variable: "both"}, "the columns 1, 2", ErrColumn},
		{"plain.mat", Options{Format: "int16"}, "this is a .mat file, not int16", nil},
		{"v73.mat", Options{}, "save('name.mat', '-v7')", nil},
		{"sheets.xlsx", Options{}, `the sheets rx, "Sent bits", pulse, broken`, ErrVariable},
		{"sheets.xlsx", Options{Variable: "broken"}, `sheets.xlsx[broken]:3: "#DIV/0!"`, nil},
		{"formula.xlsx", Options{}, "the formula in row 1, column 2, was saved without its value", nil},
		{"stereo.wav", Options{}, "the columns 1, 2", ErrColumn},
		{"24.wav", Options{Format: "int16"}, "this is a .wav file, not int16", nil},
		{"rx.txt", Options{Variable: "rx"}, "", ErrUnnamed},
		{"rx.txt", Options{Format: "sigmf"}, "rx.sigmf-meta", nil},
		{"headed.bin", Options{HeaderBytes: 11}, "only in a raw format", ErrHeaderBytes},
		{"headed.bin", Options{Format: "int16", HeaderBytes: 900}, "only 811 bytes", ErrHeaderBytes},
		{"headed.bin", Options{Format: "int16", HeaderBytes: 10}, "ends inside a sample", nil},
	} {
		if _, _, err := loadRecording(written(c.name), c.o); err == nil || !strings.Contains(err.Error(), c.want) || c.is != nil && !errors.Is(err, c.is) {
			t.Errorf("%s with %+v: got %v, want %q", c.name, c.o, err, c.want)
		}
	}
}

// A cut or a wrong bit must give an error or, if it struck nothing that is read, the same samples.
func TestDamageIsNeverMisread(t *testing.T) {
	for name, o := range map[string]Options{"workspace.mat": {Variable: "xq"}, "timed.npz": {}, "sheets.xlsx": {Variable: "pulse"}, "16.wav": {}} {
		whole := contents(t, name)
		want, _ := stream(whole, name, Options{Variable: o.Variable, Complex: name == "timed.npz"})
		for at := 1; at < len(whole); at += len(whole) / 60 {
			versions := []string{whole[:at]}
			// WAV has no checksum.
			if name != "16.wav" {
				versions = append(versions, whole[:at]+string([]byte{whole[at] ^ 4})+whole[at+1:])
			}
			for _, damaged := range versions {
				if got, err := stream(damaged, name, Options{Variable: o.Variable, Complex: name == "timed.npz"}); len(want) == 0 || err == nil && !slices.Equal(got, want) {
					t.Errorf("%s, damaged at byte %d, gave %d values for %d", name, at, len(got), len(want))
				}
			}
		}
	}
}

func TestLimitHoldsAfterUnpacking(t *testing.T) {
	var archive, packed bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range []string{"a.npy", "b.npy"} {
		if _, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: MaxFileBytes/2 + 1}); err != nil {
			t.Fatal(err)
		}
	}
	z := zlib.NewWriter(&packed)
	_, err := io.WriteString(z, raw[uint32](14, MaxFileBytes+8))
	if err := errors.Join(err, z.Close(), w.Close()); err != nil {
		t.Fatal(err)
	}
	mat := contents(t, "plain.mat")[:128] + raw(15, uint32(packed.Len())) + packed.String()
	for name, data := range map[string]string{"f.npz": archive.String(), "f.mat": mat} {
		if _, err := stream(data, name, Options{}); !errors.Is(err, errUnpacked) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSigMFNamesItsData(t *testing.T) {
	dir := t.TempDir()
	meta, data := filepath.Join(dir, "rx.sigmf-meta"), filepath.Join(dir, "scope.bin")
	text := `{"global": {"core:datatype": "ri8", "core:num_channels": 2, "core:dataset": "scope.bin", "core:trailing_bytes": 1},
		"captures": [{"core:header_bytes": 3}, {"core:sample_start": 2}]}`
	if err := errors.Join(os.WriteFile(meta, []byte(text), 0o600), os.WriteFile(data, []byte("abc\x01\x05\x02\xFF\x03\x07z"), 0o600)); err != nil {
		t.Fatal(err)
	}
	// The first channel rises, and is still no column of times.
	r, got, err := loadRecording(meta, Options{Complex: true})
	if !slices.Equal(got, []complex128{1 + 5i, 2 - 1i, 3 + 7i}) || !slices.Contains(r.Notes, "The metadata lists 2 captures, which were read as one.") {
		t.Errorf("got %v, %q, %v", got, r.Notes, err)
	}
	for path, want := range map[string][]string{meta: {data}, written("real.sigmf-data"): {written("real.sigmf-meta")}, written("rx.txt"): nil} {
		if got := Companions(path); !slices.Equal(got, want) {
			t.Errorf("%s is read with %q, want %q", path, got, want)
		}
	}
}

func TestOctaveText(t *testing.T) {
	const title, matrix = "# Created by Octave 7.3.0\n", "# name: h\n# type: matrix\n# rows: 1\n# columns: 3\n 1 0.5 0.25\n\n\n"
	if got, err := stream(title+matrix, "h.mat", Options{}); !slices.Equal(got, []float64{1, 0.5, 0.25}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{matrix + matrix, "# name: t\n# type: double_range\n# base, limit, increment\n0 9 1\n"} {
		if got, err := stream(title+text, "h.mat", Options{}); !errors.Is(err, errOctave) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestOctaveTextWithoutItsTitle(t *testing.T) {
	const matrix = "# name: h\n# type: matrix\n# rows: 2\n# columns: 1\n 1\n 0.5\n\n\n"
	if got, err := stream(matrix+matrix, "h.txt", Options{}); !errors.Is(err, errOctave) {
		t.Errorf("two variables gave %v, %v", got, err)
	}
}

func TestKnownFilesThatAreNotRead(t *testing.T) {
	for start, advice := range map[string]string{
		"Octave-1-L\x00\x01\x00": "'-v7'", "fLaC\x00\x00": "as WAV", "OggS\x00\x02": "as WAV", "FORM\x00\x00\x04\xdeAIFF": "as WAV",
	} {
		if _, err := stream(start, "rx.dat", Options{}); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%q: got %v", start, err)
		}
	}
}

func TestDigitsDoNotOverruleTheKindOfAFile(t *testing.T) {
	read := func(data, name string, sig signal.Signal) ([]uint8, error) {
		p, err := readPattern(strings.NewReader(data), name, sig, Options{})
		return p.Symbols, err
	}
	want, _ := read("1+1j\n-1+1j\n-1-1j\n1-1j\n", "tx.txt", signal.QPSK)
	for name, data := range map[string]string{
		"tx.cs8": "\x01\x01\xff\x01\xff\xff\x01\xff", "tx.cs16": "\x01\x00\x01\x00\xff\xff\x01\x00\xff\xff\xff\xff\x01\x00\xff\xff",
	} {
		if got, err := read(data, name, signal.QPSK); len(got) != 4 || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, want)
		}
	}
	if got, err := read("0\n1\n1\n", "tx.mat", signal.BPSK); !slices.Equal(got, []uint8{0, 1, 1}) {
		t.Errorf("text named .mat gave %v, %v", got, err)
	}
	// The lengths of the axes look like bits.
	logical := "# Created by Octave 7.3.0\n# name: tx\n# type: bool matrix\n# ndims: 2\n 10 1\n" + strings.Repeat(" 0\n 1\n", 5)
	if got, err := read(logical, "tx.txt", signal.BPSK); !errors.Is(err, errOctave) {
		t.Errorf("Octave's text gave %v, %v", got, err)
	}
}

func TestRealValuesAsPairsAreNoted(t *testing.T) {
	for text, want := range map[string]bool{"0.5\n1.5\n": true, "0.5+1.5j\n": false} {
		r, err := ReadRecording(strings.NewReader(text), "rx.txt", Options{Complex: true})
		if err != nil || strings.Contains(strings.Join(r.Notes, " "), "I and Q in turn") != want {
			t.Errorf("%q: notes %q, %v", text, r.Notes, err)
		}
	}
}

func TestSSPRQIsAPattern(t *testing.T) {
	if p, err := ReadPattern("SSPRQ", signal.PAM4, Options{}); err != nil || len(p.Symbols) != 65535 || !IsPRBS("ssprq") {
		t.Errorf("got %d symbols, %v", len(p.Symbols), err)
	}
	if _, err := ReadPattern("ssprq", signal.BPSK, Options{}); err == nil || !strings.Contains(err.Error(), "pam4") {
		t.Errorf("got %v", err)
	}
}
