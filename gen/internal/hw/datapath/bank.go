package datapath

import (
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// Bank is the shadow bank of a core with a bus. The bus reads and writes only
// the shadows, and a commit copies them all to the Registers at one clock edge.
type Bank struct {
	Words []BusWord
	// Shadows holds the coefficient words, and Active the Registers in use.
	Shadows, Active []circuit.Word

	// Commit is set in the clock that ends with the copy and a restart of the detector.
	Commit circuit.Word
	// Now and Waiting are the two requests of the control word.
	Now, Waiting circuit.Word
	// BetweenFrames is set while a commit would spoil no beat.
	BetweenFrames circuit.Word
	// Changed is clear only while the two banks are equal.
	Changed circuit.Word
	// Live is Stream.Valid without the beats that a commit has overtaken.
	Live circuit.Word
}

// betweenFrames returns the condition that a waiting commit takes. A stream
// without marks ends a frame with a gap that empties the pipeline.
func (c *Core) betweenFrames() circuit.Word {
	busy := c.Stream.Valid
	if c.Framing {
		busy = c.Concat(busy, c.Framer.open)
	}
	return c.Equal("between_frames", busy, zero)
}

// decideCommit builds Commit and Live beside the valid chain. It returns the
// results with 0 in each beat that is not live.
func (c *Core) decideCommit(results []circuit.Word) []circuit.Word {
	b, s := c.Bank, &c.Stream
	if b == nil {
		return results
	}
	b.Now, b.Waiting = c.Control("commit_now", circuit.Raw(1), 0), c.Control("commit_waits", circuit.Raw(1), 0)
	b.BetweenFrames = c.betweenFrames()
	b.Commit = c.Annotate(c.Or("commit", b.Now, c.And("commit_due", b.Waiting, b.BetweenFrames)), "the shadow bank takes effect at this edge")
	live := c.noted(c.Control("live", circuit.Raw(c.Stages), 0), "valid, without the beats that a commit has overtaken")
	b.Live = c.Concat(s.Beat, live)
	c.Load(live, c.Or("live_changes", s.Advance, b.Commit), c.SelectAs("next_live", live.Format, b.Commit, zero, b.Live))
	c.Keep(b.BetweenFrames, b.Commit, live)

	c.Begin("Overtaken beats", "A beat that was in the pipeline at a commit changes no state, and leaves as 0.")
	masked := make([]circuit.Word, len(results))
	for i, p := range s.Payload[:len(results)] {
		masked[i] = c.SelectAs("live_"+p.Field, p.Port.Format, b.Live.Slice(c.Stages, 1), results[i], zero)
	}
	return masked
}

// liveBeats returns the stages that hold a beat which the detector is to count.
func (c *Core) liveBeats() circuit.Word {
	if c.Bank == nil {
		return c.Stream.Valid
	}
	return c.Bank.Live
}

// wordIndex drops the two bits of an address that name a byte.
func wordIndex(address circuit.Word) circuit.Word {
	return address.Slice(2, address.Width-2).As(unsigned(address.Width - 2))
}

func (c *Core) isWord(name string, index circuit.Word, word int) circuit.Word {
	return c.Equal(name, index, circuit.Constant(int64(word)))
}

// writeBank builds the shadows and the control word. It returns whether the
// write is refused, in which case it changes nothing.
func (c *Core) writeBank(write, address, data, strobes circuit.Word) (refused circuit.Word) {
	b, index := c.Bank, wordIndex(address)
	c.Begin("Shadow bank",
		"A write is refused unless it has all four bytes and goes to a writable word.",
		"While a commit waits, the coefficients are not writable.")
	whole := c.Equal("write_whole", strobes, circuit.Constant(1<<BusBytes-1))
	control := c.And("control_allowed", whole, c.isWord("control_addressed", index, ControlWord))
	inBank := c.And("shadow_addressed",
		c.Not("above_header", c.below("in_header", index, FirstCoefficientWord)), c.below("write_mapped", index, len(b.Words)))
	shadow := c.And("shadow_allowed", inBank, c.And("shadow_open", whole, c.Not("no_commit_waits", b.Waiting)))
	refused = c.Not("write_refused", c.Or("write_allowed", control, shadow))
	ordered, stored := c.And("control_written", write, control), c.And("shadow_written", write, shadow)

	c.Load(b.Now, circuit.Constant(1), c.And("now_ordered", ordered, data.Slice(CommitNow, 1)))
	c.Load(b.Waiting, c.Or("wait_changes", ordered, b.Commit), c.And("wait_ordered", ordered, data.Slice(CommitBetweenFrames, 1)))
	b.Changed = c.Control("shadow_changed", circuit.Raw(1), 0)
	c.Load(b.Changed, c.Or("banks_change", stored, b.Commit), stored)

	parts := make([][]circuit.Word, len(b.Active))
	for i, w := range b.Words[FirstCoefficientWord:] {
		register := c.Control(w.Name+"_shadow", w.Format, w.Value)
		c.Load(register, c.And(w.Name+"_written", stored, c.isWord(w.Name+"_addressed", index, FirstCoefficientWord+i)), data)
		b.Shadows, parts[w.Register] = append(b.Shadows, register), append(parts[w.Register], register)
	}
	for i, register := range b.Active {
		c.Load(register, b.Commit, c.Concat(parts[i]...))
	}
	c.Keep(b.Active...)
	return refused
}

// readBank returns the word at an address, or 0 and a refusal where there is none.
func (c *Core) readBank(address circuit.Word) (data, refused circuit.Word) {
	b, index := c.Bank, wordIndex(address)
	c.Begin("Read-back")
	control, status := make([]circuit.Word, 2), make([]circuit.Word, 2)
	control[CommitNow], control[CommitBetweenFrames] = b.Now, b.Waiting
	status[StatusChanged], status[StatusBusy] = b.Changed, c.Not("busy", b.BetweenFrames)
	options := slices.Concat([]circuit.Word{
		IdentityWord: circuit.Constant(b.Words[IdentityWord].Value),
		ControlWord:  c.Concat(control...),
		StatusWord:   c.Concat(status...),
		CountWord:    circuit.Constant(b.Words[CountWord].Value),
	}, b.Shadows)
	// Each word may hold any pattern of its bits. The multiplexers are as narrow as that allows.
	for i, w := range options {
		f := unsigned(w.Width)
		if w.Signed() || w.Width == BusBits {
			f = circuit.Holding(quant.Signed(w.Width))
		}
		options[i] = w.As(f)
	}
	mapped := c.below("read_mapped", index, len(b.Words))
	return c.SelectAs("read_data", circuit.Raw(BusBits), mapped, c.Mux("word", index, options), zero), c.Not("read_refused", mapped)
}
