// Package golden says what a detector must output. It holds an independent
// floating-point reference, builds the vector sets that every back end replays,
// and computes exact a posteriori probabilities to judge soft output by.
//
// The reference shares no arithmetic with quant or gen. It reads the quantized
// filter and target, never the branch table, and its metrics never wrap.
package golden

import "github.com/cse-gen/cse-gen/gen"

// Set is one run of a detector from reset: its input and all that it outputs.
// Pairs are interleaved, I before Q, and ratios go least significant bit first.
type Set struct {
	Name string
	// Input holds whole symbol periods of codes within the input's range.
	Input []int16
	// Equalized is z, one value or pair a symbol period.
	Equalized []int32
	// Decisions holds one symbol index a symbol period.
	Decisions []uint8
	// LLR holds the ratios of each decision. It is empty without soft output.
	LLR []int8
	// Flush is the Depth symbols left on the best survivor, oldest first, and
	// FlushLLR their ratios.
	Flush    []uint8
	FlushLLR []int8
	// Sent holds the symbols behind the noisy set, and is empty for any other.
	Sent []uint8
}

// Names returns what generated tests must know about the sets.
func Names(sets []Set) []gen.VectorSet {
	names := make([]gen.VectorSet, len(sets))
	for i, set := range sets {
		names[i] = gen.VectorSet{Name: set.Name, Symbols: len(set.Decisions)}
	}
	return names
}
