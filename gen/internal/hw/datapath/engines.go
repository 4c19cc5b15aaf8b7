package datapath

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Block k goes to engine k mod Engines. A round of all engines takes a whole
// number of beats, so each engine has fixed windows in the round: the beats
// that it queues, and those that take their outputs from it. An engine is never
// further behind than at full rate, so a fixed delay from one to the other
// suits any gaps.

// Engines returns the serial searches that take turns, or 0 if there are none.
func (c *Core) Engines() int {
	length := c.Detector.BlockLength
	if length == 0 || c.Unrolled() {
		return 0
	}
	// An engine takes a clock for each step, and one to clear itself.
	count := ceilDiv((c.searchSteps()+1)*c.Lanes, length)
	for count*length%c.Lanes != 0 {
		count++
	}
	return count
}

func ceilDiv(a, b int) int { return -int(floorDiv(int64(-a), int64(b))) }

// beatOfPeriod returns the beat that holds a period, which may be negative.
func (c *Core) beatOfPeriod(period int) int { return int(floorDiv(int64(period), int64(c.Lanes))) }

// backlog returns the most clocks by which an engine's last step on a beat follows its first chance.
func (c *Core) backlog() int { return c.searchSteps() - ceilDiv(c.searchSteps(), c.Lanes) }

func (c *Core) engines(samples []sample) [][]circuit.Word {
	d, stage := c.Detector, circuit.Latest(samples[0]...)
	c.Begin("Engines", c.blockText(),
		fmt.Sprintf("%d serial engines take the blocks in turn. Each queues the beats that its search needs.", c.Engines()))
	beat := c.Wire("z_beat", c.Concat(slices.Concat(samples...)...))
	arrivals := c.newRound("in", stage)
	engines := make([]engine, c.Engines())
	for i := range engines {
		first := i*d.BlockLength - d.BlockOverlap
		push := arrivals.movesWithin(c.beatOfPeriod(first), c.beatOfPeriod(first+c.searchSteps()-1))
		engines[i] = c.engine(i, first, push, beat, samples[0])
	}

	c.Begin("Results of the engines", "They wait in queues until their beat has come down the pipeline.")
	departures := c.newRound("out", engines[0].word.Stage+c.backlog()+1)
	words := make([][]circuit.Word, len(engines))
	for i, e := range engines {
		first := i*d.BlockLength + d.Depth
		pop := departures.movesWithin(c.beatOfPeriod(first), c.beatOfPeriod(first+d.BlockLength-1))
		words[i] = fieldsOf(c.resultQueue(i, e, pop).During(departures.stage+1), c.Lanes)
	}
	results := make([][]circuit.Word, c.Lanes)
	for lane, w := range c.gather(departures, words) {
		results[lane] = split(w, engines[0].fields)
	}
	return results
}

// engine is the outputs of one. The Stage of word is that in which it would
// be ready if a beat took one step.
type engine struct {
	// word holds the results of a beat while done is set.
	word, done circuit.Word
	// fields has the formats of one lane's result.
	fields []circuit.Word
}

// engine adds the engine whose first search begins at a period. The search of
// block 0 begins at period 0 instead.
func (c *Core) engine(number, first int, push, beat circuit.Word, like sample) engine {
	offset, skipped := first-c.beatOfPeriod(first)*c.Lanes, max(-first, 0)
	kind := "engine"
	if skipped > 0 {
		kind = "first_engine"
	}
	out := c.instantiate(circuit.Part{
		Kind: kind, Variant: fmt.Sprint(offset, skipped), Name: fmt.Sprint("engine", number), Stage: beat.Stage,
		Text: []string{
			"Searches one block after another, a step in each clock for which its queue holds a z. It goes",
			"on through gaps in the stream. While done is set, word has the results of one beat.",
		},
		Inputs: []circuit.Port{{Name: "z_beat", Words: []circuit.Word{beat}}, flagPort("push", push), flagPort("advance", c.Stream.Advance)},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		s := c.sequence(offset, skipped, in[0][0], in[1][0], in[2][0])
		results := c.pacedSearch(s, split(s.z, like))
		word, done := c.collect(s, c.Concat(results...))
		return [][]circuit.Word{{word, done}, constantsLike(results)}
	})
	return engine{out[0][0], out[0][1], out[1]}
}

func flagPort(name string, w circuit.Word) circuit.Port {
	return circuit.Port{Name: name, Words: []circuit.Word{w}}
}

// constantsLike returns the formats of the words without their wires.
func constantsLike(words []circuit.Word) (like []circuit.Word) {
	for _, w := range words {
		like = append(like, zero.As(w.Format))
	}
	return like
}

// sequencer is the control of an engine. Its signals belong to stage 1.
type sequencer struct {
	advance circuit.Word
	// steps is set for a step, and clears for the clock after a search's last.
	steps, clears circuit.Word
	// last marks that step, and finishes the last step on a beat with outputs.
	last, finishes circuit.Word
	// lastLanes is the steps on the search's last beat, from lane 0.
	lastLanes int
	// z is the step's sample, some stages later.
	z circuit.Word
}

// widestSelection is the most words that one stage selects among.
const widestSelection = 8

// sequence queues the beats and hands out their samples. Each search begins at
// the lane offset, except that the first leaves out some steps.
func (c *Core) sequence(offset, skipped int, beat, push, advance circuit.Word) sequencer {
	end := offset + c.searchSteps()
	beats := ceilDiv(c.searchSteps()+c.Lanes-1, c.Lanes)
	c.Begin("Queue of beats")
	q := c.newQueue("z", beat.Width, beats-max(beats-2, 0)/c.Lanes)
	q.push(push, beat.Now())

	c.Begin("Steps", fmt.Sprintf("position counts lanes from the search's first beat: %d to %d are steps, and %d clears.", offset, end-1, end))
	position := c.OwnState("position", counting(max(end+1, c.Lanes)), int64(offset+skipped))
	at := func(name string, value int) circuit.Word {
		return c.Equal(name, position, circuit.Constant(int64(value)))
	}
	s := sequencer{advance: advance, clears: at("clears", end), last: at("last", end-1), lastLanes: (end-1)%c.Lanes + 1}
	s.steps = c.And("steps", q.filled(), c.Not("searching", s.clears))
	next := c.Combine(circuit.Add, "position_next", position.Format, position, circuit.Constant(1))
	c.Load(position, c.And("position_moves", advance, c.Or("busy", s.steps, s.clears)),
		c.SelectAs("position", position.Format, s.clears, circuit.Constant(int64(offset)), next))
	lane, ends := zero, s.steps
	if c.Lanes > 1 {
		lane = c.Wire("lane", position.As(circuit.Raw(bits.Len(uint(c.Lanes-1)))))
		ends = c.And("beat_ends", s.steps, c.Or("last_of_beat", s.last, c.Equal("last_lane", lane, circuit.Constant(int64(c.Lanes-1)))))
	}
	s.finishes = c.And("finishes", ends, c.Less("warm", circuit.Constant(int64(offset+c.warmUpSteps()-1)), position, circuit.Unlimited))

	options := fieldsOf(q.pop(c.And("pop", advance, ends)).During(2), c.Lanes)
	lane = c.At(lane.During(1), 2)
	for low := 0; len(options) > 1; {
		width := bits.Len(uint(min(len(options), widestSelection) - 1))
		var chosen []circuit.Word
		for group := range slices.Chunk(options, widestSelection) {
			name := fmt.Sprintf("z_from%d_of%d", len(chosen)<<(low+width), 1<<(low+width))
			chosen = append(chosen, c.Registered(c.Mux(name, lane.Slice(low, width), group)))
		}
		options, low = chosen, low+width
	}
	s.z = options[0]
	return s
}

// follower returns a flag of stage 1 as it is in any later one. Unlike Delay
// registers, these have a reset.
func (c *Core) follower(name string, flag, advance circuit.Word, initial int64) func(stage int) circuit.Word {
	chain := []circuit.Word{flag}
	return func(stage int) circuit.Word {
		for len(chain) < stage {
			register := c.OwnState(fmt.Sprint(name, len(chain)+1), flag.Format, initial)
			c.Load(register, advance, chain[len(chain)-1])
			chain = append(chain, register)
		}
		return chain[stage-1]
	}
}

// pacedSearch adds the serial search, which follows the sequencer and not the beats.
func (c *Core) pacedSearch(s sequencer, z sample) []circuit.Word {
	stage := circuit.Latest(z...)
	steps, clears := c.follower("steps", s.steps, s.advance, 0)(stage), c.follower("clears", s.clears, s.advance, 1)(stage)
	c.Begin("Search")
	return c.instantiate(circuit.Part{
		Kind: "search", Name: "search", Stage: stage - 1,
		Text:   []string{"The serial detector. It takes z while steps is set, and starts afresh after clears."},
		Inputs: []circuit.Port{c.samplePort("z", z), flagPort("steps", steps), flagPort("clears", clears), flagPort("advance", s.advance)},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		advance := in[3][0]
		control := c.Begin("Control", "Both flags go down the pipeline with z. A reset sets clears in every stage.")
		results := c.serialSearch(in[0])
		c.Resume(control)
		gated := func(name, verb string, flag circuit.Word, initial int64) func(int) circuit.Word {
			at := c.follower(name, flag, advance, initial)
			return func(stage int) circuit.Word { return c.And(fmt.Sprintf("stage%d_%s", stage, verb), advance, at(stage)) }
		}
		c.Pace(gated("steps", "moves", in[1][0], 0), gated("clears", "clears", in[2][0], 1))
		return [][]circuit.Word{results}
	})[0]
}

// collect lines up the results of a beat. Its steps follow each other without a
// gap, so they are the newest in a delay line when the last one arrives.
func (c *Core) collect(s sequencer, result circuit.Word) (word, done circuit.Word) {
	c.Begin("Results of a beat", fmt.Sprintf("A search's last beat ends after %d lanes, and any other after %d.", s.lastLanes, c.Lanes))
	stage := result.Stage
	result = c.Wire("newest", result)
	// beat returns the newest results, the oldest lowest.
	beat := func(lanes int) (fields []circuit.Word) {
		for lane := range lanes {
			fields = append(fields, c.At(result, stage+lanes-1-lane).Now())
		}
		return fields
	}
	fields := beat(c.Lanes)
	early := c.Select("first_lanes", c.At(s.last.During(1), stage).Now(), c.Concat(beat(s.lastLanes)...), c.Concat(fields[:s.lastLanes]...))
	word = c.Wire("word", c.Concat(early, c.Concat(fields[s.lastLanes:]...)))
	return word.During(stage), c.Wire("done", c.And("done_now", s.advance, c.follower("finishes", s.finishes, s.advance, 0)(stage)))
}

// resultQueue returns an engine's oldest word, a clock after pop.
func (c *Core) resultQueue(number int, e engine, pop circuit.Word) circuit.Word {
	depth := min(ceilDiv(c.Detector.BlockLength+c.Lanes-1, c.Lanes), c.backlog()+2)
	return c.Instantiate(circuit.Part{
		Kind: "result_queue", Name: fmt.Sprint("results", number),
		Text:   []string{"A queue that cannot overflow or run empty, since the schedule is fixed. head is the word of the last pop."},
		Inputs: []circuit.Port{{Name: "word", Words: []circuit.Word{e.word.Now()}}, flagPort("push", e.done), flagPort("pop", pop)},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		q := c.newQueue("result", in[0][0].Width, depth)
		q.push(in[1][0], in[0][0])
		return [][]circuit.Word{{q.pop(in[2][0])}}
	})[0][0]
}

// gather gives each lane the result of the engine whose block holds its period,
// Depth periods back. Neighbouring lanes that change engines together share a tree.
func (c *Core) gather(r *round, words [][]circuit.Word) (results []circuit.Word) {
	d := c.Detector
	// begins lists the first beat in which a lane belongs to each block of a round, and to the next.
	begins := func(lane int) (beats []int) {
		for block := range len(words) + 1 {
			beats = append(beats, ceilDiv(block*d.BlockLength+d.Depth-lane, c.Lanes))
		}
		return beats
	}
	for low := 0; low < c.Lanes; low = len(results) {
		beats, high := begins(low), low+1
		for high < c.Lanes && slices.Equal(begins(high), beats) {
			high++
		}
		// choose returns the word of one of the engines from up to to, and the levels of its tree.
		var choose func(from, to int) (circuit.Word, int)
		choose = func(from, to int) (circuit.Word, int) {
			middle := (from + to) / 2
			switch {
			case to == from+1:
				return c.Concat(words[from][low:high]...), 0
			case beats[from] == beats[middle]:
				return choose(middle, to)
			case beats[middle] == beats[to]:
				return choose(from, middle)
			}
			early, a := choose(from, middle)
			late, b := choose(middle, to)
			w := c.Select(fmt.Sprintf("lanes%dto%d_engines%dto%d", low, high-1, from, to-1), r.within(beats[middle], beats[to]-1), late, early)
			if levels := max(a, b) + 1; 1<<levels < widestSelection {
				return w, levels
			}
			return c.Registered(w), 0
		}
		w, _ := choose(0, len(words))
		results = append(results, fieldsOf(c.Registered(w), high-low)...)
	}
	return results
}
