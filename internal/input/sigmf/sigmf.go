// Package sigmf reads the metadata of a SigMF recording.
package sigmf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/npy"
	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// The extensions of a recording's two files.
const (
	MetaExtension = ".sigmf-meta"
	DataExtension = ".sigmf-data"
)

// Metadata describes the samples, which come one of each channel at a time.
type Metadata struct {
	Type     npy.Type
	Channels int
	// Rate is in Hz, or 0.
	Rate float64
	// Dataset names a data file in the same folder, or is empty for the usual one.
	Dataset                    string
	HeaderBytes, TrailingBytes int64
	// Segments counts the captures, between which the receiver may have paused or been tuned.
	Segments int
}

type document struct {
	Global struct {
		Datatype      string  `json:"core:datatype"`
		SampleRate    float64 `json:"core:sample_rate"`
		Channels      *uint16 `json:"core:num_channels"`
		Dataset       string  `json:"core:dataset"`
		TrailingBytes uint32  `json:"core:trailing_bytes"`
	} `json:"global"`
	Captures []struct {
		HeaderBytes uint32 `json:"core:header_bytes"`
	} `json:"captures"`
}

var datatype = regexp.MustCompile(`^([rc])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?$`)

// Parse reads the text of a .sigmf-meta file.
func Parse(text []byte) (Metadata, error) {
	var doc document
	text = numtext.Decode(text)
	if err := json.Unmarshal(text, &doc); err != nil {
		return Metadata{}, explain(err, text)
	}
	g := doc.Global
	m := Metadata{Channels: 1, Rate: g.SampleRate, Dataset: g.Dataset, TrailingBytes: int64(g.TrailingBytes), Segments: len(doc.Captures)}
	if g.Channels != nil {
		m.Channels = int(*g.Channels)
	}
	switch {
	case m.Channels == 0:
		return Metadata{}, errors.New("core:num_channels is 0")
	case m.Rate < 0:
		return Metadata{}, errors.New("core:sample_rate is negative")
	case strings.ContainsAny(m.Dataset, `/\:`):
		return Metadata{}, fmt.Errorf("core:dataset is %.80q, but must name a file in the same folder", m.Dataset)
	}
	for k, segment := range doc.Captures {
		if k > 0 && segment.HeaderBytes > 0 {
			return Metadata{}, errors.New("core:header_bytes is read only for the first capture; save the samples without headers between them")
		}
		m.HeaderBytes += int64(segment.HeaderBytes)
	}
	var err error
	m.Type, err = parseType(g.Datatype)
	return m, err
}

func parseType(name string) (npy.Type, error) {
	m := datatype.FindStringSubmatch(name)
	if m == nil {
		return npy.Type{}, fmt.Errorf("core:datatype is %.40q, and must be a type such as cf32_le, ci16_le or ru8", name)
	}
	bits, _ := strconv.Atoi(m[2][1:])
	order := "<"
	if m[3] == "b" {
		order = ">"
	}
	t, err := npy.ParseType(fmt.Sprint(order+m[2][:1], bits/8))
	t.Complex = m[1] == "c"
	return t, err
}

func explain(err error, text []byte) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d is not JSON: %w", 1+bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n")), err)
	}
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && kind.Field != "" {
		return fmt.Errorf("%s cannot be this %.40s", kind.Field, kind.Value)
	}
	return errors.New("this is not the metadata of a SigMF recording")
}
