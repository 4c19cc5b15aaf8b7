// Package source turns the channel and noise sections of a spec into a channel:
// from taps, a model, a response file or a capture.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/lock"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/quant"
)

const exponentialLength = 9

// Resolved is the channel that a spec describes, and how it was found.
type Resolved struct {
	Channel channel.Channel
	// Notes say what was read, assumed and dropped. They and the Warnings go
	// into generated files, so they hold no folder and only a few digits.
	Notes, Warnings []string
	// Files are the data files, as they were opened.
	Files []string
	// FullScale is the input range that an integer capture asks for, or 0.
	// Digitized is set where the detector takes its codes as they are.
	FullScale float64
	Digitized bool
	HeldOut   *HeldOut
	// Capture is nil for any other source. Corrections describe its Corrections.
	Capture     *lock.Fitted
	Corrections []string
	// Link is nil unless the spec describes one.
	Link *serdes.Figures
	// Training is the part of a real capture that the fit has seen.
	Training *quant.Recording
}

func (r *Resolved) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Resolved) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Resolve reads the channel of a spec. Sampling phases are compared by designs
// made with the given options.
func Resolve(s *spec.Spec, o design.Options) (r Resolved, err error) {
	switch c := s.Channel; {
	case c.Capture.Samples != "":
		err = r.readCapture(s)
	case c.File != "":
		err = r.readFile(s, o)
	case c.Model != "":
		r.Channel, err = model(c)
	default:
		r.Channel = channel.Channel{Taps: c.Taps, Oversampling: c.Oversampling}
	}
	if err != nil {
		return r, err
	}
	for _, path := range r.Files {
		r.Files = append(r.Files, samples.Companions(path)...)
	}
	if r.Link == nil { // a link's noise already holds the spec's own
		if r.Channel, err = withNoise(r.Channel, s); err != nil {
			return r, err
		}
	}
	return r, rekey(r.Channel.Validate(), s)
}

func model(c spec.Channel) (channel.Channel, error) {
	switch c.Model {
	case spec.Exponential:
		return channel.Exponential(c.Decay, cmp.Or(c.Length, exponentialLength), c.Oversampling)
	case spec.ProakisA:
		return channel.ProakisA(c.Oversampling), nil
	case spec.ProakisB:
		return channel.ProakisB(c.Oversampling), nil
	case spec.ProakisC:
		return channel.ProakisC(c.Oversampling), nil
	}
	return channel.Recording(channel.Transition(c.Model), c.Density, c.Length, c.Oversampling)
}

// withNoise gives c what the spec says about noise and precoding, and leaves the rest as it is.
func withNoise(c channel.Channel, s *spec.Spec) (channel.Channel, error) {
	n := s.Noise
	if n.SNRdB != nil {
		c = c.WithSNR(*n.SNRdB)
	} else if n.Sigma > 0 {
		c.NoiseVariance = n.Sigma * n.Sigma
	}
	c.Jitter.Sigma, c.Precoding = n.Jitter, s.Precoding
	if !s.Given("noise.autocorrelation") {
		return c, nil
	}
	if len(n.Autocorrelation) == 0 || imag(n.Autocorrelation[0]) != 0 || real(n.Autocorrelation[0]) <= 0 {
		return c, specerr.Errorf("noise.autocorrelation", "lag 0 is a variance, so it must be real and above zero")
	}
	if c.NoiseCorrelation = nil; len(n.Autocorrelation) > 1 {
		c.NoiseCorrelation = cvec.Scaled(1/real(n.Autocorrelation[0]), n.Autocorrelation)
	}
	return c, nil
}

// rekey moves an error of Validate to the key from which the value came.
func rekey(err error, s *spec.Spec) error {
	about, ok := errors.AsType[*specerr.Error](err)
	if !ok {
		return err
	}
	sources := map[string][]string{
		"channel.taps": {"channel.file", "channel.model", "channel.capture.samples"},
		"noise":        {"noise.snr_db", "noise.sigma", "noise.density"},
	}
	if k := slices.IndexFunc(sources[about.Key], s.Given); k >= 0 {
		return &specerr.Error{Key: sources[about.Key][k], Err: about.Err}
	}
	return err
}
