package c99

import (
	"strings"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
)

// dialect is what differs between C on scalars and C on vectors.
type dialect interface {
	// loop returns the line that opens a loop, or "" to leave the loop out.
	loop(ir.For) string
	// assignments returns the lines of a statement that is no comment and no loop.
	assignments(ir.Stmt) []string
}

// lines returns statements as indented lines, with a blank one before each paragraph.
func lines(d dialect, list []ir.Stmt, depth int) string {
	var out []string
	indent := strings.Repeat("    ", depth)
	for _, s := range list {
		switch s := s.(type) {
		case ir.Comment:
			if len(out) > 0 {
				out = append(out, "")
			}
			out = append(out, indent+"/* "+string(s)+" */")
		case ir.For:
			if opening := d.loop(s); opening != "" {
				out = append(out, indent+opening, lines(d, s.Body, depth+1), indent+"}")
			}
		default:
			for _, line := range d.assignments(s) {
				out = append(out, indent+line)
			}
		}
	}
	return strings.Join(out, "\n")
}
