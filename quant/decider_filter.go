package quant

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/internal/dsp/vector"
)

// frontEnd is the ADC and the filter of a Stream.
type frontEnd struct {
	d       *Detector
	adc     vector.Quantizer
	scalers []vector.Scaler
	// planes[i] holds code i of each symbol period, after those of past earlier ones.
	planes [][]int32
	past   int
	codes  []int32
	taps   []vector.Tap
	z      [][]int32
}

func newFrontEnd(d *Detector) *frontEnd {
	f := &frontEnd{
		d: d, adc: vector.Quantizer{Step: d.InputStep, Low: float64(d.Ranges.Code.Min), High: float64(d.Ranges.Code.Max)},
		planes: make([][]int32, d.CodesPerSymbol()), past: (len(d.Taps) - 1) / d.Oversampling, z: make([][]int32, d.Axes()),
	}
	word, narrow := Signed(d.SampleBits), d.Ranges.Sum.magnitude() <= math.MaxInt32
	for _, bias := range []int64{d.Bias.Re, d.Bias.Im}[:d.Axes()] {
		f.scalers = append(f.scalers, vector.Scaler{Bias: bias + d.Half(), Shift: int64(d.Shift), Low: word.Min, High: word.Max, Narrow: narrow})
	}
	f.reset()
	return f
}

func (f *frontEnd) reset() {
	for i := range f.planes {
		f.planes[i] = planar.Resize(f.planes[i], f.past)
		clear(f.planes[i])
	}
}

// begin makes room for the next symbol periods. convert must fill each plane.
func (f *frontEnd) begin(periods int) {
	for i, old := range f.planes {
		f.planes[i] = planar.Resize(old, f.past+periods)
		copy(f.planes[i], old[len(old)-f.past:])
	}
}

// convert deals the codes of whole periods out to every stride-th plane from the
// first. Code 0 follows them.
func (f *frontEnd) convert(values []float64, first, stride int) {
	count := len(f.planes) / stride
	periods := len(values) / count
	if count == 1 {
		f.adc.Round(f.planes[first][f.past:][:periods], values)
	} else {
		f.codes = planar.Resize(f.codes, len(values))
		f.adc.Round(f.codes, values)
	}
	for i := range count {
		plane := f.planes[first+i*stride][f.past:]
		for n := 0; count > 1 && n < periods; n++ {
			plane[n] = f.codes[n*count+i]
		}
		clear(plane[periods:])
	}
}

// run returns z, a slice for each axis.
func (f *frontEnd) run() [][]int32 {
	rate, axes := f.d.Oversampling, f.d.Axes()
	for axis := range f.z {
		f.taps = f.taps[:0]
		for k, tap := range f.d.Taps {
			gains := [2][2]int64{{tap.Re, -tap.Im}, {tap.Im, tap.Re}}[axis]
			for from, gain := range gains[:axes] {
				if gain != 0 {
					f.taps = append(f.taps, vector.Tap{Values: f.planes[(rate-1-k%rate)*axes+from][f.past-k/rate:], Gain: int32(gain)})
				}
			}
		}
		f.z[axis] = planar.Resize(f.z[axis], len(f.planes[0])-f.past)
		f.scalers[axis].Filter(f.z[axis], f.taps)
	}
	return f.z
}
