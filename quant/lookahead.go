package quant

import "slices"

// LookAheadGap bounds the difference of two candidates in a min-plus product of
// trellis steps: two paths between the same two states, or from the start to
// one state, that are each the cheapest through their own state s or t.
//
// The path through s costs no more than one that leaves the other A steps before
// s and joins it again A steps after, where A is the trellis's Ages. Hence
//
//	gap ≤ 2·A·(Cost.Max − Cost.Min).
//
// In a shift register those detours are unique, and their branches give less:
//
//	gap ≤ max over s, t of max(D[s][t], max over u of G(u→s, u→t)) + max over u of G(s→u, t→u)
//
// with D = Leads(), and G the sum of CostGap along two paths of A steps.
func (d *Detector) LookAheadGap() int64 {
	t := d.Trellis()
	if !t.ShiftRegister() {
		return 2 * int64(t.Ages()) * (d.Ranges.Cost.Max - d.Ranges.Cost.Min)
	}
	pathGap := func(a, b, u, v int) (gap int64) { // G(a→b, u→v)
		for x, y, k := a*t.States+b, u*t.States+v, 0; k < t.Ages(); x, y, k = x/t.Symbols, y/t.Symbols, k+1 {
			gap += d.CostGap(x%len(t.Edges), y%len(t.Edges))
		}
		return gap
	}
	var bound int64
	for s, row := range d.Leads() {
		for other, difference := range row {
			before, after := []int64{difference}, []int64(nil)
			for u := range t.States {
				before = append(before, pathGap(u, s, u, other))
				after = append(after, pathGap(s, u, other, u))
			}
			bound = max(bound, slices.Max(before)+slices.Max(after))
		}
	}
	return bound
}
