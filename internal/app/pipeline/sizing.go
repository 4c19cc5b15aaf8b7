package pipeline

import (
	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/app/sizing"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
)

// frontEndStates stands for the states that target.max_loss_db has yet to choose,
// while the sampling phase and the front end are chosen.
const frontEndStates = 4

// allowsFeedback reports whether the core could have a number of states. One that
// exists cannot change, and look-ahead needs costs that read no survivor.
func (j *Job) allowsFeedback() bool {
	return !j.forCore && !j.looksAhead()
}

func (j *Job) looksAhead() bool {
	return j.Spec.Verilog.SymbolsPerClock != 1 && j.Spec.Detector.BlockLength == 0
}

// allowsPatterns reports whether the spec could have the pattern metric.
func (j *Job) allowsPatterns() bool {
	return !j.forCore && len(j.patternNeeds()) == 0 && !j.Channel.Complex() && !j.Spec.Signal.Complex()
}

// patternNeeds lists what the spec lacks for the pattern metric. Its costs may read
// survivors, its tables cannot be loaded, and it learns a capture's own noise.
func (j *Job) patternNeeds() (needs []string) {
	s := j.Spec
	if j.looksAhead() {
		needs = append(needs, "detector.block_length")
	}
	if VerilogOptions(s).Loadable {
		needs = append(needs, "fixed coefficients")
	}
	if s.Channel.Capture.Samples != "" && (s.Given("noise.snr_db") || s.Given("noise.sigma")) {
		needs = append(needs, "a spec without noise.snr_db or noise.sigma")
	}
	return needs
}

func (j *Job) choosesStates() bool {
	s := j.Spec
	return s.Target.MaxLossdB != 0 && !s.Given("detector.states") && s.Detector.Metric != quant.Correlation && j.allowsFeedback()
}

// frontEndOptions returns the design by which a channel's front end is judged.
func (j *Job) frontEndOptions() design.Options {
	o := DesignOptions(j.Spec)
	if j.choosesStates() {
		o.States = frontEndStates
	}
	return o
}

// chooseSize designs for target.max_loss_db, and puts its choices into the spec.
func (j *Job) chooseSize() error {
	s := j.Spec
	if j.forCore {
		return specerr.Errorf("target.max_loss_db", "an image must have the size of its core, so there is nothing to choose; remove the key")
	}
	choice, err := sizing.Choose(sizing.Request{
		Channel: j.Channel, MaxLossdB: s.Target.MaxLossdB, Design: DesignOptions(s), Quant: j.QuantOptions(),
		FreeStates: j.choosesStates(), FreeMetric: !s.Given("detector.metric"), AllowsPatterns: j.allowsPatterns(), LooksAhead: j.looksAhead(),
	})
	if err != nil {
		return err
	}
	j.Design, j.Weighed = choice.Design, choice.Weighed
	s.Target.Length, s.Detector.States, s.Detector.Metric = len(choice.Design.Target), choice.States, choice.Metric
	return nil
}
