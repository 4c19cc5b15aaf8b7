package swtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

// addFrames appends the frames and loads of a set, back to back. Some frames
// break into a stream, and some end in an incomplete period. The script ends with
// the designed coefficients.
func (s *Script) addFrames(t testing.TB, index int, design Design, set golden.Set, r *rand.Rand) {
	t.Helper()
	d, start := design.Detector, 0
	width, llrs := d.CodesPerSymbol(), d.Ratios()
	call := func(h header, where string, request []byte, response ...any) {
		h.Design, h.Offset = int32(index), r.Int32N(32)
		s.calls.Write(append(encode(h), request...))
		s.replies = append(s.replies, reply{fmt.Sprintf("%s, %s, period %d: %s", design.Name, set.Name, start, where), encode(response...)})
	}
	load := func(words []int64, refused int32) {
		call(header{Kind: loadCall, Codes: 4 * int32(len(words))}, fmt.Sprint("load of ", words), encode(words), refused)
	}
	for _, frame := range golden.Names([]golden.Set{set})[0].Script.Frames {
		end := start + frame.Periods
		codes := set.Input[start*width : end*width]
		if frame.Load != nil {
			loaded, err := design.Detector.Load(d.FromWords(frame.Load))
			if err != nil {
				t.Fatal(err)
			}
			d = loaded
			load(frame.Load, 0)
		}
		if frame.Load != nil && len(set.Priors) == 0 {
			const copies = 9
			batch := slices.Repeat(codes, copies)
			call(header{Kind: batchCall, Codes: int32(len(batch))}, "many frames", encode(batch, int32(frame.Periods)),
				int32(copies*frame.Periods), slices.Repeat(set.Decisions[start:end], copies))
		}
		if d.Loadable {
			load(beyondLimits(d, r), 1)
		}
		if r.IntN(3) == 0 {
			stream, err := golden.Reference(d, codes)
			if err != nil {
				t.Fatal(err)
			}
			unfinished := append(slices.Clone(codes), make([]int16, r.IntN(width))...)
			call(header{Codes: int32(len(unfinished))}, "stream", encode(unfinished), int32(frame.Periods), stream.Decisions)
		}
		codes = append(slices.Clone(codes), slices.Repeat([]int16{1}, r.IntN(width))...)
		h, request, llr := header{Kind: frameCall, Codes: int32(len(codes))}, encode(codes), set.LLR[start*llrs:end*llrs]
		if len(set.Priors) > 0 {
			h.Kind, request = priorsCall, encode(codes, set.Priors[start*llrs:end*llrs])
		}
		if h.Soft = 1; h.Kind == frameCall && (llrs == 0 || r.IntN(4) == 0) {
			h.Soft, llr = 0, nil
		}
		call(h, fmt.Sprint("frame of ", frame.Periods), request, int32(frame.Periods), set.Decisions[start:end], llr)
		start = end
	}
	if d.Loadable {
		load(d.Words(design.Detector.Designed()), 0)
	}
}

// beyondLimits returns coefficients of which one is just outside its limits.
func beyondLimits(d *quant.Detector, r *rand.Rand) []int64 {
	c, limits := d.Designed(), d.LoadLimits()
	beyond := func(limit quant.Interval) int64 { return []int64{limit.Min - 1, limit.Max + 1}[r.IntN(2)] }
	spoil := func(v *quant.Int, limit quant.Interval) { *[]*int64{&v.Re, &v.Im}[r.IntN(d.Axes())] = beyond(limit) }
	switch choice := r.IntN(6); {
	case choice == 0:
		spoil(&c.Taps[r.IntN(len(c.Taps))], limits.Tap)
	case choice == 1:
		spoil(&c.Target[r.IntN(len(c.Target))], limits.Target)
	case choice == 2 && limits.Bias.Max < math.MaxInt32:
		spoil(&c.Bias, limits.Bias)
	case choice == 3 && d.Complex && d.Metric == quant.Correlation:
		c.Target[0].Im = -1
	case choice == 4:
		c.Shift = int(beyond(limits.Shift))
	default:
		c.Energy = beyond(limits.Energy)
	}
	return d.Words(c)
}
