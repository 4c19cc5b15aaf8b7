package touchstone

import (
	"fmt"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

const version2 = "[Version] 2.0\n# MHz S RI\n[Number of Ports] 2\n"

// Each of these has S21 = 0.1j at 1 GHz and 0.01j at 2 GHz.
var twoPorts = map[string]string{
	"defaults":       "#\n1 0 0 .1 90 .5 0 0 0\n2 0 0 .01 90 .5 0 0 0",
	"RI":             "! note\n# Hz S RI R 50 ! note\n1e9 0 0 0 .1 .5 0 0 0 ! note\n\n2e9 0 0 0 .01 .5 0 0 0\n",
	"DB, any order":  "#r 75 db s KHZ\r1e6 -inf 0 -20 90 -6 0 -99 0\r2e6 -99 0 -40 -270 -6 0 -99 0",
	"second options": "# GHz RI\n# Hz DB\n1 0 0 0 .1 .5 0 0 0\n2 0 0 0 .01 .5 0 0 0",
	"bare # first":   "#\n# Hz RI\n1e9 0 0 0 .1 .5 0 0 0\n2e9 0 0 0 .01 .5 0 0 0",
	"complex R":      "# GHz S RI R (50+0j)\n1 0 0 0 .1 .5 0 0 0\n2 0 0 0 .01 .5 0 0 0",
	"spaced R":       "# R 50.0 - 1e-3j Ohm RI\n1 0 0 0 .1 .5 0 0 0\n2 0 0 0 .01 .5 0 0 0",
	"balanced":       "!S2P File: Measurements: Sdd11, Sdd21, Sdd12, Sdd22:\n# RI\n1 0 0 0 .1 .5 0 0 0\n2 0 0 0 .01 .5 0 0 0",
	"value below":    version2 + "[Two-Port Data Order]\n21_12\n[Network Data]\n1000 0 0 0 .1 .5 0 0 0\n2000 0 0 0 .01 .5 0 0 0",
	"wrapped":        "# RI\n1 0 0\n0 .1 .5 0 0\n0 2 0 0 0 .01\n.5 0 0 0",
	"decimal commas": "# RI R 50,0\n1,0 0 0 0 0,1 0,5 0 0 0\n2,0 0 0 0 0,01 0,5 0 0 0",
	"noise":          "#\n1 0 0 .1 90 .5 0 0 0\n2 0 0 .01 90 .5 0 0 0\n2 .7 .6 69 .4\n3 .7 .6 69 .4",
	"21_12":          version2 + "[Two-Port Data Order] 21_12\n[Network Data]\n1000 0 0 0 .1 .5 0 0 0\n2000 0 0 0 .01 .5 0 0 0",
	"12_21": version2 + "[TWO-PORT DATA ORDER] 12_21\n[Number of Frequencies] 2\n[Reference]\n50\n25\n[Begin Information]\n[x] 1\n2 3\n[End Information]\n" +
		"[Network Data]\n1000 0 0 .5 0 0 .1 0 0\n2000 0 0 .5 0 0 .01 0 0\n[Noise Data]\n4 .7 .6 69 19\n[End]\nanything",
	"lower": version2 + "[Matrix Format] Lower\n[Network Data]\n1000 0 0 0 .1 0 0\n2000 0 0 0 .01 0 0\n[End]",
	"upper": version2 + "[Matrix Format] Upper\n[Network Data]\n1000 0 0 0 .1 0 0\n2000 0 0 0 .01 0 0\n[End]",
}

func through(text, name string, ports ...int) (*Network, []complex128, error) {
	n, err := Read(strings.NewReader(text), name)
	if err == nil && ports == nil {
		ports, _, err = n.FindPorts()
	}
	if err != nil {
		return nil, nil, err
	}
	h, err := n.Through(ports)
	return n, h, err
}

func near(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-12 }

func TestTwoPorts(t *testing.T) {
	for name, text := range twoPorts {
		n, h, err := through(text, "f.S2P")
		if err != nil || !slices.Equal(n.Frequencies, []float64{1e9, 2e9}) || !slices.EqualFunc(h, []complex128{0.1i, 0.01i}, near) {
			t.Errorf("%s: got %v, %v", name, h, err)
		}
	}
}

// fourPorts writes a matrix that is zero but for the given entries, such as 21 for S21.
func fourPorts(entries map[int]float64) string {
	var text strings.Builder
	for f := 1; f <= 2; f++ {
		fmt.Fprint(&text, f)
		for out := 1; out <= 4; out++ {
			for in := 1; in <= 4; in++ {
				fmt.Fprintf(&text, " %g 0", entries[10*out+in])
			}
			text.WriteString("\n")
		}
	}
	return text.String()
}

func TestDifferentialPairs(t *testing.T) {
	for name, text := range map[string]string{
		"1 to 2": "# RI\n" + fourPorts(map[int]float64{21: 0.9, 43: 0.8, 23: 0.06, 41: 0.04}),
		"1 to 3": "# RI\n" + fourPorts(map[int]float64{31: 0.9, 42: 0.8, 32: 0.06, 41: 0.04}),
		"1 to 4": "# RI\n" + fourPorts(map[int]float64{41: 0.9, 32: 0.8, 42: 0.06, 31: 0.04}),
		"mixed":  "[Version] 2.0\n# RI\n[Number of Ports] 4\n[Mixed-Mode Order] D1,3 C1,3 D2,4 C2,4\n[Network Data]\n" + fourPorts(map[int]float64{31: 0.8, 21: 0.9}),
	} {
		if _, h, err := through(text, "f.s4p"); err != nil || !near(h[0], 0.8) {
			t.Errorf("%s: got %v, %v", name, h, err)
		}
	}
	coupler := "# RI\n" + fourPorts(map[int]float64{21: 0.7, 31: 0.6, 43: 0.5})
	if _, _, err := through(coupler, "f.s4p"); err == nil {
		t.Error("a pairing was guessed for a coupler")
	}
	if _, h, err := through(coupler, "f.s4p", 1, 3, 4, 2); err != nil || !near(h[0], -0.6) {
		t.Errorf("crossed pair: got %v, %v", h, err)
	}
	for _, ports := range [][]int{{1, 5}, {1, 1}, {0, 1}, {1, 2, 3}} {
		if _, _, err := through(coupler, "f.s4p", ports...); err == nil {
			t.Errorf("the ports %v were accepted", ports)
		}
	}
}

func TestRefusals(t *testing.T) {
	const row = " 0 0 .1 90 .5 0 0 0\n"
	for text, want := range map[string]string{
		"":                                      "f.s2p: there is no network data",
		"1" + row:                               "f.s2p:1: a Touchstone file needs an option line",
		"# GHz Z MA":                            "f.s2p:1: the file holds Z parameters",
		"# GHz S AM":                            `f.s2p:1: "am" is not an option`,
		"#\n1" + row + "2 0 0 x":                `f.s2p:3: "x" is not a finite number`,
		"#\n1 0 0 nan 0 0 0 0 0":                `f.s2p:2: "nan" is not`,
		"#\n1" + row + "2 0 0":                  "f.s2p:3: the last frequency has 3 of the 9",
		"#\n2" + row + "1" + row:                "f.s2p:3: the frequency 1e+09 Hz is not above",
		"#\n1" + row + "1" + row:                "f.s2p:3: the frequency 1e+09 Hz is not above",
		"#\n1 0 .1 90 .5 0 0 0\n2" + row:        "f.s2p:3: the frequency 0 Hz is not above",
		"#\n1" + row + "1 1 1 1 1\n2" + row:     "f.s2p:4: a line of noise parameters",
		"#\n-1" + row:                           "f.s2p:2: the frequency -1e+09 Hz is out of range",
		"# DB\n1 1e9 0 0 0 0 0 0 0":             "f.s2p:2: 1e+09 dB is out of range",
		"# MA\n1 -20 0 -3 0 -3 0 -20 0":         "f.s2p:2: -20 is not a magnitude",
		version2 + "[Mixed-Mode Order] D1,2 X":  `f.s2p:4: "x" in [Mixed-Mode Order]`,
		"[Version] 3.0":                         "f.s2p:1: version",
		version2 + "[Network Data]":             "f.s2p:4: [Two-Port Data Order] is missing",
		version2 + "[Colour] red":               "f.s2p:4: the keyword [colour] is not known",
		"#\n[Number of Ports] 99999\n1":         "f.s2p:3: there are 99999 ports",
		"#\n[Number of Frequencies] 2\n1" + row: "f.s2p: [Number of Frequencies] is 2, but there are 1",
	} {
		if _, err := Read(strings.NewReader(text), "f.s2p"); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestPublishedNoiseFiles(t *testing.T) {
	for _, name := range []string{"touchstone1_noise.s2p", "touchstone2_noise.ts"} {
		text, err := os.ReadFile(testenv.DataFile(t, name))
		if err != nil {
			t.Fatal(err)
		}
		n, h, err := through(string(text), name)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(n.Frequencies, []float64{2e9, 22e9}) || !near(complex(cmplx.Abs(h[0]), cmplx.Abs(n.S(0, 1, 2))), 3.57+0.04i) {
			t.Errorf("%s: frequencies %v, S21 %v", name, n.Frequencies, h)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range twoPorts {
		f.Add(text, uint8(2))
	}
	f.Add("# RI\n"+fourPorts(map[int]float64{21: 0.9, 43: 0.8}), uint8(4))
	f.Fuzz(func(t *testing.T, text string, ports uint8) {
		n, h, err := through(text, fmt.Sprintf("f.s%dp", ports))
		if err != nil {
			return
		}
		if len(h) == 0 || len(n.matrices) != len(h)*n.Ports*n.Ports || !slices.IsSorted(n.Frequencies) || slices.ContainsFunc(n.matrices, cmplx.IsNaN) {
			t.Errorf("accepted %+v", n)
		}
	})
}
