package source

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"

	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/internal/input/touchstone"
)

// readInTime returns the response to one symbol from a file of times and values,
// and a reader of aggressors of the same kind.
func (r *Resolved) readInTime(s *spec.Spec, path string) (*response.Response, aggressorReader, error) {
	pulse, err := r.readWaveform(s, path)
	return pulse, func(path string) (*response.Response, error) {
		if touchstone.Named(path) {
			return nil, fmt.Errorf("the through path is a %s response, and an aggressor must be one too", s.Channel.Kind)
		}
		return new(Resolved).readWaveform(s, path)
	}, err
}

// readWaveform returns the response to one symbol from a pulse, impulse or step response.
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
	r.Notes, r.Warnings = append(r.Notes, series.Notes...), append(r.Warnings, series.Warnings...)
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
