// Package golden says what a detector must output. It holds an independent
// floating-point reference, builds the vector sets that every back end replays,
// and computes exact a posteriori probabilities to judge soft output by.
//
// The reference shares no arithmetic with quant or gen. It builds its own
// trellis, costs branches by the formula of the metric and not by the branch
// table, and its metrics never wrap.
package golden

import (
	"slices"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/quant"
)

// Set is one run of a detector from reset: its input, the events on the way, and
// all that it outputs. A flush follows the last period. Pairs are interleaved, I
// before Q, and LLRs go least significant label bit first.
//
// A framed set is a row of frames instead, each up to a FrameEnd. Its only
// outputs are Decisions and LLR, for the very symbols of its periods.
type Set struct {
	Name string
	// Input holds whole symbol periods of codes within the input's range.
	Input []int16
	// Events are in the order in which they happen.
	Events []Event
	// Equalized is z, one value or pair a symbol period.
	Equalized []int32
	// Decisions holds one symbol index a symbol period.
	Decisions []uint8
	// LLR holds the LLRs of each decision. It is empty without soft output.
	LLR []int8
	// Flush is the Depth symbols that each flush finds on the best survivor,
	// oldest first, and FlushLLR their LLRs.
	Flush    []uint8
	FlushLLR []int8
	// Sent holds the symbols behind the noisy and the noiseless set, and is
	// empty for any other.
	Sent []uint8
	// Priors is empty, or holds a prior for each LLR of a framed set.
	Priors []int8
	// Loads holds the coefficients of each Load event, as quant.Detector.Words lists them.
	Loads [][]int64
}

// stream is one named sequence of words of a Set, and one file of its folder.
type stream struct {
	name, content string
	bits, length  int
	word          func(i int) int64
}

// word is the element of any of a Set's streams.
type word interface {
	int8 | uint8 | int16 | int32 | int64
}

func newStream[T word](name, content string, bits int, words []T) stream {
	return stream{name, content, bits, len(words), func(i int) int64 { return int64(words[i]) }}
}

const byteBits, eventBits, loadBits = 8, 32, 64

const bitOrder = ", least significant label bit first"

func pairOrder(d *quant.Detector) string {
	if d.Complex {
		return ", I before Q"
	}
	return ""
}

// stimuli returns the streams that go into a detector or into its channel.
func (s *Set) stimuli(d *quant.Detector) []stream {
	streams := []stream{newStream("input", "Signed input codes"+pairOrder(d), d.InputBits, s.Input)}
	if len(s.Sent) > 0 {
		streams = append(streams, newStream("sent", "Symbol indices that were sent, one a symbol period", byteBits, s.Sent))
	}
	if len(s.Events) > 0 {
		var words []int32
		for _, event := range s.Events {
			words = append(words, int32(event.Period), int32(event.Kind))
		}
		streams = append(streams, newStream("events", "Events, each as the periods before it and its kind", eventBits, words))
	}
	if len(s.Priors) > 0 {
		streams = append(streams, newStream("priors", "Signed priors"+bitOrder, byteBits, s.Priors))
	}
	if len(s.Loads) > 0 {
		words := slices.Concat(s.Loads...)
		streams = append(streams, newStream("loads", "Taps, bias, target, shift and energy of each load, signed"+pairOrder(d), loadBits, words))
	}
	return streams
}

// outputs returns the streams that a detector must reproduce.
func (s *Set) outputs(d *quant.Detector) []stream {
	decisions := newStream("decisions", "Symbol indices, one a symbol period", byteBits, s.Decisions)
	llr := newStream("llr", "Signed log-likelihood ratios"+bitOrder, byteBits, s.LLR)
	hard, soft := []stream{decisions}, []stream{llr}
	if !s.Framed() {
		hard = []stream{
			newStream("equalized", "Signed equalizer outputs"+pairOrder(d), d.SampleBits, s.Equalized),
			decisions,
			newStream("flush", "Symbol indices left on the best survivor", byteBits, s.Flush),
		}
		soft = append(soft, newStream("flush_llr", "Signed ratios of the flushed symbols"+bitOrder, byteBits, s.FlushLLR))
	}
	if d.SoftBits == 0 {
		return hard
	}
	return append(hard, soft...)
}

// Names returns what generated tests must know about the sets.
func Names(sets []Set) []gen.VectorSet {
	names := make([]gen.VectorSet, len(sets))
	for i, set := range sets {
		names[i] = gen.VectorSet{Name: set.Name, Symbols: len(set.Decisions), Script: set.script()}
	}
	return names
}
