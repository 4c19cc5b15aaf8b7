// Package specerr ties an error to the spec key that the user should change, so
// that the command can add the key's file and line.
package specerr

import "fmt"

// Error is a fault in the value of one spec key.
type Error struct {
	Key string // dotted, such as "target.length"
	Err error
}

func (e *Error) Error() string { return e.Key + ": " + e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Errorf formats an error about key.
func Errorf(key, format string, args ...any) error {
	return &Error{Key: key, Err: fmt.Errorf(format, args...)}
}
