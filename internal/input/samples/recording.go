package samples

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cse-gen/cse-gen/design/capture"
)

// Samples are kept as float32, which outresolves any converter, so the largest
// of them must lie well inside its range.
const minPeak, maxPeak = 1e-25, 1e25

// Recording is a whole file of received samples.
type Recording struct {
	capture.Samples
	// Integer is set if every sample is one. Min and Max cover both axes.
	Integer  bool
	Min, Max float64
	Notes    []string
}

// ReadRecording reads all of r. The samples are complex if o or the file says so.
func ReadRecording(r io.Reader, name string, o Options) (Recording, error) {
	reader, err := NewReader(r, name, o)
	if err != nil {
		return Recording{}, err
	}
	axes := make([][]float32, 1, 2)
	if reader.paired = reader.source.stored(); reader.paired || o.Complex {
		reader.complex, axes = true, axes[:2]
	}
	rec := Recording{Integer: true}
	block := make([]float64, blockScalars)
	for err == nil {
		var n int
		n, err = reader.Read(block)
		for i, v := range block[:n] {
			axis := i & (len(axes) - 1)
			axes[axis] = append(axes[axis], float32(v))
			rec.Min, rec.Max, rec.Integer = min(rec.Min, v), max(rec.Max, v), rec.Integer && v == math.Trunc(v)
		}
	}
	switch peak := max(-rec.Min, rec.Max); {
	case !errors.Is(err, io.EOF):
		return Recording{}, err
	case len(axes[0]) == 0:
		return Recording{}, fmt.Errorf("%s: there are no samples", name)
	case peak == 0:
		return Recording{}, fmt.Errorf("%s: all samples are zero", name)
	case peak < minPeak || peak > maxPeak:
		return Recording{}, fmt.Errorf("%s: the largest sample is %.3g; check the format, or choose a unit in which it lies between %g and %g", name, peak, minPeak, maxPeak)
	}
	rec.I, rec.Notes = axes[0], reader.source.notes()
	if reader.complex {
		rec.Q = axes[1]
	}
	return rec, nil
}
