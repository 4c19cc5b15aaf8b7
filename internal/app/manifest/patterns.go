package manifest

import (
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
)

// trainedPart describes the tables of the pattern metric. No arithmetic reads it.
type trainedPart struct {
	GaindB     Decibels  `json:"gain_db"`
	Levels     []float64 `json:"levels"`
	Deviations []float64 `json:"deviations"`
	Residues   []float64 `json:"deviations_after_predictor"`
}

func storeTrained(t *quant.Trained) *trainedPart {
	if t == nil {
		return nil
	}
	return &trainedPart{Decibels(t.GaindB), t.Levels, t.Deviations, t.Residues}
}

func (p *trainedPart) restore(prediction design.Prediction, d *quant.Detector) (*quant.Trained, error) {
	if p == nil {
		return nil, nil
	}
	const largest = 1 << 20
	for _, list := range [][]float64{p.Levels, p.Deviations, p.Residues} {
		if d.Patterns == nil || len(list) != len(d.Patterns.Means) || slices.Max(list) > largest || slices.Min(list) < -largest {
			return nil, specerr.Errorf("design.pattern.levels", "each pattern of fixed.pattern needs a level and two deviations, in the units of z; restore the file, or run the spec again")
		}
	}
	return &quant.Trained{Prediction: prediction, GaindB: float64(p.GaindB), Levels: p.Levels, Deviations: p.Deviations, Residues: p.Residues}, nil
}
