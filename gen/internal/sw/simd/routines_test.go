package simd_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/quant"
)

// instructionSet is a suffix of the routines, with what the generated code
// requires of a processor before it calls them.
type instructionSet struct {
	name       string
	bytes      int
	extensions []string
}

var instructionSets = []instructionSet{
	{"AVX2", 32, []string{"CMOV", "AVX", "AVX2"}},
	{"AVX512", 64, []string{"CMOV", "AVX", "AVX2", "AVX512F", "AVX512BW", "AVX512VL"}},
}

// bench runs one instruction set's routines against the plan.
type bench struct {
	*processor
	instructionSet
	plan *plan.Lanes
	// width is the bytes of a lane.
	width, lanes int
	random       *rand.Rand
	// fields holds the tables of a loadable detector.
	fields map[string][]int64
}

// periods is the length of an input. It is a whole number of the widest vectors of samples.
const periods = 64

// steps is how many of those periods the trellis runs.
const steps = 24

// check returns the first fault, behind the name of its routine. Lane i runs
// input i mod len(inputs).
func check(l *plan.Lanes, assembly string, inputs [][]int16) error {
	p := newProcessor(assembly)
	samples, lanes := make([][][]int64, len(inputs)), make([]*swtest.Lane, len(inputs))
	for i, input := range inputs {
		var err error
		if samples[i], err = swtest.Equalize(l.Detector, l.Filter, input); err != nil {
			return fmt.Errorf("plan: %w", err)
		}
		lanes[i] = swtest.NewLane(l)
		for range steps {
			if err := lanes[i].Advance(samples[i]); err != nil {
				return fmt.Errorf("plan: %w", err)
			}
		}
	}
	fields, err := swtest.Tabulate(l.Detector)
	if err != nil {
		return fmt.Errorf("plan: %w", err)
	}
	for _, set := range instructionSets {
		b := bench{p, set, l, l.Bits / 8, 8 * set.bytes / l.Bits, rand.New(rand.NewPCG(1, 2)), fields}
		if err := cmp.Or(
			b.named("saturate", b.saturate()), b.named("filter", b.filter(inputs[0], samples[0])), b.named("spread", b.spread()),
			b.named("step", b.step(samples, lanes)), b.named("collect", b.collect()),
		); err != nil {
			return err
		}
	}
	return nil
}

func (b bench) named(routine string, err error) error {
	for _, extension := range b.routines[routine+b.name].requires {
		if !slices.Contains(b.extensions, extension) {
			err = fmt.Errorf("it needs %s", extension)
		}
	}
	if err != nil {
		return fmt.Errorf("%s%s: %w", routine, b.name, err)
	}
	return nil
}

func (b bench) draw(count int, within quant.Interval) []int64 {
	values := make([]int64, count)
	for i := range values {
		values[i] = within.Min + b.random.Int64N(within.Max-within.Min+1)
	}
	return values
}

func (b bench) saturate() error {
	const count = 75
	code := b.plan.Detector.Ranges.Code
	want := append(b.draw(count/2, code), b.draw(count-count/2, quant.Signed(16))...)
	src, dst := b.holding(2, want...), b.allocate(2*count)
	for i, v := range want {
		want[i] = min(max(v, code.Min), code.Max)
	}
	err := b.call("saturate"+b.name, dst.address, src.address, count)
	return cmp.Or(err, swtest.Differ(unpack(2, dst.bytes), want))
}

func (b bench) filter(input []int16, want [][]int64) error {
	codes := make([]int64, b.plan.Filter.History)
	for _, code := range input {
		codes = append(codes, int64(code))
	}
	// The routine may read a few codes past the last, and gives them the weight 0.
	codes = append(codes, b.draw(4, quant.Signed(16))...)
	var arguments []int64
	var axes []*buffer
	for axis := range want {
		axes = append(axes, b.allocate(2*periods))
		arguments = append(arguments, axes[axis].address)
	}
	if arguments = append(arguments, b.holding(2, codes...).address); b.plan.Detector.Loadable {
		weights, starts, scaling := b.plan.Filter.Fields()
		for _, name := range weights {
			arguments = append(arguments, b.holding(2, b.fields[name]...).address)
		}
		arguments = append(arguments, b.holding(4, b.fields[starts]...).address, b.holding(4, b.fields[scaling]...).address)
	}
	err := b.call("filter"+b.name, append(arguments, periods)...)
	for axis, z := range want {
		err = cmp.Or(err, swtest.Differ(unpack(2, axes[axis].bytes), z[len(z)-periods:]))
	}
	return err
}

// The transposes take two tiles of rows, from lanes that overlap.
const rows, stride = 32, 21

func (b bench) spread() error {
	samples := b.draw((b.lanes-1)*stride+rows, quant.Signed(min(b.plan.Bits, 16)))
	want, got := make([]int64, rows*b.lanes), b.allocate(rows*b.instructionSet.bytes)
	for i := range want {
		want[i] = samples[i%b.lanes*stride+i/b.lanes]
	}
	err := b.call("spread"+b.name, got.address, b.holding(2, samples...).address, stride, rows)
	return cmp.Or(err, swtest.Differ(unpack(b.width, got.bytes), want))
}

func (b bench) collect() error {
	cells := b.draw(rows*b.lanes, quant.Interval{Max: 255})
	want := make([]int64, (b.lanes-1)*stride+rows)
	for lane := b.lanes - 1; lane >= 0; lane-- {
		for row := range rows {
			want[lane*stride+row] = int64(int8(cells[row*b.lanes+lane]))
		}
	}
	got := b.allocate(len(want))
	err := b.call("collect"+b.name, got.address, b.holding(b.width, cells...).address, stride, rows)
	return cmp.Or(err, swtest.Differ(unpack(1, got.bytes), want))
}

// interleave returns rows of lanes, where lane i holds stream i mod count.
func (b bench) interleave(count int, stream func(i int) []int64) []int64 {
	cells := make([]int64, len(stream(0))*b.lanes)
	for i := range cells {
		cells[i] = stream(i % b.lanes % count)[i/b.lanes]
	}
	return cells
}

// loaded returns the address of the tables of a loadable detector, in every lane.
func (b bench) loaded() int64 {
	var entries []int64
	for _, field := range b.plan.Fields {
		entries = append(entries, b.fields[field.Name][:field.Length]...)
	}
	return b.holding(b.width, b.interleave(1, func(int) []int64 { return entries })...).address
}

func (b bench) step(samples [][][]int64, want []*swtest.Lane) error {
	d, size, count := b.plan.Detector, b.instructionSet.bytes, len(want)
	start := swtest.NewLane(b.plan).Trellis
	trellises := []*buffer{b.holding(b.width, b.interleave(1, func(int) []int64 { return start })...), b.allocate(len(start) * size)}
	arguments := []int64{trellises[0].address, trellises[1].address}
	for _, axis := range b.plan.Reads {
		cells := b.interleave(count, func(i int) []int64 { return samples[i][axis.Index][:plan.Lookback(d)+steps] })
		arguments = append(arguments, b.holding(b.width, cells...).address)
	}
	decisions, llrs := b.allocate(steps*size), b.allocate(steps*d.Ratios()*size)
	if arguments = append(arguments, decisions.address); d.SoftBits > 0 {
		arguments = append(arguments, llrs.address)
	}
	if d.Loadable {
		arguments = append(arguments, b.loaded())
	}
	differ := func(got *buffer, mask int64, stream func(i int) []int64) error {
		cells := b.interleave(count, stream)
		for i := range cells {
			cells[i] &= mask
		}
		return swtest.Differ(unpack(b.width, got.bytes), unpack(b.width, pack(b.width, cells...)))
	}
	return cmp.Or(
		b.call("step"+b.name, append(arguments, int64(steps))...),
		differ(trellises[steps%2], -1, func(i int) []int64 { return want[i].Trellis }),
		differ(decisions, 0xff, func(i int) []int64 { return want[i].Decisions }),
		differ(llrs, 0xff, func(i int) []int64 { return want[i].LLRs }),
	)
}
