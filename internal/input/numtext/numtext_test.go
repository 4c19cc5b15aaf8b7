package numtext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecode(t *testing.T) {
	const want = "time (µs)\n1\n\n2\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8, marked":     unicode.UTF8BOM,
		"UTF-16 LE":         unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 BE":         unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16 LE, marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE, marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32 LE":         utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32 BE":         utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r", "\r\n"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			streamed, err := io.ReadAll(NewReader(iotest.OneByteReader(bytes.NewReader(data))))
			if got := Decode(data); string(got) != want || string(streamed) != want || err != nil {
				t.Errorf("%s, %q: got %q and %q, %v", name, end, got, streamed, err)
			}
		}
	}
}

func scan(text string) (header []string, rows [][]complex128, err error) {
	s, err := NewScanner(strings.NewReader(text), "f", false)
	for err == nil {
		var row []complex128
		if row, err = s.Next(); err == nil {
			rows = append(rows, slices.Clone(row))
		} else if errors.Is(err, io.EOF) {
			return s.Header(), rows, nil
		}
	}
	return nil, nil, err
}

var (
	columns = []string{
		"1\n-0.5\n0.25",
		"1,-0.5,0.25\n",
		"1, -0.5, 0.25,\n",
		"1 -0.5\t0.25",
		"1;-0,5;0,25",
		"1 -0,5 0,25",
		"1\n-0,5\n0,25\n",
		"1,0\n-0,5\n0,25\n",
		"[1, -0.5, 0.25]",
		"[1; -0.5; 0.25];",
		"[\n  1,\n  -0.5,\n  0.25\n]\n",
		"[1.0,\n -0.5,\n 0.25]",
		"h = [\n1\n-0.5\n0.25\n];",
		"h = [1 -0.5 0.25];",
		"% taps\nh = [1; -0.5; 0.25]'; % main first",
		"h = [1.0,\n-0.5,\n0.25]",
		"h = [1, -0.5,\n     0.25]",
		"h = [1 -0.5 ...\n 0.25];",
		"import numpy as np\nh = np.array([1, -0.5, 0.25], dtype=float)",
		"array([ 1.  , -0.5 ,\n        0.25])",
		"const double h[3] = {1, -0.5, 0.25};",
		`{"taps": [1, -0.5, 0.25]}`,
		"{\n  \"taps\": [\n    1,\n    -0.5,\n    0.25\n  ]\n}",
		"size = [3 1]\n1\n-0.5\n0.25",
		"taps,1,-0.5,0.25",
		"```csv\n1\n-0.5\n0.25\n```",
		"Run 7\n\"main taps\";1;-0,5;0,25",
		"taps: 1 -0.5 0.25",
		"taps 1,-0.5,0.25",
		"#######\n# taps\n#######\n1\n####\n# the tail\n####\n-0.5 ## echo\n0.25",
		"h0,h1,h2\n1,-.5,.25",
		`"1","-0,5","0,25"`,
		"\"1\"\n\"-0.5\"\n'0.25'\n",
		"+1.\n\u22125e-1\n2.5D-01\n",
		"10 GBd backplane\n2024-01-05 10:00\ntap\n\n1\n\n-0.5\n0.25\n\n\n\x1a",
		"# taps\n% more\n1 # main\n! here\n-0.5 // next\n0.25",
		"sep=;\n1;\n-0,5;\n;\n0,25;\n",
		",,1\n,,-0.5\n,,0.25",
		"\"# a note, in quotes\"\n1\n\"# and, another\"\n-0.5\n0.25",
		"name,tap\npre,1\nmain,-0.5\npost 1,0.25",
		"when;v\n2024-01-05 10:00;1\n2024-01-05 10:01;-0,5\n2024-01-05 10:02;0,25",
		"tap\tnote\n1\tmain\n-0.5\t\n0.25\t",
		"  1  \n\u00a0-0.5\n\t0.25",
	}
	tables = map[string][]string{
		"0,1\n1,-0.5\n2,0.25":                                                       nil,
		"Run 7,\n\nt (ns),v\n0,1\n,\n1,-0.5\n2,0.25":                                {"t (ns)", "v"},
		"t;v\n0;1\n1;-0,5\n2;0,25":                                                  {"t", "v"},
		"t\tv\n0\t1\n1\t-0,5\n2\t0,25":                                              {"t", "v"},
		"t\t\tv\n0\t\t1\n1\t\t-0.5\n2\t\t0.25":                                      {"t", "v"},
		"# Time (ns)  V [mV]\n 0   1\n 1  -0.5\n 2\t0.25":                           {"Time (ns)", "V [mV]"},
		"Points,3\nTime,Ampl\n(ps),(V)\n0,1\n1,-0.5\n2,0.25":                        {"Time (ps)", "Ampl (V)"},
		"\"a, b\",\"c\"\n\"0\",\"1\"\n1,\"-0,5\"\n2,\"0,25\"":                       {"a, b", "c"},
		",0\n0,1\n1,-0.5\n2,0.25":                                                   {"", "0"},
		"t,v,note\n0,1,checked\n1,-0.5,\"a, b\"\n2,0.25,ok":                         {"t", "v"},
		"t,v,note\n0,1,main\n1,-0.5\n2,0.25,last":                                   {"t", "v"},
		"t;note;v\n0;a;1\n1;b;-0,5\n2;c;0,25\n":                                     {"t", "v"},
		"0,1,main\n1,-0.5\n2,0.25":                                                  nil,
		"n,v\n-,mV\n0,1\n1,-0.5\n2,0.25":                                            {"n (-)", "v (mV)"},
		"n,v\n-,-\n0,1\n1,-0.5\n2,0.25":                                             {"n (-)", "v (-)"},
		"n,v\n,mV\n0,1\n1,-0.5\n2,0.25":                                             {"n", "v (mV)"},
		"h = [[0, 1],\n [1, -0.5],\n [2, 0.25]]":                                    nil,
		"h = [0 1\n1 -0.5\n2 0.25];":                                                nil,
		"####\nn,v\n####\n0,1\n1,-0.5\n2,0.25":                                      {"n", "v"},
		"X,CH1,Start,Increment,\nSequence,Volt,-1e-3,5e-6,\n0,1,\n1,-0.5,\n2,0.25,": {"X (Sequence)", "CH1 (Volt)"},
		"[[0, 1],\n [1, -0.5],\n [2, 0.25]]":                                        nil,
		"Length,3,,0,1\n,,,1,-0.5\n,,,2,0.25":                                       nil,
	}
	refused = map[string]string{
		"1\nx\n0.25":                     `f:2: "x" in column 1`,
		"1\n0.5\ntotal":                  `f:3: "total"`,
		"O.5\n1\n0.25":                   `f:1: "O.5"`,
		"0.5x\n1\n0.25":                  `f:1: "0.5x"`,
		"#N/A\n1\n0.25":                  `f:1: "#N/A"`,
		"1\n#DIV/0!\n0.25":               `f:2: "#DIV/0!"`,
		"1\ninf\n0.25":                   `f:2: "inf"`,
		"1\n1e999\n0.25":                 `f:2: "1e999"`,
		"1\n0x10\n2":                     `f:2: "0x10"`,
		"1\n\"\"\n0.25":                  "f:2: the cell is empty",
		"1,,0.25":                        "f:1: column 2 is empty",
		",1,0.25":                        "f:1: column 1 is empty",
		"1,x,0.25":                       "f:1: ",
		"0,1.5\n1,\n2,0.25":              "f:2: column 2 is empty",
		"t,v\n0,\n1,1.5\n2,0.25":         "f:2: column 2 is empty",
		"t,v\n0,abc\n1,1.5\n2,.2":        `f:2: "abc"`,
		"0\t1\n1\t\n2\t0.25":             "f:2: column 2 is empty",
		"0 1\n1 2 3\n2 0.25":             "f:2: this row has 3 values",
		"1 0.5 0.2\n0.1\n0.3":            "f:1: ",
		"0;1,5\n1;2.5\n2;3,5":            "f:2: \"2.5\" has '.'",
		"1.5\n2,5\n3.5":                  "f:2: \"2,5\" has ','",
		"0,5":                            "f:1: a comma here may be a decimal mark or may separate",
		"0,5\n1,25":                      "f:1: a comma here may be a decimal mark or may separate",
		"\"1,234\"\n512\n7":              "f:1: a comma here may be a decimal mark or may group",
		"\uFF10\uFF0E\uFF15\n1\n2":       "f:1: ",
		"~0.5\n1\n2":                     `f:1: "~0.5"`,
		"tap\nabout 0.5\n1\n2":           `f:2: "about 0.5"`,
		"0 1 mV\n1 2\n2 3":               "f:1: this row has 3 values",
		"t,v,note\n0,,a\n1,2,b\n2,3,c":   "f:2: column 2 is empty",
		"t,v,note\n0,1x,a\n1,2,b\n2,3,c": `f:2: "1x"`,
		"Points,0\nRate,10":              "f: there is no row of numbers",
		"t,v\n0,1\n\"1,000\",2":          "f:3: a comma here may be a decimal mark or may group",
		"1\tmain\n0.5\n2":                "f:1: ",
		"h = [1, 0.5]/8;":                "f:1: ",
		"t = [0 1];\nh = [1 0.5];":       "f: there is no row",
		"a,1,2\nb,3,4":                   "f: there is no row",
		"name,re,im\nh,1,2":              "f:2: ",
		"taps 1,0.5,0.25,x":              "f:1: ",
		"h = [1,\nx,\n0.5]":              `f:2: "x`,
		"tap\nmV\n-\n1\n0.5":             `f:3: "-"`,
		"# taps\n-\n1\n0.5":              `f:2: "-"`,
		"tap\n0.12\n########\n1\n0.72":   "f:3: a spreadsheet writes ###",
		"tap\n###\n1\n0.72":              "f:2: a spreadsheet",
		"###\n1\n0.72":                   "f:1: a spreadsheet",
		"1\n0.72\n\"####\"\n":            "f:3: a spreadsheet",
		"n,h\n0,1\n###,0.5\n2,0.2":       "f:3: a spreadsheet",
		"n\th\n0\t1\n1\t###\n2\t0.2":     "f:3: a spreadsheet",
		"0 1\n### ###\n2 0.2":            "f:2: a spreadsheet",
		"0.12 ### 0.72":                  "f:1: ",
		"0.12, 1, ###":                   "f:1: ",
		"1\n#NULL!\n2":                   `f:2: "#NULL!"`,
		"1\n#¡VALOR!\n2":                 `f:2: "#¡VALOR!"`,
		"1\n#N/D\n2":                     `f:2: "#N/D"`,
		"Err:502\n1\n2":                  `f:1: "Err:502"`,
		"1.0e-03 *\n\n0.1\n2.3\n0.7":     "f:1: ",
		"1.0e-03 *\n\n0.1  2.3  0.7":     "f:1: ",
		"just words\n":                   "f: there is no row of numbers",
		"\x01\x02\x03\x04":               "f: this is not a text file",
	}
)

func TestOneColumn(t *testing.T) {
	for _, text := range columns {
		if _, rows, err := scan(text); err != nil || len(rows) != 3 || !slices.Equal(slices.Concat(rows...), []complex128{1, -0.5, 0.25}) {
			t.Errorf("%q: got %v, %v", text, rows, err)
		}
	}
}

func TestTwoColumns(t *testing.T) {
	for text, want := range tables {
		header, rows, err := scan(text)
		if err != nil || len(rows) != 3 || !slices.Equal(slices.Concat(rows...), []complex128{0, 1, 1, -0.5, 2, 0.25}) || !slices.Equal(header, want) {
			t.Errorf("%q: got %q, %v, %v", text, header, rows, err)
		}
	}
}

func TestIntegerPairsAreNotDecimals(t *testing.T) {
	for _, text := range []string{",0\n0,12\n1,7", "n,code\n0,12\n1,7", "0,12\n1,-7", "0, 12\n1, 7", "0,12\n1,7\n2,9\n3,1"} {
		if _, rows, err := scan(text); err != nil || !slices.Equal(rows[0], []complex128{0, 12}) {
			t.Errorf("%q: got %v, %v", text, rows, err)
		}
	}
}

func TestComplexCells(t *testing.T) {
	for text, want := range map[string]complex128{
		"0.8+1.6j": 0.8 + 1.6i, "0.8-1.6i": 0.8 - 1.6i, "0.8 + 1.6i": 0.8 + 1.6i, " (8e-01+-1.6E+00j)": 0.8 - 1.6i,
		"-1.6J": -1.6i, "1e-3j": 0.001i, "1-j": 1 - 1i, "2+3*I": 2 + 3i, "0,8+1,6j": 0.8 + 1.6i,
	} {
		for _, separator := range []string{"\n", ";", "   "} {
			if _, rows, err := scan(text + separator + text); err != nil || !slices.Equal(slices.Concat(rows...), []complex128{want, want}) {
				t.Errorf("%q, %q: got %v, %v", text, separator, rows, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range refused {
		if _, rows, err := scan(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %q", text, rows, err, want)
		}
	}
}

func TestARowLongerThanTheBuffer(t *testing.T) {
	const count = 3 * maxPiece / 16
	for _, format := range []string{"%d.5,", "%d.5, ", "%d,5;", "%d,5 ", "%d.5\t"} {
		var text strings.Builder
		for n := range count {
			fmt.Fprintf(&text, format, 1000+n)
		}
		_, rows, err := scan(text.String())
		if err != nil || len(rows) != count {
			t.Fatalf("%q: got %d values, %v", format, len(rows), err)
		}
		for n, row := range rows {
			if real(row[0]) != 1000.5+float64(n) {
				t.Fatalf("%q: value %d is %v", format, n, row)
			}
		}
	}
}

func TestFaultsPastTheHeadHaveTheirLine(t *testing.T) {
	if _, _, err := scan(strings.Repeat("1\r\n", 2*headLines) + "?\r\n"); err == nil || !strings.HasPrefix(err.Error(), "f:2001:") {
		t.Errorf("got %v", err)
	}
}

// Whatever is accepted has finite values in rows of one width, and reads the
// same with other line ends, and with a space before each, which turns fastRow off.
func FuzzScanner(f *testing.F) {
	for _, text := range columns {
		f.Add(text)
	}
	for text := range tables {
		f.Add(text)
	}
	for text := range refused {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		decoded := Decode([]byte(text))
		if !utf8.Valid(decoded) || bytes.IndexByte(decoded, '\r') >= 0 {
			t.Fatalf("decoded to %q", decoded)
		}
		_, rows, err := scan(text)
		if err != nil {
			return
		}
		for _, row := range rows {
			if len(row) == 0 || len(row) != len(rows[0]) || slices.ContainsFunc(row, cmplx.IsInf) {
				t.Fatalf("row %v after %v", row, rows[0])
			}
		}
		if bytes.IndexByte(decoded, 0) < 0 {
			_, again, err := scan("\uFEFF" + strings.ReplaceAll(string(decoded), "\n", " \r\n"))
			if err != nil || !slices.Equal(slices.Concat(rows...), slices.Concat(again...)) {
				t.Fatalf("got %v, then %v, %v", rows, again, err)
			}
		}
	})
}
