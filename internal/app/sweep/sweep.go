// Package sweep designs and quantizes one spec for many values of its keys,
// and finds the points at which nothing better is to be had for the cost.
package sweep

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
)

// Measure names what the Pareto front weighs against cost.
type Measure string

// The measures.
const (
	Loss      Measure = "loss"
	ErrorRate Measure = "ser"
)

// Sweep is a spec and the keys to vary in it.
type Sweep struct {
	Path      string
	Overrides []spec.Override
	Axes      []Axis
	Front     Measure
	// Progress, if set, is called from the workers after each point.
	Progress func(done, total int)
}

// Point is the outcome for one value of each axis.
type Point struct {
	Values []string
	// Err says why there is no detector. The other fields are then zero.
	Err error
	// DesignLossdB is the design's total loss, and FixedLossdB what the ADC and the
	// word lengths add to it.
	DesignLossdB, FixedLossdB float64
	// PredictedSER, PredictionMethod and Loose are those of the fixed-point detector.
	PredictedSER     float64
	PredictionMethod design.PredictionMethod
	Loose            bool
	States           int
	// Cost is the estimated adder and register bits at one symbol a clock.
	Cost int
	// Latency is in symbols.
	Latency  int
	Warnings []string
	Pareto   bool
}

// LossdB is the whole loss against the full-length Viterbi detector.
func (p Point) LossdB() float64 { return p.DesignLossdB + p.FixedLossdB }

func (p Point) measure(m Measure) float64 {
	if m == ErrorRate {
		return p.PredictedSER
	}
	return p.LossdB()
}

// Result holds the points in the order of the axes' values.
type Result struct {
	Axes   []Axis
	Front  Measure
	Points []Point
}

// Run works through the points on all cores. If ctx ends, it returns those
// that are finished along with the error.
func (s Sweep) Run(ctx context.Context) (Result, error) {
	text, err := pipeline.ReadInput(s.Path)
	if err != nil {
		return Result{}, err
	}
	if manifest.Is(text) {
		return Result{}, fmt.Errorf("%s holds a finished design; a sweep needs the spec", s.Path)
	}
	choices := combinations(s.Axes)
	points := make([]Point, len(choices))
	var done atomic.Int64
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, values := range choices {
		group.Go(func() error {
			point := s.evaluate(ctx, text, values)
			if err := ctx.Err(); err != nil {
				return err
			}
			points[i] = point
			if finished := done.Add(1); s.Progress != nil {
				s.Progress(int(finished), len(choices))
			}
			return nil
		})
	}
	err = group.Wait()
	points = slices.DeleteFunc(points, func(p Point) bool { return p.Values == nil })
	markFront(points, s.Front)
	return Result{Axes: s.Axes, Front: s.Front, Points: points}, err
}

func (s Sweep) evaluate(ctx context.Context, text []byte, values []string) Point {
	overrides := slices.Clone(s.Overrides)
	for i, axis := range s.Axes {
		overrides = append(overrides, spec.Override{Flag: flag, Assignment: axis.Key + "=" + values[i]})
	}
	job, err := pipeline.New(s.Path, text, overrides...)
	if err == nil {
		err = job.Run(ctx, pipeline.Quantized)
	}
	if err != nil {
		return Point{Values: values, Err: err}
	}
	return Point{
		Values:           values,
		DesignLossdB:     job.Design.HeadlineLossdB(),
		FixedLossdB:      job.Budget.ADC + job.Budget.Total,
		PredictedSER:     job.Budget.PredictedSER,
		PredictionMethod: job.Budget.PredictionMethod,
		Loose:            job.Budget.Loose,
		States:           job.Detector.States(),
		Cost:             job.Detector.Cost().Total(),
		Latency:          job.Detector.Latency,
		Warnings:         job.Warnings(),
	}
}

// markFront marks each point that no other matches in both cost and the
// measure while beating it in one.
func markFront(points []Point, m Measure) {
	for i, p := range points {
		points[i].Pareto = p.Err == nil && !slices.ContainsFunc(points, func(q Point) bool {
			asGood := q.Cost <= p.Cost && q.measure(m) <= p.measure(m)
			return q.Err == nil && asGood && (q.Cost < p.Cost || q.measure(m) < p.measure(m))
		})
	}
}
