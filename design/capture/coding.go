package capture

import (
	"math/bits"

	"github.com/cse-gen/cse-gen/design/signal"
)

// coding turns groups of bits into symbols.
type coding struct {
	width int
	// symbol is indexed by the group, with its first bit lowest.
	symbol []uint8
	how    []string
}

// codings lists the conventions in use, the tool's own first.
func codings(sig signal.Signal, orInverted bool) []coding {
	width := sig.Bits()
	if width == 1 {
		return []coding{{width: 1, symbol: []uint8{0, 1}}}
	}
	const reversed, binary, inverted = 1, 2, 4
	count := inverted
	if orInverted {
		count *= 2
	}
	all := make([]coding, count)
	for variant := range all {
		c := coding{width: width, symbol: make([]uint8, sig.Size()), how: []string{"Gray code", "least significant bit first"}}
		if variant&binary != 0 {
			c.how[0] = "plain binary code"
		}
		if variant&reversed != 0 {
			c.how[1] = "most significant bit first"
		}
		if variant&inverted != 0 {
			c.how = append(c.how, "inverted bits")
		}
		for index := range c.symbol {
			group := sig.Label(index)
			if variant&binary != 0 {
				group = index
			}
			if variant&reversed != 0 {
				group = int(bits.Reverse8(uint8(group)) >> (8 - width))
			}
			if variant&inverted != 0 {
				group ^= sig.Size() - 1
			}
			c.symbol[group] = uint8(index)
		}
		all[variant] = c
	}
	return all
}

func (c coding) symbols(nextBit func() uint8) func() uint8 {
	return func() uint8 {
		var group uint8
		for k := range c.width {
			group |= nextBit() << k
		}
		return c.symbol[group]
	}
}
