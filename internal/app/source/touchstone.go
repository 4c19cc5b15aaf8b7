package source

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/internal/input/touchstone"
)

// readTouchstone returns the response to one symbol of the path through a network,
// and a reader of aggressors at the same ports.
func (r *Resolved) readTouchstone(s *spec.Spec, path string) (*response.Response, aggressorReader, error) {
	c := s.Channel
	network, err := samples.Load(path, touchstone.Read)
	switch {
	case !touchstone.Named(path) && (errors.Is(err, touchstone.ErrOptions) || errors.Is(err, touchstone.ErrPorts)):
		return nil, nil, specerr.Errorf("channel.kind", "say what %s holds: taps, pulse, impulse or step; if it is Touchstone, name it .s2p or .s4p", path)
	case err != nil:
		return nil, nil, readError(fileKey, err)
	case c.Column != "":
		return nil, nil, specerr.Errorf("channel.column", "a Touchstone file has no columns to choose from; give ports instead")
	case c.SymbolRate == 0:
		return nil, nil, specerr.Errorf("channel.symbol_rate", "a Touchstone file needs the symbol rate, such as 25 GBd")
	}
	ports, how, warning := c.Ports, "given", ""
	if len(ports) == 0 {
		ports, warning, err = network.FindPorts()
		how = "detected"
	}
	var h []complex128
	if err == nil {
		h, err = network.Through(ports)
	}
	if err != nil {
		return nil, nil, specerr.Errorf("channel.ports", "%s: %w", path, err)
	}
	f := network.Frequencies
	r.note("Read %d ports at %d frequencies, from %s to %s GHz, from %s.",
		network.Ports, len(f), numfmt.Digits(f[0]/1e9, 4), numfmt.Digits(f[len(f)-1]/1e9, 4), filepath.Base(path))
	if name := network.MixedMode(ports); name != "" {
		r.note("The data is mixed-mode, and the path is %s, from place %d of its matrix to place %d.", name, ports[0], ports[1])
	} else if len(ports) == 2 {
		r.note("The path is from port %d to port %d.", ports[0], ports[1])
	} else {
		r.note("The path is the differential pair of the lines from port %d to %d and from %d to %d, as %s.", ports[0], ports[2], ports[1], ports[3], how)
	}
	if warning = cmp.Or(network.StrongerPath(ports), warning); warning != "" {
		r.warn("%s", warning)
	}
	pulse, err := response.FromSpectrum(f, h, c.SymbolRate)
	return pulse, atSamePorts(layoutOf(network, ports), ports, c.SymbolRate), err
}

// atSamePorts reads networks of one layout. An aggressor is too weak to show its
// ports by its own data.
func atSamePorts(layout string, ports []int, symbolRate float64) aggressorReader {
	return func(path string) (*response.Response, error) {
		network, err := samples.Load(path, touchstone.Read)
		if err != nil {
			return nil, err
		}
		if own := layoutOf(network, ports); own != layout {
			return nil, fmt.Errorf("it has %s, and the through path has %s; an aggressor takes the through path's ports, so save both alike", own, layout)
		}
		h, err := network.Through(ports)
		if err != nil {
			return nil, err
		}
		return response.FromSpectrum(network.Frequencies, h, symbolRate)
	}
}

// layoutOf says what ports mean in a network.
func layoutOf(n *touchstone.Network, ports []int) string {
	if slices.Max(ports) > n.Ports {
		return fmt.Sprintf("%d ports", n.Ports)
	}
	if name := n.MixedMode(ports); name != "" {
		return fmt.Sprintf("%d mixed-mode ports with %s as the path", n.Ports, name)
	}
	return fmt.Sprintf("%d single-ended ports", n.Ports)
}
