package pipeline

import (
	"github.com/cse-gen/cse-gen/gen/report"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
)

// compareLink sets the design of a link against a one-tap DFE.
func (j *Job) compareLink() {
	if j.Link != nil {
		j.Link.DFE = serdes.CompareDFE(j.Design, j.Spec.Equalizer.Length)
	}
}

// reportLink returns nil for a channel that is no link.
func reportLink(f *serdes.Figures) *report.Link {
	if f == nil {
		return nil
	}
	l := &report.Link{InsertionLossdB: f.InsertionLossdB}
	if f.CTLE != nil {
		l.CTLEGainsdB = &[2]float64{f.CTLE.GaindB, f.CTLE.LowGaindB}
	}
	if f.DFE != nil && f.DFE.GaindB != nil { // else the DFE's rate is only a bound
		l.DFERate, l.GaindB = &f.DFE.SER, f.DFE.GaindB
	}
	for _, s := range f.Noise {
		name := s.Kind.Label()
		if s.File != "" {
			name += ": " + s.File
		}
		l.Noise = append(l.Noise, report.NoiseSource{Name: name, Millivolts: s.Millivolts})
	}
	return l
}
