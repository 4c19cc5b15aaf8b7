package swtest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// addBatches appends calls for many frames, cut from the first input: short ones
// that fill the widest vector, some longer ones and, if the input allows it, some
// that span several blocks of rows. Each batch breaks into a stream, and ends in an
// incomplete frame.
func (s *Script) addBatches(t testing.TB, index int, design Design) {
	t.Helper()
	if len(design.Inputs) == 0 {
		return
	}
	d, input, r := design.Detector, design.Inputs[0], rand.New(rand.NewPCG(5, uint64(index))) //nolint:gosec // An index is not negative.
	width, known := d.CodesPerSymbol(), len(d.Head)+len(d.Tail)
	for _, batch := range []struct{ periods, frames, distinct int }{
		{1 + r.IntN(known+3), 70, 12}, {known + 1 + r.IntN(20), 70, 12}, {d.Latency + 40 + r.IntN(40), 5, 3}, {4200, 64, 2},
	} {
		codes, set := batch.periods*width, golden.Set{Name: "batch"}
		if len(input) < batch.distinct*codes || d.Branches() > 16 && batch.periods*batch.frames > 10_000 {
			continue
		}
		for k := range batch.distinct {
			frame := slices.Clone(input[k*codes:][:codes])
			for i, code := range frame {
				frame[i] = int16(min(max(int64(code), d.Ranges.Code.Min), d.Ranges.Code.Max)) //nolint:gosec // It is a code.
			}
			set.AddFrame(d, nil, frame, nil)
		}
		set, err := golden.Expect(d, set)
		if err != nil {
			t.Fatalf("%s: %v", design.Name, err)
		}
		var src []int16
		var want []uint8
		for range batch.frames {
			k := r.IntN(batch.distinct)
			src, want = append(src, input[k*codes:][:codes]...), append(want, set.Decisions[k*batch.periods:][:batch.periods]...)
		}
		src = append(src, input[:r.IntN(codes)]...)
		call := func(kind int32, codes []int16, extra []int32, decisions []uint8) {
			s.calls.Write(encode(header{Design: int32(index), Kind: kind, Offset: r.Int32N(32), Codes: int32(len(codes))}, codes, extra))
			where := fmt.Sprintf("%s: %d frames of %d", design.Name, batch.frames, batch.periods)
			s.replies = append(s.replies, reply{where, encode(int32(len(decisions)), decisions)})
		}
		// The first output of a stream is 0, whatever a batch left behind.
		call(0, input[:width], nil, []uint8{0})
		call(batchCall, src, []int32{int32(batch.periods)}, want)
	}
	// A stream that follows starts afresh.
	stream := input[:min(len(input), 60*width)]
	want, err := golden.Reference(d, stream)
	if err != nil {
		t.Fatalf("%s: %v", design.Name, err)
	}
	want.Name, want.Input = design.Name+", after batches", stream
	s.Add(index, design, want, r, func() int { return len(stream) })
}

// KnownSymbols is Random for detectors whose frames have a head or a tail.
func KnownSymbols(count int) []Design {
	families := []fixture.Limits{
		{MaxBits: 6, MaxBranches: 16, MaxDepth: 20, Hard: true},
		{With: fixture.Feedback, MaxBits: 5, MaxBranches: 16, MaxDepth: 12},
		{MaxBits: 3, MaxBranches: 8, MaxDepth: 12, Hard: true},
		{With: fixture.Pattern, Features: fixture.Feedback, MaxBits: 6, MaxBranches: 8, MaxDepth: 6},
		{Features: fixture.Priors, MaxBits: 9, MaxBranches: 16, MaxDepth: 8, Soft: true},
	}
	designs := draw("known", count, func(t *rapid.T, i int) *quant.Detector {
		limits := families[i%len(families)]
		limits.With |= fixture.Known
		return fixture.Detector(t, limits)
	})
	for i, design := range designs {
		designs[i].Frames = WithFrames(design.Name, design.Detector).Frames
	}
	return designs
}

// Burst returns a design with a head, a tail and a filter that delays, on noise.
func Burst(t testing.TB) Design {
	t.Helper()
	r, input := rand.New(rand.NewPCG(9, 10)), make([]int16, 9000)
	for i := range input {
		input[i] = int16(r.IntN(81) - 40) //nolint:gosec // It is a code.
	}
	return Design{Name: "burst", Inputs: [][]int16{input}, Detector: Changed(t, Plain(t, 9, 0, 16, 12, -8), func(n *quant.Integers) {
		n.Taps, n.CoefficientBits, n.Shift, n.Delay = []quant.Int{{Re: -3}, {Re: 5}, {Re: 2}, {Re: 8}, {Re: 1}}, 0, 3, 3
		n.Head, n.Tail = []uint8{1, 0, 1}, []uint8{0}
	})}
}
