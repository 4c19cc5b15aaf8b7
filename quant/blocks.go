package quant

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/internal/dsp/montecarlo"
)

// AutoBlocks is the Options.BlockLength that lets Quantize choose the length.
const AutoBlocks = -1

const (
	// blockShare is the part of the loss budget that is kept for the blocks.
	blockShare = 0.2
	// An automatic block is a power of two, as the symbols a clock are, from this one on.
	shortestAutoBlock = 32

	// restartWork limits the simulation of restarts, in branch updates.
	restartWork = 1 << 24
	// restartStream keeps its noise apart from that of the other simulations.
	restartStream = 5 << 61
	// countedEnough is the least count that the simulation's own figure stands on.
	countedEnough = 12
	// Beyond the counts, wrong symbols are taken to fall by a factor between these a step.
	fastestDecay, slowestDecay = 0.5, 0.97
)

// quantizeBlocks spends most of the budget on word lengths, and the rest on the overlap.
func quantizeBlocks(d *design.Design, o Options) (*Detector, Budget, error) {
	limit, serial := cmp.Or(o.MaxLossdB, DefaultMaxLossdB), o
	serial.BlockLength, serial.BlockOverlap, serial.MaxLossdB = 0, nil, limit*(1-blockShare)
	detector, b, err := Quantize(d, serial)
	if err != nil {
		return nil, b, err
	}
	restart, err := simulateRestarts(detector, d.Channel)
	if err != nil {
		return nil, b, err
	}
	n, allowed := detector.Integers, max(limit-b.Total, limit*blockShare)
	loss := func() float64 {
		n.BlockLength = o.BlockLength
		if o.BlockLength == AutoBlocks {
			n.BlockLength = detector.cheapestBlock(n.BlockOverlap)
		}
		return lossOfRise(b.PredictedSER, restart.addedRate(n.BlockLength, n.BlockOverlap))
	}
	if o.BlockOverlap != nil {
		n.BlockOverlap = *o.BlockOverlap
	} else {
		fits := func() bool { return n.BlockOverlap+n.Depth < n.BlockLength }
		// An LLR needs as long a view back as ahead.
		for (loss() > allowed || n.SoftBits > 0 && n.BlockOverlap < n.Depth) && fits() {
			n.BlockOverlap++
		}
	}
	b.Blocks, b.Limit = tenThousandths(loss()), limit
	if detector, err = New(n); err != nil {
		return nil, b, err
	}
	if b.Total = tenThousandths(b.Total + b.Blocks); b.Blocks > tenThousandths(allowed) {
		b.Warnings = append(b.Warnings, fmt.Sprintf(
			"Blocks of %d symbols with an overlap of %d cost %.3f dB; raise detector.block_length and detector.block_overlap, or let them be auto.",
			n.BlockLength, n.BlockOverlap, b.Blocks))
	}
	if o.Metric == Pattern && o.Training != nil { // the rate is the recording's, which the channel does not give
		b.PredictedSER = significant(min(b.PredictedSER+restart.addedRate(n.BlockLength, n.BlockOverlap), 1), 4)
		return detector, b, nil
	}
	p := Predict(detector, d.Channel, o)
	b.PredictedSER, b.PredictionMethod, b.Loose = p.SER, p.Method, p.Loose
	return detector, b, nil
}

// cheapestBlock returns the block length for the least hardware. A block of B
// symbols repeats (overlap + depth)/B of the search, and keeps about B samples
// waiting for each symbol a clock. It is at least twice what it repeats.
func (d *Detector) cheapestBlock(overlap int) int {
	cost, repeated := d.Cost(), overlap+d.Depth
	cells := func(length int) int {
		return (cost.Trellis+cost.Survivors)*repeated/length + length*d.Axes()*d.SampleBits
	}
	length := shortestAutoBlock
	for length < MaxBlockLength && (length < 2*repeated || cells(2*length) < cells(length)) {
		length *= 2
	}
	return length
}

// predictBlocks adds the errors of the restarts to those of one endless search.
// They are reckoned on the safe side, so a sum that they more than double is loose,
// and is held against a simulation of the blocks.
func predictBlocks(d *Detector, ch channel.Channel, o Options) design.Prediction {
	serial := *d
	serial.BlockLength, serial.BlockOverlap = 0, 0
	p := Predict(&serial, ch, o)
	restart, err := simulateRestarts(&serial, ch)
	if err != nil {
		return p
	}
	added := restart.addedRate(d.BlockLength, d.BlockOverlap)
	sum := significant(min(p.SER+added, 1), 4)
	if added > p.SER {
		return d.refine(montecarlo.Estimate{Rate: sum, Loose: true}, true, ch)
	}
	p.SER = sum
	return p
}

// lossOfRise returns the dB of SNR that raise an error rate of Q(x) by that much.
func lossOfRise(rate, rise float64) float64 {
	const highest = 0.4
	// erfc is exact in the far tail, where its inverse in package math is not.
	argument := func(rate float64) float64 {
		low, high := 0.0, 40.0
		for range 50 {
			if middle := (low + high) / 2; math.Erfc(middle/math.Sqrt2)/2 > min(rate, highest) {
				low = middle
			} else {
				high = middle
			}
		}
		return low
	}
	return 20 * math.Log10(argument(rate)/argument(rate+rise))
}

// restartErrors holds the wrong outputs that one restart of the search adds by its
// decision at each position after it. Past the list they fall by decay at each step.
type restartErrors struct {
	added []float64
	decay float64
}

// addedRate returns what blocks add to the symbol error rate.
func (r restartErrors) addedRate(length, overlap int) float64 {
	last := len(r.added) - 1
	sum := r.added[last] * math.Pow(r.decay, float64(max(overlap-last, 1))) / (1 - r.decay)
	for _, added := range r.added[min(overlap, last+1):] {
		sum += added
	}
	return sum / float64(length)
}

// simulateRestarts runs a search that restarts often beside one that never
// does, on the same samples. d has no blocks.
func simulateRestarts(d *Detector, ch channel.Channel) (restartErrors, error) {
	source, err := link.New(ch, d.Signal)
	if err != nil {
		return restartErrors{}, err
	}
	serial := *d
	// Errors are counted on the line. Behind a precoder each would show at two
	// positions, as if they did not die away.
	serial.SoftBits, serial.Priors, serial.Precoding = 0, false, false
	blocks := serial
	blocks.BlockLength = max(32+2*d.History(), d.Depth)
	length := blocks.BlockLength
	restarts := max(restartWork/(length*(d.Branches()+d.Depth+d.States()*d.History())), 200)
	settled := (len(ch.Taps)+len(d.Taps)+d.Depth)/length + 1

	var frame link.Frame
	source.Send(&frame, (settled+restarts)*length+d.Depth, 1, restartStream)
	kept, fresh := serial.NewDecider()(context.Background(), frame.I, frame.Q), blocks.NewDecider()(context.Background(), frame.I, frame.Q)
	added := make([]float64, length)
	for n, sent := range frame.Symbols[:len(kept)] {
		if period := n + d.Delay; period >= settled*length {
			switch {
			case fresh[n] != sent && kept[n] == sent:
				added[period%length]++
			case fresh[n] == sent && kept[n] != sent:
				added[period%length]--
			}
		}
	}
	// Where even the first position has few errors, it is given that many.
	if end := slices.IndexFunc(added, func(count float64) bool { return count < countedEnough }); end >= 0 {
		// A late echo brings its errors after a gap.
		for age, count := range added[:d.History()] {
			if count >= countedEnough {
				end = max(end, age+1)
			}
		}
		added = added[:max(end, 1)]
	}
	last := len(added) - 1
	added[last] = max(added[last], countedEnough)
	r := restartErrors{decay: fastestDecay}
	if span := min(last, 4); span > 0 && added[last-span] >= countedEnough {
		r.decay = min(max(math.Pow(added[last]/added[last-span], 1/float64(span)), fastestDecay), slowestDecay)
	}
	spoiled := 1.0
	if d.Precoding { // a wrong symbol spoils at most two outputs
		spoiled = 2
	}
	for _, count := range added {
		r.added = append(r.added, spoiled*max(count, 0)/float64(restarts))
	}
	return r, nil
}
