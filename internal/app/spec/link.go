package spec

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

// Tx is a link's transmitter.
type Tx struct {
	// Amplitude and NearEndAmplitude are the volts of the outermost level.
	Amplitude, NearEndAmplitude float64
	FFE                         []float64
	// RiseTime is in seconds.
	RiseTime float64
}

// Rx is a link's receiver, ahead of the ADC.
type Rx struct {
	Bandwidth Frequency
	CTLE      CTLE
}

// CTLE is a continuous-time linear equalizer. There is none if no field is set.
type CTLE struct {
	Gain, LowGain      *Gain
	Zero, LowFrequency Frequency
	Poles              []Frequency
}

// Gain is a level in dB, or one that the tool chooses.
type Gain struct {
	DB   float64
	Auto bool
}

// Frequency is a multiple of the symbol rate up to mostOfRate, and above that in hertz.
type Frequency float64

const mostOfRate = 4

// Cycles returns f in cycles a symbol.
func (f Frequency) Cycles(symbolRate float64) float64 {
	if f > mostOfRate {
		return float64(f) / symbolRate
	}
	return float64(f)
}

// linkKeys are the keys and sections that make a channel a link.
var linkKeys = []string{
	"channel.tx", "channel.rx", "channel.far_end", "channel.near_end", "noise.density", "noise.tx_snr_db", "noise.sampling_jitter",
}

// IsLink reports whether the spec gives any part of a link.
func (s *Spec) IsLink() bool { return slices.ContainsFunc(linkKeys, s.Given) }

// timedKeys may be in seconds or hertz, and then need the symbol rate even
// where channel.samples_per_symbol places the rows of the file.
var timedKeys = []string{
	"channel.tx.rise_time", "channel.rx.bandwidth", "channel.rx.ctle.zero", "channel.rx.ctle.poles", "channel.rx.ctle.low_frequency", "noise.density",
}

func isTimings(group []string) bool { return slices.Contains(group, "channel.samples_per_symbol") }

// bothTimings reports whether the spec may give all of a group of exclusive keys.
func bothTimings(group []string, given func(string) bool) bool {
	return isTimings(group) && slices.ContainsFunc(timedKeys, given)
}

func (s *Spec) checkLink() error {
	first := slices.IndexFunc(linkKeys, s.Given)
	if first < 0 {
		return nil
	}
	if s.Signal.Complex() {
		return s.errorf(linkKeys[first], "a link carries real levels, and %s is complex; give bpsk or a pam signal, or remove the link's keys", s.Signal)
	}
	if len(s.Noise.Autocorrelation) > 1 && !slices.ContainsFunc(noiseLevels, s.Given) {
		return s.errorf("noise.autocorrelation", "it shapes noise.sigma or noise.snr_db, and neither is given; the receiver's filters shape noise.density")
	}
	const longestRise = 8 // symbols
	tx, rx, rate := s.Channel.Tx, s.Channel.Rx, s.Channel.SymbolRate
	for _, name := range []string{"channel.tx.rise_time", "noise.density"} {
		if s.Given(name) && rate == 0 {
			return s.errorf(name, "it needs channel.symbol_rate")
		}
	}
	if symbols := tx.RiseTime * rate; symbols > longestRise {
		return s.errorf("channel.tx.rise_time", "it is %.3g symbols, and the limit is %d; give it with its unit, as in 7.5ps", symbols, longestRise)
	}
	return cmp.Or(
		s.checkFrequencies("channel.rx.bandwidth", rx.Bandwidth), s.checkFrequencies("channel.rx.ctle.zero", rx.CTLE.Zero),
		s.checkFrequencies("channel.rx.ctle.poles", rx.CTLE.Poles...), s.checkFrequencies("channel.rx.ctle.low_frequency", rx.CTLE.LowFrequency),
	)
}

func (s *Spec) checkFrequencies(name string, frequencies ...Frequency) error {
	const least, most = 1e-3, 16
	for _, f := range frequencies {
		if f > mostOfRate && s.Channel.SymbolRate == 0 {
			return s.errorf(name, "a frequency in hertz needs channel.symbol_rate")
		}
		if cycles := f.Cycles(s.Channel.SymbolRate); f != 0 && (cycles < least || cycles > most) {
			return s.errorf(name, "it is %.3g times the symbol rate, outside %g to %d; give a multiple of the rate up to %d, or hertz, as in 21.25 GHz", cycles, least, most, mostOfRate)
		}
	}
	return nil
}

var (
	volts     = optional(orMillivolts(number(1e-6, 1e6, "V")))
	frequency = codec[Frequency]{
		read: scalar(func(text string) (Frequency, error) {
			v, err := parseRate(text)
			if err != nil && !decimalComma.MatchString(text) {
				err = fmt.Errorf("%s is not a frequency above zero; give a multiple of the symbol rate, such as 0.75, or hertz, as in 21.25 GHz", quote(text))
			}
			return Frequency(v), err
		}),
		write:  unlessZero[Frequency],
		schema: rate.schema,
	}
	timeNumber = regexp.MustCompile(`^(` + decimal + `)\s*(?:([fpnuµm]?)s)?$`)
	seconds    = codec[float64]{
		read:   scalar(parseTime),
		write:  unlessZero[float64],
		schema: anyOf(schema{Type: "number", Minimum: new(0.0)}, schema{Type: "string", Pattern: timeNumber.String()}),
	}
)

// orMillivolts lets a codec of volts read 400 mV too.
func orMillivolts(c codec[float64]) codec[float64] {
	millivolts := regexp.MustCompile(`^(` + decimal + `) *mV$`)
	read := c.read
	c.read = func(n *yaml.Node) (float64, error) {
		if parts := millivolts.FindStringSubmatch(plain(n.Value)); parts != nil {
			v, err := parseReal(parts[1])
			if err != nil {
				return 0, err
			}
			inVolts := *n
			inVolts.Value = numfmt.Exact(v / 1e3)
			n = &inVolts
		}
		return read(n)
	}
	c.schema = anyOf(c.schema, schema{Type: "string", Pattern: millivolts.String()})
	return c
}

// parseTime reads 7.5e-12 or 7.5ps.
func parseTime(text string) (float64, error) {
	parts := timeNumber.FindStringSubmatch(plain(text))
	if parts == nil {
		if decimalComma.MatchString(text) {
			return 0, notANumber(text)
		}
		return 0, fmt.Errorf("%s is not a time; write it as 7.5ps or 7.5e-12", quote(text))
	}
	v, err := parseReal(parts[1])
	return v / math.Pow10(map[string]int{"m": 3, "u": 6, "µ": 6, "n": 9, "p": 12, "f": 15}[parts[2]]), err
}

func ctleGain() codec[*Gain] {
	level := number(-40, 20, "dB")
	return pointer(codec[Gain]{
		read: func(n *yaml.Node) (Gain, error) {
			db, err := orAuto(level).read(n)
			return Gain{DB: db, Auto: isWord(n, auto)}, err
		},
		write: func(g Gain) any {
			if g.Auto {
				return auto
			}
			return g.DB
		},
		schema: orAuto(level).schema,
	})
}

func ffeTaps() codec[[]float64] {
	const most = 32
	c := list(number(-1e30, 1e30, ""), 1, most, "[-0.1, 0.8, -0.1]")
	read := c.read
	c.read = func(n *yaml.Node) ([]float64, error) {
		values, err := read(n)
		if err == nil {
			_, err = taps(most).read(n)
		}
		return values, err
	}
	return c
}

// aggressors takes one path or pattern without brackets too.
func aggressors() codec[[]string] {
	c := list(filePath, 0, channel.MaxAggressors, `["fext*.s4p"]`)
	read := c.read
	c.read = func(n *yaml.Node) ([]string, error) {
		if n.Kind == yaml.ScalarNode && !isNull(n) && strings.TrimSpace(n.Value) != "" {
			n = &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{n}}
		}
		return read(n)
	}
	c.schema = anyOf(c.schema, filePath.schema)
	return c
}
