package serdes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

const (
	// The tails cut from the aggressors hold crosstalkTail of the steady noise
	// in all, and those of other sources ownTail of that source.
	crosstalkTail, ownTail = 1e-3, 1e-4
	// longestSource is the most taps of a source of noise.
	longestSource = 1024
	// aggressorPhases is the phases in a symbol at which an aggressor is tried.
	aggressorPhases = 32
)

// noise is a sum of independent sources, in volts at the sampler.
type noise struct {
	lags      []complex128
	sources   []Source
	crosstalk [][]complex128
}

// add takes in a source by its autocorrelation, from lag 0.
func (n *noise) add(kind Kind, file string, lags []complex128) {
	n.lags = append(n.lags, make([]complex128, max(len(lags)-len(n.lags), 0))...)
	cmplxs.Add(n.lags[:len(lags)], lags)
	n.sources = append(n.sources, Source{Kind: kind, File: file, Millivolts: 1e3 * math.Sqrt(real(lags[0]))})
}

// lagsOf returns the autocorrelation of white values of that power, one a symbol,
// behind taps. It is the mean over the samples of a symbol.
func (l *Link) lagsOf(power float64, taps []complex128) []complex128 {
	return cvec.Scaled(power/float64(l.rate()), cvec.Autocorrelation(taps, len(taps)))
}

// steadyNoise returns the crosstalk and the receiver's noise.
func (l *Link) steadyNoise(rx Receiver, perSymbol int) (n noise) {
	var receiver []complex128
	if l.Density > 0 {
		receiver = cvec.Scaled(l.Density, densityLags(rx, l.rate()))
	}
	// The energy of taps counts each sample of a symbol.
	energy := real(cvec.At(receiver, 0)) * float64(l.rate())
	for _, a := range l.Aggressors {
		taps := l.strongestPhase(l.pulse(a.Spectrum, l.transmitter(a), rx, perSymbol))
		n.crosstalk, energy = append(n.crosstalk, taps), energy+cvec.Energy(taps)
	}
	for i, a := range l.Aggressors {
		n.crosstalk[i] = shortened(n.crosstalk[i], crosstalkTail*energy/float64(len(l.Aggressors)))
		n.add(a.Kind, a.File, l.lagsOf(1, n.crosstalk[i]))
	}
	if receiver != nil {
		n.add(ReceiverNoise, "", receiver)
	}
	return n
}

// strongestPhase samples a pulse at the phase that gives it the most energy.
func (l *Link) strongestPhase(pulse *response.Response) (best []complex128) {
	// Differences that the last bits could make decide nothing.
	const margin = 1 + 1e-6
	most := -1.0
	for i := range aggressorPhases / l.rate() {
		taps, _ := pulse.Sample(float64(i)/aggressorPhases, l.rate())
		if energy := cvec.Energy(taps); energy > most*margin {
			best, most = taps, energy
		}
	}
	return best
}

// shortened cuts tails of that energy from taps, or more if too many would be
// left. It scales the rest to the energy of the whole.
func shortened(taps []complex128, tails float64) []complex128 {
	const mostTails, growth = 0.05, 1.25
	energy := cvec.Energy(taps)
	if energy == 0 {
		return []complex128{0}
	}
	for tails = min(tails, mostTails*energy); ; tails *= growth {
		if first, end := response.Trim(taps, tails, math.Inf(1)); end-first <= longestSource {
			return cvec.Scaled(math.Sqrt(energy/cvec.Energy(taps[first:end])), taps[first:end])
		}
	}
}

// noiseAt returns all the noise of taps that start at that time after the peak.
func (f *FrontEnd) noiseAt(taps []complex128, start float64) (noise, error) {
	l := f.link
	n := noise{lags: slices.Clone(f.steady.lags), sources: slices.Clone(f.steady.sources), crosstalk: f.steady.crosstalk}
	through := func(kind Kind, power float64, taps []complex128) {
		n.add(kind, "", l.lagsOf(power, shortened(taps, ownTail*cvec.Energy(taps))))
	}
	if l.TxNoise > 0 {
		through(TransmitterNoise, l.TxNoise, taps)
	}
	if l.Jitter > 0 {
		through(Jitter, l.Jitter*l.Jitter, f.slope(start, len(taps)))
	}
	own, err := l.AtSampler(channel.Channel{Taps: taps, Oversampling: l.Oversampling})
	if own.NoiseVariance > 0 {
		n.add(SamplerNoise, "", own.NoiseLags()[0])
	}
	return n, err
}

// slope returns that of the pulse at the times of count taps, in volts a symbol.
func (f *FrontEnd) slope(start float64, count int) []complex128 {
	const reach = 1.0 / 64
	slope := make([]complex128, count)
	for k := range slope {
		t := start + float64(k)/float64(f.link.rate())
		slope[k] = (f.Pulse.At(t+reach) - f.Pulse.At(t-reach)) / (2 * reach)
	}
	return slope
}

func (f *FrontEnd) withNoise(c channel.Channel, start float64) (channel.Channel, error) {
	n, err := f.noiseAt(c.Taps, start)
	c.Precoding = f.link.Precoding
	if c.NoiseVariance = real(cvec.At(n.lags, 0)); err != nil || c.NoiseVariance == 0 {
		return c, err
	}
	if len(n.lags) > 1 {
		c.NoiseCorrelation = cvec.Scaled(1/c.NoiseVariance, n.lags)
		c.NoiseCorrelation[0] = 1
	}
	for _, taps := range n.crosstalk {
		c.Crosstalk = append(c.Crosstalk, cvec.Scaled(1/math.Sqrt(c.NoiseVariance), taps))
	}
	return c, nil
}
