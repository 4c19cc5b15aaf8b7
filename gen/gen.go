// Package gen holds what the back ends share. Each sub-package turns a
// quant.Detector into the files of one format, in memory.
package gen

// Files maps slash-separated paths inside the output folder to their contents.
type Files map[string][]byte

// VectorSet names a folder of golden vectors that generated tests replay.
type VectorSet struct {
	Name string
	// Symbols is the symbol periods in the set, so that a short file fails.
	Symbols int
	// Script is nil for a set that is one stream.
	Script *Script
}

// Script lists the frames of a framed vector set, in order.
type Script struct {
	Frames []Frame
	// Priors says whether the set has priors.
	Priors bool
}

// Frame is one frame of a vector set.
type Frame struct {
	Periods int
	// Load is nil, or the coefficients that are loaded before the frame, as
	// quant.Detector.Words lists them.
	Load []int64
}
