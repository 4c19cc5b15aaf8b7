package spec

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// itemError points at one item of a list.
type itemError struct {
	node *yaml.Node
	err  error
}

func (e *itemError) Error() string { return e.err.Error() }

func list[T any](item codec[T], fewest, most int, example string) codec[[]T] {
	return codec[[]T]{
		read: func(n *yaml.Node) ([]T, error) {
			switch count := len(n.Content); {
			case n.Kind != yaml.SequenceNode:
				return nil, fmt.Errorf("give a list, such as %s", example)
			case count < fewest:
				return nil, fmt.Errorf("the list is too short; give at least %d, such as %s", fewest, example)
			case count > most:
				return nil, fmt.Errorf("the list has %d items, and the limit is %d", count, most)
			}
			values := make([]T, len(n.Content))
			for i, child := range n.Content {
				var err error
				if values[i], err = item.read(resolveAlias(child)); err != nil {
					return nil, &itemError{child, fmt.Errorf("item %d: %w", i+1, err)}
				}
			}
			return values, nil
		},
		write: func(values []T) any {
			if values == nil {
				return nil
			}
			items := make([]any, len(values))
			for i, v := range values {
				items[i] = item.write(v)
			}
			return items
		},
		schema: schema{Type: "array", Items: &item.schema, MinItems: fewest, MaxItems: most},
	}
}

var tap = codec[complex128]{
	read: scalar(parseComplex),
	write: func(v complex128) any {
		if imag(v) == 0 {
			return real(v)
		}
		return formatComplex(v)
	},
	schema: anyOf(schema{Type: "number"}, schema{Type: "string", Pattern: complexNumber.String()}),
}

func taps(most int) codec[[]complex128] {
	c := list(tap, 1, most, "[1, 0.5]")
	read := c.read
	c.read = func(n *yaml.Node) ([]complex128, error) {
		values, err := read(n)
		switch {
		case err != nil:
			return nil, err
		case !slices.ContainsFunc(values, func(v complex128) bool { return v != 0 }):
			return nil, errors.New("all values are zero")
		}
		return values, checkDecimalCommas(n.Content)
	}
	return c
}

var (
	wholePart    = regexp.MustCompile(`^[+-]?\d+$`)
	fractionPart = regexp.MustCompile(`^\d+([eE][+-]?\d+)?$`)
)

// checkDecimalCommas refuses [1, 0,61], which YAML would read as three taps.
// The sign of it is a list with a space after some commas and not after others.
func checkDecimalCommas(items []*yaml.Node) error {
	var suspect error
	spaced := false
	for i := 1; i < len(items); i++ {
		left, right := items[i-1], items[i]
		if left.Line != right.Line {
			continue
		}
		if right.Column > left.Column+len(left.Value)+1 {
			spaced = true
		} else if suspect == nil && wholePart.MatchString(left.Value) && fractionPart.MatchString(right.Value) {
			suspect = &itemError{left, fmt.Errorf("%[1]s,%[2]s may be one number or two; write %[1]s.%[2]s, or put a space after the comma", left.Value, right.Value)}
		}
	}
	if spaced {
		return suspect
	}
	return nil
}

// targetTaps takes the name of a partial-response target as well.
func targetTaps() codec[[]complex128] {
	c, names := taps(design.MaxTargetTaps), choice(design.TargetNames()...)
	read := c.read
	c.read = func(n *yaml.Node) ([]complex128, error) {
		if n.Kind != yaml.ScalarNode {
			return read(n)
		}
		name, err := names.read(n)
		if err != nil {
			return nil, fmt.Errorf("%w, or a list such as [1, 1]", err)
		}
		values, _ := design.NamedTarget(name)
		return values, nil
	}
	c.schema = anyOf(c.schema, names.schema)
	return c
}

// AllFormats lists the kinds of output.
func AllFormats() []Format {
	return []Format{FormatGo, FormatVerilog, FormatC, FormatCoefficients, FormatReport}
}

// formats takes go,c without brackets too, as a command line would have it.
func formats() codec[[]Format] {
	c := list(choice(AllFormats()...), 0, 2*len(AllFormats()), "[go, verilog]")
	read := c.read
	c.read = func(n *yaml.Node) ([]Format, error) {
		if n.Kind == yaml.ScalarNode && !isNull(n) {
			words := &yaml.Node{Kind: yaml.SequenceNode}
			for word := range strings.SplitSeq(n.Value, ",") {
				words.Content = append(words.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: word, Line: n.Line, Column: n.Column})
			}
			n = words
		}
		chosen, err := read(n)
		return slices.DeleteFunc(AllFormats(), func(f Format) bool { return !slices.Contains(chosen, f) }), err
	}
	c.schema = anyOf(c.schema, *c.schema.Items)
	return c
}

func ports() codec[[]int] {
	c := list(integer(1, 99), 2, 4, "[1, 3, 2, 4]")
	read := c.read
	c.read = func(n *yaml.Node) ([]int, error) {
		values, err := read(n)
		if len(values) == 3 || len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values) {
			return nil, errors.New("give two different ports (in, out) or four (in+, in-, out+, out-)")
		}
		return values, err
	}
	return c
}

var rate = codec[float64]{
	read:  scalar(parseRate),
	write: unlessZero[float64],
	schema: anyOf(
		schema{Type: "number", ExclusiveMinimum: new(0.0)},
		schema{Type: "string", Pattern: `^` + decimal + ` *[kKMGT]?(Bd|baud|Hz|S/s|Sa/s)?$`},
	),
}

func phase() codec[Phase] {
	fraction := number(-1, 1, "")
	return codec[Phase]{
		read: func(n *yaml.Node) (Phase, error) {
			if isWord(n, "best") || isWord(n, "peak") {
				return Phase{Best: isWord(n, "best")}, nil
			}
			v, err := fraction.read(n)
			if err != nil {
				err = fmt.Errorf("%w; the phase is best, peak or a fraction of a symbol", err)
			}
			return Phase{Fraction: v}, err
		},
		write: func(p Phase) any {
			switch {
			case p.Best:
				return "best"
			case p.Fraction == 0:
				return "peak"
			}
			return p.Fraction
		},
		schema: anyOf(schema{Enum: []any{"best", "peak"}}, fraction.schema),
	}
}

var column = codec[string]{
	read:   freeText.read,
	write:  freeText.write,
	schema: anyOf(freeText.schema, schema{Type: "integer", Minimum: new(1.0)}),
}

// filePath writes only the last element of an absolute path, which would make
// the output depend on the machine.
var filePath = codec[string]{
	read: freeText.read,
	write: func(path string) any {
		if filepath.IsAbs(path) {
			path = filepath.Base(path)
		}
		return unlessZero(path)
	},
	schema: freeText.schema,
}

var identifier = codec[string]{
	read: scalar(func(name string) (string, error) {
		err := gen.CheckName(name)
		if about, ok := errors.AsType[*specerr.Error](err); ok {
			err = about.Err
		}
		return name, err
	}),
	write:  asIs[string],
	schema: schema{Type: "string", Pattern: `^[A-Za-z][A-Za-z0-9_]*$`},
}
