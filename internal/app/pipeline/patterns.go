package pipeline

import (
	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/quant"
)

// automaticPatterns is the most patterns that an automatic target length may need.
const automaticPatterns = 1024

// coverTarget designs again if feedback has taken a target longer than the
// pattern metric can cover, and the spec leaves the length open.
func (j *Job) coverTarget(o design.Options) (err error) {
	if j.Spec.Detector.Metric != quant.Pattern || j.Spec.Given("target.length") || o.States == 0 || o.Target != nil {
		return nil
	}
	o.TargetLength = 1
	for patterns := o.Signal.Size(); patterns*o.Signal.Size() <= automaticPatterns; patterns *= o.Signal.Size() {
		o.TargetLength++
	}
	if o.TargetLength = max(o.TargetLength, len(j.Design.Classes)+1); len(j.Design.Target) > o.TargetLength {
		j.Design, err = design.New(j.Channel, o)
	}
	return err
}

// adoptTrained gives the design the figures of its pattern metric, in place of
// those of the euclidean one.
func (j *Job) adoptTrained() {
	t := j.Budget.Trained
	if t == nil {
		return
	}
	d := *j.Design
	if d.Prediction = t.Prediction; d.TotalLossdB != nil {
		d.TotalLossdB = new(*d.TotalLossdB - t.GaindB)
	}
	j.Design = &d
}

// TrainedOnCapture reports whether the detector has learned more of a capture
// than the fitted channel holds, so that simulating that channel misjudges it.
func (j *Job) TrainedOnCapture() bool {
	return j.Spec.Channel.Capture.Samples != "" && j.Budget.Trained != nil && j.Budget.Trained.GaindB != 0
}
