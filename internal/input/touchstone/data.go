package touchstone

import (
	"bytes"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// noiseNumbers is the length of a line of noise parameters.
const noiseNumbers = 5

func (p *parser) recordLength() int {
	if p.matrix == "full" {
		return 1 + 2*p.Ports*p.Ports
	}
	return 1 + p.Ports*(p.Ports+1)
}

// data counts numbers, since writers break lines where they like.
func (p *parser) data(text []byte) error {
	if p.section == inNoise || p.startsNoise(text) {
		if found := len(bytes.Fields(text)); found != noiseNumbers && !p.version2 {
			return fmt.Errorf("a line of noise parameters has %d numbers, not %d", noiseNumbers, found)
		}
		p.section = inNoise
		return nil
	}
	for field := range bytes.FieldsSeq(text) {
		v, ok := numtext.Real(field)
		if !ok && p.pair == "db" && len(p.record)%2 == 1 && bytes.EqualFold(field, []byte("-inf")) {
			v, ok = math.Inf(-1), true
		}
		if !ok {
			return fmt.Errorf("%.40q is not a finite number; numbers stand between spaces, and a ! starts a comment", field)
		}
		if len(p.record) == 0 {
			if err := p.checkFrequency(v * p.hertz); err != nil {
				return err
			}
			p.recordLine = p.line
		}
		if p.record = append(p.record, v); len(p.record) == p.recordLength() {
			if err := p.store(); err != nil {
				return err
			}
		}
	}
	return nil
}

// startsNoise recognizes the only mark that version 1 gives its noise block: a
// frequency that does not rise.
func (p *parser) startsNoise(text []byte) bool {
	if p.version2 || p.Ports != 2 || len(p.record) > 0 || len(p.Frequencies) == 0 {
		return false
	}
	fields := bytes.Fields(text)
	v, ok := numtext.Real(fields[0])
	return ok && len(fields) == noiseNumbers && v*p.hertz <= p.Frequencies[len(p.Frequencies)-1]
}

func (p *parser) checkFrequency(hertz float64) error {
	if n := len(p.Frequencies); n > 0 && hertz <= p.Frequencies[n-1] {
		return fmt.Errorf("the frequency %g Hz is not above the %g Hz on line %d; a row is repeated or out of order, a number is missing, or the file does not have %d ports",
			hertz, p.Frequencies[n-1], p.recordLine, p.Ports)
	}
	if hertz < 0 || math.IsInf(hertz, 0) {
		return fmt.Errorf("the frequency %g Hz is out of range", hertz)
	}
	return nil
}

// byColumn reports whether S21 comes before S12.
func (p *parser) byColumn() bool { return p.Ports == 2 && p.twoPortOrder != "12_21" }

// store turns the finished record into a matrix.
func (p *parser) store() error {
	p.Frequencies = append(p.Frequencies, p.record[0]*p.hertz)
	p.matrices = append(p.matrices, make([]complex128, p.Ports*p.Ports)...)
	matrix, pairs := p.matrices[len(p.matrices)-p.Ports*p.Ports:], p.record[1:]
	byColumn := p.byColumn()
	for row := range p.Ports {
		for column := range p.Ports {
			if p.matrix == "lower" && column > row || p.matrix == "upper" && column < row {
				continue
			}
			if p.pair == "ma" && pairs[0] < -1 {
				return fmt.Errorf("%g is not a magnitude; if the values are in dB, the option line must say DB", pairs[0])
			}
			v := p.value(pairs[0], pairs[1])
			if cmplx.IsInf(v) || cmplx.IsNaN(v) {
				return fmt.Errorf("%g dB is out of range; check the option line", pairs[0])
			}
			if p.matrix != "full" || !byColumn {
				matrix[row*p.Ports+column] = v
			}
			if p.matrix != "full" || byColumn {
				matrix[column*p.Ports+row] = v
			}
			pairs = pairs[2:]
		}
	}
	p.record = p.record[:0]
	return nil
}

func (f format) value(a, b float64) complex128 {
	switch f.pair {
	case "ri":
		return complex(a, b)
	case "db":
		a = math.Pow(10, a/20)
	}
	return cmplx.Rect(a, b*(math.Pi/180))
}
