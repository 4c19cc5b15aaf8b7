package fec

import (
	"math/bits"

	"gonum.org/v1/gonum/mathext"
)

const (
	// tail is the probability on either side of a 95% interval.
	tail = 0.025
	// keptMistakes bounds the memory. Bursts are taken from the first so many errors.
	keptMistakes = 1 << 21
	// enoughFailures make a count the better figure, and fewer than leastBursts give no other.
	enoughFailures = 20
	leastBursts    = 30
	// looseFactor is how far above a ratio its interval may end before it is loose.
	looseFactor = 100
)

// Method says where a Result's ratio comes from.
type Method string

// The methods.
const (
	Counted    Method = "counted"
	FromBursts Method = "bursts"
)

// Ratio is a codeword error ratio with its 95% interval.
type Ratio struct {
	Value float64 `json:"cer"`
	Low   float64 `json:"cer_low"`
	High  float64 `json:"cer_high"`
}

// Result is what a code makes of one run.
type Result struct {
	// Ratio is the better of Count and Model.
	Ratio
	Method Method `json:"method"`
	// Loose is set where the ratio rests on so few bursts that only its interval tells anything.
	Loose     bool  `json:"loose"`
	Codewords int64 `json:"codewords"`
	Failed    int64 `json:"failed"`
	Count     Ratio `json:"counted"`
	// Model is nil where there were too few bursts.
	Model  *Ratio `json:"from_bursts"`
	Bursts Bursts `json:"bursts"`
}

// mistake is a wrong symbol of the signal, with a 1 for each wrong label bit.
type mistake struct {
	position int64
	bits     uint8
}

// codeSymbols calls visit with the code symbol of each wrong bit, in order.
func (m mistake) codeSymbols(c Code, width int, visit func(symbol int64)) {
	for left := m.bits; left != 0; left &= left - 1 {
		visit((m.position*int64(width) + int64(bits.TrailingZeros8(left))) / int64(c.Bits))
	}
}

// Tally takes the errors of one run.
type Tally struct {
	code Code
	// width is the label bits of one symbol of the signal.
	width    int
	mistakes []mistake
	// keptSymbols is where the first mistake lies that was not kept, or 0.
	keptSymbols int64

	// A group is the codewords that are interleaved with each other. wrong counts the
	// wrong code symbols in each of the current group's, and last is the latest of them.
	group, last int64
	wrong       []int
	// squares sums the square of each group's failures.
	failed, squares int64
}

// NewTally returns a Tally for a signal with that many label bits a symbol.
func NewTally(c Code, width int) *Tally {
	return &Tally{code: c, width: width, last: -1, wrong: make([]int, c.Interleave)}
}

// Add takes a wrong symbol, with a 1 for each wrong label bit. Positions must rise.
func (t *Tally) Add(position int64, wrongBits uint8) {
	m := mistake{position, wrongBits}
	if len(t.mistakes) < keptMistakes {
		t.mistakes = append(t.mistakes, m)
	} else if t.keptSymbols == 0 {
		t.keptSymbols = position
	}
	m.codeSymbols(t.code, t.width, func(symbol int64) {
		if symbol != t.last {
			t.enter(symbol / int64(t.code.N*t.code.Interleave))
			t.wrong[symbol%int64(t.code.Interleave)]++
			t.last = symbol
		}
	})
}

// enter closes the current group if it is not that one.
func (t *Tally) enter(group int64) {
	if group == t.group {
		return
	}
	var failed int64
	for _, wrong := range t.wrong {
		if wrong > t.code.Corrects() {
			failed++
		}
	}
	clear(t.wrong)
	t.group, t.failed, t.squares = group, t.failed+failed, t.squares+failed*failed
}

// Result ends a run of that many symbols of the signal.
func (t *Tally) Result(symbols int64) Result {
	c := t.code
	groups := symbols * int64(t.width) / int64(c.N*c.Interleave*c.Bits)
	t.enter(groups)
	r := Result{Method: Counted, Codewords: groups * int64(c.Interleave), Failed: t.failed, Bursts: burstsOf(t.mistakes)}
	r.Count = t.count(float64(r.Codewords))
	if r.Ratio = r.Count; r.Bursts.Count < leastBursts {
		return r
	}
	if t.keptSymbols > 0 {
		symbols = t.keptSymbols
	}
	r.Model = new(t.spread(symbols, r.Bursts).ratio())
	// However few the failures, they stand against a model that they refute.
	if refuted := r.Model.High < r.Count.Low || r.Model.Low > r.Count.High; r.Failed < enoughFailures && !refuted {
		r.Ratio, r.Method, r.Loose = *r.Model, FromBursts, r.Model.High > looseFactor*r.Model.Value
	}
	return r
}

// count has the interval of Clopper and Pearson. Codewords that fail in one group
// count as one trial, and where none has failed, so does each whole group.
func (t *Tally) count(codewords float64) Ratio {
	if codewords == 0 {
		return Ratio{High: 1}
	}
	together := float64(t.code.Interleave)
	if t.failed > 0 {
		together = float64(t.squares) / float64(t.failed)
	}
	failed, passed := float64(t.failed)/together, (codewords-float64(t.failed))/together
	r := Ratio{Value: float64(t.failed) / codewords, High: 1}
	if failed > 0 {
		r.Low = mathext.InvRegIncBeta(failed, passed+1, tail)
	}
	if passed > 0 {
		r.High = mathext.InvRegIncBeta(failed+1, passed, 1-tail)
	}
	return r
}
