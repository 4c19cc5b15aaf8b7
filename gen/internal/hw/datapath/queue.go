package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// counting returns the format of a counter modulo count.
func counting(count int) circuit.Format {
	return circuit.Holding(quant.Interval{Max: int64(count - 1)})
}

// successor returns counter + 1 modulo count, and whether that is 0.
func (c *Core) successor(name string, counter circuit.Word, count int) (next, wraps circuit.Word) {
	wraps = c.Equal(name+"_wraps", counter, circuit.Constant(int64(count-1)))
	next = c.Combine(circuit.Add, name+"_next", counter.Format, counter, circuit.Constant(1))
	if count < 1<<counter.Width {
		next = c.SelectAs(name, counter.Format, wraps, zero, next)
	}
	return next, wraps
}

// queue is a FIFO in a memory. It keeps its own pace, and its user must not overfill it.
type queue struct {
	*Core
	name         string
	memory       circuit.Word
	depth        int
	write, front pointer
}

// pointer is an address, and a bit that changes each time it wraps around.
type pointer struct {
	name         string
	address, lap circuit.Word
}

func (c *Core) newQueue(name string, width, depth int) queue {
	depth = max(depth, 2)
	at := func(name string) pointer {
		return pointer{name, c.OwnState(name+"_address", counting(depth), 0), c.OwnState(name+"_lap", counting(2), 0)}
	}
	return queue{c, name, c.Buffer(name+"_queue", width, depth), depth, at("write"), at("read")}
}

func (q queue) move(p pointer, enable circuit.Word) {
	next, wraps := q.successor(p.name+"_address", p.address, q.depth)
	q.Load(p.address, enable, next)
	q.Load(p.lap, enable, q.Xor(p.name+"_lap", p.lap, wraps))
}

func (q queue) push(enable, word circuit.Word) {
	q.WriteWhile(q.memory, enable, q.write.address, word)
	q.move(q.write, enable)
}

// pop returns the oldest word, a clock later, and drops it while enable is set.
func (q queue) pop(enable circuit.Word) circuit.Word {
	q.move(q.front, enable)
	return q.Read(q.name+"_head", q.memory, q.front.address).Now()
}

func (q queue) filled() circuit.Word {
	return q.Not("filled", q.Equal("empty", q.Concat(q.write.address, q.write.lap), q.Concat(q.front.address, q.front.lap)))
}

// round counts the beats that pass a stage, modulo those of one round of the engines.
type round struct {
	*Core
	name         string
	stage, beats int
	count, moves circuit.Word
	// marks and windows hold what has been made, by beat and by first and last beat.
	marks   map[int]circuit.Word
	windows map[[2]int]circuit.Word
}

func (c *Core) newRound(name string, stage int) *round {
	r := &round{
		Core: c, name: name, stage: stage, beats: c.Engines() * c.Detector.BlockLength / c.Lanes,
		marks: map[int]circuit.Word{}, windows: map[[2]int]circuit.Word{},
	}
	r.count, r.moves = c.State(name+"_beat", counting(r.beats), 0, stage), c.Moves(name+"_moves", stage)
	next, _ := c.successor(name+"_beat", r.count, r.beats)
	c.Drive(r.count, next)
	return r
}

// is reports whether the stage holds that beat of a round.
func (r *round) is(beat int) circuit.Word {
	if beat = (beat + r.beats) % r.beats; !r.marks[beat].Present() {
		r.marks[beat] = r.Equal(fmt.Sprint(r.name, "_at", beat), r.count, circuit.Constant(int64(beat)))
	}
	return r.marks[beat]
}

// within reports whether the stage holds one of the beats from first to last of
// a round. They are fewer than a round, and may reach into the next or the one before.
// After a reset, no window of an earlier round is open.
func (r *round) within(first, last int) circuit.Word {
	key := [2]int{first, last}
	if !r.windows[key].Present() {
		name, initial := fmt.Sprintf("%s_beats%dto%d", r.name, (first+r.beats)%r.beats, last%r.beats), int64(0)
		if first <= 0 {
			initial = 1
		}
		open := r.State(name, counting(2), initial, r.stage)
		r.Drive(open, r.Or(name, r.is(first-1), r.And(name+"_stays", open, r.Not(name+"_goes_on", r.is(last)))))
		r.windows[key] = open
	}
	return r.windows[key]
}

// movesWithin is set in the clocks in which such a beat leaves the stage.
func (r *round) movesWithin(first, last int) circuit.Word {
	open := r.within(first, last)
	return r.And(r.Nodes[open.Bits[0].Node].Name+"_moves", r.moves, open.Now())
}
