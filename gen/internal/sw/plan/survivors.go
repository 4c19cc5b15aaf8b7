package plan

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// recorder is the survivor memory, which works by register exchange.
type recorder interface {
	// leave loads the path of a state, which is source j of its butterfly.
	leave(b *builder, state ir.Expr, j int) path
	// enter stores the path that a state kept, longer by the newest symbol. It
	// returns what oldest needs beside the metric.
	enter(b *builder, state, newest ir.Expr, kept *selection) []ir.Var
	// oldest returns the symbol of age Depth on the best path.
	oldest(b *builder, best *selection) ir.Expr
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

func (s Survivors) leave(b *builder, state ir.Expr, j int) path {
	p := path{state: state, metric: ir.Array{Owner: Cur, Name: Metrics}.At(state)}
	for word, name := range wordNames(numbered("past", state, j), s.Words) {
		p.words = append(p.words, b.let(name, ir.Survivor, ir.Array{Owner: Cur, Name: Paths, Row: ir.Const(word)}.At(state)))
	}
	return p
}

func (s Survivors) enter(b *builder, state, newest ir.Expr, kept *selection) []ir.Var {
	b.set(ir.Array{Owner: Next, Name: Metrics}.At(state), kept.least)
	word := ir.Add(ir.Shift(kept.carried[s.Words-1], ir.Left, s.DigitBits), newest)
	for i := range s.Words {
		b.set(ir.Array{Owner: Next, Name: Paths, Row: ir.Const(i)}.At(state), word)
		word = kept.carried[i]
	}
	last, _ := s.place(b.d.Depth - 1)
	return []ir.Var{kept.carried[last]}
}

func (s Survivors) oldest(b *builder, best *selection) ir.Expr {
	_, shift := s.place(b.d.Depth - 1)
	return s.digit(ir.Shift(best.carried[0], ir.Right, shift))
}

// wordNames names the words of one survivor.
func wordNames(name string, words int) []string {
	if words == 1 {
		return []string{name}
	}
	names := make([]string, words)
	for word := range names {
		names[word] = fmt.Sprint(name, "w", word)
	}
	return names
}
