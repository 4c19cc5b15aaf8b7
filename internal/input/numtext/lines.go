package numtext

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// maxPiece is the most of one line that is held at a time.
const maxPiece = 1 << 20

var errUnbroken = errors.New("a line runs on for a megabyte with no separator, so this is not a text file of numbers")

// line is a line of text or, if that is very long, a piece of whole cells.
type line struct {
	number int
	text   []byte
}

type lineReader struct {
	scanner *bufio.Scanner
	number  int
	cut     bool // the last piece did not end its line
}

func newLineReader(r io.Reader) *lineReader {
	l := &lineReader{scanner: bufio.NewScanner(NewReader(r))}
	l.scanner.Buffer(make([]byte, 1<<16), 2*maxPiece)
	l.scanner.Split(l.split)
	return l
}

// next returns a line that is valid until the following call.
func (l *lineReader) next() (line, error) {
	if !l.cut {
		l.number++
	}
	if l.scanner.Scan() {
		return line{l.number, l.scanner.Bytes()}, nil
	}
	if err := l.scanner.Err(); err != nil {
		return line{}, err
	}
	return line{}, io.EOF
}

func (l *lineReader) split(data []byte, atEOF bool) (int, []byte, error) {
	advance, text, err := bufio.ScanLines(data, atEOF)
	if l.cut = advance == 0 && len(data) >= maxPiece; !l.cut {
		return advance, text, err
	}
	// A comma with no space after it may be a decimal mark, so it comes last
	// unless the numbers have points.
	separators := []string{";", "\t", ", ", " ", ","}
	if bytes.IndexByte(data, '.') >= 0 {
		separators[2] = ","
	}
	for _, separator := range separators {
		if at := bytes.LastIndex(data, []byte(separator)); at > 0 {
			return at + len(separator), data[:at], nil
		}
	}
	return 0, nil, errUnbroken
}

// cutComment splits a line at a #, %, ! or // that starts it or follows a
// space. A spreadsheet's #N/A is a cell, not a comment, and so is its ###
// after another cell. Markdown's fence around pasted text is dropped.
func cutComment(text []byte) (content, comment []byte) {
	if bytes.HasPrefix(text, []byte("```")) {
		return nil, nil
	}
	for i, b := range text {
		if b != '#' && b != '%' && b != '!' && (b != '/' || !bytes.HasPrefix(text[i:], []byte("//"))) {
			continue
		}
		quotedLine := i == 1 && text[0] == '"'
		if i > 0 && !quotedLine && text[i-1] != ' ' && text[i-1] != '\t' {
			continue
		}
		word := text[i:]
		if end := bytes.IndexAny(word, " \t,;\""); end >= 0 {
			word = word[:end]
		}
		switch {
		case missing.Match(word), len(bytes.TrimSpace(text[:i])) > 0 && !quotedLine && hashesThenNumbers.Match(text[i:]):
		case quotedLine:
			return nil, nil
		default:
			return text[:i], bytes.TrimLeft(text[i:], "#%!/ ")
		}
	}
	return text, nil
}
