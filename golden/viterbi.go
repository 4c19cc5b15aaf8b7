package golden

import (
	"math"

	"github.com/cse-gen/cse-gen/quant"
)

// stage is what the detector remembers of one step of the trellis.
type stage struct {
	// before holds the path metrics that the step started from, by state.
	before []float64
	cost   []float64 // by branch
	kept   []int     // the surviving branch, by state
	// ahead is the least cost from each state after this step to the present.
	// Only soft output needs it.
	ahead []float64
	// priors holds what each label bit costs when it is 1.
	priors []float64
}

// knowledge is what a frame says of one symbol. The zero value says nothing.
type knowledge struct {
	known  bool
	symbol int
	priors []int8
}

// viterbi is the reference's trellis search, with traceback over the last
// Depth + 1 steps.
type viterbi struct {
	graph
	cost    branchCost
	d       *quant.Detector
	metrics []float64
	best    int
	stages  []stage
	steps   int
	scratch []float64
	path    []uint8
	// recent[s] is a free place, and then the newest symbols of state s's survivor.
	recent, nextRecent [][]int
	samples            []complex128 // newest first
	// peak bounds the magnitude of every value so far.
	peak float64
}

func newViterbi(d *quant.Detector) *viterbi {
	v := &viterbi{graph: newGraph(d.Symbols(), d.Trellis().Classes), d: d}
	v.cost, v.samples = costOf(d), make([]complex128, quant.MaxPredictorLength+1)
	length := len(d.Target)
	if d.Patterns != nil {
		length = d.Patterns.Length
	}
	for state := range v.states {
		recent := make([]int, length+1)
		copy(recent, v.paths[state*v.symbols])
		v.recent, v.nextRecent = append(v.recent, recent), append(v.nextRecent, make([]int, length+1))
	}
	v.metrics, v.scratch = make([]float64, v.states), make([]float64, v.states)
	v.stages, v.path = make([]stage, d.Depth+1), make([]uint8, d.Depth+1)
	for i := range v.stages {
		v.stages[i] = stage{
			before: make([]float64, v.states),
			cost:   make([]float64, len(v.to)),
			kept:   make([]int, v.states),
			ahead:  make([]float64, v.states),
			priors: make([]float64, d.Ratios()),
		}
	}
	return v
}

func (v *viterbi) stage(n int) *stage { return &v.stages[n%len(v.stages)] }

func (v *viterbi) observe(magnitude float64) {
	if magnitude > v.peak && !math.IsInf(magnitude, 1) {
		v.peak = magnitude
	}
}

// step extends every survivor by one symbol. A path that contradicts a known
// symbol costs infinity.
func (v *viterbi) step(z complex128, k knowledge) {
	s := v.stage(v.steps)
	v.steps++
	copy(v.samples[1:], v.samples)
	v.samples[0] = z
	clear(s.priors)
	for bit, prior := range k.priors {
		s.priors[bit] = math.Ldexp(float64(prior), v.d.LLRShift) * float64(v.d.TableDivisor)
	}
	copy(s.before, v.metrics)
	for state := range v.metrics {
		v.metrics[state] = math.Inf(1)
	}
	for b, to := range v.to {
		symbol, path, metric := v.paths[b][0], v.recent[b/v.symbols], s.before[b/v.symbols]
		path[0] = symbol
		fit, bias := v.cost(b, path, v.samples)
		for bit := range k.priors {
			bias += s.priors[bit] * float64(v.d.Signal.Label(symbol)>>bit&1)
		}
		if s.cost[b] = fit + bias; k.known && symbol != k.symbol {
			s.cost[b] = math.Inf(1)
		}
		// Branches come in rising order, so a tie keeps the lowest.
		if candidate := metric + s.cost[b]; candidate < v.metrics[to] {
			v.metrics[to], s.kept[to] = candidate, b
		}
		v.observe(metric + math.Abs(fit) + math.Abs(bias))
	}
	for state, b := range s.kept {
		v.recent[b/v.symbols][0] = b % v.symbols
		copy(v.nextRecent[state][1:], v.recent[b/v.symbols])
	}
	v.recent, v.nextRecent = v.nextRecent, v.recent
	v.best = normalize(v.metrics)
	if v.d.SoftBits > 0 {
		v.lookBack()
	}
}

// bestSurvivor returns the last Depth + 1 symbols on the cheapest path, oldest
// first. Those from before the start are 0. The result lasts until the next call.
func (v *viterbi) bestSurvivor() []uint8 {
	path := v.path
	clear(path)
	state := v.best
	for age := range min(len(path), v.steps) {
		b := v.stage(v.steps - 1 - age).kept[state]
		path[len(path)-1-age] = uint8(b % v.symbols)
		state = b / v.symbols
	}
	return path
}
