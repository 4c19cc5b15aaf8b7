package datapath

import (
	"fmt"
	"hash/crc32"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// The size of a word on the bus.
const (
	BusBits  = 32
	BusBytes = BusBits / 8
)

// The indices of the words that every bus has. The coefficients follow them.
const (
	IdentityWord = iota
	ControlWord
	StatusWord
	CountWord
	FirstCoefficientWord
)

// The bits of the control word.
const (
	CommitNow = iota
	CommitBetweenFrames
)

// The bits of the status word.
const (
	StatusChanged = iota
	StatusBusy
)

// BusWord is one word of the register map. The RTL, the C header and the map
// are all made from these. Its byte address is BusBytes times its index.
type BusWord struct {
	Name, Meaning string
	Writable      bool
	// Format is the bits that exist. A read extends them, with the sign if they have one.
	circuit.Format
	Flags []Flag
	// Value is the content after reset.
	Value int64

	// A coefficient word is the bits from Low upwards of Registers[Register].
	Register, Low int
}

// Flag is one bit of a BusWord.
type Flag struct {
	Bit           int
	Name, Meaning string
}

// of returns the word's part of its register's value.
func (w BusWord) of(value int64) int64 {
	if w.Signed() {
		return value >> w.Low
	}
	return value >> w.Low & (1<<w.Width - 1)
}

// BusImage returns the content of every word, given that of the Registers.
func (b *Bank) BusImage(image []int64) []int64 {
	values := make([]int64, len(b.Words))
	for i, w := range b.Words {
		if values[i] = w.Value; i >= FirstCoefficientWord {
			values[i] = w.of(image[w.Register])
		}
	}
	return values
}

// AddressBits returns the width of a byte address.
func (b *Bank) AddressBits() int { return bits.Len(uint(len(b.Words)*BusBytes - 1)) }

func unsigned(width int) circuit.Format { return circuit.Holding(quant.Interval{Max: 1<<width - 1}) }

func (c *Core) busMap() []BusWord {
	words := []BusWord{
		IdentityWord: {Name: "identity", Meaning: "a checksum of the map and of all that an image must fit", Format: unsigned(BusBits), Value: int64(c.identity())},
		ControlWord: {Name: "control", Meaning: "asks for a commit, and reads 0 once that is done", Writable: true, Format: unsigned(2), Flags: []Flag{
			{CommitNow, "now", "commit in the next clock"},
			{CommitBetweenFrames, "between_frames", "commit as soon as the core is not busy"},
		}},
		StatusWord: {Name: "status", Meaning: "the state of the shadow bank and of the core", Format: unsigned(2), Flags: []Flag{
			{StatusChanged, "changed", "the shadow bank has been written since the last commit"},
			{StatusBusy, "busy", "a frame has begun, and has not left the pipeline"},
		}},
		CountWord: {Name: "count", Meaning: "the number of coefficient words"},
	}
	for i, r := range c.Registers {
		parts := []BusWord{{Name: r.Name, Format: r.Format}}
		if r.Width > BusBits {
			high := circuit.Holding(quant.Interval{Min: r.Range.Min >> BusBits, Max: r.Range.Max >> BusBits})
			parts = []BusWord{{Name: r.Name + "_low", Format: unsigned(BusBits)}, {Name: r.Name + "_high", Format: high, Low: BusBits}}
		}
		for _, w := range parts {
			w.Writable, w.Register, w.Value = true, i, w.of(r.Value(c.Detector))
			words = append(words, w)
		}
	}
	count := &words[CountWord]
	count.Value = int64(len(words) - FirstCoefficientWord)
	count.Format = unsigned(bits.Len64(uint64(count.Value)))
	return words
}

// identity is the same for cores that compute the same from the same image,
// whatever their reset values, their lanes and their ports.
func (c *Core) identity() uint32 {
	d := c.Detector
	text := fmt.Appendln(nil, d.Signal, d.Complex, d.Oversampling, d.InputBits, d.SampleBits, d.Depth, d.SoftBits, d.LLRShift,
		d.Precoding, d.Head, d.Tail, d.Priors, d.BlockLength, d.BlockOverlap)
	if c.Framing {
		text = fmt.Appendln(text, "frames", d.Delay)
	}
	if d.Feedback() {
		text = fmt.Appendln(text, d.Classes, d.Levels)
	}
	for _, r := range c.Registers {
		text = fmt.Appendln(text, r.Name, r.Range.Min, r.Range.Max)
	}
	return crc32.ChecksumIEEE(text)
}
