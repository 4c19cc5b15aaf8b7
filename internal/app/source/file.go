package source

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/internal/input/touchstone"
)

const fileKey = "channel.file"

// readFile takes taps as they stand. Any other file becomes the response to one
// symbol in continuous time, which is then sampled.
func (r *Resolved) readFile(s *spec.Spec, o design.Options) error {
	path := s.Path(s.Channel.File)
	r.Files = append(r.Files, path)
	read := r.readInTime
	switch kind := s.Channel.Kind; {
	case kind != "" && touchstone.Named(path):
		return specerr.Errorf("channel.kind", "a Touchstone file takes no kind; leave it out")
	case kind == "" && s.Channel.Variable != "":
		return specerr.Errorf("channel.variable", "a Touchstone file has no variables; leave it out or, for another file, give channel.kind")
	case kind == "taps":
		return r.readTaps(s, path)
	case kind == "":
		read = r.readTouchstone
	}
	pulse, alike, err := read(s, path)
	if err == nil {
		err = checkResolution(s, pulse)
	}
	if err != nil {
		return err
	}
	r.Notes, r.Warnings = append(r.Notes, pulse.Notes...), append(r.Warnings, pulse.Warnings...)
	if s.IsLink() {
		return r.sampleLink(s, pulse, alike, o)
	}
	_, err = r.sample(s, samplerOf(s, pulse), pulse.Resolution(), o)
	return err
}

// readError puts an error of package samples on the key that can mend it.
func readError(key string, err error) error {
	const symbols = "channel.capture.symbols"
	variableKeys := map[string]string{fileKey: "channel.variable", samplesKey: "channel.capture.variable", symbols: symbols + "_variable"}
	switch {
	case errors.Is(err, samples.ErrColumn) && key == symbols:
		key += "_column"
	case errors.Is(err, samples.ErrColumn):
		key = "channel.column"
	case errors.Is(err, samples.ErrVariable), errors.Is(err, samples.ErrUnnamed):
		key = cmp.Or(variableKeys[key], key)
	case errors.Is(err, samples.ErrHeaderBytes):
		key = "channel.capture.header_bytes"
	case errors.Is(err, samples.ErrNeedsFormat) && key == samplesKey:
		return specerr.Errorf("channel.capture.format", "%w; give its format, one of %v", err, samples.RawFormats())
	}
	return &specerr.Error{Key: key, Err: err}
}

func readOptions(s *spec.Spec) samples.Options { return s.SampleOptions() }

func (r *Resolved) readTaps(s *spec.Spec, path string) error {
	series, err := samples.Load(path, func(in io.Reader, name string) (samples.Series, error) {
		return samples.ReadTaps(in, name, readOptions(s), samples.TapGrid{Limit: channel.MaxTaps, Oversampling: s.Channel.Oversampling})
	})
	if err != nil {
		return readError(fileKey, err)
	}
	r.Channel = channel.Channel{Taps: series.Values, Oversampling: s.Channel.Oversampling}
	r.note("Read %d taps from %s.", len(series.Values), filepath.Base(path))
	r.Notes, r.Warnings = append(r.Notes, series.Notes...), append(r.Warnings, series.Warnings...)
	return nil
}
