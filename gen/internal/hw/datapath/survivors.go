package datapath

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// A survivor's newest Memory symbols are its state's digits, so they are not
// stored. Its entry at lag 0 is the oldest symbol of the branch just kept, and
// its last entry is Depth symbols back.
//
// Entry l of a lane is entry l−1 of the lane before, chosen by the decision.
// That is a chain through the lags with no feedback, so it is cut into spans of
// lags with a pipeline stage each.

// exchangeDepth is the most two-way selections that a span puts in series.
const exchangeDepth = 4

// ending is what one lane's survivors say of the symbol Depth steps back.
type ending struct {
	// symbols[state] is that symbol.
	symbols []circuit.Word
	// doubts[bit][state] is how much more a path into the state costs if it
	// has the other value of a label's bit. It is empty without soft output.
	doubts [][]circuit.Word
}

// span holds some lags of one lane's survivors, by state, lowest lag lowest.
type span struct {
	// before has the entries that move into those lags. In the first span it
	// lacks one, which the branch supplies.
	before []circuit.Word
	after  []circuit.Word
}

func (c *Core) symbolBits() int { return bits.Len(uint(c.Detector.Symbols() - 1)) }

// entry returns entry i of a run of symbols.
func (c *Core) entry(run circuit.Word, i int) circuit.Word {
	return run.Slice(i*c.symbolBits(), c.symbolBits())
}

// source returns the state that the i-th branch into a state comes from.
func (c *Core) source(state, i int) int {
	return (state + i*c.Detector.States()) / c.Detector.Symbols()
}

// spanLags returns the lags that one pipeline stage handles.
func (c *Core) spanLags(lags int) int {
	most := max(exchangeDepth/c.symbolBits(), 1)
	if c.Detector.SoftBits > 0 {
		most = 1
	}
	if c.Lanes <= most {
		return lags // every path meets a register after Lanes selections
	}
	return most
}

// survivors builds the register exchange.
func (c *Core) survivors(steps []step) []ending {
	d := c.Detector
	c.Begin("Decisions", "The branch that each state kept, named by its oldest symbol.")
	decisions := make([][]circuit.Word, c.Lanes)
	stage := 1
	for lane, s := range steps {
		for state, choice := range s.choices {
			decision := c.Registered(c.Index(c.name(lane, "decision%d", state), choice))
			decisions[lane] = append(decisions[lane], decision)
			stage = max(stage, decision.Stage)
		}
	}
	margins := c.branchMargins(steps)
	for _, lane := range margins {
		for _, state := range lane {
			stage = max(stage, circuit.Latest(state...))
		}
	}
	endings := make([]ending, c.Lanes)
	lags := d.Depth - d.Memory + 1
	for first := 0; first < lags; first, stage = first+c.spanLags(lags), stage+1 {
		count := min(c.spanLags(lags), lags-first)
		spans := c.exchange(decisions, endings, first, count, stage)
		for i := 0; i < count && d.SoftBits > 0; i++ {
			c.exchangeDoubts(endings, spans, margins, first, i, stage)
		}
		for lane, s := range spans {
			endings[lane].symbols = nil
			for _, run := range s.after {
				endings[lane].symbols = append(endings[lane].symbols, c.At(c.entry(run, count-1), stage+1))
			}
		}
	}
	return endings
}

// exchange builds count lags from first on, for all lanes. The endings hold lag first − 1.
func (c *Core) exchange(decisions [][]circuit.Word, endings []ending, first, count, stage int) []span {
	d := c.Detector
	title, suffix := "Survivors", ""
	if count < d.Depth-d.Memory+1 {
		title, suffix = fmt.Sprintf("Survivors, lags %d to %d", first, first+count-1), fmt.Sprintf("_lag%d", first)
	}
	c.Begin(title, explain(first,
		fmt.Sprintf("Register exchange, newest symbol lowest. The %d symbols that name the state are not stored.", d.Memory))...)
	held := make([]circuit.Word, d.States())
	if width := (count - 1 + min(first, 1)) * c.symbolBits(); width > 0 {
		for state := range held {
			held[state] = c.State(fmt.Sprintf("survivor%d%s", state, suffix), circuit.Raw(width), 0, stage)
		}
	}
	spans := make([]span, c.Lanes)
	before := held
	for lane := range spans {
		spans[lane].before, before = before, make([]circuit.Word, d.States())
		for state := range before {
			decision := c.At(decisions[lane][state], stage)
			options := make([]circuit.Word, d.Symbols())
			for i := range options {
				options[i] = spans[lane].before[c.source(state, i)]
			}
			var run, carried circuit.Word
			if options[0].Present() {
				run = c.Mux(c.name(lane, "path%d%s", state, suffix), decision, options)
			}
			if first == 0 {
				run = c.Concat(decision, run)
			} else {
				carried = endings[lane].symbols[state]
			}
			spans[lane].after = append(spans[lane].after, run)
			before[state] = c.Concat(carried, run.Slice(0, (count-1)*c.symbolBits()))
		}
	}
	for state, register := range held {
		if register.Present() {
			c.Drive(register, before[state])
		}
	}
	return spans
}
