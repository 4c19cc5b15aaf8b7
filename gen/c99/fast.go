package c99

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/templates"
)

// Sizes that the layout of the workspace shares with its size in the header.
const (
	widestBytes = 64 // of a vector
	tile        = 16 // rows that are transposed together
	filterSlack = 64 // symbol periods by which a vector may overrun a buffer
)

// fastSource is what the templates of the vector C see.
type fastSource struct {
	Plain source
	// Prefix starts the names of functions and types, and Macro those of macros.
	Prefix, Macro string
	// Lanes is nil if the design has no vector form, and NoLanes then says why.
	Lanes   *plan.Lanes
	NoLanes string

	StepLines, BarredLines, DrainLines string
	Lookups                            []lookup
	SurvivorLength                     int
	// Weights holds the FFE's for each axis, between zeros: two before, and after
	// them enough for Span more than Taps.
	Weights    [][]string
	Taps, Span int
	// Cells is the lanes in the rows of a block, and WorkBytes the whole workspace.
	Tile, Slack, Cells, WorkBytes int
}

// addFast adds the vector C, which hands to the plain C what is too short for lanes.
func addFast(files gen.Files, plain source) (err error) {
	s := fastSource{Plain: plain, Prefix: plain.Name + "_fast", Macro: strings.ToUpper(plain.Name) + "_FAST"}
	if s.Lanes, s.NoLanes = plan.NewLanes(plain.Detector); s.Lanes != nil {
		if err := s.planLanes(); err != nil {
			return fmt.Errorf("generate vector C: %w", err)
		}
	}
	for _, ending := range []string{".h", ".c"} {
		if files["c/"+s.Prefix+ending], err = templates.Render("c/fast"+ending+".tmpl", s); err != nil {
			return err
		}
	}
	return nil
}

func (s *fastSource) planLanes() error {
	l, p := s.Lanes, newLanePrinter(s.Prefix, s.Lanes)
	s.StepLines, s.BarredLines, s.DrainLines = lines(p, l.Step, 2), lines(p, l.BarredStep, 1), lines(p, l.Drain, 1)
	s.Lookups, s.SurvivorLength = p.lookups, plan.SurvivorLength(l.Detector)
	s.Taps, s.Span = len(l.Filter.Axes[0].Weights), max(l.Filter.Stride, 2)
	for _, dot := range l.Filter.Axes {
		s.Weights = append(s.Weights, rows(slices.Concat(make([]int64, 2), dot.Weights, make([]int64, s.Span))))
	}
	s.sizeWorkspace()
	return p.err
}

// sizeWorkspace gives the size for the widest vectors. The C checks it when compiled.
func (s *fastSource) sizeWorkspace() {
	const trellises, codeBytes = 3, 2
	l, d := s.Lanes, s.Lanes.Detector
	laneBytes := l.Bits / 8
	s.Tile, s.Slack = tile, filterSlack
	s.Cells = l.Block + widestBytes/laneBytes*(l.WarmUp+plan.Lookback(d)+2*tile)
	trellisRows, _ := l.Rows()
	fieldRows, _ := l.FieldRows()
	codes := l.Filter.History + (l.Block+filterSlack)*l.Filter.Stride
	samples := d.Axes() * (plan.Lookback(d) + l.Block + filterSlack)
	// Two more vectors let the workspace start and end on the boundary of one.
	s.WorkBytes = s.Cells*laneBytes*(d.Axes()+1+d.Ratios()) + (trellises*trellisRows+fieldRows+2)*widestBytes + (codes+samples)*codeBytes
}

// PieceLanes returns the lanes in 16 bytes.
func (s fastSource) PieceLanes() int { return 128 / s.Lanes.Bits }

// DotOperands returns the weights, the start, the shift and the lift of one axis of the FFE.
func (s fastSource) DotOperands(axis int) string {
	f := s.Lanes.Filter
	if s.Lanes.Detector.Loadable {
		weights, starts, scaling := f.Fields()
		return fmt.Sprintf("plain->%s + %d, plain->%s[%d], (int)plain->%[5]s[0], plain->%[5]s[1]", weights[axis], plan.WeightsBefore, starts, axis, scaling)
	}
	// A shift of 31 already leaves only the sign of a sum.
	return fmt.Sprintf("%s_weights[%d] + 2, %d, %d, 0", s.Prefix, axis, f.Axes[axis].Start, min(s.Lanes.Detector.Shift, 31))
}

// Extremes names the two functions that one piece of a template defines.
func (fastSource) Extremes() []string { return []string{"min", "max"} }

// Borrowed returns the data with which a template of the plain C gives vector C.
func (s fastSource) Borrowed() source {
	s.Plain.fast = &s
	return s.Plain
}

// API returns what starts the names of the public functions.
func (s source) API() string {
	if s.fast != nil {
		return s.fast.Prefix
	}
	return s.Name
}

// Self returns the pointer to the plain detector in those functions.
func (s source) Self() string {
	if s.fast != nil {
		return "&d->plain"
	}
	return "d"
}

// Field returns what comes before the name of one of its fields.
func (s source) Field() string {
	if s.fast != nil {
		return "d->plain."
	}
	return "d->"
}

// InLanes reports whether those functions have vector lanes.
func (s source) InLanes() bool { return s.fast != nil && s.fast.Lanes != nil }

// FastCalls lists the functions that the test program takes from the vector C.
func (s source) FastCalls() []string {
	calls := []string{"detect", "flush", "detect_frame", "detect_frames"}
	if s.Detector.SoftBits > 0 {
		calls = append(calls, "detect_soft", "flush_soft", "detect_frame_soft")
	}
	return calls
}
