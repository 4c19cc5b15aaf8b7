package source

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/internal/input/touchstone"
)

const fileKey = "channel.file"

func (r *Resolved) readFile(s *spec.Spec, o design.Options) error {
	path := s.Path(s.Channel.File)
	r.Files = append(r.Files, path)
	read := r.readWaveform
	switch kind := s.Channel.Kind; {
	case kind != "" && touchstone.Named(path):
		return specerr.Errorf("channel.kind", "a Touchstone file takes no kind; leave it out")
	case kind == "taps":
		return r.readTaps(s, path)
	case kind == "":
		read = r.readTouchstone
	}
	pulse, err := read(s, path)
	if err != nil {
		return err
	}
	r.Notes, r.Warnings = append(r.Notes, pulse.Notes...), append(r.Warnings, pulse.Warnings...)
	return r.sample(s, pulse, o)
}

// readError puts an error of package samples on the key that can mend it.
func readError(key string, err error) error {
	switch {
	case errors.Is(err, samples.ErrColumn):
		key = "channel.column"
	case errors.Is(err, samples.ErrNeedsFormat) && key == samplesKey:
		return specerr.Errorf("channel.capture.format", "%w; give its format, one of %v", err, samples.Formats())
	}
	return &specerr.Error{Key: key, Err: err}
}

func readOptions(s *spec.Spec) samples.Options {
	return samples.Options{Format: s.Channel.Capture.Format, Column: s.Channel.Column, Complex: s.Signal.Complex()}
}

func (r *Resolved) readTaps(s *spec.Spec, path string) error {
	series, err := samples.Load(path, func(in io.Reader, name string) (samples.Series, error) {
		return samples.ReadTaps(in, name, readOptions(s), channel.MaxTaps)
	})
	if err != nil {
		return readError(fileKey, err)
	}
	r.Channel = channel.Channel{Taps: series.Values, Oversampling: s.Channel.Oversampling}
	r.note("Read %d taps from %s.", len(series.Values), filepath.Base(path))
	r.Notes = append(r.Notes, series.Notes...)
	return nil
}

func (r *Resolved) readWaveform(s *spec.Spec, path string) (*response.Response, error) {
	series, err := samples.Load(path, func(in io.Reader, name string) (samples.Series, error) {
		return samples.ReadResponse(in, name, readOptions(s))
	})
	if err != nil {
		return nil, readError(fileKey, err)
	}
	c, unit := s.Channel, series.TimeUnit
	w := response.Waveform{Kind: response.Kind(c.Kind), Values: series.Values, Times: series.Times}
	r.note("Read %d points of the %s response from %s.", len(w.Values), w.Kind, filepath.Base(path))
	r.Notes = append(r.Notes, series.Notes...)
	if w.Kind == response.Impulse && c.SamplesPerSymbol > 0 {
		r.note("The values were summed over a symbol, as the taps of a filter.")
	}
	switch timed := series.Times != nil && unit != samples.Rows; {
	case c.SamplesPerSymbol > 0 && series.Times != nil:
		return byRows(w, c.SamplesPerSymbol)
	case c.SamplesPerSymbol > 0:
		w.Period = c.SamplesPerSymbol
	case !timed:
		return nil, specerr.Errorf("channel.samples_per_symbol", "%s has no column of times; give the number of its rows in one symbol", path)
	case unit == samples.Symbols:
		w.Period = 1
	case c.SymbolRate == 0:
		return nil, specerr.Errorf("channel.symbol_rate", "a response in time needs the symbol rate, or else samples_per_symbol")
	default:
		w.Period = 1 / (c.SymbolRate * unit.Seconds())
		if unit == "" {
			r.note("The header gives no unit of time, so seconds were assumed.")
		} else {
			r.note("The times are in %s.", unit)
		}
		if per := cmp.Or(series.PerUnit.Seconds(), 1/c.SymbolRate); w.Kind == response.Impulse {
			w.Values = cvec.Scaled(unit.Seconds()/per, w.Values)
			r.note("The values were integrated over a symbol, in units per %s.", cmp.Or(series.PerUnit, "s"))
		}
	}
	return response.FromWaveform(w)
}

// byRows counts rows and sets the times aside, which is only right if they are even.
func byRows(w response.Waveform, perSymbol float64) (*response.Response, error) {
	w.Period = perSymbol * (w.Times[len(w.Times)-1] - w.Times[0]) / float64(max(len(w.Times)-1, 1))
	if timed, err := response.FromWaveform(w); err == nil && timed.Resolution() == 0 {
		return nil, specerr.Errorf("channel.samples_per_symbol", "the file's times are uneven, so rows cannot be counted; give symbol_rate instead")
	}
	w.Times, w.Period = nil, perSymbol
	return response.FromWaveform(w)
}

func (r *Resolved) readTouchstone(s *spec.Spec, path string) (*response.Response, error) {
	c := s.Channel
	network, err := samples.Load(path, touchstone.Read)
	switch {
	case !touchstone.Named(path) && (errors.Is(err, touchstone.ErrOptions) || errors.Is(err, touchstone.ErrPorts)):
		return nil, specerr.Errorf("channel.kind", "say what %s holds: taps, pulse, impulse or step; if it is Touchstone, name it .s2p or .s4p", path)
	case err != nil:
		return nil, readError(fileKey, err)
	case c.Column != "":
		return nil, specerr.Errorf("channel.column", "a Touchstone file has no columns to choose from; give ports instead")
	case c.SymbolRate == 0:
		return nil, specerr.Errorf("channel.symbol_rate", "a Touchstone file needs the symbol rate, such as 25 GBd")
	}
	ports, how := c.Ports, "given"
	if len(ports) == 0 {
		ports, err = network.FindPorts()
		how = "detected"
	}
	var h []complex128
	if err == nil {
		h, err = network.Through(ports)
	}
	if err != nil {
		return nil, specerr.Errorf("channel.ports", "%s: %w", path, err)
	}
	f := network.Frequencies
	r.note("Read %d ports at %d frequencies, from %s to %s GHz, from %s.",
		network.Ports, len(f), numfmt.Digits(f[0]/1e9, 4), numfmt.Digits(f[len(f)-1]/1e9, 4), filepath.Base(path))
	if len(ports) == 2 {
		r.note("The path is from port %d to port %d.", ports[0], ports[1])
	} else {
		r.note("The path is the differential pair of the lines from port %d to %d and from %d to %d, as %s.", ports[0], ports[2], ports[1], ports[3], how)
	}
	return response.FromSpectrum(f, h, c.SymbolRate)
}
