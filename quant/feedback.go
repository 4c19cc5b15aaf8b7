package quant

import "github.com/cse-gen/cse-gen/internal/base/specerr"

// maxReach limits the noiseless sample where it is squared at run time, so that
// no bound leaves an int64.
const maxReach = 1 << 25

// box is the range of a complex value.
type box [2]Interval

func (b box) add(c box) box { return box{b[0].Add(c[0]), b[1].Add(c[1])} }

func (b box) union(c box) box { return box{b[0].Union(c[0]), b[1].Union(c[1])} }

func pointBox(v Int) box { return box{point(v.Re), point(v.Im)} }

// levelReach returns X = max(|Re x| + |Im x|) over the levels.
func (n *Integers) levelReach() (reach int64) {
	for _, x := range n.Levels {
		reach = max(reach, x.taxicab())
	}
	return reach
}

func (d *Detector) checkReach() error {
	var reach int64
	for _, tap := range d.Target {
		if d.Loadable {
			tap = Int{Re: 1 << (d.TargetBits - 1)}
		}
		reach += tap.taxicab() * d.levelReach()
	}
	if reach > maxReach && (d.Loadable || d.Metric == Euclidean && d.Feedback()) {
		return specerr.Errorf("fixed_point.target_bits", "%d taps of %d bits give costs too wide to compute; give fewer of either", len(d.Target), d.TargetBits)
	}
	return nil
}

// boundTails finds, for each state, the range of Σ target[k]·x[n−k], k from 1,
// over all the survivors that it can have.
func (d *Detector) boundTails() {
	t := d.Trellis()
	all := make([]int, d.Symbols())
	for a := range all {
		all[a] = a
	}
	term := func(k int, symbols []int) box {
		b := pointBox(d.Target[k].mul(d.Levels[symbols[0]]))
		for _, a := range symbols {
			b = b.union(pointBox(d.Target[k].mul(d.Levels[a])))
		}
		return b
	}
	var beyond box
	for k := t.Ages() + 1; k <= d.Memory; k++ {
		beyond = beyond.add(term(k, all))
	}
	d.tails = make([]box, t.States)
	for s := range d.tails {
		d.tails[s] = beyond
		for age := range t.Ages() {
			d.tails[s] = d.tails[s].add(term(age+1, t.Members(s, age)))
		}
	}
}

// aim returns the range Y of the noiseless sample Σ target[k]·x[n−k] of branch
// b, and its energy term μ·|x[n]|².
func (d *Detector) aim(b int) (y box, energy int64) {
	edge := d.trellis.Edges[b]
	x := d.Levels[edge.Symbol]
	return d.tails[edge.From].add(pointBox(d.Target[0].mul(x))), d.Energy * x.dot(x)
}

// AimRange returns the range of the noiseless sample Σ target[k]·x[n−k] on
// either axis, over all paths. It holds for every partial sum too.
func (d *Detector) AimRange() Interval {
	if d.Loadable {
		reach := d.loadableReach()
		return Interval{-reach, reach}
	}
	var reach int64
	for _, tap := range d.Target {
		var most int64
		for _, x := range d.Levels {
			term := tap.mul(x)
			most = max(most, point(term.Re).magnitude(), point(term.Im).magnitude())
		}
		reach += most
	}
	return Interval{-reach, reach}
}

// feedbackCost returns the range of |z − y|² − μ·|x|² for y in Y.
func (d *Detector) feedbackCost(b int) Interval {
	y, energy := d.aim(b)
	cost := point(-energy)
	for _, axis := range y[:d.Axes()] {
		cost = cost.Add(d.Ranges.Sample.Add(axis.Scale(-1)).square())
	}
	return cost
}

// feedbackGap bounds cost(a) − cost(b). Two branches from one state share its
// tail t, so with u = target[0]·x the gap of their squares is linear:
//
//	(u[a] − u[b])·(2·(t − z) + u[a] + u[b]).
//
// Otherwise it is at most far(z, Y[a])² − near(z, Y[b])² on each axis. That is
// convex in z between the ends of Y[b], so it peaks at one of those or of z.
func (d *Detector) feedbackGap(a, b int) int64 {
	ya, energyA := d.aim(a)
	yb, energyB := d.aim(b)
	z, gap := d.Ranges.Sample, energyB-energyA
	from := d.trellis.Edges[a].From
	for axis := range d.Axes() {
		if from == d.trellis.Edges[b].From {
			tail := d.tails[from][axis]
			ua, ub := ya[axis].Min-tail.Min, yb[axis].Min-tail.Min
			gap += tail.Add(z.Scale(-1)).Scale(2).Add(point(ua + ub)).Scale(ua - ub).Max
			continue
		}
		at := func(z int64) int64 {
			return ya[axis].Add(point(-z)).square().Max - yb[axis].Add(point(-z)).square().Min
		}
		gap += max(at(z.Min), at(z.Max), at(z.clamp(yb[axis].Min)), at(z.clamp(yb[axis].Max)))
	}
	return gap
}

// tail returns Σ target[k]·x[n−k], k from 1, for older symbols that come newest first.
func (d *Detector) tail(older []uint8) (sum Int) {
	for age, a := range older[:d.Memory] {
		sum = sum.add(d.Target[age+1].mul(d.Levels[a]))
	}
	return sum
}

// distance returns |z − tail − target[0]·x|² − μ·|x|².
func (d *Detector) distance(z, tail Int, symbol int) int64 {
	x := d.Levels[symbol]
	y := tail.add(d.Target[0].mul(x))
	e := Int{z.Re - y.Re, z.Im - y.Im}
	return e.dot(e) - d.Energy*x.dot(x)
}
