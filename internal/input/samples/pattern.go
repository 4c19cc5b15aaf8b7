package samples

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/prbs"
	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

var prbsName = regexp.MustCompile(`(?i)^prbs[-_ ]?(\d{1,3})q?$`)

const ssprqName = "ssprq"

// IsPRBS reports whether name is that of a test pattern, such as prbs15 or ssprq, and not a path.
func IsPRBS(name string) bool {
	return prbsName.MatchString(name) || strings.EqualFold(name, ssprqName)
}

// Pattern is what was sent.
type Pattern struct {
	capture.Pattern
	// Notes say what was assumed in reading its file.
	Notes []string
}

// ReadPattern returns the test pattern of that name, or reads a file of bits,
// symbol indices or levels. Of the options it takes the Column and the Variable.
func ReadPattern(name string, sig signal.Signal, o Options) (Pattern, error) {
	switch isSSPRQ := strings.EqualFold(name, ssprqName); {
	case IsPRBS(name) && o.Variable != "":
		return Pattern{}, fmt.Errorf("%s is a pattern: %w", name, ErrUnnamed)
	case IsPRBS(name) && o.Column != "":
		return Pattern{}, fmt.Errorf("%s is a pattern, and has no columns; give a file to %w", name, ErrColumn)
	case isSSPRQ && sig != signal.PAM4:
		return Pattern{}, fmt.Errorf("%s is a pattern of pam4 symbols, and the signal is %s", name, sig)
	case isSSPRQ:
		return Pattern{Pattern: capture.Pattern{Signal: sig, Symbols: prbs.SSPRQ()}}, nil
	}
	if m := prbsName.FindStringSubmatch(name); m != nil {
		order, _ := strconv.Atoi(m[1])
		if prbs.Standard(order) == nil {
			return Pattern{}, fmt.Errorf("%s is not offered; the orders are %v", name, prbs.Orders())
		}
		return Pattern{Pattern: capture.Pattern{Signal: sig, PRBS: order}}, nil
	}
	return Load(name, func(r io.Reader, name string) (Pattern, error) { return readPattern(r, name, sig, o) })
}

func readPattern(r io.Reader, name string, sig signal.Signal, o Options) (p Pattern, err error) {
	in, err := newInput(r, name, 0)
	if err != nil {
		return p, err
	}
	values, notes, err := readValues(in, Options{Complex: sig.Complex(), Column: o.Column, Variable: o.Variable})
	if err != nil {
		return p, err
	}
	if len(values.codes) == 0 {
		return p, fmt.Errorf("%s: there are no symbols", name)
	}
	for _, note := range notes {
		p.Notes = append(p.Notes, filepath.Base(name)+": "+note)
	}
	p.Pattern, err = values.pattern(sig)
	return p, err
}

// openSymbols also takes one byte a symbol, and digits with no separators.
// It returns the count of such symbols, and else 0.
func openSymbols(in input, o Options) (source *selection, count int, err error) {
	if findContainer(in, "") != nil || findRaw(in, "") >= 0 || octaveStart.Match(in.start) {
		source, err = openSelection(in, in.name, o)
		return source, 0, err
	}
	data, err := in.readAll()
	if err != nil {
		return nil, 0, err
	}
	text := func(b byte) bool { return b >= 16 && b < 0xF0 }
	if len(data) > 0 && !slices.ContainsFunc(data, text) && len(bytes.TrimSpace(data)) > 0 {
		count = len(data)
	} else if o.Column == "" {
		if digits := packedDigits(data); digits != nil {
			data, count = digits, len(digits)
		}
	}
	switch {
	case count == 0:
		source, err = openSelection(bytes.NewReader(data), in.name, o)
		return source, 0, err
	case o.Variable != "":
		return nil, 0, in.wrap(ErrUnnamed)
	}
	// These bytes are no longer the file's, so its name says nothing about them.
	file, err := openRaw(input{Reader: bytes.NewReader(data), name: in.name}, rawFormats[findRaw(in, "int8")])
	if err == nil {
		source, err = selectColumns(file, in.name, o)
	}
	return source, count, err
}

func readValues(in input, o Options) (values *tally, notes []string, err error) {
	source, count, err := openSymbols(in, o)
	if err != nil {
		return nil, nil, err
	}
	if array, ok := source.table.(*arrayTable); ok {
		count = array.length
	}
	values, rows := &tally{codes: make([]uint8, 0, count)}, newGapless(source)
	for {
		v, err := rows.next()
		if errors.Is(err, io.EOF) {
			return values, source.assumptions(), nil
		}
		if err != nil {
			return nil, nil, err
		}
		values.add(v, source)
	}
}

// longestNumber is the most digits that are taken for one value.
const longestNumber = 16

// packedDigits returns the digits of a text that has only 0, 1 and white space,
// or only runs of digits that are too long for numbers. Else it returns nil.
// Titles and comments may stand above runs of digits.
func packedDigits(data []byte) []byte {
	text, titled := numtext.Decode(data), false
	for title := titleLine.Find(text); title != nil; title = titleLine.Find(text) {
		text, titled = text[len(title):], true
	}
	// Each digit goes where one that was read before it stood.
	digits := text[:0]
	run, longest := 0, 0
	for _, b := range text {
		switch {
		case b >= '0' && b <= '9':
			digits, run = append(digits, b-'0'), run+1
			longest = max(longest, run)
		case b == ' ' || b == '\t' || b == '\n':
			run = 0
		default:
			return nil
		}
	}
	if len(digits) == 0 || titled && longest == 1 || slices.Max(digits) > 1 && longest <= longestNumber {
		return nil
	}
	return digits
}

var titleLine = regexp.MustCompile(`^\s*[\pL#%!/"].*\n`)
