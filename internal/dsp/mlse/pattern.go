package mlse

import "github.com/cse-gen/cse-gen/internal/trellis"

// Patterns gives a path of real symbols the cost e² + Offsets[b], where
//
//	b = Σ a[n−k]·M^k over its newest Length symbols,
//	e = Σ Filters[b][k]·z[n−k] − Means[b], with z = 0 before the reset.
type Patterns[T Number] struct {
	Length         int
	Filters        [][]T
	Means, Offsets []T
	// Round, unless nil, is applied to e.
	Round func(e T) T
}

// NewPatternSearch returns the detector of the pattern metric. Patterns may be
// longer than the states, and then read the survivors.
func NewPatternSearch[T Number](t *trellis.Trellis, depth int, p Patterns[T]) *SurvivorSearch[T] {
	s := newSurvivorSearch[T](t, depth, p.Length-1)
	// first[h] is the pattern of the history h followed by symbol 0.
	first := make([]int, 1<<(s.width*(p.Length-1)))
	for h := 1; h < len(first); h++ {
		first[h] = (h&(1<<s.width-1) + first[h>>s.width]) * t.Symbols
	}
	s.cost = func(candidates, metrics []T, survivors []history, z []Pair[T]) {
		for state, metric := range metrics {
			row, older := candidates[state*t.Symbols:][:t.Symbols], first[survivors[state][0]&uint64(len(first)-1)]
			for a := range row {
				filter, e := p.Filters[older+a], -p.Means[older+a]
				for k, tap := range filter[:min(len(filter), len(z))] {
					e += product(tap, z[len(z)-1-k].Re)
				}
				if p.Round != nil {
					e = p.Round(e)
				}
				row[a] = metric + (product(e, e) + p.Offsets[older+a])
			}
		}
	}
	return s
}
