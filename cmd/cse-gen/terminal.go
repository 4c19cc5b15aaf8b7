package main

import (
	"fmt"
	"io"
	"os"
	"runtime"

	"golang.org/x/term"
)

// colour is the parameter of an ANSI escape sequence.
type colour string

const (
	bold   colour = "1"
	red    colour = "31"
	green  colour = "32"
	yellow colour = "33"
)

// isTerminal reports whether w is a terminal that takes escape sequences. Of
// the Windows consoles, only Windows Terminal is known to.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" &&
		(runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
}

// paint colours text that is bound for w.
func paint(w io.Writer, c colour, text string) string {
	if !isTerminal(w) || os.Getenv("NO_COLOR") != "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

const eraseLine = "\r\x1b[K"

// progress shows a line on a terminal until the next one replaces it.
func (a *app) progress(format string, args ...any) {
	if a.quiet || !isTerminal(a.stderr) {
		return
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.progressShown = true
	fmt.Fprint(a.stderr, eraseLine, fmt.Sprintf(format, args...))
}

func (a *app) endProgress() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.progressShown {
		a.progressShown = false
		fmt.Fprint(a.stderr, eraseLine)
	}
}
