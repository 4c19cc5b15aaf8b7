package rare

import (
	"errors"
	"fmt"
	"math"
)

const (
	// LeastErrors is the fewest effective errors that give a figure.
	LeastErrors = 100
	// largestShare is the most that one trial may have of a figure.
	largestShare = 0.05
	// cutShare is the most that bursts may have which outlast their room.
	cutShare = 0.005
)

// ErrUnsupported is wrapped by each refusal to give a figure.
var ErrUnsupported = errors.New("importance sampling supports no figure")

func unsupported(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUnsupported, fmt.Sprintf(format, args...))
}

// outcome is the weighted errors of trials. cut is the part of symbols whose
// bursts had not ended, and unended counts the trials that lay in such a burst.
type outcome struct {
	symbols, bits, cut float64
	unended            int64
}

// Tally holds the sums of trials.
type Tally struct {
	Trials int64
	outcome
	squares, largest float64
}

func (t *Tally) addTrial(o outcome) { t.Add(Tally{1, o, o.symbols * o.symbols, o.symbols}) }

// Add adds another tally to t.
func (t *Tally) Add(u Tally) {
	t.Trials, t.unended = t.Trials+u.Trials, t.unended+u.unended
	t.symbols, t.bits, t.cut = t.symbols+u.symbols, t.bits+u.bits, t.cut+u.cut
	t.squares, t.largest = t.squares+u.squares, max(t.largest, u.largest)
}

// Errors returns the effective sample size: the number of independent errors that
// would tell a plain simulation about as much.
func (t *Tally) Errors() float64 {
	if t.squares == 0 {
		return 0
	}
	return t.symbols * t.symbols / t.squares
}

// Cut reports whether too many bursts outlasted their room.
func (t *Tally) Cut() bool { return t.cut > cutShare*t.symbols || 2*t.unended > t.Trials }

// Rates returns the wrong symbols and the wrong bits in one symbol.
func (t *Tally) Rates() (symbols, bits float64) {
	return t.symbols / float64(t.Trials), t.bits / float64(t.Trials)
}

// Interval bounds the symbol error rate with 95% confidence. The upper end allows
// for one more trial as heavy as the heaviest, since a short run tends to miss those.
func (t *Tally) Interval() (low, high float64) {
	const deviations = 1.96
	n := float64(t.Trials)
	variance := t.squares - t.symbols*t.symbols/n
	return (t.symbols - deviations*math.Sqrt(variance)) / n, (t.symbols + t.largest + deviations*math.Sqrt(variance+t.largest*t.largest)) / n
}

// Check returns why the trials support no figure, if they do not.
func (t *Tally) Check() error {
	switch {
	case t.Cut():
		return unsupported("its bursts of errors do not end; simulate such a rate plainly")
	case t.symbols == 0:
		return unsupported("none of %d trials made an error, so Gaussian noise is not what limits this receiver here", t.Trials)
	case !(t.Errors() >= LeastErrors):
		return unsupported("%d trials are worth only %.0f independent errors, and a figure needs %d; more symbols may help", t.Trials, t.Errors(), LeastErrors)
	case t.largest > largestShare*t.symbols:
		return unsupported("one of %d trials makes %.0f%% of the rate, so errors may come in a way that the trials seldom try; more symbols may help", t.Trials, 100*t.largest/t.symbols)
	}
	return nil
}
