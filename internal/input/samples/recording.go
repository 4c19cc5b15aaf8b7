package samples

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cse-gen/cse-gen/design/capture"
)

// Samples are kept as float32 at most, which outresolves any ADC, so the largest
// of them must lie well inside its range.
const minPeak, maxPeak = 1e-25, 1e25

// Recording is a whole file of received samples.
type Recording struct {
	capture.Samples
	// Integer is set if every sample is one. Min and Max cover both axes.
	Integer  bool
	Min, Max float64
	// SampleRate is in Hz, from the file's times or metadata. It is 0 if the file does not say.
	SampleRate float64
	Notes      []string
}

// ReadRecording reads all of r. The samples are complex if o or the file says so.
func ReadRecording(r io.Reader, name string, o Options) (Recording, error) {
	reader, err := NewReader(r, name, o)
	if err != nil {
		return Recording{}, err
	}
	reader.paired = reader.source.stored()
	reader.complex = reader.paired || o.Complex
	kept, block := &store{pairs: reader.complex}, make([]float64, pageValues)
	rec := Recording{Samples: capture.Samples{Store: kept}, Integer: true}
	for err == nil {
		var n int
		if n, err = reader.Read(block); n > 0 {
			rec.Integer = kept.add(block[:n]) && rec.Integer
			rec.Min, rec.Max = min(rec.Min, slices.Min(block[:n])), max(rec.Max, slices.Max(block[:n]))
		}
	}
	switch peak := max(-rec.Min, rec.Max); {
	case !errors.Is(err, io.EOF):
		return Recording{}, err
	case kept.Len() == 0:
		return Recording{}, fmt.Errorf("%s: there are no samples", name)
	case peak == 0:
		return Recording{}, fmt.Errorf("%s: all samples are zero", name)
	case peak >= 9.89e37 && peak <= 9.92e37: // SCPI's 9.9e37 for infinity and 9.91e37 for no value
		return Recording{}, fmt.Errorf("%s: a sample is %.3g, which instruments write where the input was out of range; record again with a wider range, or keep a stretch without such samples", name, peak)
	case peak < minPeak || peak > maxPeak:
		return Recording{}, fmt.Errorf("%s: the largest sample is %.3g; check the format, or choose a unit in which it lies between %g and %g", name, peak, minPeak, maxPeak)
	}
	rec.Notes, rec.SampleRate = reader.Notes(), reader.source.sampleRate()
	if reader.complex && !reader.paired {
		// I and Q take a row each.
		rec.SampleRate = 0
	}
	return rec, nil
}
