package datapath

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Survivors are kept by register exchange. The newest symbols, as far as every
// state names them, are not stored. Lag 0 is the first that is, and the branch
// just kept supplies it. The last lag is Depth symbols back.
//
// Lag l of a lane is lag l−1 of the lane before, chosen by the decision. That
// is a chain through the lags with no feedback, so it is cut into spans of lags
// with a pipeline stage each.

// exchangeDepth is the most two-way selections that a span puts in series.
const exchangeDepth = 4

// column is what one lane's survivors say of the symbol at one lag.
type column struct {
	// symbols[state] is that symbol.
	symbols []circuit.Word
	// reliabilities[bit·States + state] belongs to a bit of its label. It is
	// empty without soft output.
	reliabilities []circuit.Word
}

// span is a run of lags, and its inputs for all lanes, lane 0 first.
type span struct {
	first, count int
	stage        int
	// decisions and margins are those of the steps.
	decisions, margins []circuit.Word
	// carried is the columns of lag first − 1.
	carried column
}

// exchanged holds a span's lags for one lane, by state, lowest lag lowest.
type exchanged struct {
	// before has the entries that move into those lags. In the first span it
	// lacks one, which the branch supplies.
	before, after []circuit.Word
}

// ofLane returns one lane's share of words that are listed for all.
func (c *Core) ofLane(words []circuit.Word, lane int) []circuit.Word {
	each := len(words) / c.Lanes
	return words[lane*each:][:each]
}

func (c *Core) symbolBits() int { return bits.Len(uint(c.Trellis.Symbols - 1)) }

// entry returns entry i of each run of symbols.
func (c *Core) entry(runs []circuit.Word, i int) []circuit.Word {
	entries := make([]circuit.Word, len(runs))
	for state, run := range runs {
		entries[state] = run.Slice(i*c.symbolBits(), c.symbolBits())
	}
	return entries
}

func (c *Core) lags() int { return c.Detector.Depth - c.Trellis.KnownAges() + 1 }

// spanLags returns the lags that one pipeline stage handles.
func (c *Core) spanLags() int {
	most := max(exchangeDepth/c.symbolBits(), 1)
	if c.Detector.SoftBits > 0 {
		most = 1
	}
	if c.Lanes <= most {
		return c.lags() // every path meets a register after Lanes selections
	}
	return most
}

// suppliedSymbol returns the symbol that branch b puts at lag 0.
func (c *Core) suppliedSymbol(b int) int {
	e := c.Trellis.Edges[b]
	if known := c.Trellis.KnownAges(); known > 0 {
		return c.Trellis.Members(e.From, known-1)[0]
	}
	return e.Symbol
}

// lagZero returns the symbol that a decision puts at lag 0. Where candidate i
// supplies symbol i, as in a shift register, that is the decision itself.
func (c *Core) lagZero(name string, state int, decision circuit.Word) circuit.Word {
	var symbols []circuit.Word
	identity := true
	for i, b := range c.Trellis.Into[state] {
		symbols, identity = append(symbols, circuit.Constant(int64(c.suppliedSymbol(b)))), identity && c.suppliedSymbol(b) == i
	}
	if !identity || !decision.Present() {
		decision = c.Mux(name, decision, symbols)
	}
	return decision.As(circuit.Raw(c.symbolBits()))
}

// survivors returns each lane's column for the symbol Depth steps back.
func (c *Core) survivors(steps []step) []column {
	c.Begin("Survivors",
		fmt.Sprintf("Register exchange, newest symbol lowest. The %d newest name the state and are not stored.", c.Trellis.KnownAges()))
	s := span{stage: 1}
	for _, step := range steps {
		s.stage = max(s.stage, circuit.Latest(step.decisions...), circuit.Latest(step.branchMargins...))
	}
	for _, step := range steps {
		s.decisions = append(s.decisions, c.AllAt(step.decisions, s.stage)...)
		s.margins = append(s.margins, c.AllAt(step.branchMargins, s.stage)...)
	}
	for ; s.first < c.lags(); s.first, s.stage = s.first+s.count, s.stage+1 {
		if s.count = min(c.spanLags(), c.lags()-s.first); s.first == 0 {
			s.carried = c.advance(s, c.Trellis.KnownAges())
			continue
		}
		name := fmt.Sprint("lag", s.first)
		s.decisions, s.margins = c.RegisterAll(name+"_decisions", s.decisions), c.RegisterAll(name+"_margins", s.margins)
		s.carried = c.spanInstance(name, s)
	}
	c.Stages = max(c.Stages, s.stage)
	columns := make([]column, c.Lanes)
	for lane := range columns {
		columns[lane] = column{c.ofLane(s.carried.symbols, lane), c.ofLane(s.carried.reliabilities, lane)}
	}
	return columns
}

// spanInstance is advance for a span after the first. These are alike.
func (c *Core) spanInstance(name string, s span) column {
	out := c.Instantiate(circuit.Part{
		Kind: "survivors", Variant: fmt.Sprint(s.count), Name: name, Stage: s.stage,
		Text: []string{fmt.Sprintf("Register exchange for all lanes, %d deep. Each bus has lane 0 lowest, and in it state 0.", s.count)},
		Inputs: []circuit.Port{
			{Name: "decisions", Words: s.decisions, Bus: true},
			{Name: "margins", Words: s.margins, Bus: true},
			{Name: "symbols", Words: s.carried.symbols, Bus: true},
			{Name: "reliabilities", Words: s.carried.reliabilities, Bus: true},
		},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		last := c.advance(span{s.first, s.count, 0, in[0], in[1], column{in[2], in[3]}}, 0)
		return [][]circuit.Word{last.symbols, last.reliabilities}
	})
	return column{out[0], out[1]}
}

// advance builds a span, and returns the columns of its last lag one stage on.
// Names count the ages of the symbols from firstAge.
func (c *Core) advance(s span, firstAge int) column {
	lanes := c.exchange(s)
	last := column{reliabilities: s.carried.reliabilities}
	for _, lane := range lanes {
		last.symbols = append(last.symbols, c.entry(lane.after, s.count-1)...)
	}
	last.symbols = c.RegisterAll("oldest", last.symbols)
	for i := 0; i < s.count && c.Detector.SoftBits > 0; i++ {
		last.reliabilities = c.updateReliabilities(s, lanes, i, firstAge+i, last.reliabilities)
	}
	last.reliabilities = c.RegisterAll("oldest_reliabilities", last.reliabilities)
	return last
}

// exchange moves the symbols of a span through each lane in turn.
func (c *Core) exchange(s span) []exchanged {
	t := c.Trellis
	held := make([]circuit.Word, t.States)
	if width := (s.count - 1 + min(s.first, 1)) * c.symbolBits(); width > 0 {
		for state := range held {
			held[state] = c.State(fmt.Sprint("survivor", state), circuit.Raw(width), 0, s.stage)
		}
	}
	lanes, before := make([]exchanged, c.Lanes), held
	for lane := range lanes {
		lanes[lane].before, before = before, make([]circuit.Word, t.States)
		for state, decision := range c.ofLane(s.decisions, lane) {
			var options []circuit.Word
			for _, b := range t.Into[state] {
				options = append(options, lanes[lane].before[t.Edges[b].From])
			}
			var run, carried circuit.Word
			if options[0].Present() {
				run = c.Mux(c.name(lane, "path%d", state), decision, options)
			}
			if s.first == 0 {
				run = c.Concat(c.lagZero(c.name(lane, "newest%d", state), state, decision), run)
			} else {
				carried = c.ofLane(s.carried.symbols, lane)[state]
			}
			lanes[lane].after = append(lanes[lane].after, run)
			before[state] = c.Concat(carried, run.Slice(0, (s.count-1)*c.symbolBits()))
		}
	}
	for state, register := range held {
		if register.Present() {
			c.Drive(register, before[state])
		}
	}
	return lanes
}
