package quant

import "slices"

func (a Int) add(b Int) Int { return Int{a.Re + b.Re, a.Im + b.Im} }

func (a Int) mul(b Int) Int { return Int{a.Re*b.Re - a.Im*b.Im, a.Re*b.Im + a.Im*b.Re} }

// dot returns Re(conj(a)·b).
func (a Int) dot(b Int) int64 { return a.Re*b.Re + a.Im*b.Im }

// branchTable expands the Metric's cost of each branch into weight·z + offset,
// moves the least offset to 0, and divides out the common factor.
func (n *Integers) branchTable() (weights []Int, offsets []int64, divisor int64) {
	branches, symbols := 1, len(n.Levels)
	for range n.Target {
		branches *= symbols
	}
	weights, offsets = make([]Int, branches), make([]int64, branches)
	for b := range branches {
		newest := n.Levels[b%symbols]
		var past Int
		for k, older := 1, b/symbols; k < len(n.Target); k, older = k+1, older/symbols {
			past = past.add(n.Target[k].mul(n.Levels[older%symbols]))
		}
		aim := newest
		if n.Metric == Correlation {
			offsets[b] = 2*newest.dot(past) + n.Target[0].Re*newest.dot(newest)
		} else {
			aim = past.add(n.Target[0].mul(newest))
			offsets[b] = aim.dot(aim)
		}
		offsets[b] -= n.Energy * newest.dot(newest)
		weights[b] = Int{-2 * aim.Re, -2 * aim.Im}
	}
	least := slices.Min(offsets)
	for b := range offsets {
		offsets[b] -= least
		divisor = gcd(gcd(divisor, offsets[b]), gcd(weights[b].Re, weights[b].Im))
	}
	divisor = max(divisor, 1)
	for b, w := range weights {
		weights[b], offsets[b] = Int{w.Re / divisor, w.Im / divisor}, offsets[b]/divisor
	}
	return weights, offsets, divisor
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
