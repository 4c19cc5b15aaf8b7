package plan

import (
	"math/bits"

	"github.com/cse-gen/cse-gen/quant"
)

// Survivors says how the last Depth symbols of a path are packed. The symbol of
// age a is digit a div Words of word a mod Words, so a step shifts only the
// last word and moves it to the front.
type Survivors struct {
	WordBits, DigitBits, Words int
}

func packSurvivors(d *quant.Detector, wordBits int) Survivors {
	digitBits := bits.Len(uint(d.Symbols() - 1))
	digits := wordBits / digitBits
	return Survivors{wordBits, digitBits, (d.Depth + digits - 1) / digits}
}

// Kept returns the age at which no bit of a symbol is left in the words.
func (s Survivors) Kept() int { return s.Words * ((s.WordBits + s.DigitBits - 1) / s.DigitBits) }

func (s Survivors) place(age int) (word, shift int) {
	return age % s.Words, age / s.Words * s.DigitBits
}
