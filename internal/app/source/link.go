package source

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// sampleLink sets the channel to a through path with all that the spec's link adds to it.
func (r *Resolved) sampleLink(s *spec.Spec, through *response.Response, read aggressorReader, o design.Options) (err error) {
	l := linkOf(s)
	l.Through = through
	if l.Spectrum, err = through.Spectrum(); err != nil {
		return err
	}
	if l.Aggressors, err = r.readAggressors(s, read); err != nil {
		return err
	}
	r.reviewLink(l)
	if err := r.tune(s, l, o); err != nil {
		return err
	}
	front := l.FrontEnd()
	at, err := r.sample(s, front.Sampler, through.Resolution(), o)
	if err != nil {
		return err
	}
	r.Link, err = front.Figures(at)
	return err
}

// linkOf puts the spec's link in units of the symbol period. It reads no file.
func linkOf(s *spec.Spec) *serdes.Link {
	const hertzInGHz = 1e9
	c, n, rate := s.Channel, s.Noise, s.Channel.SymbolRate
	l := &serdes.Link{
		Signal: s.Signal, Precoding: s.Precoding, Oversampling: c.Oversampling,
		Tx:               serdes.Transmitter{Amplitude: c.Tx.Amplitude, FFE: c.Tx.FFE, RiseTime: c.Tx.RiseTime * rate},
		NearEndAmplitude: c.Tx.NearEndAmplitude,
		Rx:               serdes.Receiver{Bandwidth: c.Rx.Bandwidth.Cycles(rate)},
		Density:          n.Density * rate / hertzInGHz, Jitter: n.SamplingJitter,
		AtSampler: func(c channel.Channel) (channel.Channel, error) { return withNoise(c, s) },
	}
	if n.TxSNRdB != nil {
		l.TxNoise = math.Pow(10, -*n.TxSNRdB/10)
	}
	if !s.Given("channel.rx.ctle") {
		return l
	}
	given, ctle := c.Rx.CTLE, serdes.DefaultCTLE()
	ctle.Gains = serdes.Gains{GaindB: gainOf(given.Gain).DB, LowGaindB: gainOf(given.LowGain).DB}
	ctle.Zero, ctle.LowFrequency = cmp.Or(given.Zero.Cycles(rate), ctle.Zero), cmp.Or(given.LowFrequency.Cycles(rate), ctle.LowFrequency)
	for i, pole := range given.Poles {
		ctle.Poles[i] = pole.Cycles(rate)
	}
	l.Rx.CTLE = &ctle
	return l
}

// gainOf takes a gain that is not given as 0 dB.
func gainOf(g *spec.Gain) spec.Gain { return *cmp.Or(g, &spec.Gain{}) }

// tune chooses the CTLE's automatic gains.
func (r *Resolved) tune(s *spec.Spec, l *serdes.Link, o design.Options) error {
	ctle, words := s.Channel.Rx.CTLE, s.FixedPoint
	t := serdes.Tuning{
		Gain: gainOf(ctle.Gain).Auto, LowGain: gainOf(ctle.LowGain).Auto,
		Design: o, Quant: quant.Options{InputBits: words.InputBits, InputFullScale: words.InputFullScale},
	}
	if !t.Gain && !t.LowGain {
		return nil
	}
	if !s.Channel.Phase.Best {
		t.Phase = &s.Channel.Phase.Fraction
	}
	r.note("Set the CTLE for the fewest predicted errors behind an ADC of %d bits.", words.InputBits)
	return rekey(l.Tune(t), s)
}

// reviewLink says what was assumed, and what looks like a slip.
func (r *Resolved) reviewLink(l *serdes.Link) {
	// No passive path has the gain amplified. An aggressor of more than rivalling
	// times the through path's gain at the frequency low is no stray coupling.
	const amplified, low, rivalling = 2, 0.02, 0.5
	if l.Density > 0 && l.Rx == (serdes.Receiver{}) {
		r.note("The receiver has no filter, so its noise was taken up to half the sample rate.")
	}
	if l.NearEndAmplitude > 0 && !slices.ContainsFunc(l.Aggressors, func(a serdes.Aggressor) bool { return a.Kind == serdes.NearEnd }) {
		r.warn("channel.tx.near_end_amplitude has no effect, since channel.near_end lists no aggressor.")
	}
	if peak := cmplx.Abs(l.Through.At(0)); peak > amplified {
		r.warn("The through path's pulse peaks at %s. A link takes that as volts for a symbol of 1 V; check the unit of the file's values.", numfmt.Digits(peak, 3))
	}
	for _, a := range l.Aggressors {
		if a.Spectrum.Gain(low) > rivalling*l.Spectrum.Gain(low) {
			r.warn("At low frequencies the aggressor %s is over half as strong as the through path; check that it is not a through path itself.", a.File)
		}
		if a.Spectrum.Gain(0.5) == 0 {
			r.warn("The data of the aggressor %s ends below half the symbol rate, so its crosstalk is too low.", a.File)
		}
	}
}
