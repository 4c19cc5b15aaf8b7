package plan

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/quant"
)

// Names that the function around a Loader's Code must declare. The arrays hold
// a complex value as two entries, I first.
const (
	Taps   = "taps"
	Bias   = "bias"
	Target = "target"

	Shift  ir.Var = "shift"  // a Sum
	Energy ir.Var = "energy" // a Metric
)

// Loaded is the owner of the Fields.
const Loaded = "d"

// Loader turns coefficients within the detector's LoadLimits into the tables
// that the filter and the steps read.
type Loader struct {
	Fields []Field
	Code   []ir.Stmt
}

// Field is an array in the detector that a Loader fills.
type Field struct {
	Name, Doc string
	Type      ir.Type
	Length    int
}

// Loads counts the loads in the script of a vector set.
func Loads(script *gen.Script) (count int) {
	for _, frame := range script.Frames {
		if frame.Load != nil {
			count++
		}
	}
	return count
}

// loaded are coefficients that lie in a Field.
type loaded string

func (l loaded) array() ir.Array { return ir.Array{Owner: Loaded, Name: string(l)} }

func (l loaded) at(b *builder, index ir.Expr) ir.Expr {
	if i, ok := index.(ir.Const); ok && b.inLanes() {
		b.loadedReads[l] = max(b.loadedReads[l], int(i)+1)
	}
	return b.widen(l.array().At(index))
}

// The Fields of the costs. Those with a value for each axis get its suffix.
const (
	loadedWeights       loaded = "weights"
	loadedOffsets       loaded = "offsets"
	loadedTarget        loaded = "feedbackTaps"
	loadedTails         loaded = "tails"
	loadedSourceWeights loaded = "sourceWeights"
	loadedDeltas        loaded = "offsetDeltas"
)

func (l loaded) axis(d *quant.Detector, axis int) loaded { return l + loaded(axisSuffix(d, axis)) }

// axes returns the Field of each axis.
func (l loaded) axes(d *quant.Detector) []coefficients {
	fields := make([]coefficients, d.Axes())
	for axis := range fields {
		fields[axis] = l.axis(d, axis)
	}
	return fields
}

// loadsWeights reports whether a load changes the weights of the samples. Those
// of the correlation metric depend on the levels alone.
func loadsWeights(d *quant.Detector) bool { return d.Loadable && d.Metric == quant.Euclidean }

// loader is a builder that also collects Fields.
type loader struct {
	*builder
	fields []Field
}

func (b *builder) newLoader(filter Filter, separable bool) *Loader {
	l := &loader{builder: b}
	code := b.block(func() {
		filter.load(l)
		if !tabulated(b.d) {
			loadedFeedback{b.d}.load(l)
			return
		}
		l.branchTable()
		if separable {
			l.separableTerms()
		}
	})
	return &Loader{l.fields, code}
}

func (l *loader) declare(name loaded, t ir.Type, length int, doc string) ir.Array {
	l.fields = append(l.fields, Field{string(name), doc, t, length})
	return name.array()
}

// tap returns one axis of a tap of the target.
func (l *loader) tap(k, axis int) ir.Expr {
	if axis >= l.d.Axes() {
		return ir.Const(0)
	}
	return ir.Cast{Type: ir.Metric, X: ir.Array{Name: Target}.At(ir.Const(k*l.d.Axes() + axis))}
}

// addTerm returns sum plus one axis of target[k]·x.
func (l *loader) addTerm(sum ir.Expr, k int, x quant.Int, axis int) ir.Expr {
	for i, factor := range [2][2]int64{{x.Re, -x.Im}, {x.Im, x.Re}}[axis] {
		sum = ir.Add(sum, ir.Mul(ir.Const(factor), l.tap(k, i)))
	}
	return sum
}

// digit is one digit of the index of a table of sums: a tap of the target, and
// the level that each value of the digit stands for.
type digit struct {
	tap    int
	levels []quant.Int
}

// sums fills a Field for each axis with Σ target[tap]·level over the digits of
// its index, the lowest first. Each digit multiplies the part that is filled.
func (l *loader) sums(name func(axis int) loaded, doc string, digits []digit) {
	length := 1
	for _, digit := range digits {
		length *= len(digit.levels)
	}
	for axis := range l.d.Axes() {
		table, filled := l.declare(name(axis), ir.Metric, length, doc), 1
		l.comment(fmt.Sprintf("%s: %s.", table.Name, doc))
		l.set(table.At(ir.Const(0)), ir.Const(0))
		for _, digit := range digits {
			l.loop("i", filled, func(i ir.Expr) {
				lower := l.let("lower", ir.Metric, table.At(i))
				for value, x := range digit.levels {
					l.set(table.At(ir.Add(i, ir.Const(value*filled))), l.addTerm(lower, digit.tap, x, axis))
				}
			})
			filled *= len(digit.levels)
		}
	}
}

// branchTable fills the weights and offsets of a trellis whose states name all
// the older symbols under the target.
func (l *loader) branchTable() {
	d, t := l.d, l.trellis
	digits, place := make([]digit, t.Ages()), 1
	for age := range digits {
		digits[age].tap = age + 1
		for class := range t.Symbols {
			digits[age].levels = append(digits[age].levels, d.Levels[t.Members(class*place, age)[0]])
		}
		place *= t.Symbols
	}
	l.sums(func(axis int) loaded { return loadedTails.axis(d, axis) }, "what the symbols of each state add to the noiseless sample", digits)
	l.branches(t.States, func(s ir.Expr, axis int) ir.Expr { return loadedTails.axis(d, axis).array().At(s) })

	l.comment("The ranges of the costs hold for a least offset of 0.")
	offsets := loadedOffsets.array()
	least := l.let("least", ir.Metric, offsets.At(ir.Const(0)))
	l.loop("b", d.Branches(), func(b ir.Expr) { l.lower(least, offsets.At(b)) })
	l.loop("b", d.Branches(), func(b ir.Expr) { l.set(offsets.At(b), ir.Sub(offsets.At(b), least)) })
}

// branches fills the weights and offsets of the branches from some states. With
// the aim y = tail + target[0]·x, a branch has
//
//	euclidean    weight −2·y,  offset |y|² − energy·|x|²
//	correlation                offset 2·Re(conj(x)·tail) + (target[0] − energy)·|x|².
func (l *loader) branches(states int, tail func(s ir.Expr, axis int) ir.Expr) {
	d, count := l.d, states*l.d.Symbols()
	var weights []ir.Array
	for axis := range d.Axes() {
		if loadsWeights(d) {
			weights = append(weights, l.declare(loadedWeights.axis(d, axis), ir.Metric, count, "the weight of each branch"))
		}
	}
	offsets := l.declare(loadedOffsets, ir.Metric, count, "the offset of each branch")
	l.comment("The cost of a branch is weight * sample + offset.")
	l.loop("s", states, func(s ir.Expr) {
		for a, x := range d.Levels {
			branch, offset := l.trellis.branch(s, a), ir.Mul(ir.Const(-power(x)), Energy)
			for axis := range d.Axes() {
				if !loadsWeights(d) {
					offset = ir.Add(offset, ir.Mul(ir.Const(2*part(x, axis)), tail(s, axis)))
					continue
				}
				aim := l.share(fmt.Sprint("aim", axisSuffix(d, axis), a), ir.Metric, l.addTerm(tail(s, axis), 0, x, axis))
				l.set(weights[axis].At(branch), ir.Mul(ir.Const(-2), aim))
				offset = ir.Add(offset, ir.Mul(aim, aim))
			}
			if !loadsWeights(d) {
				offset = ir.Add(offset, ir.Mul(ir.Const(power(x)), l.tap(0, 0)))
			}
			l.set(offsets.At(branch), offset)
		}
	})
}

// separableTerms fills what separableACS reads beside the weights. Branch j into
// state s has the number j·states + s.
func (l *loader) separableTerms() {
	d, states, offsets := l.d, l.d.States(), loadedOffsets.array()
	l.comment("The terms that add-compare-select shares among branches.")
	for axis := range d.Axes() {
		if loadsWeights(d) {
			weights := loadedWeights.axis(d, axis).array()
			relative := l.declare(loadedSourceWeights.axis(d, axis), ir.Metric, d.Symbols(), "what the oldest symbol of a branch adds to its weight")
			l.loop("j", d.Symbols(), func(j ir.Expr) {
				l.set(relative.At(j), ir.Sub(weights.At(ir.Mul(ir.Const(states), j)), weights.At(ir.Const(0))))
			})
		}
	}
	deltas, last := l.declare(loadedDeltas, ir.Metric, d.Branches(), deltasDoc), d.Branches()-states
	l.loop("b", last, func(b ir.Expr) {
		l.set(deltas.At(b), ir.Sub(offsets.At(b), offsets.At(ir.Add(b, ir.Const(states)))))
	})
	l.loop("s", states, func(s ir.Expr) {
		branch := ir.Add(s, ir.Const(last))
		l.set(deltas.At(branch), offsets.At(branch))
	})
}
