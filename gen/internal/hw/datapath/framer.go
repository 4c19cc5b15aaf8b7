package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Framer turns a frame of N beats into N + Gap, by adding beats of code 0 after
// s_axis_tlast. The codes wait Lead beats, so that the beats are, in order:
//
//	Lead    that clear each stage as they pass it
//	Delay   whose steps come before the frame's first symbol
//	N       with a step for each symbol
//	Depth   that flush the best survivor
//
// The last N of them give outputs.
type Framer struct {
	Lead, Gap int

	// Padding is set while the core makes its own beats, and Left counts those down from Gap.
	Padding, Left circuit.Word
	// Position counts the beats of the frame, as far as any of them is special.
	Position circuit.Word
	// Bit n of Ends is set while stage n holds the last beat of a frame.
	Ends circuit.Word
	// Known is set for a beat whose symbol is in the head or the tail. It is absent without those.
	Known circuit.Word

	// These say what the beat in stage 0 is, and symbol is the one that is Known.
	clearing, flushing, due, last, symbol circuit.Word
	// priors belong to the symbol of that beat's step, label bit 0 first.
	priors []circuit.Word
	// open is set from a frame's first beat to its last.
	open circuit.Word
	// willPad and willOpen are Padding and open in the next clock.
	willPad, willOpen circuit.Word
	// Bit n of clears is set while stage n holds a beat that is clearing.
	clears circuit.Word
}

// priorBits is the width of a prior, which fills its field.
const priorBits = FieldBits

func count(n int) circuit.Word { return circuit.Constant(int64(n)) }

func (c *Core) below(name string, w circuit.Word, limit int) circuit.Word {
	return c.Less(name, w, count(limit), circuit.Unlimited)
}

func (c *Core) atLeast(name string, w circuit.Word, limit int) circuit.Word {
	return c.Less(name, count(limit-1), w, circuit.Unlimited)
}

func (c *Core) noted(w circuit.Word, note string) circuit.Word {
	c.Nodes[w.Bits[0].Node].Note = note
	return w
}

// countFrames builds the Framer. Its counters are Control registers, so that a
// change of coefficients never loses the end of a frame.
func (c *Core) countFrames() {
	d, s := c.Detector, &c.Stream
	// No step of the tail may come before s_axis_tlast has.
	f := &Framer{Lead: max(len(d.Tail)-d.Delay, 1)}
	c.Framer, f.Gap = f, f.Lead+d.Latency
	top := max(f.Gap, f.Lead+d.Delay+len(d.Head))
	upTo := func(n int) circuit.Format { return circuit.Holding(quant.Interval{Max: int64(n)}) }

	c.Begin("Frames",
		fmt.Sprintf("After s_axis_tlast the core adds %d beats of code 0, and the last %d of them flush the best survivor.", f.Gap, d.Depth),
		fmt.Sprintf("The codes wait %d behind their beats, so that the beats before them can clear the detector.", f.Lead),
		fmt.Sprintf("Beat %d of a frame is the first to give an output.", f.Gap))
	f.Padding = c.noted(c.Control("padding", circuit.Raw(1), 0), "the core makes its own beats")
	f.Left = c.noted(c.Control("padding_left", upTo(f.Gap), int64(f.Gap)), "those still to make")
	f.Position = c.noted(c.Control("position", upTo(top), 0), "beats of this frame so far")
	s.Beat = c.Or("beat", f.Padding, c.And("beat_taken", s.InValid, s.InReady))
	moves := c.And("beat_moves", s.Advance, s.Beat)

	f.open = c.atLeast("frame_open", f.Position, 1)
	f.clearing, f.due = c.below("clearing", f.Position, f.Lead), c.atLeast("output_due", f.Position, f.Gap)
	f.flushing, f.last = c.below("flushing", f.Left, d.Depth+1).During(0), c.Equal("frame_ends", f.Left, count(1))
	goesOn := c.Not("frame_goes_on", f.last)
	f.willPad = c.Select("next_padding", moves, c.Select("pads", f.Padding, goesOn, s.InLast), f.Padding)
	f.willOpen = c.Select("next_open", moves, goesOn, f.open)

	c.Load(f.Padding, everyClock, f.willPad)
	fewer := c.Combine(circuit.Sub, "one_fewer", f.Left.Format, f.Left, count(1))
	c.Load(f.Left, c.And("padding_moves", s.Advance, f.Padding), c.Select("next_left", f.last, count(f.Gap), fewer))
	more := c.Combine(circuit.Add, "one_more", f.Position.Format, f.Position, count(1))
	counts := c.And("position_changes", moves, c.Or("position_free", f.last, c.below("position_counts", f.Position, top)))
	c.Load(f.Position, counts, c.Select("next_position", f.last, zero, more))
	c.findKnown()
}

// admit returns a field of the input beat as the detector sees it: 0 in the
// core's own beats, and that many beats late.
func (c *Core) admit(name string, field circuit.Word, beats int) circuit.Word {
	return c.beatsAgo(name+"_waiting", c.Select(name+"_padded", c.Framer.Padding, zero, field), beats)
}

// beatsAgo returns the value that w had at least one beat before.
func (c *Core) beatsAgo(name string, w circuit.Word, beats int) circuit.Word {
	older := (beats - 1) * w.Width
	line := c.State(name, circuit.Raw(older+w.Width), 0, w.Stage)
	c.Drive(line, c.Concat(w, line.Slice(0, older)))
	return line.Slice(older, w.Width).As(w.Format)
}

// markBeats follows the beats that clear and those that give outputs down the
// pipeline, and returns the value of m_axis_tlast.
func (c *Core) markBeats() (last circuit.Word) {
	f, s := c.Framer, &c.Stream
	chain := func(name, note string, flag circuit.Word) circuit.Word {
		register := c.noted(c.Control(name, circuit.Raw(c.Stages), 0), note)
		stages := c.Concat(c.And(name+"_enters", s.Beat, flag), register)
		c.Load(register, s.Advance, stages)
		return stages
	}
	f.clears, s.Due = chain("clears", "valid, for the beats that clear their stage", f.clearing), chain("due", "valid, for the beats that give an output", f.due)
	f.Ends = chain("ends", "valid, for the last beat of a frame", f.last)
	return f.Ends.Slice(c.Stages, 1)
}

// takesBeats returns whether the core will take a beat in the next clock, if the
// pipeline moves. A commit that waits holds the next frame back.
func (c *Core) takesBeats() circuit.Word {
	f, held := c.Framer, zero
	if c.Bank != nil {
		held = c.And("frame_held", c.Bank.Waiting, c.Not("frame_closed", f.willOpen))
	}
	return c.Not("takes_beats", c.Or("input_rests", f.willPad, held))
}

// clearStages resets the State registers of each stage as a clearing beat leaves
// it. Those of stage 0 hold the start of the frame by then.
func (c *Core) clearStages(restart circuit.Word) {
	c.ResetByStage(func(name string, stage int) circuit.Word {
		if stage == 0 {
			return restart
		}
		return c.Or(name, restart, c.And(name+"_for_frame", c.Stream.Advance, c.Framer.clears.Slice(stage, 1)))
	})
}
