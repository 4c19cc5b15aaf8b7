package manifest

import (
	"fmt"

	"github.com/cse-gen/cse-gen/quant"
)

// Size is one detector that was weighed for target.max_loss_db.
type Size struct {
	TargetLength int `json:"target_length"`
	States       int `json:"states"`
	// Feedback is set where detector.states is a number.
	Feedback    bool         `json:"feedback"`
	Metric      quant.Metric `json:"metric"`
	TotalLossdB Decibels     `json:"total_loss_db"`
	// Cost is that of quant.Detector.Cost. It is 0 for a size that loses too much.
	Cost int `json:"cost,omitempty"`
}

// Settings returns the size as the keys of a spec give it.
func (s Size) Settings() string {
	states := fmt.Sprintf("all %d", s.States)
	if s.Feedback {
		states = fmt.Sprint(s.States)
	}
	return fmt.Sprintf("length %d, states %s, %s", s.TargetLength, states, s.Metric)
}
