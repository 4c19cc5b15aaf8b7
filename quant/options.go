package quant

// DefaultMaxLossdB is the budget that a zero Options.MaxLossdB stands for.
const DefaultMaxLossdB = 0.05

// Options gives word lengths. Quantize chooses each one that is zero.
type Options struct {
	// InputBits is 8 if zero.
	InputBits int
	// InputFullScale is the sample value of the code 2^(InputBits−1).
	InputFullScale float64
	// Digitized says that the samples are already codes at InputFullScale, so
	// that the ADC costs nothing.
	Digitized       bool
	CoefficientBits int
	TargetBits      int
	SampleBits      int
	// MaxLossdB is what all the choices after the ADC may cost together.
	MaxLossdB float64
	// Metric is Euclidean if empty, but Correlation for a matched design.
	Metric Metric
	Depth  int
	// SoftBits is 0 for hard decisions, or 3 to 8.
	SoftBits int
	// Loadable keeps every tap of the design, and makes the ranges hold for any load.
	Loadable bool
	// LevelsOf is nil, or a detector of the same signal whose Levels are to be
	// kept, so that the result can be loaded into it.
	LevelsOf *Detector
	// BlockLength is 0 for one endless search, a length, or AutoBlocks. A nil
	// BlockOverlap is chosen within the budget.
	BlockLength  int
	BlockOverlap *int
	// PatternLength and PredictorLength size the Pattern metric. 0 and nil have
	// them chosen on data that the fit has not seen.
	PatternLength   int
	PredictorLength *int
	// Training is what the Pattern metric learns from. Nil is a seeded simulation
	// of the design's channel.
	Training *Recording
}

func (o Options) digitized() bool { return o.Digitized && o.InputFullScale != 0 }
