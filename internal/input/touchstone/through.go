package touchstone

import (
	"errors"
	"fmt"
	"slices"
)

// Through returns the transfer function between ports, which count from 1:
// [in, out], or [in+, in−, out+, out−] for a differential pair.
func (n *Network) Through(ports []int) ([]complex128, error) {
	for k, port := range ports {
		if port < 1 || port > n.Ports || slices.Contains(ports[:k], port) {
			return nil, fmt.Errorf("the file has ports 1 to %d, and each may be named once", n.Ports)
		}
	}
	if len(ports) != 2 && n.modes != nil {
		return nil, errors.New("the data is mixed-mode already; leave the ports out, or give [in, out] as places in its matrix")
	}
	if len(ports) != 2 && len(ports) != 4 {
		return nil, errors.New("give [in, out] or [in+, in-, out+, out-]")
	}
	h := make([]complex128, len(n.Frequencies))
	for i := range h {
		h[i] = n.gain(i, ports)
	}
	return h, nil
}

// gain is Through at the frequency of one index.
func (n *Network) gain(i int, ports []int) complex128 {
	if len(ports) == 2 {
		return n.S(i, ports[1], ports[0])
	}
	inPlus, inMinus, outPlus, outMinus := ports[0], ports[1], ports[2], ports[3]
	return (n.S(i, outPlus, inPlus) - n.S(i, outPlus, inMinus) - n.S(i, outMinus, inPlus) + n.S(i, outMinus, inMinus)) / 2
}

// FindPorts returns the ports of the path through a network of two or four, and
// a warning if the data leaves another choice open.
func (n *Network) FindPorts() (ports []int, warning string, err error) {
	switch {
	case n.Ports == 1:
		return nil, "", errors.New("a file of one port has no path through it")
	case n.unclearModes:
		return nil, "", errUnclearModes
	case n.Ports == 2 && (n.modes == nil || n.modes[0].kind == n.modes[1].kind):
		return []int{1, 2}, "", nil
	case n.modes != nil:
		ports, err = n.findMixedPath()
		return ports, "", err
	case n.Ports == 4:
		return n.findPair()
	}
	return nil, "", fmt.Errorf("the file has %d ports; give [in, out] or [in+, in-, out+, out-]", n.Ports)
}
