package datapath

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// A long survivor is traced back in hops. A short register exchange tells, for
// every state, which state its survivor passed one hop ago, and memories keep
// those tables. Each clock follows them from the best state to the full depth,
// so the output is that of a register exchange, ties included.

// traceback lays out Depth = first + more·hop + oldest.
type traceback struct {
	// first is the periods of the hop from the best state, and hop those of each of the more after it.
	first, hop, more int
	// oldest is the last age in the register exchange.
	oldest int
}

// shortestHop is the fewest words that make a memory worth its place.
const shortestHop = 16

// planTraceback returns the layout of the fewest cells, if that clearly beats a
// register exchange. Reliabilities change at every age, and the end of a frame
// would disturb the memories, so those cores have none.
func (c *Core) planTraceback() (best traceback, smaller bool) {
	d, t := c.Detector, c.Trellis
	if !c.SurvivorMemory || c.Lanes > 1 || t.States == 1 || d.SoftBits > 0 || c.Framer != nil {
		return traceback{}, false
	}
	column := t.States * c.symbolBits()
	exchange := func(oldest int) int { return (oldest - t.KnownAges() + 1) * column * t.Symbols / 2 }
	least := exchange(d.Depth) * 4 / 5
	for hop := shortestHop; hop+t.Ages() <= d.Depth; hop++ {
		p := traceback{hop: hop, oldest: hop + t.Ages() - 1}
		p.more = (d.Depth - p.oldest - 1) / hop
		p.first = d.Depth - p.oldest - p.more*hop
		stored := p.first * column
		if p.more > 0 {
			stored = (p.first+(p.more-1)*hop)*column*t.Ages() + hop*column
		}
		selection := column * t.Ages() * 2 / 3
		cells := exchange(p.oldest) + (p.more+1)*(selection+2*addressCells) + stored/memoryBitsPerCell
		if p.first >= shortestHop && cells < least {
			best, least, smaller = p, cells, true
		}
	}
	return best, smaller
}

// traceBack returns the symbol Depth steps back on the best state's survivor.
func (c *Core) traceBack(p traceback, s step) circuit.Word {
	t := c.Trellis
	c.Begin("Survivors", fmt.Sprintf("Register exchange up to age %d, newest symbol lowest. The %d newest name the state and are not stored.", p.oldest, t.KnownAges()))
	stage := max(circuit.Latest(s.decisions...), 1)
	runs := c.exchange(span{count: p.oldest - t.KnownAges() + 1, stage: stage, decisions: c.AllAt(s.decisions, stage)})[0].after
	// passed returns, for each state, the symbols that name the state of some periods ago.
	passed := func(periods int) (table []circuit.Word) {
		for _, run := range runs {
			table = append(table, c.At(run.Slice((periods-t.KnownAges())*c.symbolBits(), t.Ages()*c.symbolBits()).During(stage), stage+1))
		}
		return table
	}

	c.Begin("Traceback",
		"back<n> is the symbols that name the best survivor's state of n periods ago. For each state of that time,",
		fmt.Sprintf("table<n> has those of %d periods earlier. The last table has only the symbol to be decided.", p.hop))
	back, periods := c.ofBestState(fmt.Sprint("back", p.first), s, passed(p.first)), p.first
	table := passed(p.hop)
	for hop, length := 0, p.first; hop <= p.more; hop, length = hop+1, p.hop {
		if hop == p.more {
			table = c.entry(table, t.Ages()-1)
		}
		back = c.At(back, max(back.Stage, circuit.Latest(table...))+1)
		table = fieldsOf(c.recalled(fmt.Sprint("table", periods), c.Concat(table...), length, max(back.Stage, circuit.Latest(table...)+1)), t.States)
		periods += p.hop
		back = c.byState(fmt.Sprint("back", periods), back, table)
	}
	return back
}

// byState returns the option of the state that some symbols name, newest lowest.
func (c *Core) byState(name string, symbols circuit.Word, options []circuit.Word) circuit.Word {
	for age, symbol := range fieldsOf(symbols, c.Trellis.Ages()) {
		classes := c.Trellis.Classes[age]
		count := slices.Max(classes) + 1
		class := c.bitTable(fmt.Sprint(name, "_class", age), symbol, classes, bits.Len(uint(count-1)))
		var chosen []circuit.Word
		for group := range slices.Chunk(options, count) {
			part := name
			if len(options) > count {
				part = fmt.Sprintf("%s_age%d_%d", name, age, len(chosen))
			}
			chosen = append(chosen, c.Mux(part, class, group))
		}
		options = chosen
	}
	return options[0]
}
