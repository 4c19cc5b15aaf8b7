package spec

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// A codec ties one type of value to its YAML, its JSON and its JSON Schema.
type codec[T any] struct {
	read func(*yaml.Node) (T, error)
	// write returns a value for encoding/json that read takes back, or nil to
	// leave the key out.
	write  func(T) any
	schema schema
}

func asIs[T any](v T) any { return v }

func unlessZero[T comparable](v T) any {
	var zero T
	if v == zero {
		return nil
	}
	return v
}

// scalar makes a reader of single values from a parser of their text.
func scalar[T any](parse func(string) (T, error)) func(*yaml.Node) (T, error) {
	return func(n *yaml.Node) (T, error) {
		var zero T
		switch {
		case n.Kind == yaml.SequenceNode:
			return zero, errors.New("give one value, not a list")
		case n.Kind != yaml.ScalarNode:
			return zero, errors.New("give one value, not a block of keys")
		case isNull(n):
			return zero, errors.New("the value is empty")
		case n.Style&yaml.TaggedStyle != 0 && !slices.Contains([]string{"!!str", "!!int", "!!float", "!!bool"}, n.Tag):
			return zero, fmt.Errorf("the tag %s has no meaning in a spec", quote(n.Tag))
		}
		return parse(n.Value)
	}
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func isWord(n *yaml.Node, word string) bool {
	return n.Kind == yaml.ScalarNode && strings.EqualFold(plain(n.Value), word)
}

func parseWhole(text string) (float64, error) {
	v, err := parseReal(text)
	if err == nil && v != math.Trunc(v) {
		err = fmt.Errorf("%s is not a whole number", text)
	}
	return v, err
}

func integer(low, high int) codec[int] {
	return codec[int]{
		read: scalar(func(text string) (int, error) {
			v, err := parseWhole(text)
			switch {
			case err != nil:
				return 0, err
			case v < float64(low):
				return 0, fmt.Errorf("%s is too small; give %d to %d", text, low, high)
			case v > float64(high):
				return 0, fmt.Errorf("%s is past the limit of %d; give %d to %d", text, high, low, high)
			}
			return int(v), nil
		}),
		write:  asIs[int],
		schema: schema{Type: "integer", Minimum: new(float64(low)), Maximum: new(float64(high))},
	}
}

func integerOf(values ...int) codec[int] {
	return codec[int]{
		read: scalar(func(text string) (int, error) {
			v, err := parseWhole(text)
			if err == nil && !slices.ContainsFunc(values, func(offered int) bool { return float64(offered) == v }) {
				err = fmt.Errorf("%s is not offered; give %s", text, oneOf(values))
			}
			return int(v), err
		}),
		write:  asIs[int],
		schema: schema{Enum: enum(values)},
	}
}

var seed = codec[uint64]{
	read: scalar(func(text string) (uint64, error) {
		v, err := strconv.ParseUint(plain(text), 10, 64)
		if err != nil {
			return 0, fmt.Errorf("%s is not a whole number from 0 to 2^64 - 1", quote(text))
		}
		return v, nil
	}),
	write:  asIs[uint64],
	schema: schema{Type: "integer", Minimum: new(0.0)},
}

// number takes values from low to high, which may be followed by their unit.
func number(low, high float64, unit string) codec[float64] {
	c := codec[float64]{
		read: scalar(func(text string) (float64, error) {
			if cut := len(text) - len(unit); cut > 0 && strings.EqualFold(text[cut:], unit) {
				text = plain(text[:cut])
			}
			v, err := parseReal(text)
			if err == nil && (v < low || v > high) {
				err = fmt.Errorf("%s is out of range; give %g to %g", text, low, high)
			}
			return v, err
		}),
		write:  asIs[float64],
		schema: schema{Type: "number", Minimum: &low, Maximum: &high},
	}
	if unit != "" {
		c.schema = anyOf(c.schema, schema{Type: "string", Pattern: `^[+-]?` + decimal + ` *` + unit + `$`})
	}
	return c
}

// optional leaves a zero value out of the resolved spec.
func optional[T comparable](c codec[T]) codec[T] {
	c.write = unlessZero[T]
	return c
}

// pointer tells a zero that was given from a key that was not.
func pointer[T any](c codec[T]) codec[*T] {
	return codec[*T]{
		read: func(n *yaml.Node) (*T, error) {
			v, err := c.read(n)
			return &v, err
		},
		write: func(v *T) any {
			if v == nil {
				return nil
			}
			return c.write(*v)
		},
		schema: c.schema,
	}
}

// orAuto lets the word auto stand for the zero value.
func orAuto[T comparable](c codec[T]) codec[T] { return orWord(auto, c) }

// orWord lets a word stand for the zero value.
func orWord[T comparable](word string, c codec[T]) codec[T] {
	var zero T
	return codec[T]{
		read: func(n *yaml.Node) (T, error) {
			if isWord(n, word) {
				return zero, nil
			}
			v, err := c.read(n)
			if err != nil {
				err = fmt.Errorf("%w (%s is also accepted)", err, word)
			}
			return v, err
		},
		write: func(v T) any {
			if v == zero {
				return word
			}
			return c.write(v)
		},
		schema: anyOf(c.schema, schema{Enum: []any{word}}),
	}
}

// choice takes one of the words in any letter case.
func choice[T ~string](words ...T) codec[T] {
	return codec[T]{
		read: scalar(func(text string) (T, error) {
			word := T(strings.ToLower(plain(text)))
			if slices.Contains(words, word) {
				return word, nil
			}
			if near, ok := nearest(word, words); ok {
				return "", fmt.Errorf("%s is unknown; did you mean %s? Give %s", quote(text), near, oneOf(words))
			}
			return "", fmt.Errorf("%s is unknown; give %s", quote(text), oneOf(words))
		}),
		write:  unlessZero[T],
		schema: schema{Enum: enum(words)},
	}
}

// withSynonym lets another word stand for a value.
func withSynonym[T any](c codec[T], word string, value T) codec[T] {
	read := c.read
	c.read = func(n *yaml.Node) (T, error) {
		if isWord(n, word) {
			return value, nil
		}
		return read(n)
	}
	c.schema.Enum = append(c.schema.Enum, word)
	return c
}

var boolean = codec[bool]{
	read: scalar(func(text string) (bool, error) {
		switch strings.ToLower(plain(text)) {
		case "true", "yes", "on":
			return true, nil
		case "false", "no", "off":
			return false, nil
		}
		return false, fmt.Errorf("%s is neither true nor false", quote(text))
	}),
	write:  asIs[bool],
	schema: schema{Type: "boolean"},
}

var freeText = codec[string]{
	read: scalar(func(text string) (string, error) {
		if strings.TrimSpace(text) == "" {
			return "", errors.New("the value is empty")
		}
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			return "", fmt.Errorf("%s has a line break or another character that cannot be printed; write a path without double quotes if it has backslashes", quote(text))
		}
		return text, nil
	}),
	write:  unlessZero[string],
	schema: schema{Type: "string", MinLength: 1},
}

// oneOf prints "a, b or c".
func oneOf[T any](values []T) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = fmt.Sprint(v)
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}
