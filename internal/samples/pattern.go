package samples

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/numtext"
	"github.com/cse-gen/cse-gen/internal/prbs"
)

var prbsName = regexp.MustCompile(`(?i)^prbs[-_ ]?(\d{1,3})q?$`)

// IsPRBS reports whether name is that of a PRBS, such as prbs15, and not a path.
func IsPRBS(name string) bool { return prbsName.MatchString(name) }

// ReadPattern returns the PRBS of that name, or reads a file of bits, symbol
// indices or levels.
func ReadPattern(name string, sig signal.Signal) (capture.Pattern, error) {
	if m := prbsName.FindStringSubmatch(name); m != nil {
		order, _ := strconv.Atoi(m[1])
		if prbs.Standard(order) == nil {
			return capture.Pattern{}, fmt.Errorf("%s is not offered; the orders are %v", name, prbs.Orders())
		}
		return capture.Pattern{Signal: sig, PRBS: order}, nil
	}
	return Load(name, func(r io.Reader, name string) (capture.Pattern, error) { return readPattern(r, name, sig) })
}

func readPattern(r io.Reader, name string, sig signal.Signal) (capture.Pattern, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return capture.Pattern{}, fmt.Errorf("%s: %w", name, err)
	}
	values, err := readValues(data, name, sig)
	if err != nil {
		return capture.Pattern{}, err
	}
	if len(values.codes) == 0 {
		return capture.Pattern{}, fmt.Errorf("%s: there are no symbols", name)
	}
	return values.pattern(sig)
}

// readValues also takes one byte a symbol, and a string of bits with no separators.
func readValues(data []byte, name string, sig signal.Signal) (*tally, error) {
	format := ""
	text := func(b byte) bool { return b >= 16 && b < 0xF0 }
	if len(data) > 0 && !slices.ContainsFunc(data, text) && len(bytes.TrimSpace(data)) > 0 {
		format = "int8"
	} else if bits := bitString(data); bits != nil {
		data, format = bits, "int8"
	}
	source, err := openSelection(bytes.NewReader(data), name, format, "", sig.Complex())
	if errors.Is(err, ErrColumn) {
		err = fmt.Errorf("%s: there are several columns; keep only that of the symbols", name)
	}
	if err != nil {
		return nil, err
	}
	values := &tally{}
	for {
		_, v, err := source.next()
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil {
			return nil, err
		}
		if err := values.add(v, source); err != nil {
			return nil, err
		}
	}
}

// bitString returns the bits of a text that has only 0, 1 and white space, or nil.
func bitString(data []byte) []byte {
	var bits []byte
	for _, b := range numtext.Decode(data) {
		switch b {
		case '0', '1':
			bits = append(bits, b-'0')
		case ' ', '\t', '\n':
		default:
			return nil
		}
	}
	return bits
}
