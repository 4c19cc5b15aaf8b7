package pipeline

import (
	"github.com/cse-gen/cse-gen/quant"
)

// addFrames gives the detector the spec's known symbols and priors. They widen
// its path metrics, and change no other choice.
func (j *Job) addFrames() (err error) {
	s := j.Spec
	if !s.Framed() {
		return nil
	}
	n := j.Detector.Integers
	n.Head, n.Tail, n.Priors = indices(s.Frame.Head), indices(s.Frame.Tail), s.Detector.Priors
	j.Detector, err = quant.New(n)
	return err
}

func indices(symbols []int) (list []uint8) {
	for _, symbol := range symbols {
		list = append(list, uint8(symbol))
	}
	return list
}
