package design

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/monic"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

const (
	// tailLossdB is what the automatic target may lose against the longest.
	tailLossdB = 0.01
	// tailEvents are enough to compare lengths.
	tailEvents = 24
	// burstOdds is the most, in nats, by which bursts can reverse the order of two partitions.
	burstOdds = 1.5
	// sameRate is the difference, in nats, within which counted bursts decide nothing.
	sameRate = 0.03
)

// chooseTrellis picks the classes for o.States, and the target's length if that
// is open. It judges both on the monic design, whose target has minimum phase.
func (o *Options) chooseTrellis(ch channel.Channel) ([][]int, error) {
	link, longest := errevent.NewLink(ch, o.Signal), o.TargetLength
	if longest == 0 {
		longest = MaxTargetTaps
	}
	partitions := trellis.Partitions(o.Signal, o.States, longest-1)
	if o.Classes != nil {
		partitions = slices.DeleteFunc(partitions, func(classes [][]int) bool { return !slices.EqualFunc(classes, o.Classes, slices.Equal) })
	}
	if len(partitions) == 0 {
		return nil, specerr.Errorf("detector.states", "the classes that are asked for do not partition %d states of %s under this target", o.States, o.Signal)
	}
	if len(partitions) == 1 && o.TargetLength != 0 {
		return partitions[0], nil
	}
	ages := len(partitions[len(partitions)-1])
	longest = min(longest, max(link.Span(o.EqualizerLength), ages+1, o.Tap+1, o.TargetLength))
	receiver := o.monicReceivers(ch, link, longest)
	long := receiver(longest)
	classes := o.bestPartition(ch, link, partitions, long)
	if o.TargetLength != 0 {
		return classes, nil
	}
	sum := func(r errevent.Receiver) errevent.Sum {
		view := link.WithClasses(classes, len(r.Target)).View(r)
		return view.Sum(view.Search(tailEvents))
	}
	enough, shortest := sum(long).LogAt(tailLossdB), max(len(classes), o.Tap)+1
	o.TargetLength = shortest + sort.Search(longest-shortest, func(i int) bool { return sum(receiver(shortest+i)).Log() <= enough })
	return classes, nil
}

// monicReceivers returns the monic receiver for each length up to longest. A
// given delay or target takes the slower way through the whole method.
func (o Options) monicReceivers(ch channel.Channel, link errevent.Link, longest int) func(length int) errevent.Receiver {
	if o.Delay == nil && o.Target == nil {
		family := monic.NewFamily(link, o.EqualizerLength, longest)
		return func(length int) errevent.Receiver { return family.Receiver(o.EqualizerLength, length).Receiver }
	}
	o.TargetLength = longest
	p := linkProblem(ch, o)
	return func(length int) errevent.Receiver {
		if p.TargetLength = length; o.Target != nil {
			return p.leastSquares(p.solver(), givenTarget(o.Target)).Receiver
		}
		return p.leastSquares(p.solver(), unitTap(link.Axes, 0)).Receiver
	}
}

// bestPartition returns the first of the partitions that make the fewest errors
// behind a receiver.
func (o *Options) bestPartition(ch channel.Channel, link errevent.Link, partitions [][][]int, r errevent.Receiver) [][]int {
	if len(partitions) == 1 {
		return partitions[0]
	}
	views, forecasts, logs := make([]*errevent.View, len(partitions)), make([]errevent.Forecast, len(partitions)), make([]float64, len(partitions))
	for i, classes := range partitions {
		views[i] = link.WithClasses(classes, len(r.Target)).View(r)
		forecasts[i] = views[i].Forecast()
		logs[i] = forecasts[i].Log
	}
	near := slices.Min(logs) + burstOdds
	if rivals := slices.DeleteFunc(slices.Clone(logs), func(log float64) bool { return log > near }); len(rivals) > 1 && !o.SumOnly {
		for i, classes := range partitions {
			if logs[i] > near {
				logs[i] = math.Inf(1)
			} else {
				logs[i] += math.Log(montecarlo.CountBursts(ch, mustTrellis(o.Signal, classes), views[i], forecasts[i]).Factor)
			}
		}
	}
	return partitions[firstNearLeast(logs, sameRate)]
}

// mustTrellis returns the trellis of classes that are known to be valid.
func mustTrellis(s signal.Signal, classes [][]int) *trellis.Trellis {
	t, err := trellis.New(s, classes)
	if err != nil {
		panic(err)
	}
	return t
}

// fewerStates says why the trellis has fewer states than were asked for, or is empty.
func (p *problem) fewerStates() string {
	states := trellis.StatesOf(p.classes)
	switch {
	case p.classes == nil || states == p.States:
		return ""
	case !p.link.Feedback() && states*2 <= p.States:
		return fmt.Sprintf("A target of length %d has only %d of the %d states of detector.states; raise target.length, or let it be auto.", p.TargetLength, states, p.States)
	}
	return fmt.Sprintf("No partition of %s gives the %d states of detector.states, so the trellis has %d.", p.Signal, p.States, states)
}
