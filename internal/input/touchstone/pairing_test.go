package touchstone

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// coupledLines has lines from 1 to 2 and from 3 to 4, with f in GHz and the delay in ns.
func coupledLines(delay, nearEnd, farEnd float64, random *rand.Rand) *Network {
	n := &Network{Ports: 4}
	for i := range 400 {
		f := 0.01 + 0.05*float64(i)
		line := cmplx.Rect(math.Exp(-f/8), -2*math.Pi*f*delay)
		// The entry depends on whether the end (bit 0) and the line (bit 1) change.
		entries := []complex128{0, line, complex(nearEnd, 0) * (1 - line*line), complex(0, -farEnd*f) * line}
		n.Frequencies = append(n.Frequencies, f*1e9)
		for k := range 16 {
			n.matrices = append(n.matrices, entries[k/4^k%4]+1e-4*complex(random.NormFloat64(), random.NormFloat64()))
		}
	}
	return n
}

// renumbered gives port k+1 the data of port order[k]+1.
func renumbered(n *Network, order []int) *Network {
	out := &Network{Ports: n.Ports, Frequencies: n.Frequencies}
	for i := range n.Frequencies {
		for _, row := range order {
			for _, column := range order {
				out.matrices = append(out.matrices, n.S(i, row+1, column+1))
			}
		}
	}
	return out
}

// checkEveryNumbering wants the path of lines 1→2 and 3→4, in either direction,
// from all 24 numberings, and without a warning.
func checkEveryNumbering(t *testing.T, name string, n *Network) {
	t.Helper()
	forward, _ := n.Through([]int{1, 3, 2, 4})
	backward, _ := n.Through([]int{2, 4, 1, 3})
	for _, order := range combin.Permutations(4, 4) {
		m := renumbered(n, order)
		ports, warning, err := m.FindPorts()
		if err != nil || warning != "" {
			t.Errorf("%s as %v: %q, %v", name, order, warning, err)
			return
		}
		if h, _ := m.Through(ports); !cmplxs.EqualApprox(h, forward, 1e-3) && !cmplxs.EqualApprox(h, backward, 1e-3) || m.StrongerPath(ports) != "" {
			t.Errorf("%s as %v: the ports %v give another path", name, order, ports)
		}
	}
}

func TestPortNumberingChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for trial := range 16 {
		delay := 0.3 + 9*random.Float64()
		nearEnd, farEnd := float64(trial&1)*(0.02+0.1*random.Float64()), float64(trial>>1&1)*(0.01+0.04*random.Float64())
		checkEveryNumbering(t, fmt.Sprintf("%.3g ns, coupling %.3g and %.3g", delay, nearEnd, farEnd), coupledLines(delay, nearEnd, farEnd, random))
	}
}

func TestPortNumberingOfMeasuredPairsChangesNothing(t *testing.T) {
	for _, name := range []string{"backplane_b1.s4p", "link_thru.s4p"} {
		text, err := os.ReadFile(testenv.DataFile(t, name))
		if err != nil {
			t.Fatal(err)
		}
		n, _, err := through(string(text), name)
		if err != nil {
			t.Fatal(err)
		}
		checkEveryNumbering(t, name, n)
	}
}

func TestDoubtfulPathsAreNotSilent(t *testing.T) {
	read := func(text, name string) *Network {
		n, err := Read(strings.NewReader(text), name)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	undelayed := read("# RI\n"+fourPorts(map[int]float64{21: 0.9, 12: 0.9, 43: 0.9, 34: 0.9, 41: 0.1, 23: 0.1}), "f.s4p")
	if _, warning, err := undelayed.FindPorts(); err != nil || !strings.Contains(warning, "[1, 4, 2, 3] if ports 1 and 4") {
		t.Errorf("a pair without delay: %q, %v", warning, err)
	}
	if got := undelayed.StrongerPath([]int{1, 2, 3, 4}); !strings.Contains(got, "[1, 3, 2, 4] is 24 dB stronger") {
		t.Errorf("the wrong ports: %q", got)
	}
	if got := read("# RI\n1 0 0 .01 0 1 0 0 0", "f.s2p").StrongerPath([]int{1, 2}); !strings.Contains(got, "[2, 1] is 40 dB stronger") {
		t.Errorf("an amplifier from 2 to 1: %q", got)
	}
	if _, _, err := read("# RI\n"+fourPorts(map[int]float64{21: 0.9}), "f.s4p").FindPorts(); err == nil {
		t.Error("one line was taken for a pair")
	}
}

func TestMixedModeData(t *testing.T) {
	const (
		version2 = "[Version] 2.0\n# RI\n[Number of Ports] 4\n[Mixed-Mode Order]"
		byPort   = "!S4P File: Measurements: <Sdd11,Sdc11,Sdd12,Sdc12>,\n!<Scd11,Scc11,Scd12,Scc12>,\n!<Sdd21,Sdc21,Sdd22,Sdc22>,\n!<Scd21,Scc21,Scd22,Scc22>:\n# RI\n"
	)
	heading := "! Sdd21 of a cable\n# RI\n! freq"
	for _, name := range strings.Fields("DD11 DD12 DC11 DC12 DD21 DD22 DC21 DC22 CD11 CD12 CC11 CC12 CD21 CD22 CC21 CC22") {
		heading += " ReS" + name + " ImS" + name
	}
	data := fourPorts(map[int]float64{21: 0.21, 31: 0.31, 42: 0.42, 12: 0.12, 43: 0.43})
	for header, want := range map[string]complex128{
		byPort: 0.31,
		"!Correction: Sdd21(C 4-Port)\n" + byPort: 0.31,
		heading + "\n": 0.21,
		version2 + " D1,3 D2,4\nC1,3 C2,4\n[Network Data]\n":        0.21,
		version2 + "\nC1,2 D1, 2 ! in\nC3,4 D3,4\n[Network Data]\n": 0.42,
		version2 + " D2,4 D1,3 C2,4 C1,3\n[Network Data]\n":         0.12,
	} {
		n, h, err := through(header+data, "f.s4p")
		if err != nil || !near(h[0], want) {
			t.Errorf("%q: got %v, %v", header, h, err)
			continue
		}
		if ports, _, _ := n.FindPorts(); n.MixedMode(ports) != "Sdd21" {
			t.Errorf("%q: the path is %q", header, n.MixedMode(ports))
		}
	}
	lines := "# RI\n" + fourPorts(map[int]float64{21: 0.9, 43: 0.7})
	if _, h, err := through("! Sdd21 is -2 dB, and Sdd11 is low\n"+lines, "f.s4p"); err != nil || !slices.EqualFunc(h, []complex128{0.8, 0.8}, near) {
		t.Errorf("a remark changed single-ended data: %v, %v", h, err)
	}
	if _, _, err := through("!S4P File: Measurements: <Sdd11,Sdc11,Sdd12,Sdc12>,\n"+lines, "f.s4p"); err == nil {
		t.Error("a part of a mixed-mode matrix was taken for single-ended data")
	}
}
