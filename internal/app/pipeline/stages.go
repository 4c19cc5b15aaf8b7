package pipeline

import (
	"fmt"
	"maps"
	"runtime/debug"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/app/advice"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/source"
	"github.com/cse-gen/cse-gen/quant"
)

func (j *Job) resolve() (err error) {
	if j.Source, err = source.Resolve(j.Spec, j.frontEndOptions()); err != nil {
		return err
	}
	j.Channel, j.ChannelNotes, j.ChannelWarnings = j.Source.Channel, j.Source.Notes, j.Source.Warnings
	j.Corrections = j.Source.Corrections
	j.Link, j.Inputs = j.Source.Link, append(j.Inputs, j.Source.Files...)
	return nil
}

func (j *Job) design() error {
	choose := j.designAsGiven
	if j.Spec.Target.MaxLossdB != 0 {
		choose = j.chooseSize
	}
	if err := choose(); err != nil {
		return err
	}
	j.compareLink()
	return nil
}

func (j *Job) designAsGiven() (err error) {
	o := DesignOptions(j.Spec)
	o.Classes = j.classes
	// From eight symbols on, a default tap that is zero multiplies a large trellis
	// in vain. A loadable core keeps the tap for the next channel.
	o.TrimTarget = !j.Spec.Given("target.length") && o.Signal.Size() >= 8 && !j.forCore && !VerilogOptions(j.Spec).Loadable
	if j.Design, err = design.New(j.Channel, o); err != nil {
		return err
	}
	if err := j.coverTarget(o); err != nil {
		return err
	}
	j.Spec.Target.Length = len(j.Design.Target)
	return nil
}

func (j *Job) quantize() (err error) {
	j.Detector, j.Budget, err = quant.Quantize(j.Design, j.QuantOptions())
	if err != nil {
		return err
	}
	j.adoptTrained()
	return j.addFrames()
}

func (j *Job) measure() (err error) {
	if j.Source.HeldOut == nil {
		return nil
	}
	j.HeldOut, err = j.Source.HeldOut.Measure(j.Detector, j.Spec, j.Channel)
	return err
}

// checkHeldOut warns where a capture refutes the prediction, unless a warning
// about the capture has named a cause. The margin allows for bursts.
func (j *Job) checkHeldOut() []string {
	const factor, burst = 3, 20
	h := j.HeldOut
	if h == nil || len(j.ChannelWarnings) > 0 || j.Spec.Noise.HasLevel() {
		return nil
	}
	if expected := j.Budget.PredictedSER * float64(h.Symbols); float64(h.Errors) > factor*expected+burst {
		return []string{fmt.Sprintf("The held-out part has %d errors, where the predicted rate gives %.0f. The capture has noise or distortion that the fit lacks, such as spikes, so go by the count.", h.Errors, expected)}
	}
	return nil
}

// advise keeps its warnings with the budget's, since both are about the integer
// detector. So they reach the report and design.json, and return with a stored design.
func (j *Job) advise() error {
	if j.TrainedOnCapture() { // every rival would be judged on the fitted channel
		return nil
	}
	o, given := DesignOptions(j.Spec), j.Spec.Given("target.length")
	sized := j.Spec.Target.MaxLossdB != 0
	if o.States != 0 && !given && !sized && !j.forCore {
		o.TargetLength = 0
	}
	warnings, err := advice.Review(advice.Subject{
		Options:     advice.Options{Design: o, Quant: j.QuantOptions()},
		GivenLength: given, Sized: sized, NoFeedback: !j.allowsFeedback(), GivenFullScale: j.Spec.FixedPoint.InputFullScale != 0,
		LooksAhead: j.looksAhead(), PatternNeeds: j.patternNeeds(),
		Design: j.Design, Detector: j.Detector, SER: j.Budget.PredictedSER, Loose: j.Budget.Loose,
	})
	j.Budget.Warnings = append(j.Budget.Warnings, warnings...)
	return err
}

func (j *Job) sample() (err error) {
	// Long vectors are a few large arrays without pointers. Collecting often
	// costs nothing then, and keeps the peak near the memory in use.
	if j.Spec.Golden.Symbols > 1_000_000 {
		debug.SetGCPercent(5)
	}
	j.Sets, err = golden.Vectors(j.Detector, j.Channel, golden.Options{Symbols: j.Spec.Golden.Symbols, Seed: j.Spec.Golden.Seed, Frames: j.Spec.Verilog.Framing})
	return err
}

func (j *Job) generate() (err error) {
	if j.parts, err = j.generateFormats(); err != nil {
		return err
	}
	j.Files = golden.Files(j.Detector, j.Sets)
	for _, files := range j.parts {
		maps.Copy(j.Files, files)
	}
	j.Files[manifest.FileName], err = j.Encode(j.Files)
	return err
}

// Warnings returns those of every stage so far, without repeats.
func (j *Job) Warnings() []string {
	all := slices.Clone(j.ChannelWarnings)
	if j.Design != nil {
		all = append(all, j.Design.Warnings...)
	}
	all = append(append(all, j.Budget.Warnings...), j.checkPrediction()...)
	all = append(all, j.checkHeldOut()...)
	var warnings []string
	for _, warning := range all {
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// checkPrediction holds the predicted error rate against the noisy vectors. It
// is too low for very coarse words, and stale once design.json has been edited.
func (j *Job) checkPrediction() []string {
	// A single burst must not raise the alarm.
	const factor, burst = 2, 30
	if len(j.Sets) == 0 || j.TrainedOnCapture() {
		return nil
	}
	noisy := j.Sets[0]
	decisions := noisy.Decisions[min(j.Detector.Latency, len(noisy.Decisions)):]
	wrong := 0
	for n, decision := range decisions {
		if decision != noisy.Sent[n] {
			wrong++
		}
	}
	predicted := j.Budget.PredictedSER * float64(len(decisions))
	if float64(wrong) <= factor*predicted+burst {
		return nil
	}
	return []string{fmt.Sprintf("The detector makes %d errors in the %d noisy vectors, where %.0f are predicted. Do not trust the prediction or the budget; measure with cse-gen ber.",
		wrong, len(decisions), predicted)}
}
