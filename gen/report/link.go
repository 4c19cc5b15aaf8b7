package report

import (
	"math"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

// Link holds the figures of a serial link. One that is nil is left out.
type Link struct {
	// InsertionLossdB is the through path's, at half the symbol rate.
	InsertionLossdB *float64
	// CTLEGainsdB are those of the main and of the low-frequency stage.
	CTLEGainsdB *[2]float64
	// Noise lists independent sources.
	Noise []NoiseSource
	// DFERate is the symbol error rate of an FFE with a one-tap DFE, and GaindB
	// what the design gains over it.
	DFERate, GaindB *float64
}

// NoiseSource is one part of a link's noise, with its rms level at the sampler.
type NoiseSource struct {
	Name       string
	Millivolts float64
}

// LinkFacts returns the link's figures other than its noise.
func (p *page) LinkFacts() (facts []fact) {
	l := p.Link
	if l.InsertionLossdB != nil {
		facts = append(facts, fact{"Insertion loss", decibels(*l.InsertionLossdB, 1) + " at Nyquist"})
	}
	if g := l.CTLEGainsdB; g != nil {
		facts = append(facts, fact{"CTLE", "gain " + decibels(g[0], 1) + ", low-frequency gain " + decibels(g[1], 1)})
	}
	facts = append(facts, fact{"Signal", digits(1e3*math.Sqrt(p.Design.Channel.Energy())) + "\u00a0mV rms at the sampler"})
	if l.GaindB != nil {
		facts = append(facts, fact{"Gain", decibels(*l.GaindB, 2) + " over an FFE with a one-tap DFE"})
	}
	if l.DFERate != nil {
		facts = append(facts, fact{"FFE and DFE", "symbol error rate " + rate(*l.DFERate) + ", on the same samples and with its error propagation"})
	}
	return facts
}

// LinkNoise returns each source's level and its share of the power.
func (p *page) LinkNoise() *table {
	t := newTable("tnn", "Noise at the sampler", "rms", "Share")
	total := 1e3 * math.Sqrt(p.Design.Channel.NoiseVariance)
	add := func(s NoiseSource) {
		t.add(s.Name, digits(s.Millivolts)+"\u00a0mV", numfmt.Decimals(100*s.Millivolts*s.Millivolts/(total*total), 1)+"%")
	}
	for _, s := range p.Link.Noise {
		add(s)
	}
	add(NoiseSource{"total", total})
	return t
}
