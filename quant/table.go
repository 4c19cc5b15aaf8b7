package quant

import (
	"errors"
	"fmt"
	"slices"
)

// WithTable returns a detector with the same filter, depth and soft output that
// searches t with the costs weights[b]·z + offsets[b]. Its ranges are derived anew.
func (d *Detector) WithTable(t *Trellis, weights []Int, offsets []int64) (*Detector, error) {
	const maxWeightBits, maxOffset = 32, 1 << 48 // so that no bound leaves an int64
	switch {
	case t.Symbols != d.Symbols() || t.Ages() > d.Memory:
		return nil, fmt.Errorf("the trellis must have %d symbols and at most %d ages", d.Symbols(), d.Memory)
	case len(weights) != len(t.Edges) || len(offsets) != len(t.Edges):
		return nil, fmt.Errorf("give a weight and an offset for each of the %d branches", len(t.Edges))
	case widthOf(weights) > maxWeightBits || max(slices.Max(offsets), ^slices.Min(offsets)) >= maxOffset:
		return nil, fmt.Errorf("weights are limited to %d bits, and offsets to ±%d", maxWeightBits, int64(maxOffset))
	case !d.Complex && slices.ContainsFunc(weights, func(w Int) bool { return w.Im != 0 }):
		return nil, errors.New("a real detector cannot have complex weights")
	}
	with := &Detector{
		Integers: d.Integers, Memory: d.Memory, Latency: d.Latency,
		Weights: slices.Clone(weights), Offsets: slices.Clone(offsets), TableDivisor: 1, trellis: t,
	}
	with.Metric = Tabulated
	with.deriveRanges()
	return with, nil
}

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
