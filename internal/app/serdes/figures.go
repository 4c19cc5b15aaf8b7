package serdes

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/design/response"
)

// Figures are what a link's engineers ask of it, as design.json holds them.
type Figures struct {
	// InsertionLossdB is the through path's at half the symbol rate. It is nil
	// where the data ends below that, or nothing passes there.
	InsertionLossdB *float64 `json:"insertion_loss_db,omitempty"`
	CTLE            *Gains   `json:"ctle,omitempty"`
	// Noise lists the sources, whose powers add up to the channel's noise variance.
	Noise []Source `json:"noise"`
	// DFE is nil until there is a design to compare it with.
	DFE *DFE `json:"dfe,omitempty"`
}

// Kind says where noise comes from.
type Kind string

// The kinds, which are named for their keys in a spec.
const (
	FarEnd           Kind = "far_end"
	NearEnd          Kind = "near_end"
	ReceiverNoise    Kind = "density"
	TransmitterNoise Kind = "tx_snr_db"
	Jitter           Kind = "sampling_jitter"
	SamplerNoise     Kind = "sigma"
)

// Label returns the kind in words.
func (k Kind) Label() string {
	labels := map[Kind]string{ReceiverNoise: "receiver", TransmitterNoise: "transmitter", SamplerNoise: "sampler"}
	return cmp.Or(labels[k], strings.ReplaceAll(string(k), "_", " "))
}

// Source is one part of the noise.
type Source struct {
	Kind Kind `json:"source"`
	// File is an aggressor's, without its folder.
	File string `json:"file,omitempty"`
	// Millivolts is the rms level at the sampler.
	Millivolts float64 `json:"rms_mv"`
}

// Figures returns those of the link as it was sampled.
func (f *FrontEnd) Figures(at response.Sampled) (*Figures, error) {
	n, err := f.noiseAt(at.Channel.Taps, at.Start)
	figures := &Figures{InsertionLossdB: f.link.insertionLossdB(), Noise: n.sources}
	if f.rx.CTLE != nil {
		figures.CTLE = new(f.rx.CTLE.Gains)
	}
	return figures, err
}

// ByKind returns the noise with the sources of each kind added up, the strongest first.
func (f *Figures) ByKind() (kinds []Source) {
	for _, s := range f.Noise {
		if i := slices.IndexFunc(kinds, func(k Source) bool { return k.Kind == s.Kind }); i >= 0 {
			kinds[i].Millivolts = math.Hypot(kinds[i].Millivolts, s.Millivolts)
		} else {
			kinds = append(kinds, Source{Kind: s.Kind, Millivolts: s.Millivolts})
		}
	}
	slices.SortStableFunc(kinds, func(a, b Source) int { return cmp.Compare(float32(b.Millivolts), float32(a.Millivolts)) })
	return kinds
}
