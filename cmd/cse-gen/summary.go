package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// summary is the outcome of the main command.
type summary struct {
	*pipeline.Job
	// core is nil where no Verilog is generated.
	core     *verilog.Description
	verdicts []pipeline.Verdict
	dir      string
	// changes is nil where a verification failed, so that nothing was written.
	changes *outdir.Changes
}

func (a *app) printSummary(job *pipeline.Job, verdicts []pipeline.Verdict, dir string, changes *outdir.Changes) error {
	if a.quiet && !a.json {
		return nil
	}
	s := summary{Job: job, verdicts: verdicts, dir: dir, changes: changes}
	if job.Writes(spec.FormatVerilog) {
		core, err := verilog.Describe(job.Detector, pipeline.VerilogOptions(job.Spec))
		if err != nil {
			return err
		}
		s.core = &core
	}
	if a.json {
		return s.printJSON(a)
	}
	out := &sheet{to: a.stdout}
	s.printDesign(out)
	s.printDetector(out)
	out.verdicts(verdicts)
	s.printOutput(out)
	return out.flush()
}

func (s summary) printDesign(out *sheet) {
	d := s.Design
	heading := fmt.Sprintf("%s: %s, %s, SNR %s dB", s.Spec.Name, d.Signal, numfmt.Count(len(s.Channel.Taps), "tap"), numfmt.Decimals(s.Channel.SNRdB(), 1))
	if s.Channel.SamplesPerSymbol() == 2 {
		heading += ", two samples a symbol"
	}
	if s.Channel.Precoding {
		heading += ", precoded"
	}
	out.rows("channel", append([]string{heading}, s.ChannelNotes...)...)
	out.rows("front end", frontEnd(s.Corrections)...)
	s.printLink(out)
	out.rows("design", describeDesign(d))
	out.rows("loss", fmt.Sprintf("%s dB against the full-length Viterbi detector (effective SNR %s dB)", numfmt.Decimals(d.HeadlineLossdB(), 3), numfmt.Decimals(d.EffectiveSNRdB, 2)))
	out.rows("weighed", weighedSizes(s.Weighed)...)
	out.rows("errors", predictedRates(d.Prediction, s.Budget))
	s.printGain(out)
	if events := leadingEvents(d.Prediction); events != "" {
		out.rows("events", events)
	}
	if h := s.HeldOut; h != nil {
		out.rows("held out", fmt.Sprintf("%s in %d symbols; equalizer and slicer make %d", numfmt.Count(h.Errors, "error"), h.Symbols, h.LinearErrors))
	} else if s.Spec.Channel.Capture.Decided() {
		out.rows("held out", "no errors are counted, since the symbols that were sent are not known")
	}
}

func (s summary) printDetector(out *sheet) {
	d, b := s.Detector, s.Budget
	out.rows("detector", fmt.Sprintf("%s, %s metric, path metrics of %d bits, latency %s", describeStates(d), d.Metric, d.MetricBits, numfmt.Count(d.Latency, "symbol")))
	if d.Patterns != nil {
		out.rows("", describePatterns(d.Patterns, b.Trained))
	}
	if d.SoftBits > 0 {
		out.rows("", fmt.Sprintf("log-likelihood ratios of %d bits, at %s nats a unit", d.SoftBits, numfmt.Digits(d.LLRScale, 3)))
	}
	if text := framesAndLoads(d); text != "" {
		out.rows("", text)
	}
	line := func(what, width string, loss float64, remark string) string {
		return fmt.Sprintf("%-13s%-11s %6s dB%s", what, width, numfmt.Decimals(loss, 3), remark)
	}
	bits := func(width int) string { return fmt.Sprintf("%2d bits", width) }
	depth := numfmt.Count(d.Depth, "symbol")
	if d.Depth < 10 {
		depth = " " + depth
	}
	first := line("target", bits(d.TargetBits), b.Target, "")
	if p := d.Patterns; p != nil {
		first = line("patterns", bits(p.FilterBits()), b.Target, fmt.Sprintf("  errors of %d bits", p.ErrorBits))
	}
	out.rows("budget",
		first,
		line("coefficients", bits(d.CoefficientBits), b.Coefficients, "  "+numfmt.Count(len(d.Taps), "tap")),
		line("samples", bits(d.SampleBits), b.Samples, ""),
		line("depth", depth, b.Depth, ""),
	)
	if d.BlockLength > 0 {
		out.rows("", line("blocks", fmt.Sprintf("%d + %d", d.BlockLength, d.BlockOverlap), b.Blocks, "  symbols and overlap"))
	}
	out.rows("",
		line("total", "", b.Total, "  of "+numfmt.Digits(b.Limit, 3)+" dB allowed"),
		line("ADC, apart", bits(d.InputBits), b.ADC, "  full scale "+numfmt.Digits(math.Ldexp(d.InputStep, d.InputBits-1), 4)),
	)
	if c := s.core; c != nil {
		text := fmt.Sprintf("%s a clock, %s coefficients, latency %s", numfmt.Count(c.SymbolsPerClock, "symbol"), s.Spec.Verilog.Coefficients, numfmt.Count(c.LatencyClocks, "clock"))
		if c.FrameGap > 0 {
			text += fmt.Sprintf(", %d between frames", c.FrameGap)
		}
		if c.MetricBits > d.MetricBits {
			text += fmt.Sprintf(", path metrics widened to %d bits", c.MetricBits)
		} else if c.MetricBits < d.MetricBits && d.States() > 1 {
			text += fmt.Sprintf(", path metrics reduced to %d bits", c.MetricBits)
		}
		if c.MemoryBits > 0 {
			text += fmt.Sprintf(", %d bits of memory", c.MemoryBits)
		}
		out.rows("verilog", text)
	}
}

func (s summary) printOutput(out *sheet) {
	if c := s.changes; c != nil {
		text := fmt.Sprintf("%s: %s written, %d unchanged", s.dir, numfmt.Count(c.Written, "file"), c.Unchanged)
		if len(c.Removed) > 0 {
			text += fmt.Sprintf(", %d removed", len(c.Removed))
		}
		out.row("output", bold, text)
	}
}

// describeDesign shows fewer taps of a long target where that keeps it on one line.
func describeDesign(d *design.Design) (text string) {
	const leastTaps = 2
	for shown := mostValues; shown >= leastTaps; shown-- {
		text = fmt.Sprintf("%s, target %s, equalizer of %s, delay %d", d.Method, values(d.Target, shown), numfmt.Count(len(d.Equalizer), "tap"), d.Delay)
		if len(d.Target) <= mostValues || labelWidth+len(text) <= sheetWidth {
			break
		}
	}
	return text
}

// describePatterns gives the sizes of the pattern metric, and what it gains.
func describePatterns(p *quant.Patterns, t *quant.Trained) string {
	text := fmt.Sprintf("patterns of %s, predictor of %s", numfmt.Count(p.Length, "symbol"), numfmt.Count(p.Taps()-1, "sample"))
	if t != nil {
		text += ", gain " + numfmt.Decimals(t.GaindB, 2) + " dB on the euclidean metric"
	}
	return text
}

// predictedRates gives the error rate before and after quantization, and says
// which was simulated.
func predictedRates(p design.Prediction, b quant.Budget) string {
	text := fmt.Sprintf("predicted symbol error rate %s, in fixed point %s", rate(p.SER), rate(b.PredictedSER))
	switch unquantized, fixed := p.Method == design.Simulation, b.PredictionMethod == design.Simulation; {
	case p.Loose || b.Loose:
		text += " (loose: run ber)"
	case unquantized && fixed:
		text += " (both simulated)"
	case unquantized:
		text += " (the first simulated)"
	case fixed:
		text += " (the second simulated)"
	}
	return text
}

// rate prints an error rate that has underflowed as a bound.
func rate(ser float64) string {
	const least = 1e-300
	if ser <= least {
		return "below 1e-300"
	}
	return fmt.Sprintf("%.2e", ser)
}

// mostValues is the longest list that is shown whole.
const mostValues = 8

func values(list []complex128, most int) string {
	largest := 0.0
	for _, v := range list {
		largest = max(largest, cmplx.Abs(v))
	}
	unlessNegligible := func(x float64) float64 {
		if math.Abs(x) < 1e-6*largest {
			return 0
		}
		return x
	}
	var words []string
	for _, v := range list[:min(len(list), most)] {
		v = complex(unlessNegligible(real(v)), unlessNegligible(imag(v)))
		word := numfmt.Digits(real(v), 3)
		if im := numfmt.Digits(math.Abs(imag(v)), 3); imag(v) > 0 {
			word += "+" + im + "j"
		} else if imag(v) < 0 {
			word += "-" + im + "j"
		}
		words = append(words, word)
	}
	if len(list) > most {
		words = append(words, fmt.Sprintf("and %d more", len(list)-most))
	}
	return "[" + strings.Join(words, ", ") + "]"
}

// leadingEvents lists the first few events, as far as they fit on a line.
func leadingEvents(p design.Prediction) string {
	const most = 4
	line := ""
	for i, e := range p.Events[:min(len(p.Events), most)] {
		text := fmt.Sprintf("%s %.0f%%", values(e.Pattern, mostValues), 100*e.Share)
		if i > 0 {
			if text = ", " + text; labelWidth+len(line+text) > sheetWidth || e.Share < 0.01 {
				break
			}
		}
		line += text
	}
	return line
}

// printJSON prints the design and its integers as design.json has them, and
// what only this run knows.
func (s summary) printJSON(a *app) error {
	var result struct {
		Name          string             `json:"name"`
		OK            bool               `json:"ok"`
		Folder        string             `json:"folder"`
		States        int                `json:"states"`
		LatencyClocks int                `json:"latency_clocks,omitempty"`
		Channel       json.RawMessage    `json:"channel"`
		Design        json.RawMessage    `json:"design"`
		Fixed         json.RawMessage    `json:"fixed"`
		Warnings      []string           `json:"warnings"`
		Verification  []pipeline.Verdict `json:"verification"`
		Output        *outdir.Changes    `json:"output,omitempty"`
	}
	if err := json.Unmarshal(s.Files[manifest.FileName], &result); err != nil {
		return err
	}
	result.OK, result.Folder, result.States = s.changes != nil, s.dir, s.Detector.States()
	result.Warnings, result.Verification, result.Output = append([]string{}, s.Warnings()...), s.verdicts, s.changes
	if s.core != nil {
		result.LatencyClocks = s.core.LatencyClocks
	}
	return a.printJSON(result)
}
