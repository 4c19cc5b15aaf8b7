package datapath_test

import (
	"math/bits"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// frameSource streams a framed set through a core, one clock at a time, while
// the test works the bus.
type frameSource struct {
	harness
	t    fixture.T
	set  golden.Set
	ends map[int]bool
	// steady is set for a run with neither gaps nor stalls.
	steady bool
	// allowed is the periods that may be sent so far.
	allowed, sent, received int
	// spoilt is the first outputs, whose values are not compared.
	spoilt int
	// resting counts down the gap after a frame, and idle counts clocks without an output.
	resting, idle int
}

func (f *frameSource) clock() {
	d, s := f.core.Detector, f.core.Stream
	offers := f.sent < f.allowed && (f.steady || f.r.IntN(4) > 0)
	ignored := f.core.NoBackPressure && f.resting > 0
	f.harness.set(s.InValid, offers && !ignored || ignored && f.r.IntN(2) == 0)
	f.harness.set(s.OutReady, f.steady || f.r.IntN(4) > 0)
	takes := offers && !ignored && f.high(s.InReady)
	if f.resting > 0 && takes || f.steady && f.resting == 0 && offers && !takes && f.core.Bank == nil {
		f.t.Fatalf("period %d: the gap is not %d clocks", f.sent, f.core.Framer.Gap)
	}
	f.Set(s.InData, f.r.Int64())
	f.Set(s.InLast, f.r.Int64())
	if d.Priors {
		f.Set(s.InPriors, f.r.Int64())
	}
	if f.resting = max(f.resting-1, 0); takes {
		f.offer()
	}
	if f.idle++; f.high(s.OutValid) && f.high(s.OutReady) {
		f.check()
	}
	if f.received < f.sent && f.idle > 20*(f.core.Stages+f.core.Framer.Gap+len(f.core.Registers))+1000 {
		f.t.Fatalf("the core stops after %d outputs", f.received)
	}
}

func (f *frameSource) offer() {
	d, s := f.core.Detector, f.core.Stream
	for i, code := range f.set.Input[f.sent*d.CodesPerSymbol():][:d.CodesPerSymbol()] {
		f.Set(s.InData.Slice(i*s.CodeField, d.InputBits), int64(code))
	}
	for bit := 0; d.Priors && bit < d.Ratios(); bit++ {
		f.Set(s.InPriors.Slice(bit*datapath.FieldBits, datapath.FieldBits), int64(f.set.Priors[f.sent*d.Ratios()+bit]))
	}
	f.sent++
	if f.harness.set(s.InLast, f.ends[f.sent]); f.ends[f.sent] {
		f.resting = f.core.Framer.Gap
	}
}

func (f *frameSource) check() {
	n, ratios := f.received, f.core.Detector.Ratios()
	if n == f.sent {
		f.t.Fatalf("more than %d outputs", n)
	}
	want := map[string][]int64{"data": {int64(f.set.Decisions[n])}, "last": {0}}
	for _, llr := range f.set.LLR[n*ratios:][:ratios] {
		want["user"] = append(want["user"], int64(llr))
	}
	if f.ends[n+1] {
		want["last"][0] = 1
	}
	for _, p := range f.core.Stream.Payload {
		if err := f.compare(p.Field, p.Port, want[p.Field]); err != nil && (n >= f.spoilt || p.Field == "last") {
			f.t.Fatalf("output %d: %v", n, err)
		}
	}
	f.received, f.idle = n+1, 0
}

// until runs the clock until done holds.
func (f *frameSource) until(done func() bool) {
	for clock := 0; !done(); clock++ {
		if f.Tick(); clock > 100*len(f.ends)*(f.core.Stages+f.core.Framer.Gap)+100*len(f.set.Decisions) {
			f.t.Fatalf("the core stops after %d inputs", f.sent)
		}
	}
}

// reload loads the coefficients for the frames after those that are allowed. A
// bus does that while the last of them, which begins at start, is under way.
func (f *frameSource) reload(image []int64, start int) {
	if f.core.Bank == nil {
		f.until(func() bool { return f.received == f.allowed })
		f.load(f.t, image)
		return
	}
	committed := func() bool {
		control, _ := f.transfer(f.t, false, datapath.ControlWord, 0)
		return control == 0
	}
	f.until(committed)
	allowed := f.allowed
	f.allowed = max(f.sent, min(start+1, allowed))
	for word, value := range f.core.Bank.BusImage(image)[datapath.FirstCoefficientWord:] {
		f.write(f.t, datapath.FirstCoefficientWord+word, value)
	}
	f.until(func() bool { return f.sent == f.allowed })
	f.allowed = allowed
	if f.write(f.t, datapath.ControlWord, 1<<datapath.CommitBetweenFrames); f.core.NoBackPressure {
		f.until(committed)
	}
}

// agreeOnFrames streams a set after a reset in mid-frame.
func agreeOnFrames(t fixture.T, core *datapath.Core, set golden.Set, seed uint64) {
	d, h := core.Detector, newHarness(core, seed)
	h.reset()
	f := &frameSource{t: t, set: set, ends: map[int]bool{}, steady: h.r.IntN(3) == 0}
	h.beside = f.clock
	f.harness = h
	start := 0
	for _, frame := range golden.Names([]golden.Set{set})[0].Script.Frames {
		if frame.Load != nil {
			loaded, err := d.Load(d.FromWords(frame.Load))
			if err != nil {
				t.Fatalf("%v", err)
			}
			image, err := core.Image(loaded)
			if err != nil {
				t.Fatalf("%v", err)
			}
			f.reload(image, start)
		}
		start, f.allowed = f.allowed, f.allowed+frame.Periods
		f.ends[f.allowed] = true
	}
	f.until(func() bool { return f.received == f.allowed })
	for range 2 * core.Stages {
		f.Tick()
	}
}

func TestFramesAgreeWithTheReference(t *testing.T) {
	const all = fixture.AllFeatures &^ fixture.Blocks
	for title, c := range map[string]struct {
		runs int
		with fixture.Feature
	}{
		"any": {60, 0}, "known": {30, fixture.Known}, "priors": {15, fixture.Priors | fixture.Known}, "loads": {15, fixture.Loadable},
	} {
		t.Run(title, func(t *testing.T) {
			fixture.Check(t, c.runs, func(t *rapid.T) {
				d := fixture.Detector(t, fixture.Limits{MaxBranches: 32, MaxDepth: 8, MaxTaps: 3, With: c.with, Features: all})
				loadable := d.Metric != quant.Pattern && d.SampleBits+d.TargetBits < 24 && rapid.IntRange(0, 3).Draw(t, "loadable") == 3
				core := build(t, d, datapath.Options{Lanes: 1, Loadable: loadable, Interface: datapath.Interface{Framing: true}})
				agreeOnFrames(t, core, fixture.Frames(t, d, "frames", 60), rapid.Uint64().Draw(t, "stalls"))
			})
		})
	}
}

func TestFramesAtTheLimits(t *testing.T) {
	testenv.Long(t)
	longest := make([]uint8, quant.MaxKnownSymbols)
	for i := range longest {
		longest[i] = uint8(bits.OnesCount(uint(i)) & 1)
	}
	for title, change := range map[string]func(*quant.Integers){
		"the most known symbols": func(n *quant.Integers) { soft(n); n.Head, n.Tail, n.Depth = longest, longest[1:], 4 },
		"a long delay":           func(n *quant.Integers) { soft(n); n.Priors, n.Tail, n.Delay = true, longest[:3], 70 },
		"deep survivors":         func(n *quant.Integers) { n.Depth = 130 },
		"constant z":             func(n *quant.Integers) { soft(n); n.Priors, n.Head, n.Shift = true, longest[:2], 20 },
		"256 states":             func(n *quant.Integers) { n.Target, n.Tail = slices.Repeat(n.Target, 3), longest[:8] },
	} {
		t.Run(title, func(t *testing.T) {
			d := example(t, change)
			fixture.Check(t, 1, func(t *rapid.T) {
				core := build(t, d, datapath.Options{Lanes: 1, Interface: datapath.Interface{Framing: true}})
				agreeOnFrames(t, core, fixture.Frames(t, d, "frames", 200), rapid.Uint64().Draw(t, "stalls"))
			})
		})
	}
}

// A write in mid-frame spoils that frame's decisions, but not its length or the frames after it.
func TestAFrameSurvivesAWrite(t *testing.T) {
	d := example(t, func(n *quant.Integers) { n.Head, n.Tail, n.Depth = []uint8{1, 0}, []uint8{1, 1, 0}, 5 })
	var set golden.Set
	for _, code := range []int16{-9, 17, 5} {
		set.AddFrame(d, nil, slices.Repeat([]int16{code, -code, 3}, 4), nil)
	}
	set, err := golden.Expect(d, set)
	if err != nil {
		t.Fatal(err)
	}
	for _, bus := range []datapath.Bus{datapath.PlainPort, datapath.APB} {
		core := build(t, d, datapath.Options{Lanes: 1, Loadable: true, Interface: datapath.Interface{Bus: bus}})
		for wait := range 12 + core.Framer.Gap + core.Stages {
			h := newHarness(core, 1)
			h.reset()
			f := &frameSource{t: t, set: set, ends: map[int]bool{12: true, 24: true, 36: true}, steady: true, allowed: 12, spoilt: 12}
			h.beside = f.clock
			f.harness = h
			for range wait {
				f.Tick()
			}
			if bus == datapath.APB {
				f.write(t, datapath.ControlWord, 1<<datapath.CommitNow)
			} else {
				f.load(t, []int64{d.Taps[0].Re})
			}
			f.allowed = 36
			f.until(func() bool { return f.received == f.allowed })
		}
	}
}

func TestFramingIsRefusedByName(t *testing.T) {
	framing := datapath.Interface{Framing: true}
	for key, c := range map[string]struct {
		change func(*quant.Integers)
		o      datapath.Options
	}{
		"verilog.symbols_per_clock": {func(n *quant.Integers) { n.Tail = []uint8{1} }, datapath.Options{Lanes: 2}},
		"verilog.framing":           {func(n *quant.Integers) { n.BlockLength = 32 }, datapath.Options{Lanes: 1, Interface: framing}},
	} {
		if _, err := datapath.Build(example(t, c.change), c.o); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("got %v, want a refusal of %s", err, key)
		}
	}
}
