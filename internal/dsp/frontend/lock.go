package frontend

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"
)

const (
	// nearby is the symbols on each side of a guess that are followed first, to
	// sharpen the model before it is trusted further.
	nearby = 1 << 12
)

// recovery is a chain on its way to lock.
type recovery struct {
	*Input
	Options
	chain
	symbols  known
	model    model
	followed span
	made     Corrections
}

// Lock follows known symbols through the recording, from a guess in whose part they are present.
func (in *Input) Lock(g Guess, sent Sent, o Options) (*Locked, error) {
	r := &recovery{Input: in, Options: o, chain: in.chain(g), symbols: known{alphabetOf(in.signal), sent}}
	r.followed = span{g.First(), g.First() + g.Length}
	if r.axes == 2 {
		r.tune(g)
	}
	r.refit()
	near := span{g.Centre - nearby, g.Centre + nearby}
	for _, limit := range []span{near, near, r.symbols.span()} {
		if limit = limit.within(r.symbols.span()); !r.model.explains() {
			return nil, ErrLost
		}
		if r.followed = r.follow(r.model.gauge, g.Centre, limit, r.model.block(limit.length())); r.followed.length() == 0 {
			return nil, ErrLost
		}
		r.refit()
	}
	// Over a long recording the loop already had a model as sharp as it gets.
	if r.followed.length() < 8*nearby {
		r.polish()
	}
	return r.finish(), nil
}

// tune sets the carrier to the frequency of y·conj(x) in the guess's part.
func (r *recovery) tune(g Guess) {
	y, x := unpack(r.render(r.followed.from, r.followed.to), 2), unpack(r.symbols.run(r.followed), r.symbols.axes)
	for n := range x {
		x[n] = y[n*r.lanes] * cmplx.Conj(x[n])
	}
	// A guess that matched at all is not far off.
	f, _ := strongestLine(x, 16/float64(len(x)))
	r.carrier = line(float64(g.Centre), 0, 2*math.Pi*(g.Carrier+f))
}

func (r *recovery) refit() {
	r.model = fitModel(&r.chain, r.symbols, r.inner().spread(modelSymbols), curve{})
}

// training returns the pieces that the filters of the output may be fitted to.
func (r *recovery) training() []span {
	s := r.inner()
	s.to = s.from + max(int(r.Train*float64(s.length())), min(s.length(), 2*minBlock))
	return s.spread(2 * modelSymbols)
}

// inner leaves out the ends of what was followed, where symbols that are not known may reach.
func (r *recovery) inner() span {
	margin := min(r.followed.length()/8, modelAfter)
	return span{r.followed.from + margin, r.followed.to - margin}
}

// finish takes a chain that follows the symbols to its final form.
func (r *recovery) finish() *Locked {
	if r.symbols.axes == 2 && r.model.mirrored() {
		r.mirror()
		r.refit()
	}
	r.dropNeedless()
	if r.axes == 2 {
		r.balance()
	}
	var lowPass *fir
	if r.chain.sinc != nil {
		lowPass = r.chooseSampling()
	}
	if r.carrier.values != nil {
		slope, swing := r.carrier.trend()
		r.made.Carrier = &Carrier{Offset: slope / (2 * math.Pi), Drift: swing * 180 / math.Pi}
	}
	r.made.Exchanged = r.mirrored
	// The final clock may have moved a symbol at either end out of the recording.
	recorded := r.recorded()
	r.followed = r.followed.within(recorded)
	l := &Locked{Samples: r.samples, Corrections: r.made, First: r.followed.from - recorded.from, Followed: r.followed.length()}
	if !r.made.None() {
		l.Samples = newOutput(r.chain, lowPass)
	}
	return l
}

// polish measures the path against the latest model, and fits the model to the new path.
func (r *recovery) polish() {
	if r.chain.sinc != nil || r.carrier.values != nil {
		r.refine(r.model.gauge, r.followed, r.model.block(r.followed.length()))
	}
	r.refit()
}

// dropNeedless leaves a clock or a carrier alone that is locked already.
func (r *recovery) dropNeedless() {
	// An error of variance v adds v times the energy of the signal's derivative to the noise.
	matters := func(variance, derivative float64) bool {
		return r.model.minds(variance*derivative, 20/float64(r.followed.length()))
	}
	if r.chain.sinc != nil && r.perSymbol == 2 && r.Oversampling == 2 && !matters(stat.PopVariance(r.clock.less(2), nil)/4, r.model.sharpness()) {
		r.chain.sinc, r.clock = nil, line(0, 2*math.Round(r.clock.at(r.clock.first)/2-r.clock.first), 2)
	}
	if r.carrier.values != nil && !matters(stat.PopVariance(r.carrier.values, nil), r.model.signal) {
		r.carrier, r.offset = curve{}, 0
	}
}
