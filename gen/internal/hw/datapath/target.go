package datapath

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// target is the arithmetic of the target's taps in a core with feedback. Taps
// from 1 on count each level from that of symbol 0, so that the symbols from
// before a reset add nothing.
type target struct {
	*Core
	// reference is the level ρ for which the residue is the error itself.
	reference quant.Int
	// halved is 1 where all levels lie an even distance apart, and otherwise 0.
	halved int
	// shares[k][a] is g[k]·(x[0] − x[a]) >> halved: what the symbol adds to a residue,
	// so that the loop needs no inverter. It is nil for a tap that is always 0.
	shares [][]sample
	// plan makes the part of each symbol's cost that is linear in the residue.
	plan costPlan
	// offsets completes those costs in a loadable core.
	offsets []circuit.Word
}

func minus(a, b quant.Int) quant.Int { return quant.Int{Re: a.Re - b.Re, Im: a.Im - b.Im} }

func times(a, b quant.Int) quant.Int {
	return quant.Int{Re: a.Re*b.Re - a.Im*b.Im, Im: a.Re*b.Im + a.Im*b.Re}
}

func power(a quant.Int) int64 { return a.Re*a.Re + a.Im*a.Im }

func (c *Core) newTarget() target {
	d := c.Detector
	g := target{Core: c, halved: c.Widths.Dropped / 2, shares: make([][]sample, len(d.Target))}
	if g.halved > 0 {
		g.reference = slices.MinFunc(d.Levels, func(a, b quant.Int) int { return cmp.Compare(power(a), power(b)) })
	}
	c.Begin("Multiples of the target", "They follow a write within three clocks, before any beat can reach the loop.")
	var steps []quant.Int
	for _, x := range d.Levels {
		step := minus(d.Levels[0], x)
		steps = append(steps, quant.Int{Re: step.Re >> g.halved, Im: step.Im >> g.halved})
	}
	for k := 1; k < len(d.Target); k++ {
		if c.Loadable() || d.Target[k] != (quant.Int{}) {
			g.shares[k] = c.staticMultiples(fmt.Sprint("target", k), g.tap(k), steps...)
		}
	}

	first := d.Target[0]
	if c.Loadable() { // symbolCosts multiplies the residue by the first tap
		first, g.offsets = quant.Int{Re: 1}, g.loadedOffsets()
	}
	var lines []Line
	for _, x := range d.Levels {
		delta := times(first, minus(x, g.reference))
		l := Line{Weight: quant.Int{Re: -2 * delta.Re >> c.Widths.Dropped, Im: -2 * delta.Im >> c.Widths.Dropped}}
		if !c.Loadable() {
			l.Offset = (power(delta) - d.Energy*(power(x)-power(g.reference))) >> c.Widths.Dropped
		}
		lines = append(lines, l)
	}
	g.plan = planLines(lines, d.Axes())
	return g
}

// tap returns g[k], as constants or as registers.
func (g target) tap(k int) sample {
	if axes := g.Detector.Axes(); g.Loadable() {
		return g.coefficients[Target][k*axes:][:axes]
	}
	return g.constantSample(g.Detector.Target[k])
}

func (c *Core) constantSample(v quant.Int) sample {
	return sample{circuit.Constant(v.Re), circuit.Constant(v.Im)}[:c.Detector.Axes()]
}

// loadedOffsets returns |δ|² − μ·(|x|² − |ρ|²) for each level x, without the common zeros.
func (g target) loadedOffsets() (offsets []circuit.Word) {
	size := zero
	for axis, w := range g.tap(0) {
		size = g.Add("target0_power", size, g.Mul("target0_squared"+g.axis(axis), w, w), circuit.Unlimited)
	}
	var distances, powers []int64
	for _, x := range g.Detector.Levels {
		distances = append(distances, power(minus(x, g.reference))>>g.Widths.Dropped)
		powers = append(powers, (power(g.reference)-power(x))>>g.Widths.Dropped)
	}
	sizes := newAdderGraph(distances).apply(g.Circuit, "target0_power_", g.settled("target0_power", size))
	energies := newAdderGraph(powers).apply(g.Circuit, "energy_", g.coefficients[Energy][0])
	for a := range distances {
		offsets = append(offsets, g.staticSum(fmt.Sprint("offset", a), slices.Concat(sizes.times(distances[a]), energies.times(powers[a]))))
	}
	return offsets
}

// namedTaps returns the last tap whose symbol every state names.
func (g target) namedTaps() int { return min(g.Trellis.KnownAges(), len(g.shares)-1) }

// baseline returns g[0]·ρ + x[0]·Σ g[k], k from 1: the z of a residue of 0 after a run of symbol 0.
func (g target) baseline() (baseline sample) {
	var rest sample
	for axis := range g.Detector.Axes() {
		var terms []term
		for k := 1; k < len(g.shares); k++ {
			terms = append(terms, term{word: g.tap(k)[axis]})
		}
		rest = append(rest, g.staticSum("later_taps"+g.axis(axis), terms))
	}
	first := g.staticMultiples("first_tap", g.tap(0), g.reference)[0]
	for axis, w := range g.staticMultiples("later_taps", rest, g.Detector.Levels[0])[0] {
		baseline = append(baseline, g.Add("baseline"+g.axis(axis), first[axis], w, circuit.Unlimited))
	}
	return baseline
}

// ahead takes off z, for each state, all that needs no survivor. It returns the
// results and their stage, which is that of the loop.
func (g target) ahead(z sample) (starts []sample, stage int) {
	baseline := g.baseline()
	g.Begin("Ahead of the loop", "start<s> is z less the part of the target's response that state s alone decides.")
	stage, starts = max(circuit.Latest(z...), 1)+1, make([]sample, g.Trellis.States)
	for axis := range z {
		made := map[string]circuit.Word{}
		for state := range starts {
			terms := []term{{word: baseline[axis]}}
			for k := 1; k <= g.namedTaps(); k++ {
				if g.shares[k] != nil {
					terms = append(terms, term{word: g.shares[k][g.Trellis.Initial(state, k-1)][axis].Shl(g.halved), negative: true})
				}
			}
			key := fmt.Sprint(terms)
			if !made[key].Present() {
				known := g.staticSum(fmt.Sprint("known", state, g.axis(axis)), terms)
				made[key] = g.At(g.Sub(fmt.Sprint("start", state, g.axis(axis)), z[axis], known, circuit.Unlimited), stage).During(stage)
			}
			starts[state] = append(starts[state], made[key])
		}
	}
	return starts, stage
}

// symbolCosts returns the linear part of each symbol's cost, within the clock.
func (g target) symbolCosts(name string, r sample) []circuit.Word {
	r, what := now(r), "a state's residue"
	if g.Loadable() {
		r, what = g.correlate(name+"_product", g.tap(0), r), what+" times the conjugate of the first tap"
	}
	costs := g.Instantiate(circuit.Part{
		Kind: "symbol_costs", Name: name,
		Text:   []string{"The part of each symbol's cost that is linear in z.", "Here z is " + what + "."},
		Inputs: []circuit.Port{g.samplePort("z", r)},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		return [][]circuit.Word{g.shiftAddCosts(g.plan, in[0], g.Widths.Loop)}
	})[0]
	for a, offset := range g.offsets {
		costs[a] = g.Add(fmt.Sprint(name, "_linear", a), costs[a], offset, g.Widths.Loop)
	}
	return costs
}

// correlate returns conj(a)·b.
func (c *Core) correlate(name string, a, b sample) (product sample) {
	for axis := range b {
		sum := zero
		for from := range a {
			w := c.Mul(name+c.axis(from)+c.axis(axis^from), a[from], b[axis^from])
			sum = addTerm(c.Circuit, name+c.axis(axis), sum, term{w, axis == 1 && from == 1}, circuit.Unlimited)
		}
		product = append(product, sum)
	}
	return product
}

// now returns words on which arithmetic takes no pipeline stage.
func now(words []circuit.Word) []circuit.Word {
	out := make([]circuit.Word, len(words))
	for i, w := range words {
		out[i] = w.Now()
	}
	return out
}
