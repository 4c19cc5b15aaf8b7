// Package samples reads the data files that a spec or a command names:
// responses, received samples and sent symbols, in any container.
package samples

import "fmt"

// table is a stream of rows, whatever the format.
type table interface {
	// Next returns a row that is valid until the following call, or io.EOF.
	// Its values need not be finite.
	Next() ([]complex128, error)
	// Row identifies the last row for Place.
	Row() int
	Place(row int) string
	Width() int
	// Position is the number from 1 by which the user knows a column.
	Position(column int) int
	Header() []string
	// Complex reports whether the values so far are stored as complex numbers.
	Complex() bool
	Notes() []string
}

// errorAt formats an error about the last row of t.
func errorAt(t table, format string, args ...any) error {
	return fmt.Errorf("%s: %w", t.Place(t.Row()), fmt.Errorf(format, args...))
}
