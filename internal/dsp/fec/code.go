// Package fec turns the errors of a detector into the codeword error ratio of a
// Reed–Solomon code. It counts the codewords that fail, and it works the ratio
// out from the bursts of errors, which reaches far below any count.
package fec

import (
	"fmt"
	"strconv"
	"strings"
)

// Limits on a Code.
const (
	MaxInterleave = 64
	maxBits       = 16
	maxCorrects   = 128
)

// Code is a Reed–Solomon code on the label bits of the data. Bits bits in a row
// make a code symbol, and these go to Interleave codewords in turn.
type Code struct {
	N          int `json:"n"`
	K          int `json:"k"`
	Bits       int `json:"bits"`
	Interleave int `json:"interleave"`
}

// Names lists the codes that Parse knows by name.
func Names() []string { return []string{"kp4", "kr4"} }

// Parse reads a name or "n,k,bits". The code is not interleaved.
func Parse(text string) (Code, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "kp4":
		return Code{544, 514, 10, 1}, nil
	case "kr4":
		return Code{528, 514, 10, 1}, nil
	}
	c, fields := Code{Interleave: 1}, strings.Split(text, ",")
	unknown := fmt.Errorf("%q is unknown; give %s, or n,k,bits as in 544,514,10", text, strings.Join(Names(), " or "))
	if len(fields) != 3 {
		return Code{}, unknown
	}
	for i, field := range []*int{&c.N, &c.K, &c.Bits} {
		var err error
		if *field, err = strconv.Atoi(strings.TrimSpace(fields[i])); err != nil {
			return Code{}, unknown
		}
	}
	switch {
	case c.Bits < 2 || c.Bits > maxBits:
		return Code{}, fmt.Errorf("code symbols of %d bits are not possible; give 2 to %d", c.Bits, maxBits)
	case c.K < 1 || c.K > c.N:
		return Code{}, fmt.Errorf("k = %d is not possible with n = %d; give n, the length of a codeword, first, and then k from 1 to n", c.K, c.N)
	case c.N > 1<<c.Bits:
		return Code{}, fmt.Errorf("a Reed–Solomon code on %d bits has at most %d symbols, not %d; give more bits", c.Bits, 1<<c.Bits, c.N)
	case c.Corrects() > maxCorrects:
		return Code{}, fmt.Errorf("the code corrects %d symbols, and the limit is %d; give a larger k", c.Corrects(), maxCorrects)
	}
	return c, nil
}

// Corrects returns the most wrong code symbols with which a codeword does not fail.
func (c Code) Corrects() int { return (c.N - c.K) / 2 }

func (c Code) String() string {
	name := fmt.Sprintf("RS(%d, %d) on %d bits", c.N, c.K, c.Bits)
	if c.Interleave > 1 {
		name += fmt.Sprintf(", %d interleaved", c.Interleave)
	}
	return name
}
