package touchstone

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// clearly is the ratio of gains from which one path is stronger than another.
const clearly = 2

// leastLine is the gain at low frequencies below which a path is more likely
// stray coupling than a line.
const leastLine = 0.25

// findPair finds the two lines of four ports, and then which way the second one runs.
func (n *Network) findPair() (ports []int, warning string, err error) {
	const crosstalk = "crosstalk, whose ports cannot be found from its data. List an aggressor under channel.far_end or channel.near_end, or give the through path's ports as channel.ports"
	ports, warning, err = n.findLines()
	switch {
	case n.hasLine():
		return ports, warning, err
	case err != nil:
		return nil, "", fmt.Errorf("%w. Little passes between any two ports, so the file may hold %s", err, crosstalk)
	}
	return ports, "Little passes between any two ports, so the pairing is a guess. The file may hold " + crosstalk + ".", nil
}

// hasLine reports whether any path between two ports is strong enough for a line.
func (n *Network) hasLine() bool {
	for in := 1; in <= n.Ports; in++ {
		for out := 1; out <= n.Ports; out++ {
			if in != out && n.lowGain(in, out) >= leastLine {
				return true
			}
		}
	}
	return false
}

func (n *Network) findLines() (ports []int, warning string, err error) {
	best, strongest, next := []int(nil), 0.0, 0.0
	for _, pairing := range [][]int{{1, 3, 2, 4}, {1, 2, 3, 4}, {1, 2, 4, 3}} {
		gain := max(n.lowGain(1, pairing[2]), n.lowGain(pairing[2], 1))
		if next = max(next, min(gain, strongest)); gain > strongest {
			best, strongest = pairing, gain
		}
	}
	if !(strongest > clearly*next) {
		return nil, "", errors.New("none of S21, S31 and S41 is clearly the through path; give [in+, in-, out+, out-], such as [1, 3, 2, 4] for lines from 1 to 2 and from 3 to 4")
	}
	if second := max(n.lowGain(best[1], best[3]), n.lowGain(best[3], best[1])); clearly*second < strongest {
		return nil, "", fmt.Errorf("there is a line from port 1 to %d, but none like it between ports %d and %d; give [in, out] or [in+, in-, out+, out-]", best[2], best[1], best[3])
	}
	return n.orient(best)
}

// orient chooses between the usual numbering of a pair and the one whose second
// line runs the other way. The wrong one puts near-end coupling in the place of
// far-end coupling.
func (n *Network) orient(usual []int) (ports []int, warning string, err error) {
	const (
		// Paths that differ by less than this share of their energy are the same.
		same = 3e-5
		// From these values of causality the data leans to one choice, and decides.
		leans, decides = 0.2, 0.5
	)
	other := []int{usual[0], usual[3], usual[2], usual[1]}
	// An amplifier passes one way only.
	along, against := n.lowGain(usual[1], usual[3]), n.lowGain(usual[3], usual[1])
	if n.lowGain(usual[2], usual[0]) > clearly*n.lowGain(usual[0], usual[2]) {
		along, against = against, along
	}
	switch {
	case along > clearly*against:
		return usual, "", nil
	case against > clearly*along:
		return other, "", nil
	}
	var energy, difference float64
	for i := range n.Frequencies {
		h := n.gain(i, usual)
		energy, difference = energy+cvec.Power(h), difference+cvec.Power(h-n.gain(i, other))
	}
	if difference <= same*energy {
		return usual, "", nil
	}
	evidence := n.causality(usual)
	choice := fmt.Sprintf("%s if ports 1 and %d are at the same end, or %s if ports 1 and %d are", list(usual), usual[1], list(other), other[1])
	switch {
	case evidence > leans:
		return usual, "", nil
	case evidence < -decides:
		return other, "", nil
	case evidence < -leans:
		return nil, "", fmt.Errorf("the coupling does not show clearly which way the second line runs; give %s", choice)
	}
	return usual, fmt.Sprintf("The data does not show which way the second line runs. Give channel.ports: %s.", choice), nil
}

// lowGain is the mean magnitude of a path at low frequencies, where crosstalk is
// weak. It starts above the lowest, which a coupling capacitor may block, and
// covers a share of the band rather than of the points, which may be logarithmic.
func (n *Network) lowGain(ports ...int) float64 {
	f := n.Frequencies
	sum, count := 0.0, 0.0
	for i := min(1, len(f)-1); i < len(f) && (count == 0 || f[i]-f[0] <= (f[len(f)-1]-f[0])/50); i++ {
		sum, count = sum+cmplx.Abs(n.gain(i, ports)), count+1
	}
	return sum / count
}

// StrongerPath returns a warning if the file holds a far stronger path than the
// given one, which Through has accepted. Else it returns "".
func (n *Network) StrongerPath(ports []int) string {
	half := len(ports) / 2
	candidates := [][]int{append(append([]int(nil), ports[half:]...), ports[:half]...)}
	if found, _, err := n.FindPorts(); err == nil && len(found) == len(ports) && n.hasLine() {
		candidates = append(candidates, found)
	}
	for _, other := range candidates {
		if ratio := n.lowGain(other...) / n.lowGain(ports...); ratio > clearly && !math.IsInf(ratio, 0) {
			return fmt.Sprintf("At low frequencies the path %s is %.0f dB stronger than the one in use; check channel.ports.", list(other), 20*math.Log10(ratio))
		}
	}
	return ""
}

// list writes ports as a spec does.
func list(ports []int) string { return strings.ReplaceAll(fmt.Sprint(ports), " ", ", ") }
