package montecarlo

import (
	"context"
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/mlse"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

const (
	// burstWork limits the planted errors, in branch updates. Their number stays
	// between leastPlants and mostPlants, which give the factor to about 3%.
	burstWork               = 1 << 24
	leastPlants, mostPlants = 256, 2048
	plantsInFrame           = 64
	// An error is planted every firstSpacing symbols at first, and further apart
	// while more than cutShare of the bursts run into the next.
	firstSpacing, lastSpacing = 128, 8192
	cutShare                  = 0.02
	// burstEnd is the right symbols, beyond the target's length, that end a burst.
	burstEnd    = 4
	burstStream = firstStream + 1<<40
)

// Bursts corrects a sum over the first errors of a detector with feedback.
type Bursts struct {
	// Factor is the symbol error rate over the sum. It counts the wrong symbols
	// that follow an event, and counts events that happen together only once.
	Factor float64
	// Overlap is that factor for a detector which makes no errors beyond an event's.
	Overlap float64
}

// CountBursts plants the leading events of a forecast in simulated data, and
// runs the detector through them. With P the rate of all events, and S the
// number that happen along with a planted one, the symbol error rate is
//
//	P·E[wrong symbols/S].
//
// The view must be that of the receiver on the channel, with the trellis's classes.
func CountBursts(ch channel.Channel, t *trellis.Trellis, view *errevent.View, f errevent.Forecast) Bursts {
	s, r := view.Signal(), view.Receiver()
	source, err := link.New(ch, s)
	if err != nil { // noise that has a spectrum on paper only
		return Bursts{1, 1}
	}
	b := burstCounter{
		planter: view.NewPlanter(f), source: source.Fast(), quiet: len(r.Target) + burstEnd,
		equalizer: equalizerOf(ch, s, r), channel: ch, size: s.Size(),
		guard: len(ch.Taps) + len(r.Filter) + len(r.Target) + errevent.PlantSpan + feedbackDepth,
	}
	unfiltered := mlse.Equalizer{Taps: []complex128{1}, Rate: 1, Complex: b.equalizer.Complex}
	b.decide = mlse.NewFeedbackDecider(unfiltered, t, feedbackDepth, mlse.FloatTarget(s, r.Target, r.Energy))
	work := int(workPerSymbol(ch, Detector{Signal: s, Taps: len(r.Filter), Branches: len(t.Edges)}))
	for spacing := firstSpacing + 2*len(r.Target); ; spacing *= 4 {
		plants := min(max(burstWork/(work*spacing), leastPlants), mostPlants)
		if bursts, cut := b.count(plants/plantsInFrame, spacing); cut <= cutShare || 4*spacing > lastSpacing {
			return bursts
		}
	}
}

type burstCounter struct {
	planter   *errevent.Planter
	channel   channel.Channel
	size      int
	source    *link.Link
	equalizer mlse.Equalizer
	// decide takes z.
	decide mlse.Decider
	// guard symbols lie at each end of a frame, and quiet right ones end a burst.
	guard, quiet int
}

// count also returns the share of the bursts that had not ended at the next plant.
func (b burstCounter) count(frames, spacing int) (sum Bursts, cut float64) {
	var frame link.Frame
	var buffer planar.Sequence
	var z []complex128
	random, plants := rand.New(rand.NewPCG(1, burstStream)), float64(frames*plantsInFrame)
	for f := range frames {
		b.source.Send(&frame, 2*b.guard+plantsInFrame*spacing+b.equalizer.Delay, 1, burstStream+uint64(f))
		filtered := b.equalizer.Run(planar.Sequence{I: frame.I, Q: frame.Q}, &buffer)
		z = planar.Resize(z, len(filtered.I))
		for n := range z {
			z[n] = filtered.At(n)
		}
		for i := range plantsInFrame {
			b.planter.Plant(z, frame.Symbols, b.guard+i*spacing, (float64(i*frames+f)+0.5)/plants, random)
		}
		for axis, values := range filtered.Axes() {
			for n, v := range z {
				values[n] = planar.Part(v, axis)
			}
		}
		decisions := b.decide(context.Background(), filtered.I, filtered.Q)
		data, outputs := Data(b.channel, frame.Symbols, b.size), Data(b.channel, decisions, b.size)
		for i := range plantsInFrame {
			start := b.guard + i*spacing
			winners, own := b.planter.Winners(z, frame.Symbols, start)
			from := start - errevent.PlantReach
			first, end, ended := b.burst(frame.Symbols[from:][:spacing], decisions[from:])
			wrong := 0
			for n := from + first; n < from+end; n++ {
				if data[n] != outputs[n] {
					wrong++
				}
			}
			weight := b.planter.Starts / plants / float64(winners)
			sum.Factor += weight * float64(wrong)
			sum.Overlap += weight * own
			if !ended {
				cut += 1 / plants
			}
		}
	}
	least := b.planter.Starts / plants
	return Bursts{max(sum.Factor, least), max(sum.Overlap, least)}, cut
}

// burst finds the wrong symbols on the line around a planted error, which starts
// at PlantReach. They lie from first up to end.
func (b burstCounter) burst(sent, decided []uint8) (first, end int, ended bool) {
	first = errevent.PlantReach
	for n := first - 1; n >= 0 && first-n <= b.quiet; n-- {
		if sent[n] != decided[n] {
			first = n
		}
	}
	last := errevent.PlantReach
	for n := last; n < len(sent); n++ {
		if n-last > b.quiet {
			return first, n, true
		}
		if sent[n] != decided[n] {
			last = n
		}
	}
	return first, len(sent), false
}
