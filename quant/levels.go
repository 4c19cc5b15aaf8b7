package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// levelSet is an alphabet rounded to integers.
type levelSet struct {
	points []Int
	// unit is the integer units in a symbol of power 1.
	unit float64
	// distortion is the mean squared error of the points, over unit².
	distortion float64
}

// psk8Radii make good integer octagons: radius/√2 is nearly whole for each.
var psk8Radii = []float64{7, 17, 41, 99}

// levelSets returns the integer forms of an alphabet, the smallest first. All
// but 8psk have one, which is exact.
func levelSets(s signal.Signal) []levelSet {
	levels, radii := s.Levels(), psk8Radii
	if s != signal.PSK8 {
		innermost := math.Inf(1)
		for _, x := range levels {
			if real(x) > 0 {
				innermost = min(innermost, real(x))
			}
		}
		radii = []float64{1 / innermost}
	}
	var sets []levelSet
	for _, radius := range radii {
		sets = append(sets, newLevelSet(s, roundAll(levels, radius)))
	}
	return sets
}

func newLevelSet(s signal.Signal, points []Int) levelSet {
	levels := s.Levels()
	set := levelSet{points: points, unit: fit(levels, points)}
	for i, x := range floatsOf(points, set.unit) {
		set.distortion += cvec.Power(x-levels[i]) / float64(len(levels))
	}
	return set
}

// chooseLevels returns the smallest points whose distortion costs little.
func (s *search) chooseLevels() levelSet {
	if s.LevelsOf != nil {
		return newLevelSet(s.design.Signal, s.LevelsOf.Levels)
	}
	sets := levelSets(s.design.Signal)
	for _, set := range sets[:len(sets)-1] {
		if s.noiseLoss(set.distortion*cvec.Energy(s.receiver.Target)) < s.slack/4 {
			return set
		}
	}
	return sets[len(sets)-1]
}

// equalEnergy reports whether the energy term is the same for every symbol.
func (l levelSet) equalEnergy() bool {
	for _, x := range l.points {
		if x.dot(x) != l.points[0].dot(l.points[0]) {
			return false
		}
	}
	return true
}
