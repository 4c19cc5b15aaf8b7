package plan

import (
	"fmt"
	"math/bits"
	"slices"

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

// Survivors says how the last SurvivorLength symbols of a path are packed. The symbol of
// age a is digit a div Words of word a mod Words, so a step shifts only the
// last word and moves it to the front.
type Survivors struct {
	WordBits, DigitBits, Words int
}

// SurvivorLength returns how many symbols of a survivor later steps read.
func SurvivorLength(d *quant.Detector) int { return max(d.Depth, d.History()) }

// Seeded reports whether the survivors start at the symbols of their states'
// classes, because costs may read them. The first Depth outputs must then be
// cleared. Other survivors start at 0.
func Seeded(d *quant.Detector) bool { return !tabulated(d) && d.History() > 0 && d.States() > 1 }

func packSurvivors(d *quant.Detector, wordBits int) Survivors {
	digitBits := bits.Len(uint(d.Symbols() - 1))
	digits := wordBits / digitBits
	return Survivors{wordBits, digitBits, (SurvivorLength(d) + digits - 1) / digits}
}

// Kept returns the age at which no bit of a symbol is left in the words.
func (s Survivors) Kept() int { return s.Words * ((s.WordBits + s.DigitBits - 1) / s.DigitBits) }

func (s Survivors) place(age int) (word, shift int) {
	return age % s.Words, age / s.Words * s.DigitBits
}

// Initial returns each word of each state's survivor at the start of a stream.
func (s Survivors) Initial(d *quant.Detector) [][]int64 {
	t, words := d.Trellis(), make([][]int64, s.Words)
	for word := range words {
		words[word] = make([]int64, t.States)
	}
	if !Seeded(d) {
		return words
	}
	for age := range min(t.Ages(), SurvivorLength(d)) {
		word, shift := s.place(age)
		for state := range t.States {
			words[word][state] |= int64(t.Initial(state, age)) << shift
		}
	}
	return words
}

// field is a run of digits in one word of a survivor.
type field struct {
	word, shift, digitBits int
	// ages holds the age of each digit, the lowest first.
	ages []int
}

// fields cuts the ages [from, to) into the fewest fields of at most width bits.
func (s Survivors) fields(from, to, width int) []field {
	var fields []field
	for first := from; first < min(from+s.Words, to); first++ {
		var ages []int
		for age := first; age < to; age += s.Words {
			ages = append(ages, age)
		}
		count := (len(ages)-1)/(width/s.DigitBits) + 1
		for run := range slices.Chunk(ages, (len(ages)-1)/count+1) {
			word, shift := s.place(run[0])
			fields = append(fields, field{word, shift, s.DigitBits, run})
		}
	}
	return fields
}

// values returns how many values the field can have.
func (f field) values() int { return 1 << (f.digitBits * len(f.ages)) }

// digit returns digit i of a value of the field.
func (f field) digit(value, i int) int { return value >> (i * f.digitBits) & (1<<f.digitBits - 1) }

// of returns the field of a path.
func (f field) of(p path) ir.Expr {
	return ir.Binary{Op: ir.Mask, A: ir.Shift(p.words[f.word], ir.Right, f.shift), B: ir.Const(f.values() - 1)}
}

func (s Survivors) digit(word ir.Expr) ir.Expr {
	return ir.Binary{Op: ir.Mask, A: word, B: ir.Const(1<<s.DigitBits - 1)}
}

func (s Survivors) leave(b *builder, state ir.Expr, j int) path {
	p := path{state: state, slot: j, metric: ir.Array{Owner: Cur, Name: Metrics}.At(state)}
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
