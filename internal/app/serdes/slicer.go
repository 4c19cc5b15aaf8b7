package serdes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
)

// mostPatterns limits the patterns of later symbols that a slicer follows.
const mostPatterns = 256

// slicer decides between levels a step of 1 apart, and feeds its last decision back.
type slicer struct {
	levels   int
	feedback float64
	// precursors weigh the next symbols. They make errors likelier where those
	// symbols will carry them on, so they cannot be taken as noise.
	precursors []float64
	// deviation is that of all else, which is taken as Gaussian.
	deviation float64
	// precoding makes each output the sum of two decisions, modulo levels.
	precoding bool
}

// slicerOf returns that of a monic receiver with a target of two taps. It sees
// (1 − MSE)·x, and a disturbance of the variance MSE·(1 − MSE).
func slicerOf(link errevent.Link, r monic.Receiver, precoding bool) slicer {
	// Less noise changes a burst's length little, and its first error would underflow.
	const leastDeviation = 0.02
	gain, response := max(1-r.MSE, leastRate), link.Response(r.Filter)
	s, variance := slicer{levels: link.Alphabet.Signal.Size(), feedback: real(r.Target[1]) / gain, precoding: precoding}, r.MSE/gain
	for age := r.Delay - 1; age >= 0 && s.patterns()*s.levels <= mostPatterns; age-- {
		weight := real(response[age]) / gain
		s.precursors, variance = append(s.precursors, weight), variance-weight*weight
	}
	s.deviation = max(math.Sqrt(max(variance, 0))/link.Alphabet.Distance, leastDeviation)
	return s
}

// burst returns the factor by which wrong decisions that are fed back raise the error rate.
func (s slicer) burst() float64 {
	fed := s.errorRate()
	s.feedback = 0
	return fed / s.errorRate()
}

func (s slicer) patterns() int {
	return int(math.Round(math.Pow(float64(s.levels), float64(len(s.precursors)))))
}

// move is a transition of a Markov chain whose state is the last error, in steps,
// and the pattern of the symbols that are known but not yet decided.
type move struct {
	from, to int
	chance   float64
	// wrong is set where the move's output is.
	wrong bool
}

func (s slicer) moves() (moves []move) {
	top, patterns := s.levels-1, s.patterns()
	for from := range (2*top + 1) * patterns {
		for newest := range s.levels {
			// The lowest digit is the symbol to be decided.
			symbols := newest*patterns + from%patterns
			sent, later := symbols%s.levels, symbols/s.levels
			centre, digits := float64(sent)-s.feedback*float64(from/patterns-top), later
			for _, weight := range s.precursors {
				centre, digits = centre+weight*(float64(digits%s.levels)-float64(top)/2), digits/s.levels
			}
			for decided := range s.levels {
				if chance := s.chance(decided, centre); chance > 0 {
					miss := decided - sent
					if s.precoding {
						miss += from/patterns - top
					}
					moves = append(moves, move{from, (decided-sent+top)*patterns + later, chance / float64(s.levels), miss%s.levels != 0})
				}
			}
		}
	}
	return moves
}

// errorRate follows the chain from a right decision until it settles.
func (s slicer) errorRate() (rate float64) {
	const mostRounds, settled = 1000, 1e-12
	moves, patterns := s.moves(), s.patterns()
	right := (s.levels - 1) * patterns
	shares, next := make([]float64, 2*right+patterns), make([]float64, 2*right+patterns)
	floats.AddConst(1/float64(patterns), shares[right:][:patterns])
	for range mostRounds {
		clear(next)
		before := rate
		rate = 0
		for _, m := range moves {
			if next[m.to] += m.chance * shares[m.from]; m.wrong {
				rate += m.chance * shares[m.from]
			}
		}
		if shares, next = next, shares; math.Abs(rate-before) <= settled*rate {
			break
		}
	}
	return rate
}

// chance returns that of a decision, for a noiseless input at centre.
func (s slicer) chance(decided int, centre float64) float64 {
	low, high := float64(decided)-0.5, float64(decided)+0.5
	if decided == 0 {
		low = math.Inf(-1)
	}
	if decided == s.levels-1 {
		high = math.Inf(1)
	}
	return between((low-centre)/s.deviation, (high-centre)/s.deviation)
}

// between returns the probability that a standard normal value lies between two
// bounds, and keeps its precision in either tail.
func between(low, high float64) float64 {
	if high < -low {
		low, high = -high, -low
	}
	return (math.Erfc(low/math.Sqrt2) - math.Erfc(high/math.Sqrt2)) / 2
}
