package golden

import (
	"math"
	"slices"
)

// lookBack runs the backward recursion from the newest step to bring each
// stage's ahead up to date. Costs are exact, so once a stage comes out as it
// did one step ago, all older ones would too.
func (v *viterbi) lookBack() {
	newest := v.steps - 1
	clear(v.stage(newest).ahead)
	for n := newest; n > max(newest-v.d.Depth, 0); n-- {
		s := v.stage(n)
		for from := range v.scratch {
			least := math.Inf(1)
			for b := from * v.symbols; b < (from+1)*v.symbols; b++ {
				least = min(least, s.cost[b]+s.ahead[v.to[b]])
			}
			v.scratch[from] = least
			v.observe(math.Abs(least))
		}
		normalize(v.scratch)
		older := v.stage(n - 1)
		if slices.Equal(older.ahead, v.scratch) {
			return
		}
		older.ahead, v.scratch = v.scratch, older.ahead
	}
}

// appendLLRs appends, for each label bit of the symbol of step n, the cheapest
// path to the present with the bit 1 less the cheapest with the bit 0, less the
// bit's own prior.
func (v *viterbi) appendLLRs(llrs []int8, n int) []int8 {
	d := v.d
	if n < 0 || d.SoftBits == 0 {
		return append(llrs, make([]int8, d.Ratios())...)
	}
	s := v.stage(n)
	bySymbol := slices.Repeat([]float64{math.Inf(1)}, v.symbols)
	for b, cost := range s.cost {
		before, ahead := s.before[b/v.symbols], s.ahead[v.to[b]]
		bySymbol[b%v.symbols] = min(bySymbol[b%v.symbols], before+cost+ahead)
		v.observe(before + math.Abs(cost) + ahead)
	}
	for bit := range d.Ratios() {
		byBit := [2]float64{math.Inf(1), math.Inf(1)}
		for index, cost := range bySymbol {
			value := d.Signal.Label(index) >> bit & 1
			byBit[value] = min(byBit[value], cost)
		}
		gap := byBit[1] - byBit[0] - s.priors[bit]
		v.observe(math.Abs(gap))
		magnitude := math.Floor(math.Ldexp(math.Abs(gap)/float64(d.TableDivisor), -d.LLRShift))
		llrs = append(llrs, int8(math.Copysign(saturate(magnitude, d.SoftBits), gap)))
	}
	return llrs
}
