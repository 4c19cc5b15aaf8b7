package mlse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// randomTrellis merges classes at random from one age to the next.
func randomTrellis(t *testing.T, random *rand.Rand, s signal.Signal) *trellis.Trellis {
	var classes [][]int
	partition, count := random.Perm(s.Size()), s.Size()
	for range random.IntN(4) {
		fewer := 1 + random.IntN(min(count, 4))
		merged := random.Perm(count)
		partition = slices.Clone(partition)
		for a, class := range partition {
			partition[a] = merged[class] % fewer
		}
		classes, count = append(classes, partition), fewer
	}
	graph, err := trellis.New(s, classes)
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// plainSurvivors keeps every survivor whole, with the newest symbol first.
func plainSurvivors(t *trellis.Trellis, depth, steps int, cost func(n int, path []int) int64) (decisions []uint8) {
	metrics, paths := make([]int64, t.States), make([][]int, t.States)
	for state := range paths {
		for age := range 64 {
			paths[state] = append(paths[state], t.Initial(state, age))
		}
	}
	for n := range steps {
		nextMetrics, nextPaths := slices.Repeat([]int64{math.MaxInt64}, t.States), make([][]int, t.States)
		for _, edge := range t.Edges {
			path := append([]int{edge.Symbol}, paths[edge.From]...)
			if m := metrics[edge.From] + cost(n, path); m < nextMetrics[edge.To] {
				nextMetrics[edge.To], nextPaths[edge.To] = m, path
			}
		}
		if metrics, paths = nextMetrics, nextPaths; n >= depth {
			decisions = append(decisions, uint8(paths[slices.Index(metrics, slices.Min(metrics))][depth]))
		}
	}
	return decisions
}

func asFloats(points []Point) (pairs []Pair[float64]) {
	for _, p := range points {
		pairs = append(pairs, Pair[float64]{float64(p.Re), float64(p.Im)})
	}
	return pairs
}

func randomPoints(random *rand.Rand, n int, size, imaginary int64) []Point {
	points := make([]Point, n)
	for i := range points {
		points[i] = Point{random.Int64N(2*size+1) - size, imaginary * (random.Int64N(2*size+1) - size)}
	}
	return points
}

func TestFeedbackSearchEqualsAPlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 140 {
		s := signal.All()[round%len(signal.All())]
		graph, depth := randomTrellis(t, random, s), random.IntN(40)
		size, imaginary := []int64{1, 100}[random.IntN(2)], random.Int64N(2) // small values make ties common
		g := Target[int64]{
			Levels: randomPoints(random, s.Size(), 3, imaginary),
			Taps:   randomPoints(random, []int{1, 2, 5, 17, 33, 64}[random.IntN(6)], size, imaginary), Energy: random.Int64N(size),
		}
		integers := NewFeedbackSearch(graph, depth, g)
		floats := NewFeedbackSearch(graph, depth, Target[float64]{asFloats(g.Levels), asFloats(g.Taps), float64(g.Energy)})
		for range 2 {
			z := randomPoints(random, random.IntN(120), 5*size, imaginary)
			want := plainSurvivors(graph, depth, len(z), func(n int, path []int) int64 {
				rest := z[n]
				for k, tap := range g.Taps {
					x := g.Levels[path[k]]
					rest = Point{rest.Re - tap.Re*x.Re + tap.Im*x.Im, rest.Im - tap.Re*x.Im - tap.Im*x.Re}
				}
				return rest.power() - g.Energy*g.Levels[path[0]].power()
			})
			if !slices.Equal(integers.Run(t.Context(), z), want) || !slices.Equal(floats.Run(t.Context(), asFloats(z)), want) {
				t.Fatalf("%s, classes %v, depth %d, %d taps: the decisions differ", s, graph.Classes, depth, len(g.Taps))
			}
		}
	}
}

func TestPatternSearchEqualsAPlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for round := range 80 {
		s := []signal.Signal{signal.BPSK, signal.PAM3, signal.PAM4, signal.PAM8}[round%4]
		graph, depth, taps := randomTrellis(t, random, s), random.IntN(40), 1+random.IntN(5)
		p := Patterns[int64]{Length: 1 + random.IntN(4), Round: func(e int64) int64 { return min(e>>2, 9) }}
		for range int(math.Pow(float64(s.Size()), float64(p.Length))) {
			filter := make([]int64, taps)
			for k := range filter {
				filter[k] = random.Int64N(9) - 4
			}
			p.Filters, p.Means, p.Offsets = append(p.Filters, filter), append(p.Means, random.Int64N(9)), append(p.Offsets, random.Int64N(9))
		}
		z := randomPoints(random, random.IntN(120), 6, 0)
		want := plainSurvivors(graph, depth, len(z), func(n int, path []int) int64 {
			b := 0
			for _, a := range slices.Backward(path[:p.Length]) {
				b = b*s.Size() + a
			}
			e := -p.Means[b]
			for k := range min(taps, n+1) {
				e += p.Filters[b][k] * z[n-k].Re
			}
			return p.Round(e)*p.Round(e) + p.Offsets[b]
		})
		if !slices.Equal(NewPatternSearch(graph, depth, p).Run(t.Context(), z), want) {
			t.Fatalf("%s, classes %v, depth %d, patterns of %d: the decisions differ", s, graph.Classes, depth, p.Length)
		}
	}
}
