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
}
