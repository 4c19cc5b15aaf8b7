package lock

import (
	"fmt"
	"math"

	"github.com/cse-gen/cse-gen/design/capture"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

const (
	// Every second bit of a PRBS is the same PRBS, so the wrong signal or the wrong
	// rate may still fit it, at an SNR of up to misreaddB.
	misreaddB = 8
	// sureMargin leaves about one decision in 2,000 wrong.
	sureMargin = 3.5
)

// doubts looks for the cause of a fit that is poor or partial.
func (c Capture) doubts(f *Fitted) (doubts []string) {
	ch := f.Estimate.Channel
	poor := ch.SNRdB() < misreaddB
	if poor && c.Pattern.PRBS != 0 {
		doubts = append(doubts, c.betterReading(f)...)
	}
	if c.PerSymbol == 1 && (poor || c.partial(f) || f.Estimate.LateNoise > 1.5*ch.NoiseVariance) {
		doubts = append(doubts, c.slip()...)
	}
	if len(doubts) == 0 && !f.Corrections.None() && c.partial(f) {
		doubts = append(doubts, c.partly(f))
	}
	return doubts
}

func (c Capture) partly(f *Fitted) string {
	return fmt.Sprintf("The symbols were followed over only %.0f%% of the capture. Elsewhere the signal differs, or the clock or the carrier jumps, as when samples are dropped.",
		100*float64(len(f.Aligned.Symbols))/float64(c.periods()))
}

// betterReading tries a precoder, the other signals, and rates that are off by a factor of two or four.
func (c Capture) betterReading(f *Fitted) (doubts []string) {
	const clearlydB = 2
	own := numfmt.Decimals(f.Estimate.Channel.SNRdB(), 1)
	best := f.Estimate.Channel.SNRdB() + clearlydB
	if precoded := c; !c.Pattern.Precoding && c.native() {
		precoded.Pattern.Precoding = true
		if other, err := precoded.fit(c.Samples); err == nil && other.Estimate.Channel.SNRdB() > best {
			return []string{fmt.Sprintf("The pattern fits at an SNR of %s dB behind a precoder, and at only %s dB as it stands; give precoding: true.",
				numfmt.Decimals(other.Estimate.Channel.SNRdB(), 1), own)}
		}
	}
	for _, other := range c.otherSignals() {
		if snr := other.excerptSNR(f.Samples, f.Aligned.Start, len(f.Aligned.Symbols)); snr > best {
			best, doubts = snr, []string{fmt.Sprintf("The capture fits %s at an SNR of %s dB, and %s at only %s dB; check the signal.",
				other.Pattern.Signal, numfmt.Decimals(snr, 1), c.Pattern.Signal, own)}
		}
	}
	for _, rate := range []float64{c.PerSymbol / 2, c.PerSymbol / 4, 2 * c.PerSymbol, 4 * c.PerSymbol} {
		other := c.at(rate)
		if l := other.trial(); l != nil {
			if snr := other.excerptSNR(other.stored(l), l.First, l.Followed); snr > best {
				best, doubts = snr, []string{fmt.Sprintf("The capture fits at an SNR of %s dB with %s, and at only %s dB with %s; check the rate.",
					numfmt.Decimals(snr, 1), samplesEach(rate), own, numfmt.Digits(c.PerSymbol, 5))}
			}
		}
	}
	return doubts
}

// excerptSNR returns the SNR in dB of the start of some locked periods, or −∞ if the pattern is not there.
func (c Capture) excerptSNR(s capture.Samples, first, periods int) float64 {
	periods = min(periods, 4*window)
	w := &stretch{values: make([]complex128, periods*c.oversampling()), step: 1, complex: s.Complex()}
	for i := range w.values {
		w.values[i] = s.At(first*c.oversampling() + i)
	}
	c.Train = 1
	f, err := c.fit(capture.Samples{Store: w, Oversampling: c.oversampling()})
	if err != nil || 2*len(f.Aligned.Symbols) < periods {
		return math.Inf(-1)
	}
	return f.Estimate.Channel.SNRdB()
}

// slip measures the clock of a capture with one sample a symbol. Aliasing spoils
// such samples once they are resampled, but they still show where the symbols lie.
func (c Capture) slip() []string {
	c.PerSymbol = math.Nextafter(1, 2)
	l, err := c.search(0).lock(excerpt / 2)
	if err != nil {
		return nil
	}
	clock := l.Corrections.Clock
	if slid := math.Abs(clock.PPM)*1e-6*float64(l.Followed) + clock.Wander; slid < 0.25 {
		return nil
	}
	return []string{fmt.Sprintf("The samples are not locked to the symbols: the clock is %s ppm off, with %s symbols of wander. One sample a symbol cannot be resampled, so record at 1.2 or more.",
		signed(clock.PPM, 0), numfmt.Decimals(clock.Wander, 1))}
}

func (c Capture) blindDoubts(f *Fitted, margin float64) (doubts []string) {
	if rate := c.fastest(); rate != c.PerSymbol {
		doubts = append(doubts, fmt.Sprintf("The symbols can be decided at %s too, so at %s the design likely sees only one in %.0f of them; %s.",
			samplesEach(rate), numfmt.Digits(c.PerSymbol, 5), c.PerSymbol/rate, c.rateAdvice(rate)))
	}
	if margin < sureMargin {
		doubts = append(doubts, fmt.Sprintf("The eye is barely open, so about %.0e of the decided symbols are wrong and the fit may be off; give the symbols that were sent.", math.Erfc(margin/math.Sqrt2)))
	}
	if c.partial(f) {
		doubts = append(doubts, c.partly(f))
	}
	return doubts
}
