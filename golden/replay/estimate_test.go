package replay

import (
	"slices"
	"testing"
	"time"
)

func TestIcarusTimeIsExtrapolatedFromShortSets(t *testing.T) {
	sets := []vectorSet{{"noisy", 60100}, {"ties", 1600}, {"zeros", 100}, {"peak", 200}, {"full", 1100}}
	if got, want := pilotSets(sets), []vectorSet{sets[2], sets[4]}; !slices.Equal(got, want) {
		t.Errorf("the sets to time are %v, want %v", got, want)
	}
	if got := pilotSets([]vectorSet{sets[0], sets[2]}); got != nil {
		t.Errorf("the longest set is timed: %v", got)
	}
	// A second to start, and 10 ms a byte.
	got := extrapolate(timing{100, time.Second}, timing{1100, 11 * time.Second}, sets[:2])
	if want := 617 * time.Second; got != want || roughly(got) != "about 10 minutes" {
		t.Errorf("got %v (%s), want %v", got, roughly(got), want)
	}
}
