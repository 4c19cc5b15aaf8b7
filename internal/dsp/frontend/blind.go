package frontend

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// blindSymbols is the window on which an eye is first opened. Between two
	// trial rates it slides by a tenth of a symbol at each end.
	blindSymbols         = 2048
	rateStep, maxStretch = 100e-6, 800e-6
	// blindReach is the symbols on each side that the first equalizer reads. The one that decides reads twice as many.
	blindReach  = 10
	blindRounds = 12
	// MinBlindSymbols is the shortest recording whose symbols can be decided.
	MinBlindSymbols = 512
)

// trial is an equalizer that was found without the symbols, with the chain that feeds it.
type trial struct {
	chain
	equalizer
	window span
}

// search returns the first trial that opens the eye well, or else the best.
func (in *Input) search() (best trial) {
	length := min(in.Periods()-2*blindReach, blindSymbols)
	for _, place := range []float64{0.5, 0.2, 0.8} {
		g := Guess{Centre: blindReach + length/2 + int(place*float64(in.Periods()-2*blindReach-length)), Length: length}
		// Complex symbols show their carrier better once they are equalized.
		if !in.signal.Complex() {
			g.Carrier = append(in.Carriers(g.Centre), 0)[0]
		}
		for step := 0; math.Abs(g.Stretch) < maxStretch && (step == 0 || in.sinc != nil); step++ {
			g.Stretch = float64((step+1)/2*(1-step%2*2)) * rateStep
			if t := in.try(g); t.better(best) {
				best = t
			}
			if best.fault == nil && best.margin > 1.2*MinMargin {
				return best
			}
		}
		if best.fault == nil && best.margin > MinMargin {
			break
		}
	}
	return best
}

func (t trial) better(other trial) bool {
	if open := t.margin > MinMargin && t.fault == nil; open != (other.margin > MinMargin && other.fault == nil) {
		return open
	}
	return t.margin > other.margin || other.fir == nil
}

// try equalizes the part of a guess by the super-exponential method of Shalvi
// and Weinstein, which needs neither an open eye nor the carrier. Each round fits
// the equalizer to z·(c − |z|²), with z its last output at unit power, and c = 3
// for real and 2 for complex symbols. That cubes the taps of the joint response.
func (in *Input) try(g Guess) trial {
	t := trial{chain: in.chain(g), window: span{g.First(), g.First() + g.Length}}
	t.alphabet = alphabetOf(in.signal)
	axes := t.alphabet.axes
	y := t.render(t.window.from-blindReach, t.window.to+blindReach)
	pieces, z := [][]float64{y}, strongestLane(trim(y, blindReach*t.width()), t.axes, t.lanes, axes)
	if axes == 2 {
		// A turned copy keeps I and Q from settling on different symbols.
		pieces, z = append(pieces, timesJ(y)), append(z, timesJ(z)...)
	}
	fit := newRegression(shape{blindReach, blindReach, t.width()}, pieces, 0)
	for range blindRounds {
		normalize(z, axes)
		for i := 0; i < len(z); i += axes {
			floats.Scale(float64(4-axes)-energy(z[i:i+axes]), z[i:i+axes])
		}
		_, z = fit.solve(z)
	}
	normalize(z, axes)
	if axes == 2 {
		z = z[:len(z)/2]
		t.carrier = t.carrierOf(unpack(z, 2), t.window.from)
		t.carrier.turn(z, -1, float64(t.window.from), 1)
		fit = newRegression(fit.shape, [][]float64{t.render(t.window.from-blindReach, t.window.to+blindReach)}, 0)
	}
	t.settle(fit, z)
	return t
}

// strongestLane returns the sampling phase of most power. For real symbols it
// takes the axis along which complex samples spread most.
func strongestLane(y []float64, axes, lanes, symbolAxes int) (best []float64) {
	all := unpack(y, axes)
	for lane := range lanes {
		var x []complex128
		for i := lane; i < len(all); i += lanes {
			x = append(x, all[i])
		}
		if symbolAxes < axes {
			cmplxs.Scale(cmplx.Rect(1, -cmplx.Phase(cmplxs.Sum(raised(x, 2)))/2), x)
		}
		z := pack(x, symbolAxes)
		if removeMeans(z, symbolAxes); best == nil || energy(z) > energy(best) {
			best = z
		}
	}
	return best
}

// normalize gives z no mean and unit power.
func normalize(z []float64, axes int) {
	if removeMeans(z, axes); energy(z) > 0 {
		floats.Scale(math.Sqrt(float64(len(z)/axes)/energy(z)), z)
	}
}

// carrierOf returns the steady carrier of equalized symbols that start at a time.
func (a alphabet) carrierOf(z []complex128, start int) curve {
	order, mean := a.symmetry()
	powers := raised(z, order)
	f, _ := strongestLine(powers, 0.5)
	return line(float64(start), cmplx.Phase(transform(powers, f)/mean)/float64(order), 2*math.Pi*f/float64(order))
}

// Decide locks a recording whose symbols are not known, and decides them with a
// linear equalizer. If that fails, the error is an *EyeError or ErrLost.
func (in *Input) Decide(o Options) (*Locked, error) {
	t := in.search()
	// Following the clock opens the eye a little further.
	if err := t.check(0.85 * MinMargin); err != nil {
		return nil, err
	}
	r := &recovery{Input: in, Options: o, chain: t.chain}
	e, centre := t.equalizer, (t.window.from+t.window.to)/2
	for _, reach := range []int{nearby, 2 * in.Periods()} {
		if r.followed = r.follow(e.gauge, centre, span{centre - reach, centre + reach}, max(2*minBlock, blockFor(0, min(2*reach, in.Periods())))); r.followed.length() < t.window.length()/2 {
			return nil, ErrLost
		}
		e.retrain(&r.chain, r.followed, blindReach)
	}
	if r.followed.length() > blindSymbols {
		e.retrain(&r.chain, r.followed, 2*blindReach)
	}
	if err := e.check(MinMargin); err != nil {
		return nil, err
	}
	// A signal with steep edges lies near its levels at most instants, whatever the clock.
	if off := (Guess{Centre: centre, Length: t.window.length(), Stretch: 0.01}); in.sinc != nil && e.margin < 1.2*in.try(off).margin {
		return nil, &EyeError{Margin: e.margin, Fault: ErrNoClock}
	}
	r.symbols = known{e.alphabet, Sent{First: r.followed.from, Symbols: make([]uint8, 0, r.followed.length())}}
	for from := r.followed.from; from < r.followed.to; from += pageSamples {
		symbols, _ := e.slice(e.apply(r.render(from-e.past, min(from+pageSamples, r.followed.to)+e.future)))
		r.symbols.Symbols = append(r.symbols.Symbols, symbols...)
	}
	r.refit()
	r.polish()
	l := r.finish()
	l.Decided, l.Margin = r.symbols.Symbols[r.followed.from-r.symbols.First:][:l.Followed], e.margin
	return l, nil
}

// halfDistance returns half the least distance between two levels.
func (a alphabet) halfDistance() float64 {
	least := math.Inf(1)
	for _, level := range a.levels[1:] {
		least = min(least, cvec.Power(level-a.levels[0]))
	}
	return math.Sqrt(least) / 2
}
