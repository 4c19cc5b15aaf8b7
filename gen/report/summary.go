package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

const mostEvents = 8

// fact is one entry of the summary.
type fact struct{ Name, Value string }

// Loose reports whether an error rate may be far off.
func (p *page) Loose() bool { return p.Budget.Loose || p.Design.Prediction.Loose }

// Simulated reports whether the detector's error rate was counted.
func (p *page) Simulated() bool { return p.Budget.PredictionMethod == design.Simulation }

// Headlines returns the figures that a reader should see first.
func (p *page) Headlines() []fact {
	predicted := "predicted"
	if p.Loose() {
		predicted = "loosely predicted"
	} else if p.Simulated() {
		predicted = "simulated"
	}
	return []fact{
		{predicted + " symbol error rate at " + decibels(p.Design.Channel.SNRdB(), 1), rate(p.Budget.PredictedSER)},
		{"lost against a full-length Viterbi detector", decibels(p.Design.HeadlineLossdB(), 2)},
		{"lost to fixed point after the ADC", decibels(p.Budget.Total, 3)},
		{"symbols of latency", strconv.Itoa(p.Detector.Latency)},
	}
}

// Facts returns the design in a few lines.
func (p *page) Facts() []fact {
	d, ch := p.Detector, p.Design.Channel
	noise := "white"
	if len(ch.NoiseCorrelation) > 1 {
		noise = "coloured"
	}
	noise = fmt.Sprintf("%s, σ = %s, SNR %s", noise, digits(math.Sqrt(ch.NoiseVariance)), decibels(ch.SNRdB(), 2))
	if ch.Jitter.Sigma > 0 {
		noise += fmt.Sprintf(", and transition jitter of %s symbols rms", digits(ch.Jitter.Sigma))
	}
	samples := "real sample"
	if d.Complex {
		samples = "complex sample"
	}
	target := integers(d.Target, d.Complex)
	if d.Metric == quant.Correlation {
		target += " (its autocorrelation, from lag 0)"
	}
	output := "hard decisions"
	if d.Precoding {
		output += " on the data before the precoder, which all error rates count"
	}
	if d.SoftBits > 0 {
		output = fmt.Sprintf("decisions, each with %s of %d bits", numfmt.Count(d.Ratios(), "log-likelihood ratio"), d.SoftBits)
	}
	if d.Priors {
		output += ", extrinsic to the priors that a frame brings"
	}
	facts := []fact{
		{"Channel", fmt.Sprintf("%s, %s a symbol", numfmt.Count(len(ch.Taps), "tap"), numfmt.Count(d.Oversampling, samples))},
		{"Noise", noise},
		{"Input", fmt.Sprintf("%d-bit codes in steps of %s", d.InputBits, numfmt.Exact(d.InputStep))},
		{"Method", string(p.Design.Method)},
		{"Equalizer", fmt.Sprintf("%s of %d bits, delay %d", numfmt.Count(len(d.Taps), "tap"), d.CoefficientBits, d.Delay)},
		{"Target", target},
		{"Trellis", fmt.Sprintf("%s, %s metric, %d-bit path metrics, depth %d", p.trellisSize(), d.Metric, d.MetricBits, d.Depth)},
		{"Output", output},
	}
	if len(d.Head) > 0 {
		facts = append(facts, fact{"Frames start with", fmt.Sprintf("%d", d.Head)})
	}
	if len(d.Tail) > 0 {
		facts = append(facts, fact{"Frames end with", fmt.Sprintf("%d", d.Tail)})
	}
	return facts
}

// Events returns the leading terms of the predicted error rate.
func (p *page) Events() *table {
	t := newTable("cnn", "Error event", "Effective SNR", "Share")
	events := p.Design.Prediction.Events
	for _, e := range events[:min(len(events), mostEvents)] {
		t.add(pattern(e.Pattern), decibels(e.SNRdB, 1), numfmt.Decimals(100*e.Share, 2)+"%")
	}
	return t
}

// Losses returns what each step costs, from the ideal detector to the integers.
func (p *page) Losses() *table {
	d, b := p.Detector, p.Budget
	t := newTable("tnt", "Step", "Loss", "Set by")
	step := func(name string, db float64, key string) { t.add(name, decibels(db, 3), key) }
	if t := d.Patterns; t != nil {
		step(fmt.Sprintf("Patterns' filters rounded to %d bits, and e to %d", t.FilterBits(), t.ErrorBits), b.Target, "fixed_point.max_loss_db")
	} else {
		step("Target rounded to "+numfmt.Count(d.TargetBits, "bit"), b.Target, "fixed_point.target_bits")
	}
	step("Equalizer rounded to "+numfmt.Count(d.CoefficientBits, "bit"), b.Coefficients, "fixed_point.coefficient_bits")
	step("z rounded and clamped to "+numfmt.Count(d.SampleBits, "bit"), b.Samples, "fixed_point.sample_bits")
	step("Traceback depth of "+numfmt.Count(d.Depth, "symbol"), b.Depth, "detector.depth")
	if d.BlockLength > 0 {
		step(fmt.Sprintf("Blocks of %d symbols, with an overlap of %d", d.BlockLength, d.BlockOverlap), b.Blocks, "detector.block_overlap")
	}
	step("Total, of "+numfmt.Digits(b.Limit, 3)+"\u00a0dB allowed", b.Total, "fixed_point.max_loss_db")
	return t
}

// OtherLosses returns the losses that the budget does not cover.
func (p *page) OtherLosses() *table {
	t := newTable("tnt", "Outside the budget", "Loss", "Set by")
	t.add("Short target and finite equalizer", decibels(p.Design.HeadlineLossdB(), 3), "target.max_loss_db, target.length, detector.states, equalizer.length")
	if p.Design.TotalLossdB != nil {
		t.add("The same for the closest error event alone", decibels(p.Design.LossdB, 3), "")
	}
	if p.Design.Method == design.MaxSNR {
		t.add("… of which the short target", decibels(p.Design.IIRLossdB, 3), "target.length")
	}
	t.add("ADC of "+numfmt.Count(p.Detector.InputBits, "bit"), decibels(p.Budget.ADC, 3), "fixed_point.input_bits")
	return t
}
