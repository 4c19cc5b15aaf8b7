//go:build go1.21

package fixed

import (
	"strconv"
	"strings"
	"testing"
)

// A caller uses one pair of the detector's methods, with buffers of its own.
type caller interface {
	detect(d *Detector, src []int16) int
	// record adds the first count outputs of the last detect to got.
	record(got signals, count int)
	flush(d *Detector, got signals)
	frame(d *Detector, src []int16, prior []int8) int
}

// hardCaller uses Detect and Flush.
type hardCaller struct{ dst []uint8 }

func newHardCaller(symbols int) caller { return hardCaller{make([]uint8, symbols+Depth)} }

func (c hardCaller) detect(d *Detector, src []int16) int { return d.Detect(c.dst, src) }

func (c hardCaller) record(got signals, count int) { appendSignal(got, "decisions", c.dst[:count]) }

func (c hardCaller) flush(d *Detector, got signals) {
	appendSignal(got, "flush", c.dst[:d.Flush(c.dst)])
}

func (c hardCaller) frame(d *Detector, src []int16, _ []int8) int { return d.DetectFrame(c.dst, src) }

// chunkings are the lengths of successive calls, in codes.
var chunkings = [][]int{{block * CodesPerSymbol}, {1}, {7, 0, 300, 31, 2, 4099, 64, 1021}}

// stream runs the input through d, in calls of the given lengths, and flushes.
// No call is longer than a block, so that the FFE's output can be read after it.
func stream(c caller, d *Detector, input []int16, chunks []int) signals {
	got := signals{}
	var equalized []int64
	for i := 0; len(input) > 0; i++ {
		take := min(chunks[i%len(chunks)], len(input), d.beginBlock())
		count := c.detect(d, input[:take])
		for n := 0; n < count*axes; n++ {
			equalized = append(equalized, int64(d.samples[n%axes][lookback+n/axes]))
		}
		c.record(got, count)
		input = input[take:]
	}
	got["equalized"] = equalized
	c.flush(d, got)
	return got
}

// TestGolden replays every set through every kernel, in several chunkings.
// Sets can be too short for the lanes, so each kernel must also agree with the
// portable code on the sets joined end to end.
func TestGolden(t *testing.T) {
	kernels, detectors := Kernels(), map[string]*Detector{}
	for _, kernel := range kernels {
		detectors[kernel] = New()
		detectors[kernel].UseKernel(kernel)
	}
	full := callers[0](block)
	var joined []int16
	for _, set := range goldenSets {
		input, want := set.read(t)
		for i := len(kernels) - 1; i >= 0; i-- {
			kernel, d := kernels[i], detectors[kernels[i]]
			for _, chunks := range chunkings {
				compare(t, kernel, set.name, stream(full, d, input, chunks), want)
			}
			for _, newCaller := range callers[1:] {
				compare(t, kernel, set.name, stream(newCaller(block), d, input, chunkings[0]), want)
			}
			replayAsFrame(t, kernel, set.name, d, input)
		}
		joined = append(joined, input...)
	}
	if len(joined) == 0 {
		t.Fatal("there are no golden vectors to replay")
	}

	for _, set := range frameSets {
		set.replay(t)
	}

	for _, kernel := range vectorKernels() {
		replayInLanes(t, kernel, "joined", detectors[kernel], repeated(joined, block))
	}
	for _, kernel := range kernels {
		replayAsBatch(t, kernel, "joined", detectors[kernel], joined, 1, 5, Latency+100)
	}
	t.Logf("KERNELS %s", strings.Join(kernels, " "))
}

// replayInLanes holds a vector kernel to the portable code, on one long call.
func replayInLanes(t *testing.T, kernel, set string, d *Detector, input []int16) {
	c := callers[0](len(input) / CodesPerSymbol)
	d.UseKernel("portable")
	want := stream(c, d, input, chunkings[0])
	d.UseKernel(kernel)
	before, _ := d.vector.counters()
	compare(t, kernel, set, stream(c, d, input, chunkings[0]), want)
	if after, _ := d.vector.counters(); after == before {
		t.Fatalf("the lanes of kernel %s were never used", kernel)
	}
}

// repeated returns the input, repeated or cut to a number of symbol periods.
func repeated(input []int16, symbols int) []int16 {
	src := make([]int16, symbols*CodesPerSymbol)
	for i := range src {
		src[i] = input[i%len(input)]
	}
	return src
}

// workload returns a function that detects a number of symbol periods of the
// first set, with all outputs.
func workload(t testing.TB, kernel string, symbols int) func() {
	if len(goldenSets) == 0 || goldenSets[0].symbols == 0 {
		t.Skip("there are no golden vectors")
	}
	input, _ := goldenSets[0].read(t)
	c, d, src := callers[0](symbols), New(), repeated(input, symbols)
	d.UseKernel(kernel)
	return func() { c.detect(d, src) }
}

func TestNoAllocation(t *testing.T) {
	for _, kernel := range Kernels() {
		if count := testing.AllocsPerRun(2, workload(t, kernel, 4096)); count != 0 {
			t.Errorf("kernel %s allocates %v times a call", kernel, count)
		}
	}
}

func BenchmarkDetect(b *testing.B) {
	for _, kernel := range Kernels() {
		for _, symbols := range []int{256, 4096, 65536} {
			b.Run(kernel+"/"+strconv.Itoa(symbols), func(b *testing.B) {
				detect := workload(b, kernel, symbols)
				b.ResetTimer()
				for i := 0; i < b.N; i++ {
					detect()
				}
				b.ReportMetric(float64(b.N)*float64(symbols)/b.Elapsed().Seconds()/1e6, "Msymbols/s")
			})
		}
	}
}
