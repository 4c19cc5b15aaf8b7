package simd_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

// frames runs frame i mod len(inputs) in lane i, by barred steps and a drain, and
// compares the decisions with the reference.
func (b bench) frames(inputs [][]int16) error {
	d, size, count := b.plan.Detector, b.instructionSet.bytes, len(inputs)
	delay, set := d.Latency-d.Depth, golden.Set{Name: "frames"}
	samples := make([][][]int64, count)
	for i, input := range inputs {
		set.AddFrame(d, nil, input, nil)
		var err error
		if samples[i], err = swtest.Equalize(d, b.plan.Filter, slices.Concat(input, make([]int16, delay*d.CodesPerSymbol()))); err != nil {
			return err
		}
	}
	set, err := golden.Expect(d, set)
	length, start := len(inputs[0])/d.CodesPerSymbol(), swtest.NewLane(b.plan).Trellis
	cur, next := b.holding(b.width, b.interleave(1, func(int) []int64 { return start })...), b.allocate(len(start)*size)
	outputs, lane := b.allocate((length+d.Latency)*size), quant.Signed(b.plan.Bits)
	for n := range length + delay {
		arguments := []int64{cur.address, next.address}
		for _, axis := range b.plan.Reads {
			window := b.interleave(count, func(i int) []int64 { return samples[i][axis.Index][n:][:plan.Lookback(d)+1] })
			arguments = append(arguments, b.holding(b.width, window...).address)
		}
		bars := slices.Repeat([]int64{lane.Min}, d.Symbols())
		if known := d.Known(n-delay, length); known >= 0 {
			bars = slices.Repeat([]int64{lane.Max}, d.Symbols())
			bars[known] = lane.Min
		}
		rows := b.holding(b.width, b.interleave(1, func(int) []int64 { return bars })...)
		err = cmp.Or(err, b.named("barredStep", b.call("barredStep"+b.name, append(arguments, outputs.address+int64(n*size), rows.address)...)))
		cur, next = next, cur
	}
	if err = cmp.Or(err, b.named("drain", b.call("drain"+b.name, cur.address, outputs.address+int64((length+delay)*size)))); err != nil {
		return err
	}
	return swtest.Differ(unpack(b.width, outputs.bytes[d.Latency*size:]), b.interleave(count, func(i int) (want []int64) {
		for _, decision := range set.Decisions[i*length:][:length] {
			want = append(want, int64(decision))
		}
		return want
	}))
}

func checkFrames(l *plan.Lanes, assembly string) (err error) {
	const length = 14
	inputs := seededInputs(l.Detector)
	for i := range inputs {
		inputs[i] = inputs[i][:length*l.Detector.CodesPerSymbol()]
	}
	for _, set := range instructionSets {
		err = cmp.Or(err, bench{newProcessor(assembly), set, l, l.Bits / 8, 8 * set.bytes / l.Bits, nil, nil}.frames(inputs))
	}
	return err
}

func TestFrameKernelsEqualTheReference(t *testing.T) {
	for _, design := range append(swtest.KnownSymbols(5), swtest.Burst(t)) {
		l, _ := plan.NewLanes(design.Detector)
		if l == nil {
			continue
		}
		assembly := compile(t, l)
		if err := checkFrames(l, assembly); err != nil {
			t.Errorf("%s: %v", design.Name, err)
		}
		if design.Name != "burst" {
			continue
		}
		for _, routine := range []string{"barredStepAVX512", "drainAVX512"} {
			start := strings.Index(assembly, "// func "+routine)
			if checkFrames(l, assembly[:start]+strings.ReplaceAll(assembly[start:], "VPBLENDMW", "VPBLENDMD")) == nil {
				t.Errorf("a fault in %s changes no decision", routine)
			}
		}
	}
}
