package samples

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/input/npy"
)

func raw[T any](values ...T) string {
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	return string(data)
}

func array(descr, fortran, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }  \n", descr, fortran, shape)
	return npy.Magic + "\x01\x00" + raw(uint16(len(header))) + header + data
}

// stream reads three values at a time, so that pairs are split.
func stream(data, name string, o Options) (all []float64, err error) {
	r, err := NewReader(iotest.HalfReader(strings.NewReader(data)), name, o)
	for block := make([]float64, 3); err == nil; {
		var n int
		n, err = r.Read(block)
		all = append(all, block[:n]...)
	}
	if errors.Is(err, io.EOF) {
		return all, nil
	}
	return all, err
}

type file struct {
	data    string
	options Options
}

var (
	pairs = Options{Complex: true}
	// Each of these holds 1, −2, 3, 4.
	files = map[string]file{
		"text":           {"1\n-2\n3\n4", Options{}},
		"timed":          {"0.1,1\n0.2,-2\n0.3,3\n0.4,4", Options{}},
		"named":          {"time,CH1 (V),CH2 (V)\n0,9,1\n1,9,-2\n2,9,3\n3,9,4", Options{Column: "ch2"}},
		"numbered":       {"9 1\n8 -2\n9 3\n9 4", Options{Column: "2"}},
		"after text":     {"name,a,b\nw,1,9\nx,-2,9\ny,3,9\nz,4,9", Options{Column: "2"}},
		"after a margin": {",1,9.5\n,-2,9\n,3,9\n,4,9", Options{Column: "2"}},
		"index and time": {",Time,v\n0,0,1\n1,0,-2\n2,1,3\n3,1,4", Options{}},
		"int8":           {raw[int8](1, -2, 3, 4), Options{Format: "int8"}},
		"int16":          {raw[int16](1, -2, 3, 4), Options{Format: "int16"}},
		"float32":        {raw[float32](1, -2, 3, 4), Options{Format: "float32"}},
		"by name.f64":    {raw[float64](1, -2, 3, 4), Options{}},
		"npy":            {array("<f8", "False", "4,", raw[float64](1, -2, 3, 4)), Options{}},
		"npy big-endian": {array(">i2", "False", "1, 4", "\x00\x01\xFF\xFE\x00\x03\x00\x04"), Options{}},
		"npy columns":    {array("|i1", "False", "4, 2", raw[int8](0, 1, 1, -2, 2, 3, 3, 4)), Options{}},
		"npy Fortran":    {array("|i1", "True", "4, 2", raw[int8](0, 1, 2, 3, 1, -2, 3, 4)), Options{}},
		"npy rows":       {array("|i1", "False", "2, 4", raw[int8](0, 1, 2, 3, 1, -2, 3, 4)), Options{}},
		"npy both":       {array("|i1", "True", "2, 4", raw[int8](0, 1, 1, -2, 2, 3, 3, 4)), Options{}},
		"complex cells":  {"1-2j\n3+4i", pairs},
		"I and Q":        {"1,-2\n3,4", pairs},
		"Q and I":        {"t,Imag,Real\n0,-2,1\n1,4,3", pairs},
		"chosen pair":    {"9,1,-2\n8,3,4", Options{Complex: true, Column: "2,3"}},
		"interleaved":    {"1\n-2\n3\n4", pairs},
		"int16 pairs":    {raw[int16](1, -2, 3, 4), Options{Format: "int16", Complex: true}},
		"by name.cfile":  {raw[complex64](1-2i, 3+4i), pairs},
		"npy complex":    {array("<c16", "False", "2,", raw(1-2i, 3+4i)), pairs},
	}
)

func TestFormats(t *testing.T) {
	for name, f := range files {
		if got, err := stream(f.data, name, f.options); err != nil || !slices.Equal(got, []float64{1, -2, 3, 4}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestEmptyFilesHaveNoSamples(t *testing.T) {
	for _, f := range []file{{"", Options{}}, {"# none\n\n", Options{}}, {"", Options{Format: "int16"}}, {array("<f4", "False", "0,", ""), Options{}}} {
		if got, err := stream(f.data, "f", f.options); err != nil || len(got) != 0 {
			t.Errorf("%q: got %v, %v", f.data, got, err)
		}
	}
}

func TestLongStreamsCrossBlocks(t *testing.T) {
	codes, want := make([]int16, 3*blockScalars+2), make([]float64, 3*blockScalars+2)
	for i := range codes {
		codes[i], want[i] = int16(i-5000), float64(i-5000)
	}
	for _, o := range []Options{{Format: "int16"}, {Format: "cint16", Complex: true}} {
		if got, err := stream(raw(codes...), "f", o); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %d values, %v", o.Format, len(got), err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, f := range map[string]file{
		"f: this is not a text file":         {raw[int8](1, -2, 3, 4), Options{}},
		"f: this is a text file":             {strings.Repeat("12\n", 20), Options{Format: "int8"}},
		"f: this is a .npy file":             {array("<f4", "False", "0,", ""), Options{Format: "float32"}},
		"f: this is not a .npy file":         {"1 2 3", Options{Format: "npy"}},
		"f: this is not a whole .npz":        {"PK\x03\x04", Options{}},
		`"int7" is not a sample format`:      {"", Options{Format: "int7"}},
		"f: the file ends inside a sample":   {"\x01\x02\x03", Options{Format: "int16"}},
		"f: row 2: the value is not a finit": {raw(1, math.Inf(1)), Options{Format: "float64"}},
		"f: the file is shorter than":        {array("<f8", "False", "3,", raw(1.0, 2.0)), Options{}},
		`f: the type "|O" is not offered`:    {array("|O", "False", "3,", ""), Options{}},
		"f: the array has the shape":         {array("<f8", "False", "2, 2, 2", ""), Options{}},
		"f: the .npy header is damaged":      {array("<f8", "False", "99999999999, 99999999999", ""), Options{}},
		"f:3: the file ends with an I":       {"1\n2\n3", pairs},
		"f:2: the sample is complex":         {"1\n2+1j", Options{}},
		"f: there are the columns 1, 2, and": {"0.5 1\n0.7 2\n0.8 3", Options{}},
		`f: there are the columns 1 ("t"), `: {"t,a,b\n0,1,2\n1,3,4", Options{}},
		`f: there is no column "c" among`:    {"t,a,b\n0,1,2\n1,3,4", Options{Column: "c"}},
		"f: the only column of numbers is 1": {"index,tap\n0,\n1,\n2,", Options{}},
		"f: columns 2 and 3 are both named":  {"t,a,A\n0,1,2\n1,3,4", Options{Column: "a"}},
	} {
		if got, err := stream(f.data, "f", f.options); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, %v; want %q", got, err, want)
		}
	}
}

func TestUnitsOfTime(t *testing.T) {
	for title, want := range map[string]Unit{
		"time": "", "Time (s)": "s", "t[ns]": "ns", "TIME_PS": "ps", "t/µs": "us", "time in nanoseconds": "ns",
		"Time (msec)": "ms", "UI": Symbols, "index": Rows, "x (fs)": "fs",
	} {
		s, err := ReadResponse(strings.NewReader(title+";h (V/ns)\n0;1\n1;2"), "f", Options{})
		if err != nil || s.TimeUnit != want || s.PerUnit != "ns" || !slices.Equal(s.Times, []float64{0, 1}) {
			t.Errorf("%s: got %+v, %v", title, s, err)
		}
	}
}

func TestTimesAboveValues(t *testing.T) {
	s, err := ReadResponse(strings.NewReader("0,1,2,3,4,5,6,7\n0,0,5,3,1,0,0,0"), "f", Options{})
	if err != nil || len(s.Times) != 8 || s.Values[2] != 5 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestTapsAreNeverDropped(t *testing.T) {
	for text, want := range map[string]string{
		"n,h\n0,1\n1,.5\n3,.2": "f:4: the index or time steps by 2",
		"n,h\n0,1\n1,.5\n1,.2": "f:4: the index or time steps by 0",
		"t,h\n1,1\n0,.5":       "f:3: the time goes back",
		"1 2 3 4 5":            "f:1: there are more taps than the limit of 4",
		"# nothing":            "f: there is no row of numbers",
	} {
		if s, err := ReadTaps(strings.NewReader(text), "f", Options{}, TapGrid{Limit: 4}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %q", text, s.Values, err, want)
		}
	}
}

func TestRecordingIsComplexIfItsFileIs(t *testing.T) {
	r, err := ReadRecording(strings.NewReader("I,Q\n1,-2\n3,4"), "f", Options{})
	if err != nil || r.Len() != 2 || r.At(0) != 1-2i || r.At(1) != 3+4i || !r.Integer || r.Min != -2 || r.Max != 4 {
		t.Errorf("got %+v, %v", r, err)
	}
	if r, err = ReadRecording(strings.NewReader("1\n2.5"), "f", Options{}); err != nil || r.Complex() || r.Integer {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestPatterns(t *testing.T) {
	for text, c := range map[string]struct {
		signal        signal.Signal
		symbols, bits []uint8
	}{
		"1\n0\n1":                      {signal.BPSK, []uint8{1, 0, 1}, nil},
		"10\r\n1":                      {signal.BPSK, []uint8{1, 0, 1}, nil},
		"\x01\x00\x01":                 {signal.BPSK, []uint8{1, 0, 1}, nil},
		"sent\n+0.4\n-0.4\n0.4":        {signal.BPSK, []uint8{1, 0, 1}, nil},
		"# sent\nbits\n10\n1":          {signal.BPSK, []uint8{1, 0, 1}, nil},
		"30213021302130213":            {signal.PAM4, []uint8{3, 0, 2, 1, 3, 0, 2, 1, 3, 0, 2, 1, 3, 0, 2, 1, 3}, nil},
		"-1,0,1":                       {signal.PAM3, []uint8{0, 1, 2}, nil},
		"0 1\n1 1":                     {signal.PAM4, nil, []uint8{0, 1, 1, 1}},
		"0,1,1,0":                      {signal.PAM4, nil, []uint8{0, 1, 1, 0}},
		"n,s\n0,3\n1,0\n2,2":           {signal.PAM4, []uint8{3, 0, 2}, nil},
		"4 1 3 2":                      {signal.PAM4, []uint8{3, 0, 2, 1}, nil},
		"3 -3 1 -1":                    {signal.PAM4, []uint8{3, 0, 2, 1}, nil},
		"1 -1 0.33 -0.33":              {signal.PAM4, []uint8{3, 0, 2, 1}, nil},
		"1j\n-1\n1\n-1j":               {signal.QPSK, []uint8{1, 2, 0, 3}, nil},
		"-1+1j\n-1-1j\n1+1j\n1-1j":     {signal.QPSK, []uint8{1, 2, 0, 3}, nil},
		"I,Q\n-3,-3\n1,-3\n-3,-1\n3,3": {signal.QAM16, []uint8{0, 2, 4, 15}, nil},
	} {
		p, err := readPattern(strings.NewReader(text), "f", c.signal, Options{})
		if err != nil || !slices.Equal(p.Symbols, c.symbols) || !slices.Equal(p.Bits, c.bits) {
			t.Errorf("%q: got %+v, %v", text, p, err)
		}
	}
}

func TestPatternsOfAnotherAlphabetAreRefused(t *testing.T) {
	for text, c := range map[string]struct {
		signal signal.Signal
		want   string
	}{
		"0\n1\n1\n7\n0":               {signal.BPSK, "f:4: the file has 3 different values"},
		"0\n1\n2\n3":                  {signal.BPSK, "f:1: the file has 4 different values"},
		strings.Repeat("-1\n1\n", 50): {signal.PAM4, "f:1: the file has 2 different values"},
		"\n":                          {signal.BPSK, "f: there are no symbols"},
	} {
		if p, err := readPattern(strings.NewReader(text), "f", c.signal, Options{}); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.20q: got %+v, %v", text, p, err)
		}
	}
}

func TestPRBSNames(t *testing.T) {
	for name, want := range map[string]int{"prbs7": 7, "PRBS-15": 15, "PRBS13Q": 13, "prbs8": 0, "prbs7.csv": 0} {
		if p, err := ReadPattern(name, signal.PAM4, Options{}); p.PRBS != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %+v, %v", name, p, err)
		}
	}
}

func TestALargeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxFileBytes+1)); err != nil {
		t.Fatal(err)
	}
	_, err := Load(path, func(io.Reader, string) (int, error) { return 0, errors.New("it was read") })
	if !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
}

// This covers the .npy header, the raw formats and the choice of columns.
func FuzzReaders(f *testing.F) {
	for _, file := range files {
		f.Add([]byte(file.data), file.options.Format, file.options.Column, uint8(len(file.data)))
	}
	for _, name := range []string{"pulse.mat", "structure.mat", "8.wav"} {
		f.Add([]byte(contents(f, name)), "", "", uint8(0))
	}
	f.Add([]byte("NaN NaN\n0 NaN\n1 2\n2 3\n3 NaN"), "", "", uint8(0))
	f.Add([]byte("0\n4\n4e10\n1\n0.5\n-1\n0"), "", "", uint8(0))
	f.Fuzz(func(t *testing.T, data []byte, format, column string, choice uint8) {
		sig := signal.All()[int(choice)%len(signal.All())]
		o := Options{Format: format, Column: column, Complex: sig.Complex()}
		values, err := stream(string(data), "f", o)
		if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v - v) }) || err == nil && o.Complex && len(values)%2 != 0 {
			t.Errorf("streamed %v", values)
		}
		if s, err := ReadResponse(bytes.NewReader(data), "f", o); err == nil && (!slices.IsSorted(s.Times) || s.Times != nil && len(s.Times) != len(s.Values)) {
			t.Errorf("read %+v", s)
		}
		if r, err := ReadRecording(bytes.NewReader(data), "f", o); err == nil && cmplx.IsNaN(r.At(r.Len()-1)) {
			t.Errorf("read %+v", r)
		}
		if p, err := readPattern(bytes.NewReader(data), "f", sig, Options{}); err == nil && slices.ContainsFunc(p.Symbols, func(s uint8) bool { return int(s) >= sig.Size() }) {
			t.Errorf("read %+v", p)
		}
	})
}
