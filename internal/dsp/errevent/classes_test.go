package errevent

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

func TestAnEventHasOnlyTheDistanceBeforeItsClassesMerge(t *testing.T) {
	taps := []complex128{1, 0.8, 0.5, 0.3}
	link := NewLink(channel.Channel{Taps: taps, NoiseVariance: 0.01}, signal.PAM4)
	step := complex(link.Alphabet.Distance, 0)
	for _, c := range []struct {
		counts  []int
		pattern []complex128
		want    float64
	}{
		{[]int{}, []complex128{1}, 1},
		{[]int{}, []complex128{1, -1}, 1},
		{[]int{2}, []complex128{1}, 1 + 0.64},
		{[]int{2}, []complex128{2}, 4},
		{[]int{2}, []complex128{1, -2}, 1 + 1.44},
		{[]int{4, 2}, []complex128{2}, 4 * (1 + 0.64)},
		{[]int{4, 2}, []complex128{1, -1}, 1 + 0.04 + 0.09 + 0.04},
		{[]int{4, 4, 4}, []complex128{1, -1}, 1 + 0.04 + 0.09 + 0.04 + 0.09},
	} {
		classes, differences := [][]int{}, ""
		for _, count := range c.counts {
			classes = append(classes, trellis.Partition(signal.PAM4, count))
		}
		for _, e := range c.pattern {
			differences += string(rune(link.Alphabet.find(e * step)))
		}
		view := link.WithClasses(classes, len(taps)).View(Receiver{Filter: []complex128{1}, Target: taps})
		if got := view.Gap(link.Alphabet.event(differences)).Mean / real(step*step); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("classes %v, event %v: the squared distance is %g, want %g", c.counts, c.pattern, got, c.want)
		}
	}
}

func TestTheGradientFollowsEventsThatClassesCut(t *testing.T) {
	link := NewLink(channel.Channel{Taps: []complex128{1, 0.9, 0.5, 0.3}, NoiseVariance: 0.02}, signal.PAM4)
	link = link.WithClasses([][]int{trellis.Partition(signal.PAM4, 2)}, 4)
	r := Receiver{Filter: []complex128{0.95, 0.05}, Target: []complex128{1, 0.85, 0.55, 0.25}, Energy: 0.02}
	events := link.View(r).Search(20)
	log, gradient := link.View(r).Gradient(events)
	for k := range r.Target {
		const h = 1e-7
		r.Target[k] += h
		if slope := (link.View(r).Sum(events).Log() - log) / h; math.Abs(slope-real(gradient.Target[k])) > 1e-4 {
			t.Errorf("tap %d: the slope is %g, and the gradient %g", k, slope, gradient.Target[k])
		}
		r.Target[k] -= h
	}
}
