package trellis_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

func TestAFullTrellisIsAShiftRegister(t *testing.T) {
	for _, s := range signal.All() {
		for memory := range 3 {
			full, m := trellis.Full(s, memory), s.Size()
			if !full.ShiftRegister() || full.KnownAges() != memory {
				t.Errorf("%s with memory %d is not known as a shift register", s, memory)
			}
			for b, edge := range full.Edges {
				if want := (trellis.Edge{From: b / m, To: b % full.States, Symbol: b % m, Label: s.Label(b % m)}); edge != want {
					t.Fatalf("%s, memory %d: edge %d is %+v, want %+v", s, memory, b, edge, want)
				}
			}
		}
	}
}

func TestClassesGiveRaggedFanInAndParallelEdges(t *testing.T) {
	reduced, err := trellis.New(signal.PAM3, [][]int{{0, 1, 0}, {0, 1, 0}})
	if err != nil {
		t.Fatal(err)
	}
	want := [][]int{{0, 2, 6, 8}, {1, 7}, {3, 5, 9, 11}, {4, 10}}
	if !slices.EqualFunc(reduced.Into, want, slices.Equal) {
		t.Errorf("the edges into each state are %v, want %v", reduced.Into, want)
	}
	if symbol, known := reduced.Known(1, 0); symbol != 1 || !known {
		t.Errorf("state 1 has the newest symbol %d, known %t", symbol, known)
	}
	if _, known := reduced.Known(1, 1); known || reduced.ShiftRegister() || reduced.KnownAges() != 0 {
		t.Error("a class of two symbols is taken for one")
	}
}

func TestBadClassesAreRefused(t *testing.T) {
	for want, classes := range map[string][][]int{
		"for each of the 4 symbols": {{0, 1}},
		"splits a class":            {{0, 1, 0, 1}, {0, 0, 1, 1}},
		"no symbol in class 1":      {{0, 2, 0, 2}},
		"more than":                 slices.Repeat([][]int{{0, 1, 2, 3}}, 40),
	} {
		if _, err := trellis.New(signal.PAM4, classes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", classes, err, want)
		}
	}
}
