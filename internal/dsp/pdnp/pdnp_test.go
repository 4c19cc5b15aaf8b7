package pdnp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

var binary = fitter{[]float64{-1, 1}}

// markov returns bpsk whose noise has a deviation and a memory for each newest symbol.
func markov(length int, deviations, memories [2]float64) (d Data) {
	random, noise := rand.New(rand.NewPCG(1, uint64(length))), 0.0
	for range length {
		a := random.IntN(2)
		noise = memories[a]*noise + deviations[a]*random.NormFloat64()
		d.Z, d.Symbols = append(d.Z, binary.levels[a]+noise), append(d.Symbols, uint8(a))
	}
	return d
}

func fitted(d Data, size Size) (*Table, prior) {
	halves := d.halves()
	m := [2]moments{momentsOf(halves[0], 2, size.Length), momentsOf(halves[1], 2, size.Length)}
	p, _ := binary.choosePrior(size, m, false)
	return binary.fit(size, p, m[:]...), p
}

func TestAFitFindsEachPatternsNoise(t *testing.T) {
	deviations, memories := [2]float64{0.1, 0.3}, [2]float64{0.6, -0.2}
	table, _ := fitted(markov(200_000, deviations, memories), Size{2, 1})
	for b, filter := range table.Filters {
		a, before := b%2, binary.levels[b/2]
		got := []float64{1 / filter[0], -filter[1] / filter[0], table.Means[b] / filter[0], math.Exp(table.Offsets[b] / 2)}
		want := []float64{deviations[a], memories[a], binary.levels[a] - memories[a]*before, deviations[a]}
		if !floats.EqualApprox(got, want, 0.02) {
			t.Errorf("pattern %d has deviation, predictor, mean and deviation by its offset %.3f, want %.3f", b, got, want)
		}
	}
}

func TestStationaryNoiseGivesOneFilter(t *testing.T) {
	table, p := fitted(markov(4000, [2]float64{0.2, 0.2}, [2]float64{0.5, 0.5}), Size{4, 1})
	if p != (prior{pooled, pooled, true}) {
		t.Errorf("the prior is %+v", p)
	}
	for b, filter := range table.Filters {
		if !floats.EqualApprox(filter, table.Filters[0], 1e-6) || table.Means[b] != -table.Means[len(table.Means)-1-b] {
			t.Errorf("pattern %d has the filter %v and the mean %g", b, filter, table.Means[b])
		}
	}
}

func TestUnseenPatternsGetTheLinearFit(t *testing.T) {
	d := markov(300, [2]float64{0.2, 0.2}, [2]float64{})
	m := momentsOf(d, 2, 10)
	if !slices.ContainsFunc(m, func(m moment) bool { return m.count == 0 }) {
		t.Fatal("every pattern was seen")
	}
	for _, p := range []prior{{4, 4, false}, {4, 4, true}, {pooled, pooled, false}} {
		table := binary.fit(Size{10, 2}, p, m)
		for b, filter := range table.Filters {
			if level, deviation := table.Centres[b][0], 1/filter[0]; !(math.Abs(level-binary.levels[b%2]) < 0.35 && deviation > 0.04 && deviation < 0.5) {
				t.Fatalf("with %+v, pattern %d, seen %g times, has the level %.2f and the deviation %.3f", p, b, m[b].count, level, deviation)
			}
		}
	}
}

func TestNoiselessDataGivesFiniteTables(t *testing.T) {
	for _, d := range []Data{markov(100, [2]float64{}, [2]float64{}), {make([]float64, 50), make([]uint8, 50)}} {
		table, _ := fitted(d, Size{3, 4})
		if sum := floats.Sum(slices.Concat(slices.Concat(table.Filters...), table.Means, table.Offsets)); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("the table is %+v", table)
		}
	}
}

func readChannel(t *testing.T, density, sigma, jitter float64) *Problem {
	ch, err := channel.Recording(channel.Perpendicular, density, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	ch.NoiseVariance, ch.Jitter.Sigma = sigma*sigma, jitter
	d, err := design.New(ch, design.Options{Signal: signal.BPSK, Method: design.Monic, EqualizerLength: 15, SumOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	return &Problem{
		Channel: ch, Link: errevent.NewLink(ch, d.Signal), Trellis: trellis.Full(d.Signal, 2), Size: Size{5, 2},
		Receiver: errevent.Receiver{Filter: d.Equalizer, Target: d.Target, Energy: d.EnergyTerm, Delay: d.Delay},
	}
}

// Two methods that share no step must agree on the euclidean metric, far below
// any rate that can be counted.
func TestLinesAgreeWithTheSaddlePoint(t *testing.T) {
	for _, c := range [][3]float64{{2, 0.03, 0.12}, {2, 0.03, 0.06}, {1.5, 0.02, 0.06}, {2, 0.05, 0}} {
		p := readChannel(t, c[0], c[1], c[2])
		table := euclidean(binary.levels, reals(p.Receiver.Target), p.Receiver.Energy)
		got := NewEvents(p.Link, p.Receiver, p.Trellis).Sum(table, ModelNoise(p.Channel, p.Link, p.Receiver), FineLines).Log()
		want := p.Link.View(p.Receiver).Forecast().Log
		t.Logf("%v: lines %.2e, saddle point %.2e", c, math.Exp(got), math.Exp(want))
		if math.Abs(got-want) > math.Log(1.25) {
			t.Errorf("%v: the lines give %.2e, and the saddle point %.2e", c, math.Exp(got), math.Exp(want))
		}
	}
}

func checkSumAgainstCount(t *testing.T, p *Problem, frames int) {
	frame, err := Simulate(p.Channel, signal.BPSK)
	if err != nil {
		t.Fatal(err)
	}
	r := Train(p, p.Equalize(frame.I, frame.Symbols))
	source, err := link.New(p.Channel, signal.BPSK)
	if err != nil {
		t.Fatal(err)
	}
	decide := mlse.NewPatternDecider(mlse.Equalizer{Taps: p.Receiver.Filter, Rate: 1, Delay: p.Receiver.Delay}, p.Trellis, countDepth, r.Table.Patterns)
	var count montecarlo.Count
	for stream := range frames {
		source.Send(&frame, 1<<16, 5, uint64(stream))
		decisions := decide(t.Context(), frame.I, nil)
		count.Compare(frame.Symbols[64:len(decisions)], decisions[64:])
	}
	sum := math.Exp(r.Events.Sum(r.Table, r.Noise, FineLines).Log())
	t.Logf("sum %.2e, count %.2e (%d errors)", sum, count.Rate(), count.Errors)
	if ratio := sum / count.Rate(); !r.Gains || count.Errors < 80 || ratio < 1/1.5 || ratio > 1.5 {
		t.Errorf("the sum is %.2f times the count of %d errors; gains: %v", ratio, count.Errors, r.Gains)
	}
}

func TestTheSumOfATrainedTableMeetsACount(t *testing.T) {
	checkSumAgainstCount(t, readChannel(t, 1.5, 0.03, 0.15), 8)
}

func TestTheSumOfATrainedTableMeetsALongCount(t *testing.T) {
	testenv.Long(t)
	checkSumAgainstCount(t, readChannel(t, 2, 0.03, 0.107), 600)
}
