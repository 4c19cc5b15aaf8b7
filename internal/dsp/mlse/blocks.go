package mlse

import (
	"context"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

// Blocks decides each block of symbols by a search of its own, one in each lane.
// The search of block j starts from a reset overlap steps before symbol j·length,
// or at step 0. overlap + Depth must not exceed length.
type Blocks struct {
	stream          *Stream
	length, overlap int
	// held is z from step first on, and steps counts those since the reset.
	held         [][]int32
	first, steps int
	results      [][]uint8
}

// InBlocks returns a search in blocks, which takes the Stream over.
func (s *Stream) InBlocks(length, overlap int) *Blocks {
	return &Blocks{stream: s, length: length, overlap: overlap, held: make([][]int32, s.Axes), results: make([][]uint8, len(s.results))}
}

// Reset starts anew.
func (b *Blocks) Reset() {
	b.first, b.steps = 0, 0
	for axis := range b.held {
		b.held[axis] = b.held[axis][:0]
	}
}

// start returns the step at which the search of a block begins.
func (b *Blocks) start(block int) int { return max(block*b.length-b.overlap, 0) }

// deciding returns the block that gives the output of a step.
func (b *Blocks) deciding(step int) int { return max(step-b.stream.Depth, 0) / b.length }

// Run is that of a Stream. A block that z leaves unfinished is searched again by the next call.
func (b *Blocks) Run(ctx context.Context, z [][]int32) (decisions []uint8, llrs []int8) {
	s, from, to := b.stream, b.steps, b.steps+len(z[0])
	span := roundUp(b.overlap+b.length+s.Depth, vector.BlockSteps)
	padded := make([][]int32, len(z))
	for axis, values := range z {
		b.held[axis] = slices.Grow(append(b.held[axis], values...), span)
		padded[axis] = b.held[axis][:to-b.first+span]
	}
	for i := range b.results {
		b.results[i], s.results[i] = planar.Resize(b.results[i], to-from), planar.Resize(s.results[i], vector.Lanes*span)
	}
	last := b.deciding(to - 1)
	for group := b.deciding(from); from < to && group <= last && ctx.Err() == nil; group += vector.Lanes {
		var starts [vector.Lanes]int
		for lane := range starts {
			starts[lane] = b.start(min(group+lane, last)) - b.first
		}
		s.Reset()
		s.spread()
		s.advance(padded, &starts, 0, span, span)
		for lane := range min(vector.Lanes, last+1-group) {
			block := group + lane
			begin, end := max(block*b.length+s.Depth, from), min((block+1)*b.length+s.Depth, to)
			for i, results := range b.results {
				if begin < end {
					copy(results[begin-from:end-from], s.results[i][lane*span+begin-b.start(block):])
				}
			}
		}
	}
	keep := b.start(b.deciding(to))
	for axis, values := range b.held {
		b.held[axis] = append(values[:0], values[keep-b.first:]...)
	}
	b.first, b.steps = keep, to
	return b.results[0], s.interleave(b.results[1:])
}

// Flush is that of a Stream. Each symbol comes from the search of its own block.
func (b *Blocks) Flush() (decisions []uint8, llrs []int8) {
	s, oldest := b.stream, b.steps-b.stream.Depth
	for block := b.deciding(b.steps); len(decisions) < s.Depth; block++ {
		z := make([][]int32, len(b.held))
		for axis, values := range b.held {
			z[axis] = values[b.start(block)-b.first:]
		}
		s.Reset()
		s.Run(context.Background(), z)
		symbols, ratios := s.Flush()
		end := min((block+1)*b.length-oldest, s.Depth)
		decisions, llrs = append(decisions, symbols[len(decisions):end]...), append(llrs, ratios[len(llrs):end*s.Soft.Bits]...)
	}
	b.Reset()
	return decisions, llrs
}
