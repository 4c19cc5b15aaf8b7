package pdnp

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	// longestWindow is the most samples that the gap of an event may read.
	longestWindow = 48
	// warmUp is the samples by which a predictor starts before a window.
	warmUp = 4
	// A transition's change of z is tabulated at 2·shiftNodes + 1 shifts, out to
	// its clamp or to shiftReach deviations.
	shiftNodes, shiftReach = 64, 12
	// faintShift is the change of z, over the deviation of the stationary noise,
	// below which the tails of a moved transition are left out.
	faintShift = 0.02
)

// Noise says how z comes about, given the symbols: a linear response, and a
// residue that is a function of independent standard normal values.
type Noise struct {
	levels []float64
	// response[delay+k] is the weight of x[n−k] in z[n].
	response []float64
	delay    int

	// A model has stationary noise, of which root is the Cholesky factor, and may have jitter.
	root   [][]float64
	jitter *jitter
	// A recording has the residue that a table describes.
	residue *Table
}

// jitter tabulates the change of z when a transition of height 1 moves.
type jitter struct {
	// changes[node][k] belongs to z[m + first + k] for a transition at symbol m.
	changes [][]float64
	first   int
	// reach is the normal value of the last node.
	reach float64
}

func reals(values []complex128) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = real(v)
	}
	return out
}

func linearPart(l errevent.Link, r errevent.Receiver) *Noise {
	return &Noise{levels: reals(l.Alphabet.Signal.Levels()), response: reals(l.Response(r.Filter)), delay: r.Delay}
}

// ModelNoise returns the noise behind a receiver's filter. The link is that of
// the channel, to which it may add white noise.
func ModelNoise(ch channel.Channel, l errevent.Link, r errevent.Receiver) *Noise {
	n, lags := linearPart(l, r), l.View(r).StationaryNoise()
	covariance := mat.NewSymDense(longestWindow, nil)
	for i := range longestWindow {
		for j := range i + 1 {
			covariance.SetSym(i, j, real(cvec.At(lags, i-j)))
		}
	}
	var factor mat.Cholesky
	// A spectrum may touch zero, or dip below it by rounding.
	for ridge := 1e-9 * max(real(lags[0]), 1e-200); !factor.Factorize(covariance); ridge *= 10 {
		for i := range longestWindow {
			covariance.SetSym(i, i, real(lags[0])+ridge)
		}
	}
	var root mat.TriDense
	factor.LTo(&root)
	for i := range longestWindow {
		n.root = append(n.root, mat.Row(nil, i, &root)[:i+1])
	}
	if ch.Jitter.Sigma > 0 {
		n.jitter = newJitter(ch, l, r, faintShift*math.Sqrt(real(lags[0])))
	}
	return n
}

func newJitter(ch channel.Channel, l errevent.Link, r errevent.Receiver, faint float64) *jitter {
	moved := make([]float64, len(ch.Taps))
	l.Taps = make([]complex128, len(moved))
	change := func(normal float64) []float64 {
		ch.Displacement(moved, normal)
		for k, v := range moved {
			l.Taps[k] = complex(v, 0)
		}
		return reals(l.Response(r.Filter))
	}
	typical := change(1)
	from, to := 0, len(typical)
	for to-from > 1 && math.Abs(typical[from]) < faint {
		from++
	}
	for to-from > 1 && math.Abs(typical[to-1]) < faint {
		to--
	}
	j := &jitter{first: from - r.Delay, reach: min(ch.Jitter.Reach(), shiftReach)}
	for node := -shiftNodes; node <= shiftNodes; node++ {
		j.changes = append(j.changes, change(j.reach * float64(node) / shiftNodes)[from:to])
	}
	return j
}

// residueOf returns the data less its linear response, without the ends that
// depend on unknown symbols.
func (n *Noise) residueOf(d Data) Data {
	// A short recording keeps its ends, where the response has only its tails.
	from, to := min(max(len(n.response)-n.delay, 0), len(d.Z)/8), len(d.Z)-min(n.delay, len(d.Z)/8)
	out := Data{Symbols: d.Symbols[from:to]}
	for i := from; i < to; i++ {
		out.Z = append(out.Z, d.Z[i]-n.meanAt(d.Symbols, i))
	}
	return out
}

// meanAt returns the linear part of z[i].
func (n *Noise) meanAt(symbols []uint8, i int) (mean float64) {
	newest := i + n.delay
	for k := max(newest+1-len(symbols), 0); k < min(len(n.response), newest+1); k++ {
		mean += n.response[k] * n.levels[symbols[newest-k]]
	}
	return mean
}

// window is a few z for given symbols, as a function of normal values u:
//
//	z[i] = mean[i] + Σ basis[i][j]·u[j] + Σ (change of a moved transition).
type window struct {
	mean  []float64
	basis [][]float64
	// linear counts the values that enter through the basis. Each transition has one more.
	linear      int
	transitions []transition
	jitter      *jitter
}

// transition adds height·changes[·][k] to z[start+k].
type transition struct {
	start  int
	height float64
}

// open makes w the window of that many samples from z[first] on.
func (n *Noise) open(w *window, symbols []uint8, first, samples int) {
	w.mean, w.transitions, w.jitter = w.mean[:0], w.transitions[:0], n.jitter
	for i := range samples {
		w.mean = append(w.mean, n.meanAt(symbols, first+i))
	}
	if n.residue != nil {
		n.addResidue(w, symbols, first)
		return
	}
	w.basis, w.linear = n.root[:samples], samples
	if j := n.jitter; j != nil {
		for start := 1 - len(j.changes[0]); start < samples; start++ {
			if m := first + start - j.first; symbols[m] != symbols[m-1] {
				w.transitions = append(w.transitions, transition{start, (n.levels[symbols[m]] - n.levels[symbols[m-1]]) / 2})
			}
		}
	}
}

// addResidue runs each pattern's filter backwards: from its residue e, which is
// standard normal, to z.
func (n *Noise) addResidue(w *window, symbols []uint8, first int) {
	t := n.residue
	w.linear = warmUp + len(w.mean)
	rows, cells := make([][]float64, w.linear), make([]float64, w.linear*(w.linear+1)/2)
	for i := range rows {
		b := patternAt(symbols[:first-warmUp+i+1], t.Length, len(n.levels))
		filter := t.Filters[b]
		rows[i], cells = cells[:i+1], cells[i+1:]
		rows[i][i] = 1 / filter[0]
		for k := 1; k < len(filter) && k <= i; k++ {
			floats.AddScaled(rows[i][:i-k+1], -filter[k]/filter[0], rows[i-k])
		}
		if i >= warmUp {
			w.mean[i-warmUp] += t.Centres[b][0]
		}
	}
	w.basis = rows[warmUp:]
}

func (w *window) dimensions() int { return w.linear + len(w.transitions) }

// between returns the tabulated changes on either side of a normal value, and
// its share of the way from the one to the other.
func (j *jitter) between(normal float64) (low, high []float64, share float64) {
	at := (min(max(normal/j.reach, -1), 1) + 1) * shiftNodes
	node := min(int(at), 2*shiftNodes-1)
	return j.changes[node], j.changes[node+1], at - float64(node)
}

// samples sets z.
func (w *window) samples(z, u []float64) {
	for i, row := range w.basis {
		sum := w.mean[i]
		for j, weight := range row {
			sum += weight * u[j]
		}
		z[i] = sum
	}
	for i, t := range w.transitions {
		low, high, share := w.jitter.between(u[w.linear+i])
		for k := max(-t.start, 0); k < min(len(low), len(z)-t.start); k++ {
			z[t.start+k] += t.height * (low[k] + share*(high[k]-low[k]))
		}
	}
}

// pullBack turns a gradient in z into that in u. A transition beyond its clamp
// keeps the slope that it has there.
func (w *window) pullBack(du, dz, u []float64) {
	clear(du)
	for i, row := range w.basis {
		for j, weight := range row {
			du[j] += weight * dz[i]
		}
	}
	for i, t := range w.transitions {
		low, high, _ := w.jitter.between(u[w.linear+i])
		sum := 0.0
		for k := max(-t.start, 0); k < min(len(low), len(dz)-t.start); k++ {
			sum += dz[t.start+k] * (high[k] - low[k])
		}
		du[w.linear+i] = sum * t.height * shiftNodes / w.jitter.reach
	}
}
