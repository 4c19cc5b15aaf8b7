package frontend

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// MinMargin is the least Locked.Margin of an open eye. About one decision in a
// hundred is then wrong. Slicing mere noise gives a margin of 1.7.
const MinMargin = 2.5

// What keeps decisions from being data, although they lie close to the levels.
var (
	ErrUnusedLevels = errors.New("the decisions leave some levels out")
	ErrRepeated     = errors.New("each decision is much like the one before")
	ErrNoClock      = errors.New("the eye is as open on a wrong clock")
	ErrPeriodic     = errors.New("the decisions repeat like a tone or a preamble")
)

// EyeError says that no equalizer was found whose decisions can be trusted.
type EyeError struct {
	// Margin is the best that was reached.
	Margin float64
	// Fault is one of the errors above, or nil if the eye stayed closed.
	Fault error
}

func (e *EyeError) Error() string {
	if e.Fault != nil {
		return e.Fault.Error()
	}
	return fmt.Sprintf("no equalizer opens the eye: the best leaves an rms error of %.0f%% of half the distance between levels, where %.0f%% is the most", 100/e.Margin, 100/MinMargin)
}

func (e *EyeError) Unwrap() error { return e.Fault }

// equalizer leads from a chain's output to the levels.
type equalizer struct {
	*fir
	alphabet
	margin float64
	fault  error
}

func (e equalizer) check(least float64) error {
	switch {
	case !(e.margin > least):
		return &EyeError{Margin: e.margin}
	case e.fault != nil:
		return &EyeError{Margin: e.margin, Fault: e.fault}
	}
	return nil
}

// slice returns the nearest symbols and their levels.
func (a alphabet) slice(z []float64) (symbols []uint8, levels []float64) {
	symbols = make([]uint8, len(z)/a.axes)
	for n, v := range unpack(z, a.axes) {
		least := math.Inf(1)
		for index, level := range a.levels {
			if distance := cvec.Power(v - level); distance < least {
				symbols[n], least = uint8(index), distance
			}
		}
	}
	return symbols, known{a, Sent{Symbols: symbols}}.run(span{0, len(symbols)})
}

// settle fits the equalizer to its own decisions, starting from the output z.
func (e *equalizer) settle(fit regression, z []float64) {
	const rounds = 6
	for range rounds {
		_, levels := e.slice(z)
		e.fir, z = fit.solve(levels)
	}
	symbols, levels := e.slice(z)
	// Each weight takes one degree of freedom from the error.
	variance := energy(difference(z, levels)) / float64(len(z)-e.axes*e.steps()*e.width)
	e.margin = e.halfDistance() / math.Sqrt(max(variance, 1e-12))
	e.judge(symbols, unpack(levels, e.axes))
}

// judge looks for signs that the decisions are not data.
func (e *equalizer) judge(symbols []uint8, x []complex128) {
	const compared, longestPeriod, weights = 512, 512, 4 * blindReach
	counts := make([]int, len(e.levels))
	for _, symbol := range symbols {
		counts[symbol]++
	}
	likeness := func(lag, count int) complex128 {
		count = min(count, len(x)-lag)
		return cvec.Times(1/cvec.Energy(x[:count]), cmplxs.Dot(x[:count], x[lag:][:count]))
	}
	period := math.MaxInt
	for lag := min(longestPeriod, len(x)/2); lag > 0; lag-- {
		if cmplx.Abs(likeness(lag, compared)) > 0.8 {
			period = lag
		}
	}
	switch e.fault = nil; {
	case 4*slices.Min(counts)*len(counts) < len(symbols):
		e.fault = ErrUnusedLevels
	case real(likeness(1, len(x))) > 0.3: // it is a half at two samples a symbol
		e.fault = ErrRepeated
	case period <= weights:
		e.fault = ErrPeriodic
	default:
		// An equalizer can bend a short pattern to the levels, whatever was sent.
		e.margin *= 1 - weights/float64(period)
	}
}

// retrain fits an equalizer of the given reach to the present one's decisions.
func (e *equalizer) retrain(c *chain, s span, reach int) {
	var pieces [][]float64
	var z []float64
	for _, p := range s.spread(modelSymbols) {
		pieces = append(pieces, c.render(p.from-reach, p.to+reach))
		z = append(z, e.apply(c.render(p.from-e.past, p.to+e.future))...)
	}
	e.settle(newRegression(shape{reach, reach, c.width()}, pieces, 0), z)
}

// gauge compares the output with its decisions. The derivatives are those of
// the samples, through the equalizer.
func (e equalizer) gauge(c *chain, s span, block int) []reading {
	wide := c.render(s.from-e.past-slopeReach, s.to+e.future+slopeReach)
	y := trim(wide, slopeReach*c.width())
	z := e.apply(y)
	_, levels := e.slice(z)
	residual := difference(z, levels)
	var byTime, byPhase []float64
	if c.sinc != nil {
		byTime = e.linear(slope(wide, c.axes))
	}
	if c.carrier.values != nil {
		byPhase = e.linear(timesJ(y))
	}
	readings := make([]reading, s.length()/block)
	for k := range readings {
		r := part(residual, k, len(readings))
		// The presence is a half at a margin of 2.
		presence := 1.5 - 4*energy(r)/float64(len(r))/math.Pow(e.halfDistance(), 2)
		readings[k] = read(r, part(byTime, k, len(readings)), part(byPhase, k, len(readings)), presence)
	}
	return readings
}
