package plan

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// recorder keeps the symbols of the paths through a step.
type recorder interface {
	// leave loads source j of a group.
	leave(b *builder, group ir.Expr, j int) path
	// enter stores the path that state s kept, one symbol longer. It returns
	// what oldest needs beside the metric.
	enter(b *builder, s ir.Expr, newest int, kept *contest) []ir.Expr
	// oldest returns the symbol of age Depth on the best path.
	oldest(b *builder, best *contest) ir.Expr
}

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

func (s Survivors) digit(word ir.Expr) ir.Expr {
	return ir.Binary{Op: ir.Mask, A: word, B: ir.Const(1<<s.DigitBits - 1)}
}

// leave adds the symbol as a last word where a single state cannot tell it.
func (s Survivors) leave(b *builder, group ir.Expr, j int) path {
	t := butterfliesOf(b.d)
	p := path{metric: ir.Array{Owner: Cur, Name: Metrics}.At(t.source(group, j))}
	for word := range s.Words {
		stored := ir.Array{Owner: Cur, Name: Paths, Row: ir.Const(word)}.At(t.source(group, j))
		p.words = append(p.words, b.let(t.sourceName("past", group, j)+wordSuffix(word, s.Words), ir.Survivor, stored))
	}
	if t.states == 1 {
		p.words = append(p.words, ir.Const(j))
	}
	return p
}

func (s Survivors) enter(b *builder, state ir.Expr, newest int, kept *contest) []ir.Expr {
	var symbol ir.Expr = ir.Const(newest)
	if len(kept.prizes) > s.Words {
		symbol = kept.prizes[s.Words]
	}
	b.set(ir.Array{Owner: Next, Name: Metrics}.At(state), kept.least)
	word := ir.Add(ir.Shift(kept.prizes[s.Words-1], ir.Left, s.DigitBits), symbol)
	for i := range s.Words {
		b.set(ir.Array{Owner: Next, Name: Paths, Row: ir.Const(i)}.At(state), word)
		word = kept.prizes[i]
	}
	last, _ := s.place(b.d.Depth - 1)
	return []ir.Expr{kept.prizes[last]}
}

func (s Survivors) oldest(b *builder, best *contest) ir.Expr {
	_, shift := s.place(b.d.Depth - 1)
	return s.digit(ir.Shift(best.prizes[0], ir.Right, shift))
}

func wordSuffix(word, words int) string {
	if words == 1 {
		return ""
	}
	return fmt.Sprint("w", word)
}
