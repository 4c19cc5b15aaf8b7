package manifest

import (
	"encoding/json"
	"math"
	"reflect"

	"github.com/cse-gen/cse-gen/quant"
)

// point is a number, or in a complex design a pair [re, im].
type point[T int64 | float64] struct {
	re, im T
	pair   bool
}

func (p point[T]) MarshalJSON() ([]byte, error) {
	if p.pair {
		return json.Marshal([2]T{p.re, p.im})
	}
	return json.Marshal(p.re)
}

func (p *point[T]) UnmarshalJSON(text []byte) error {
	if p.pair = text[0] == '['; !p.pair {
		return json.Unmarshal(text, &p.re)
	}
	var axes []T
	if err := json.Unmarshal(text, &axes); err != nil {
		return err
	}
	if len(axes) != 2 {
		return &json.UnmarshalTypeError{Value: "list that is not a pair", Type: reflect.TypeFor[T]()}
	}
	p.re, p.im = axes[0], axes[1]
	return nil
}

// axes writes values with one axis or two.
type axes struct{ pair bool }

func (a axes) float(v complex128) point[float64] { return point[float64]{real(v), imag(v), a.pair} }

func (a axes) int(v quant.Int) point[int64] { return point[int64]{v.Re, v.Im, a.pair} }

func toComplex(p point[float64]) complex128 { return complex(p.re, p.im) }

func toInt(p point[int64]) quant.Int { return quant.Int{Re: p.re, Im: p.im} }

func each[From, To any](values []From, convert func(From) To) []To {
	var out []To
	for _, v := range values {
		out = append(out, convert(v))
	}
	return out
}

// Decibels may be infinite, as when a detector's eye is closed. JSON has no
// such number, so it is then the string "inf" or "-inf".
type Decibels float64

// MarshalJSON writes a number, or one of those strings.
func (d Decibels) MarshalJSON() ([]byte, error) {
	switch {
	case math.IsInf(float64(d), 1):
		return []byte(`"inf"`), nil
	case math.IsInf(float64(d), -1):
		return []byte(`"-inf"`), nil
	}
	return json.Marshal(float64(d))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (d *Decibels) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case `"inf"`:
		*d = Decibels(math.Inf(1))
	case `"-inf"`:
		*d = Decibels(math.Inf(-1))
	default:
		return json.Unmarshal(text, (*float64)(d))
	}
	return nil
}
