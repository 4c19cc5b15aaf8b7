package quant

import (
	"context"
	"math"

	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
)

// natsPerSoftBit sets the range of an LLR: about this times its width. Six
// bits then reach an error probability of 4e-5 in steps of a third of a nat.
const natsPerSoftBit = 1.7

// The simulation that tunes the scale of the LLRs.
const (
	// calibrationErrors is how many wrong symbols it aims to see.
	calibrationErrors = 10_000
	// These cap it, in symbols and in branches times lags times bits.
	calibrationSymbols, calibrationWork = 1 << 19, 1 << 27
	// predictionErrors is what the predicted scale is worth, in wrong bits. With
	// fewer to be seen, nothing is simulated.
	predictionErrors = 100
	// calibrationStream keeps its noise apart from that of the vectors and of ber.
	calibrationStream = 1 << 63
)

// scaleLLRs sets the shift and the scale of the soft output. The leading
// events give them where errors are rare. Where they are common, many rivals lie
// near the best one, max-log LLRs claim too much, and a simulation corrects that.
func (s *search) scaleLLRs(d *Detector, c *candidate, events []errevent.Event, rate float64) error {
	// The design's cost is the table's times TableDivisor over costScale.
	costScale := c.sampleScale() * c.levelScale
	if s.Metric == Euclidean {
		costScale *= c.targetScale
	}
	return s.calibrateLLRs(d, s.link.View(c.rounded()).Sum(events).NatsPerCost()*float64(d.TableDivisor)/costScale, rate)
}

// llrUnits returns the shift and the scale of LLRs, given the nats in a unit of cost.
func llrUnits(nats float64, softBits int) (shift int, scale float64) {
	step := natsPerSoftBit * float64(softBits) / float64(Signed(softBits).Max)
	shift = int(min(max(round(math.Log2(step/nats)), 0), maxLLRShift))
	return shift, significant(math.Ldexp(nats, shift), 4)
}

// calibrateLLRs starts from the predicted nats in a unit of cost. A metric that
// was trained on a recording is calibrated on it too.
func (s *search) calibrateLLRs(d *Detector, nats, rate float64) error {
	d.LLRShift, d.LLRScale = llrUnits(nats, s.SoftBits)

	symbols := min(calibrationErrors/rate, calibrationSymbols, float64(calibrationWork/(d.Branches()*(d.Depth+1)*d.Ratios())))
	if symbols*rate < predictionErrors || s.addedNoisedB > 0 {
		return nil
	}
	ch := s.design.Channel
	var frame link.Frame
	settled := len(ch.Taps) + len(d.Taps) + d.Latency
	if r := s.Training; r != nil && s.Metric == Pattern {
		length := min(settled+int(symbols), len(r.Symbols))
		frame = link.Frame{Symbols: r.Symbols[:length], I: r.Samples[:length*d.Oversampling]}
	} else {
		source, err := link.New(ch, d.Signal)
		if err != nil {
			return err
		}
		source.Send(&frame, settled+int(symbols), 1, calibrationStream)
	}
	d.LLRScale = significant(countLLRs(d, frame, settled).likeliestScale(d.LLRScale), 4)
	return nil
}

// llrCounts holds, by the magnitude of an LLR, how often it came and how
// often it was wrong. The clamped magnitude is left out.
type llrCounts []struct{ seen, wrong float64 }

// countLLRs leaves out the outputs before settled.
func countLLRs(d *Detector, frame link.Frame, settled int) llrCounts {
	counts := make(llrCounts, Signed(d.SoftBits).Max)
	endless := *d
	endless.Head, endless.Tail = nil, nil
	_, llrs := endless.NewStream().Push(context.Background(), planar.Sequence{I: frame.I, Q: frame.Q}.Interleave(nil, d.Axes()))
	for i := (settled - d.Latency) * d.Ratios(); i < len(llrs); i++ {
		llr, label := llrs[i], d.Signal.Label(int(frame.Symbols[i/d.Ratios()]))
		if size := int(max(llr, -llr)); size < len(counts) {
			counts[size].seen++
			if one := label>>(i%d.Ratios())&1 == 1; one == (llr > 0) {
				counts[size].wrong++
			}
		}
	}
	return counts
}

// likeliestScale fits P(wrong) = 1/(1 + exp(scale·magnitude)) to the counts, and
// weighs the fit against the predicted scale by the errors seen.
func (c llrCounts) likeliestScale(predicted float64) float64 {
	low, high, errors := predicted/4, predicted*4, 0.0
	for range 30 {
		middle, surplus := (low+high)/2, 0.0
		errors = 0
		for size := 1; size < len(c); size++ {
			surplus += float64(size) * (c[size].wrong - c[size].seen/(1+math.Exp(middle*float64(size))))
			errors += c[size].wrong
		}
		if surplus > 0 {
			high = middle
		} else {
			low = middle
		}
	}
	return (low*errors + predicted*predictionErrors) / (errors + predictionErrors)
}
