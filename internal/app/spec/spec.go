// Package spec reads the YAML spec. One table of keys (keys.go) drives the
// reader, the overrides of --set, the JSON Schema and the resolved spec that
// design.json holds.
package spec

import (
	"path/filepath"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// Spec is a checked spec with its defaults filled in. A key that does not
// apply, or that is "auto", has its zero value.
type Spec struct {
	Version    int
	Name       string
	Channel    Channel
	Noise      Noise
	Signal     signal.Signal
	Precoding  bool
	Target     Target
	Equalizer  Equalizer
	FixedPoint FixedPoint
	Detector   Detector
	Frame      Frame
	Verilog    Verilog
	Golden     Golden
	Formats    []Format

	// File is the spec's path as the user typed it.
	File string
	// Displaced has a sentence for each key of the file that an override made void.
	Displaced []string

	given map[string]place
}

// Channel has exactly one of Taps, Model, File and Capture.Samples.
type Channel struct {
	Taps []complex128

	Model   Model
	Decay   float64
	Length  int
	Density float64

	File string
	// Kind is taps, pulse, impulse or step, or empty for Touchstone.
	Kind string
	// SymbolRate is in baud.
	SymbolRate       float64
	SamplesPerSymbol float64
	// Column is a header's name, or a number from 1.
	Column string
	// Variable names an array or a sheet of File.
	Variable string
	// Ports count from 1: input and output, or input +, input −, output +, output −.
	Ports []int
	Phase Phase

	Tx Tx
	Rx Rx
	// FarEnd and NearEnd are paths or patterns of aggressors.
	FarEnd, NearEnd []string

	Capture      Capture
	Oversampling int
}

// Model names a channel that the tool builds itself.
type Model string

// The models.
const (
	Exponential   Model = "exponential"
	Lorentzian    Model = "lorentzian"
	Perpendicular Model = "perpendicular"
	ProakisA      Model = "proakis-a"
	ProakisB      Model = "proakis-b"
	ProakisC      Model = "proakis-c"
)

// Phase says where in the symbol period a response is sampled.
type Phase struct {
	// Best asks for the phase with the least predicted error rate.
	Best bool
	// Fraction is the distance from the peak in symbols, so "peak" is 0.
	Fraction float64
}

// Capture names recorded samples and the symbols that were sent.
type Capture struct {
	Samples string
	// Format is one of SampleFormats, or empty to go by the file.
	Format string
	// Variable names an array or a sheet, and HeaderBytes precede raw samples.
	Variable    string
	HeaderBytes int
	// Symbols is a file, or the name of a PRBS.
	Symbols string
	// SymbolsVariable and SymbolsColumn say where in their file the symbols are.
	SymbolsVariable, SymbolsColumn string
	// SampleRate is nominal and in Hz, or 0.
	SampleRate float64
	// Train is the share of the capture that the design may see.
	Train float64
}

// Decided reports whether the symbols are to be decided from the samples.
func (c Capture) Decided() bool { return c.Symbols == auto }

// Noise has one of SNRdB and Sigma, or for a capture or with Density possibly neither.
type Noise struct {
	SNRdB           *float64
	Sigma           float64
	Autocorrelation []complex128
	Jitter          float64
	// Density is in V²/GHz, and SamplingJitter in symbols.
	Density, SamplingJitter float64
	TxSNRdB                 *float64
}

// HasLevel reports whether SNRdB or Sigma is given.
func (n Noise) HasLevel() bool { return n.SNRdB != nil || n.Sigma > 0 }

// Target selects the design method.
type Target struct {
	Length int
	Method design.Method
	// Taps holds the taps of a named target too.
	Taps []complex128
	Tap  int
	Beta *float64
	// MaxLossdB, unless it is 0, has the length, the states and the metric chosen.
	MaxLossdB float64
}

// Equalizer shapes the filter.
type Equalizer struct {
	Length    int
	Delay     *int
	Criterion design.Criterion
}

// FixedPoint gives the word lengths.
type FixedPoint struct {
	InputBits       int
	InputFullScale  float64
	CoefficientBits int
	TargetBits      int
	SampleBits      int
	MaxLossdB       float64
}

// Detector shapes the trellis search.
type Detector struct {
	// States is 0 for all.
	States           int
	Metric           quant.Metric
	Depth            int
	EnergyCorrection bool
	SoftBits         int
	Priors           bool
	Coefficients     Coefficients
	// BlockLength may be quant.AutoBlocks.
	BlockLength  int
	BlockOverlap *int
	// PatternLength is 0, and PredictorLength nil, for auto.
	PatternLength   int
	PredictorLength *int
}

// Verilog shapes the hardware core.
type Verilog struct {
	SymbolsPerClock int
	Coefficients    Coefficients
	Framing         bool
	Bus             Bus
	Handshake       Handshake
	Survivors       Storage
	Delays          Storage
	Reset           Reset
}

// Coefficients says whether the core's filter and branch table can be rewritten.
type Coefficients string

// The kinds of core.
const (
	FixedCoefficients    Coefficients = "fixed"
	LoadableCoefficients Coefficients = "loadable"
)

// Golden sizes the vector sets.
type Golden struct {
	Symbols int
	Seed    uint64
}

// Format names one kind of output.
type Format string

// The formats.
const (
	FormatGo           Format = "go"
	FormatVerilog      Format = "verilog"
	FormatC            Format = "c"
	FormatCoefficients Format = "coefficients"
	FormatReport       Format = "report"
)

// Given reports whether the file or an override set the dotted key or, for a
// section, any key in it.
func (s *Spec) Given(key string) bool {
	for name := range s.given {
		if within(name, key) {
			return true
		}
	}
	return false
}

// Path resolves a path in the spec against the spec's folder.
func (s *Spec) Path(path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(s.File), path)
}
