// Package touchstone reads S-parameters from Touchstone files of versions 1 and
// 2, and picks the path through the network.
package touchstone

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

const maxPorts = 256

// Network holds a scattering matrix for each frequency.
type Network struct {
	Ports int
	// Frequencies are in hertz, and rise.
	Frequencies []float64
	// modes names each row of a mixed-mode matrix, and is nil for single-ended data.
	modes []mode
	// unclearModes is set where comments speak of mixed modes but do not give their order.
	unclearModes bool
	// matrices holds one after the other, row by row.
	matrices []complex128
}

// S returns the wave out of one port for a wave into another, at the frequency
// of that index. Ports count from 1.
func (n *Network) S(index, out, in int) complex128 {
	return n.matrices[(index*n.Ports+out-1)*n.Ports+in-1]
}

var extension = regexp.MustCompile(`(?i)^\.(?:ts|[syzgh](\d+|n)p)$`)

// Named reports whether a file's extension is one of Touchstone's.
func Named(name string) bool { return extension.MatchString(filepath.Ext(name)) }

// The error for a file that may not be Touchstone at all wraps one of these.
var (
	ErrOptions = errors.New(`a Touchstone file needs an option line, such as "# GHz S MA R 50", before its data`)
	ErrPorts   = errors.New("the number of ports is not known; name the file .s2p or .s4p, or add [Number of Ports]")
)

type section int

const (
	inHeader section = iota
	inReference
	inModeOrder
	inInformation
	inNetwork
	inNoise
	atEnd
)

type parser struct {
	Network
	format
	section  section
	version2 bool
	// promised is the count from [Number of Frequencies], or 0.
	promised   int
	references int
	labels     []label
	// awaited is a keyword whose value is on the next line.
	awaited string
	// record holds the numbers so far of one frequency, which began on recordLine.
	record     []float64
	recordLine int
	line       int
}

// Read parses a file. Its name starts each error, and for version 1 gives the
// number of ports.
func Read(r io.Reader, name string) (*Network, error) {
	p := &parser{format: format{matrix: "full"}}
	if m := extension.FindStringSubmatch(filepath.Ext(name)); m != nil {
		p.Ports, _ = strconv.Atoi(m[1])
	}
	lines := bufio.NewScanner(numtext.NewReader(r))
	lines.Buffer(nil, math.MaxInt32)
	for p.section != atEnd && lines.Scan() {
		p.line++
		text, comment, _ := bytes.Cut(lines.Bytes(), []byte("!"))
		if len(p.Frequencies) == 0 && len(p.record) == 0 {
			p.comment(comment)
		}
		if err := p.parseLine(bytes.TrimSpace(text)); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, p.line, err)
		}
	}
	switch err := lines.Err(); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case len(p.record) > 0:
		return nil, fmt.Errorf("%s:%d: the last frequency has %d of the %d numbers of %d ports; a number is missing, or the number of ports is wrong",
			name, p.recordLine, len(p.record), p.recordLength(), p.Ports)
	case len(p.Frequencies) == 0:
		return nil, fmt.Errorf("%s: there is no network data", name)
	case p.promised > 0 && p.promised != len(p.Frequencies):
		return nil, fmt.Errorf("%s: [Number of Frequencies] is %d, but there are %d", name, p.promised, len(p.Frequencies))
	}
	p.modesFromLabels()
	return &p.Network, nil
}

func (p *parser) parseLine(text []byte) error {
	switch {
	case len(text) == 0:
		return nil
	case p.awaited != "":
		name := p.awaited
		p.awaited = ""
		return p.headerKeyword(name, string(bytes.ToLower(text)))
	case text[0] == '[':
		return p.keyword(string(bytes.ToLower(text)))
	case p.section == inInformation:
		return nil
	case text[0] == '#':
		return p.optionLine(string(bytes.ToLower(text[1:])))
	case p.section == inReference:
		p.reference(len(bytes.Fields(text)))
		return nil
	case p.section == inModeOrder && startsMode(text):
		return p.modeOrder(string(bytes.ToLower(text)))
	case p.section == inHeader, p.section == inModeOrder:
		if err := p.startData(); err != nil {
			return err
		}
	}
	return p.data(text)
}
