package touchstone

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// mode is one row of a mixed-mode matrix.
type mode struct {
	// kind is d for differential, c for common or s for single-ended.
	kind byte
	// port is the logical port, or the lower of a pair's physical ones.
	port int
}

var modeEntry = regexp.MustCompile(`^([dcs])\s*(\d{1,3})(?:\s*,\s*(\d{1,3}))?[\s,;]*`)

// modeOrder takes entries of [Mixed-Mode Order], which may run over several lines.
func (p *parser) modeOrder(text string) error {
	for text != "" {
		m := modeEntry.FindStringSubmatch(text)
		if m == nil {
			return fmt.Errorf("%.20q in [Mixed-Mode Order] is not an entry such as D1,3, C1,3 or S2", text)
		}
		first, _ := strconv.Atoi(m[2])
		second, _ := strconv.Atoi(cmp.Or(m[3], m[2]))
		p.modes, text = append(p.modes, mode{m[1][0], min(first, second)}), text[len(m[0]):]
	}
	return nil
}

// label is a parameter that a comment names, such as Sdc21.
type label struct{ out, in mode }

var labelText = regexp.MustCompile(`s([dcs])([dcs])[_(\[]?(\d),?(\d)`)

// comment collects the mixed-mode parameters that are named above the data.
// Version 1 has no keyword for them, so network analysers list them there.
func (p *parser) comment(text []byte) {
	text = bytes.ToLower(text)
	if _, list, found := bytes.Cut(text, []byte("measurements:")); found {
		p.labels, text = nil, list
	}
	for _, m := range labelText.FindAllSubmatch(text, -1) {
		l := label{mode{m[1][0], int(m[3][0] - '0')}, mode{m[2][0], int(m[4][0] - '0')}}
		// A heading names each parameter twice, for its two numbers.
		if n := len(p.labels); n == 0 || p.labels[n-1] != l {
			p.labels = append(p.labels, l)
		}
	}
}

// modesFromLabels looks for labels that spell out a whole matrix.
func (p *parser) modesFromLabels() {
	size := p.Ports * p.Ports
	for start := 0; start+size <= len(p.labels) && p.modes == nil; start++ {
		p.modes = p.matrixOf(p.labels[start : start+size])
	}
	distinct := map[label]bool{}
	for _, l := range p.labels {
		distinct[l] = true
	}
	p.unclearModes = p.modes == nil && p.Ports > 2 && len(distinct) >= p.Ports
}

// matrixOf returns the modes whose matrix the labels list in the file's order, or nil.
func (p *parser) matrixOf(labels []label) []mode {
	var modes []mode
	for k := range p.Ports {
		diagonal := labels[k*p.Ports+k].out
		if slices.Contains(modes, diagonal) {
			return nil
		}
		modes = append(modes, diagonal)
	}
	for k, l := range labels {
		row, column := k/p.Ports, k%p.Ports
		if p.byColumn() {
			row, column = column, row
		}
		if l != (label{modes[row], modes[column]}) {
			return nil
		}
	}
	return modes
}

// findMixedPath goes between the two logical ports, as Sdd21 or, for a balun, Sds21 or Ssd21.
func (n *Network) findMixedPath() ([]int, error) {
	var differential, signal []int
	for k, m := range n.modes {
		if m.kind == 'd' {
			differential = append(differential, k+1)
		}
		if m.kind != 'c' {
			signal = append(signal, k+1)
		}
	}
	for _, ports := range [][]int{differential, signal} {
		if len(ports) == 2 {
			slices.SortStableFunc(ports, func(a, b int) int { return n.modes[a-1].port - n.modes[b-1].port })
			return ports, nil
		}
	}
	return nil, fmt.Errorf("the mixed-mode matrix has %d differential ports; give [in, out] as places in its order", len(differential))
}

var errUnclearModes = errors.New("the comments name mixed-mode parameters such as Sdd21, but not a whole matrix of them; " +
	"give [in, out] as the column and row of Sdd21 or, if the data is single-ended, [in+, in-, out+, out-]")

// MixedMode names the parameter of a path [in, out], such as Sdd21. It is empty
// for single-ended data.
func (n *Network) MixedMode(ports []int) string {
	if n.modes == nil {
		return ""
	}
	var logical []int
	for _, m := range n.modes {
		logical = append(logical, m.port)
	}
	slices.Sort(logical)
	logical = slices.Compact(logical)
	in, out := n.modes[ports[0]-1], n.modes[ports[1]-1]
	return fmt.Sprintf("S%c%c%d%d", out.kind, in.kind, slices.Index(logical, out.port)+1, slices.Index(logical, in.port)+1)
}

func startsMode(text []byte) bool { return strings.IndexByte("dcsDCS", text[0]) >= 0 }
