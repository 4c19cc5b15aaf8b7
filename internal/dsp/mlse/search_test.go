package mlse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// plainSearch keeps every survivor whole.
func plainSearch(t *trellis.Trellis, depth int, weights []Point, offsets []int64, samples []Point) (decisions []uint8) {
	metrics, paths := make([]int64, t.States), make([][]uint8, t.States)
	for n, z := range samples {
		nextMetrics, nextPaths := slices.Repeat([]int64{math.MaxInt64}, t.States), make([][]uint8, t.States)
		for e, edge := range t.Edges {
			if m := metrics[edge.From] + weights[e].Re*z.Re + weights[e].Im*z.Im + offsets[e]; m < nextMetrics[edge.To] {
				nextMetrics[edge.To], nextPaths[edge.To] = m, append(slices.Clone(paths[edge.From]), uint8(edge.Symbol))
			}
		}
		if metrics, paths = nextMetrics, nextPaths; n >= depth {
			decisions = append(decisions, paths[slices.Index(metrics, slices.Min(metrics))][n-depth])
		}
	}
	return decisions
}

func TestSearchAndStreamEqualAPlainSearch(t *testing.T) {
	classes := func(s signal.Signal, classes ...[]int) *trellis.Trellis {
		graph, err := trellis.New(s, classes)
		if err != nil {
			t.Fatal(err)
		}
		return graph
	}
	graphs := []*trellis.Trellis{
		trellis.Full(signal.PAM4, 2), trellis.Full(signal.QAM16, 0),
		classes(signal.PAM3, []int{0, 1, 0}, []int{0, 1, 0}), // states differ in fan-in
		classes(signal.PAM4, []int{0, 1, 2, 3}, []int{0, 1, 0, 1}),
		classes(signal.BPSK, []int{1, 0}, []int{0, 1}),
	}
	for memory := range 7 {
		graphs = append(graphs, trellis.Full(signal.BPSK, memory))
	}
	random := rand.New(rand.NewPCG(1, 1))
	inOneKernel := map[bool]int{}
	for round := range 20 * len(graphs) {
		graph, depth := graphs[round%len(graphs)], random.IntN(70)
		// Small values make ties common.
		size, imaginary := []int64{2, 1000}[random.IntN(2)], int64(random.IntN(2))
		point := func() Point {
			return Point{random.Int64N(2*size) - size, imaginary * (random.Int64N(2*size) - size)}
		}
		weights, offsets := make([]Point, len(graph.Edges)), make([]int64, len(graph.Edges))
		for e := range weights {
			weights[e], offsets[e] = point(), size*point().Re
		}
		s := NewSearch(graph, depth)
		s.SetCosts(func(e int) (Point, int64) { return weights[e], offsets[e] })
		// Metrics differ by less than 2³¹, and wrap many times.
		d := Detector{Trellis: graph, Depth: depth, Costs: Linear{weights, offsets}, Axes: 1 + int(imaginary), MetricBits: 32}
		for e := range offsets {
			offsets[e] += 1 << 29
		}
		stream := NewStream(d)
		if stream.exchange != nil {
			inOneKernel[(depth+1)*stream.width > 32]++
		}
		for range 2 {
			samples := make([]Point, random.IntN(450))
			for n := range samples {
				samples[n] = point()
			}
			want := plainSearch(graph, depth, weights, offsets, samples)
			if got := s.Run(t.Context(), samples); !slices.Equal(got, want) {
				t.Fatalf("classes %v, depth %d: got %v, want %v", graph.Classes, depth, got, want)
			}
			z := make([][]int32, 2)
			for _, v := range samples {
				z[0], z[1] = append(z[0], int32(v.Re)), append(z[1], int32(v.Im))
			}
			vector.EachKernel(func() {
				if got := stream.fromReset(t.Context(), z)[min(depth, len(samples)):]; !slices.Equal(got, want) {
					t.Fatalf("classes %v, depth %d, %s: got %v, want %v", graph.Classes, depth, vector.Kernel(), got, want)
				}
			})
		}
	}
	if inOneKernel[false] < 15 || inOneKernel[true] < 15 {
		t.Errorf("only %d short and %d long survivors took the single kernel", inOneKernel[false], inOneKernel[true])
	}
}
