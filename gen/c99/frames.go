package c99

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// Reset names the function that starts a stream and keeps the coefficients.
func (s source) Reset() string {
	if s.Loader != nil {
		return s.Name + "_reset"
	}
	return s.Name + "_init"
}

// List returns a slice of integers with commas between them.
func (source) List(values any) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", ")
}

// part is an array of the coefficients, with the lines of its designed values.
type part struct {
	plan.Part
	Rows []string
}

// Parts returns the arrays of a loadable detector's coefficients.
func (s source) Parts() (parts []part) {
	for _, p := range plan.Parts(s.Detector) {
		parts = append(parts, part{p, rows(p.Designed)})
	}
	return parts
}

// LoadLines returns the statements that build the tables.
func (s source) LoadLines() string { return lines(newPrinter(s.Name), s.Loader.Code, 1) }

// TypeName returns the C type of a role.
func (s source) TypeName(t ir.Type) string { return newPrinter(s.Name).typeName(t) }

// LoadSheet is that of package plan.
func (s source) LoadSheet() []string { return plan.LoadSheet(s.Detector) }

// RealLag is that of package plan.
func (s source) RealLag() bool { return plan.RealLag(s.Detector) }

// frameSet is a vector set that is a row of frames.
type frameSet struct {
	gen.VectorSet
	Events, Loads int
}

// FrameSets returns those of the sets that have frames.
func (s source) FrameSets() (sets []frameSet) {
	for _, set := range s.Sets {
		if set.Script != nil {
			loads := plan.Loads(set.Script)
			sets = append(sets, frameSet{set, len(set.Script.Frames) + loads, loads})
		}
	}
	return sets
}

// LongestFrame returns the most symbol periods in a frame of any set.
func (s source) LongestFrame() (longest int) {
	for _, set := range s.FrameSets() {
		for _, frame := range set.Script.Frames {
			longest = max(longest, frame.Periods)
		}
	}
	return longest
}
