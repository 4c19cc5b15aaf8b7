package serdes

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/quant"
)

// The automatic gains are whole decibels from these up to 0.
const leastGaindB, leastLowGaindB = -20, -6

// margin is a difference in the log of a rate that decides nothing. It lies far
// above what the last bits could make.
const margin = 1e-3

// Tuning says which gains of the CTLE are chosen, and for which detector.
type Tuning struct {
	Gain, LowGain bool
	// Phase is in symbols after the peak. Nil takes the best for each CTLE.
	Phase  *float64
	Design design.Options
	// Quant describes the ADC.
	Quant quant.Options
}

// trial is the log of the error rate with one pair of gains, and its sampling phase.
type trial struct{ log, phase float64 }

// tuner holds the trial of each pair of gains so far.
type tuner struct {
	Tuning
	link   *Link
	trials map[Gains]trial
	best   Gains
	// failure is why the first pair that failed has no design.
	failure error
}

// Tune sets the CTLE's open gains to those that predict the fewest errors behind
// the ADC. It scans the main gain, and then moves to a better neighbour for as
// long as there is one.
func (l *Link) Tune(t Tuning) error {
	const scanStep, scanLowGaindB = 4, -2
	// The optimizing methods start from the monic design, which takes far less time.
	if m := t.Design.Method; t.Design.Target == nil && (m == "" || m == design.MinBER || m == design.MaxSNR) {
		t.Design.Method = design.Monic
	}
	t.Design.SumOnly = true
	s := &tuner{Tuning: t, link: l, trials: map[Gains]trial{}, best: l.Rx.CTLE.Gains}
	if t.LowGain {
		s.best.LowGaindB = scanLowGaindB
	}
	s.try([]Gains{s.best})
	var scan []Gains
	for db := -scanStep; t.Gain && db >= leastGaindB; db -= scanStep {
		scan = append(scan, Gains{float64(db), s.best.LowGaindB})
	}
	s.try(scan)
	for _, step := range []float64{2, 1} {
		for moved := true; moved; {
			moved = s.try(s.neighbours(step))
		}
	}
	if math.IsInf(s.trials[s.best].log, 1) {
		return s.failure
	}
	l.Rx = l.Rx.withGains(s.best)
	return nil
}

// neighbours returns the gains a step from the best. Both gains lower the level
// at DC, so one can be traded for the other.
func (s *tuner) neighbours(step float64) (all []Gains) {
	allowed := func(open bool, move, db, least float64) bool { return move == 0 || open && db >= least && db <= 0 }
	for _, move := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}} {
		g := Gains{s.best.GaindB + step*move[0], s.best.LowGaindB + step*move[1]}
		if allowed(s.Gain, move[0], g.GaindB, leastGaindB) && allowed(s.LowGain, move[1], g.LowGaindB, leastLowGaindB) {
			all = append(all, g)
		}
	}
	return all
}

// try scores the gains that are new, and reports whether one of them is the best so far.
func (s *tuner) try(gains []Gains) (moved bool) {
	gains = slices.DeleteFunc(gains, func(g Gains) bool { _, known := s.trials[g]; return known })
	trials, errs := make([]trial, len(gains)), make([]error, len(gains))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, g := range gains {
		group.Go(func() error {
			if trials[i], errs[i] = s.score(g); errs[i] != nil {
				trials[i] = trial{log: math.Inf(1)}
			}
			return nil
		})
	}
	_ = group.Wait() // a pair that fails is only passed over
	s.failure = cmp.Or(s.failure, cmp.Or(errs...))
	for i, g := range gains {
		if s.trials[g] = trials[i]; trials[i].log < s.trials[s.best].log-margin {
			s.best, moved = g, true
		}
	}
	return moved
}

// score judges a pair of gains at its phase, behind the ADC.
func (s *tuner) score(g Gains) (trial, error) {
	f := s.link.behind(s.link.Rx.withGains(g), coarse)
	at := s.designAt(f, *cmp.Or(s.Phase, new(s.trials[s.best].phase)))
	if at.err != nil {
		return trial{}, at.err
	}
	between := 0.0
	if s.Phase == nil {
		at, between = s.downhill(f, at)
	}
	log, err := quant.LogRateBehindADC(at.design, s.Quant)
	return trial{log + between, at.phase}, err
}

// sketch is a design at one phase, without an ADC.
type sketch struct {
	trial
	design *design.Design
	err    error
}

func (s *tuner) designAt(f *FrontEnd, phase float64) sketch {
	at := sketch{trial: trial{math.Inf(1), phase}}
	var sampled response.Sampled
	if sampled, at.err = f.At(phase); at.err != nil {
		return at
	}
	if at.design, at.err = design.New(sampled.Channel, s.Design); at.err == nil {
		at.log = math.Log(at.design.Prediction.SER)
	}
	return at
}

// downhill follows the error rate to the best phase of a grid. A parabola
// through the last three says how much lower its log would be between them.
func (s *tuner) downhill(f *FrontEnd, centre sketch) (best sketch, between float64) {
	const furthest = 1
	step := -1.0 / 16
	ahead, behind := s.designAt(f, centre.phase+step), sketch{}
	if ahead.log >= centre.log-margin {
		step, behind = -step, ahead
		ahead = s.designAt(f, centre.phase+step)
	}
	for ahead.log < centre.log-margin {
		if behind, centre = centre, ahead; math.Abs(centre.phase) >= furthest {
			return centre, 0
		}
		ahead = s.designAt(f, centre.phase+step)
	}
	if curve := ahead.log + behind.log - 2*centre.log; curve > 10*margin && !math.IsInf(curve, 0) {
		slope := (ahead.log - behind.log) / 2
		between = -slope * slope / (2 * curve)
	}
	return centre, between
}
