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
	with.Metric, with.Patterns, with.Loadable = Tabulated, nil, false
	with.deriveRanges()
	return with, nil
}

func (a Int) add(b Int) Int { return Int{a.Re + b.Re, a.Im + b.Im} }

func (a Int) mul(b Int) Int { return Int{a.Re*b.Re - a.Im*b.Im, a.Re*b.Im + a.Im*b.Re} }

// dot returns Re(conj(a)·b).
func (a Int) dot(b Int) int64 { return a.Re*b.Re + a.Im*b.Im }

// tabulate builds the branch table, unless costs depend on more than the branch and z.
func (d *Detector) tabulate() {
	d.Weights, d.Offsets, d.TableDivisor = nil, nil, 1
	if d.Metric != Pattern && !d.Feedback() {
		d.Weights, d.Offsets, d.TableDivisor = d.branchTable()
	}
}

// branchTable expands the Metric's cost of each branch into weight·z + offset,
// and moves the least offset to 0. It divides out the common factor, unless
// that would change with each Load.
func (d *Detector) branchTable() (weights []Int, offsets []int64, divisor int64) {
	n, t := &d.Integers, d.Trellis()
	weights, offsets = make([]Int, len(t.Edges)), make([]int64, len(t.Edges))
	older := make([]uint8, d.Memory)
	var past Int
	for b, edge := range t.Edges {
		if edge.Symbol == 0 {
			for age := range older {
				older[age] = uint8(t.Initial(edge.From, age))
			}
			past = d.tail(older)
		}
		newest := n.Levels[edge.Symbol]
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
	if divisor == 0 || n.Loadable {
		divisor = 1
	}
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
