package touchstone

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"
)

// Through returns the transfer function between ports, which count from 1:
// [in, out], or [in+, in−, out+, out−] for a differential pair.
func (n *Network) Through(ports []int) ([]complex128, error) {
	for k, port := range ports {
		if port < 1 || port > n.Ports || slices.Contains(ports[:k], port) {
			return nil, fmt.Errorf("the file has ports 1 to %d, and each may be named once", n.Ports)
		}
	}
	if len(ports) != 2 && (len(ports) != 4 || n.modes != nil) {
		return nil, errors.New("give [in, out] or, for single-ended data, [in+, in-, out+, out-]")
	}
	h := make([]complex128, len(n.Frequencies))
	for i := range h {
		if len(ports) == 2 {
			h[i] = n.S(i, ports[1], ports[0])
		} else {
			inPlus, inMinus, outPlus, outMinus := ports[0], ports[1], ports[2], ports[3]
			h[i] = (n.S(i, outPlus, inPlus) - n.S(i, outPlus, inMinus) - n.S(i, outMinus, inPlus) + n.S(i, outMinus, inMinus)) / 2
		}
	}
	return h, nil
}

// FindPorts returns the ports of the path through a network of two or four.
func (n *Network) FindPorts() ([]int, error) {
	if n.modes != nil {
		var differential []int
		for k, mode := range n.modes {
			if strings.HasPrefix(mode, "d") {
				differential = append(differential, k+1)
			}
		}
		if len(differential) != 2 {
			return nil, fmt.Errorf("the mixed-mode matrix has %d differential ports; give [in, out] as places in its order", len(differential))
		}
		return differential, nil
	}
	switch n.Ports {
	case 1:
		return nil, errors.New("a file of one port has no path through it")
	case 2:
		return []int{1, 2}, nil
	case 4:
		return n.findPair()
	}
	return nil, fmt.Errorf("the file has %d ports; give [in, out] or [in+, in-, out+, out-]", n.Ports)
}

// findPair sees where port 1 leads at low frequencies, at which crosstalk is
// weak. It starts above the lowest, which a coupling capacitor may block.
func (n *Network) findPair() ([]int, error) {
	pairings := [][]int{{1, 3, 2, 4}, {1, 2, 3, 4}, {1, 2, 4, 3}}
	strength := make([]float64, len(pairings))
	first := min(1, len(n.Frequencies)-1)
	for k, ports := range pairings {
		for i := first; i <= max(first, len(n.Frequencies)/50); i++ {
			strength[k] += cmplx.Abs(n.S(i, ports[2], 1))
		}
	}
	sorted := slices.Sorted(slices.Values(strength))
	if !(sorted[2] > 2*sorted[1]) {
		return nil, errors.New("none of S21, S31 and S41 is clearly the through path; give [in+, in-, out+, out-], such as [1, 3, 2, 4] for lines from 1 to 2 and from 3 to 4")
	}
	return pairings[slices.Index(strength, sorted[2])], nil
}
