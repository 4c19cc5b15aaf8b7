package mlse

import "context"

// A path that contradicts a known symbol pays barFactor², which is far above any
// other difference of metrics and far below where they wrap.
const (
	barFactor = 1 << 28
	// MaxKnownCost limits the range of the branch costs of a Detector with Known
	// symbols, of which there may be 128 in a row.
	MaxKnownCost = 1 << 46
)

// barSymbols lets a step bar symbols.
func (s *step) barSymbols() {
	s.bars = s.registers(s.Trellis.Symbols)
	for e, candidate := range s.candidates {
		bar := s.bars[s.Trellis.Edges[e].Symbol]
		s.Product(candidate, candidate, bar, bar)
	}
}

// RunKnown is Run for a single step whose symbol is known.
func (s *Stream) RunKnown(z [][]int32, symbol int) (decisions []uint8, llrs []int8) {
	for a, bar := range s.bars {
		if a != symbol {
			s.rows[bar][0] = barFactor
		}
	}
	decisions, llrs = s.Run(context.Background(), z)
	for _, bar := range s.bars {
		s.rows[bar][0] = 0
	}
	return decisions, llrs
}
