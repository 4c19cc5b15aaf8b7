package advice

import (
	"sync"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/quant"
)

// trial is the subject's spec with a remedy applied, on the same channel.
type trial struct {
	remedy remedy
	design *design.Design
	// quantized returns nil where the spec's word lengths do not allow the design.
	quantized func() *Subject
}

// try designs with a remedy. It returns nil where the remedy is empty, or where
// the changed spec would be refused.
func (r *review) try(m remedy) *trial {
	if t, known := r.trials[m.String()]; known || len(m) == 0 {
		return t
	}
	r.trials[m.String()] = nil
	o := r.Options
	for _, s := range m {
		s.apply(&o)
	}
	if o.Design.States == 0 && quant.CheckTrellis(r.Design.Signal, max(o.Design.TargetLength, 1)) != nil {
		return nil
	}
	d, err := design.New(r.Design.Channel, o.Design)
	if err != nil {
		return nil
	}
	t := &trial{m, d, sync.OnceValue(func() *Subject {
		// Soft output changes no decision, and its calibration is slow.
		o.Quant.SoftBits = 0
		detector, budget, err := quant.Quantize(d, o.Quant)
		if err != nil {
			return nil
		}
		return &Subject{Options: o, Design: d, Detector: detector, SER: budget.PredictedSER, Loose: budget.Loose}
	})}
	r.trials[m.String()] = t
	return t
}

// build designs and quantizes with a remedy, or returns nil as try does.
func (r *review) build(m remedy) *Subject {
	if t := r.try(m); t != nil {
		return t.quantized()
	}
	return nil
}
