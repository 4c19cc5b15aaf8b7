package manifest

import (
	"encoding/json"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/quant"
)

// document is the layout of design.json. Scripts depend on these names. A key
// added later must be optional, so that stored manifests still open.
type document struct {
	Format    int               `json:"format"`
	Generator string            `json:"generator"`
	Name      string            `json:"name"`
	Signal    signal.Signal     `json:"signal"`
	Alphabet  []point[float64]  `json:"alphabet"`
	Channel   channelPart       `json:"channel"`
	Design    designPart        `json:"design"`
	Fixed     *fixedPart        `json:"fixed,omitempty"`
	ImageFor  string            `json:"image_for,omitempty"`
	Spec      json.RawMessage   `json:"spec"`
	Files     map[string]string `json:"files,omitempty"`
}

type channelPart struct {
	Taps             []point[float64]   `json:"taps"`
	Oversampling     int                `json:"oversampling"`
	NoiseVariance    float64            `json:"noise_variance"`
	NoiseCorrelation []point[float64]   `json:"noise_correlation,omitempty"`
	Offset           point[float64]     `json:"offset"`
	Jitter           *jitterPart        `json:"jitter,omitempty"`
	Crosstalk        [][]point[float64] `json:"crosstalk,omitempty"`
	Link             *serdes.Figures    `json:"link,omitempty"`
	Notes            []string           `json:"notes,omitempty"`
	Corrections      []string           `json:"corrections,omitempty"`
	Warnings         []string           `json:"warnings,omitempty"`
}

type jitterPart struct {
	Sigma      float64            `json:"sigma"`
	Transition channel.Transition `json:"transition"`
	Density    float64            `json:"density"`
	Start      float64            `json:"start"`
}

type designPart struct {
	Method           design.Method           `json:"method"`
	Equalizer        []point[float64]        `json:"equalizer"`
	Target           []point[float64]        `json:"target"`
	Classes          [][]int                 `json:"classes,omitzero"`
	Delay            int                     `json:"delay"`
	Lambda           float64                 `json:"lambda"`
	EnergyTerm       float64                 `json:"energy_term"`
	MSE              float64                 `json:"mse"`
	DominantEvent    []point[float64]        `json:"dominant_event"`
	Multiplicity     int                     `json:"multiplicity"`
	EffectiveSNRdB   Decibels                `json:"effective_snr_db"`
	LossdB           Decibels                `json:"loss_db"`
	TotalLossdB      *Decibels               `json:"total_loss_db,omitempty"`
	IIRLossdB        *Decibels               `json:"iir_loss_db,omitempty"`
	PredictedSER     float64                 `json:"predicted_ser"`
	PredictionMethod design.PredictionMethod `json:"prediction_method,omitempty"`
	Loose            bool                    `json:"prediction_is_loose"`
	Events           []eventPart             `json:"events,omitempty"`
	Pattern          *trainedPart            `json:"pattern,omitempty"`
	Weighed          []Size                  `json:"weighed,omitempty"`
	Warnings         []string                `json:"warnings,omitempty"`
}

type eventPart struct {
	Pattern []point[float64] `json:"pattern"`
	SNRdB   Decibels         `json:"snr_db"`
	Share   float64          `json:"share"`
}

type fixedPart struct {
	InputBits       int            `json:"input_bits"`
	InputStep       float64        `json:"input_step"`
	Taps            []point[int64] `json:"taps"`
	CoefficientBits int            `json:"coefficient_bits"`
	TapScale        float64        `json:"tap_scale"`
	Bias            point[int64]   `json:"bias"`
	Shift           int            `json:"shift"`
	SampleBits      int            `json:"sample_bits"`

	Metric      quant.Metric   `json:"metric"`
	Target      []point[int64] `json:"target"`
	TargetBits  int            `json:"target_bits"`
	TargetScale float64        `json:"target_scale"`
	Levels      []point[int64] `json:"levels"`
	Energy      int64          `json:"energy"`

	Memory       int            `json:"memory"`
	Weights      []point[int64] `json:"weights,omitempty"`
	Offsets      []int64        `json:"offsets,omitempty"`
	TableDivisor int64          `json:"table_divisor"`
	MetricBits   int            `json:"metric_bits"`
	Depth        int            `json:"depth"`
	Latency      int            `json:"latency"`

	SoftBits int     `json:"soft_bits"`
	LLRShift int     `json:"llr_shift"`
	LLRScale float64 `json:"llr_scale"`

	featuresPart

	Budget  budgetPart `json:"budget"`
	HeldOut *HeldOut   `json:"held_out,omitempty"`
}

type budgetPart struct {
	ADC              Decibels                `json:"adc_db"`
	Target           Decibels                `json:"target_db"`
	Coefficients     Decibels                `json:"coefficients_db"`
	Samples          Decibels                `json:"samples_db"`
	Depth            Decibels                `json:"depth_db"`
	Blocks           Decibels                `json:"blocks_db,omitempty"`
	Total            Decibels                `json:"total_db"`
	Limit            Decibels                `json:"max_loss_db"`
	PredictedSER     float64                 `json:"predicted_ser"`
	PredictionMethod design.PredictionMethod `json:"prediction_method,omitempty"`
	Loose            bool                    `json:"prediction_is_loose,omitempty"`
	Warnings         []string                `json:"warnings,omitempty"`
}

func (m *Manifest) document() (*document, error) {
	resolved, err := json.Marshal(m.Spec)
	if err != nil {
		return nil, err
	}
	a := axes{pair: m.Design.Complex()}
	doc := &document{
		Format: plainFormat, Generator: "cse-gen " + Version(),
		Name: m.Spec.Name, Signal: m.Design.Signal, Alphabet: each(m.Design.Signal.Levels(), a.float),
		Channel: a.channel(m.Design.Channel), Design: a.design(m.Design), ImageFor: m.ImageFor, Spec: resolved,
	}
	doc.Design.Pattern = storeTrained(m.Budget.Trained)
	doc.Channel.Notes, doc.Channel.Warnings, doc.Channel.Link = m.ChannelNotes, m.ChannelWarnings, m.Link
	doc.Channel.Corrections = m.Corrections
	if doc.Design.Weighed = m.Weighed; m.Design.Classes != nil || m.Design.Channel.Precoding {
		doc.Format = Format
	}
	if m.Detector != nil {
		if doc.Fixed = a.fixed(m.Detector); !m.Detector.Plain() {
			doc.Format = Format
		}
		doc.Fixed.Budget, doc.Fixed.HeldOut = storeBudget(m.Budget), m.HeldOut
	}
	return doc, nil
}

func (a axes) channel(c channel.Channel) channelPart {
	p := channelPart{
		Taps: each(c.Taps, a.float), Oversampling: c.SamplesPerSymbol(), Offset: a.float(c.Offset),
		NoiseVariance: c.NoiseVariance, NoiseCorrelation: each(c.NoiseCorrelation, a.float),
		Crosstalk: each(c.Crosstalk, func(taps []complex128) []point[float64] { return each(taps, a.float) }),
	}
	if c.Jitter != (channel.Jitter{}) {
		p.Jitter = new(jitterPart(c.Jitter))
	}
	return p
}

func (p channelPart) restore() channel.Channel {
	c := channel.Channel{
		Taps: each(p.Taps, toComplex), Oversampling: p.Oversampling, Offset: toComplex(p.Offset),
		NoiseVariance: p.NoiseVariance, NoiseCorrelation: each(p.NoiseCorrelation, toComplex),
		Crosstalk: each(p.Crosstalk, func(taps []point[float64]) []complex128 { return each(taps, toComplex) }),
	}
	if p.Jitter != nil {
		c.Jitter = channel.Jitter(*p.Jitter)
	}
	return c
}

func (a axes) design(d *design.Design) designPart {
	p := designPart{
		Method: d.Method, Equalizer: each(d.Equalizer, a.float), Target: each(d.Target, a.float), Classes: d.Classes, Delay: d.Delay,
		Lambda: d.Lambda, EnergyTerm: d.EnergyTerm, MSE: d.MSE,
		DominantEvent: each(d.DominantEvent, a.float), Multiplicity: d.Multiplicity,
		EffectiveSNRdB: Decibels(d.EffectiveSNRdB), LossdB: Decibels(d.LossdB), TotalLossdB: (*Decibels)(d.TotalLossdB),
		PredictedSER: d.Prediction.SER, PredictionMethod: d.Prediction.Method, Loose: d.Prediction.Loose, Warnings: d.Warnings,
		Events: each(d.Prediction.Events, func(e design.Event) eventPart {
			return eventPart{each(e.Pattern, a.float), Decibels(e.SNRdB), e.Share}
		}),
	}
	if d.Method == design.MaxSNR {
		p.IIRLossdB = new(Decibels(d.IIRLossdB))
	}
	return p
}

func (p designPart) restore(c channel.Channel, s signal.Signal) *design.Design {
	d := &design.Design{
		Channel: c, Signal: s,
		Method: p.Method, Equalizer: each(p.Equalizer, toComplex), Target: each(p.Target, toComplex), Classes: p.Classes, Delay: p.Delay,
		Lambda: p.Lambda, EnergyTerm: p.EnergyTerm, MSE: p.MSE,
		DominantEvent: each(p.DominantEvent, toComplex), Multiplicity: p.Multiplicity,
		EffectiveSNRdB: float64(p.EffectiveSNRdB), LossdB: float64(p.LossdB), TotalLossdB: (*float64)(p.TotalLossdB), Warnings: p.Warnings,
		Prediction: design.Prediction{
			SER: p.PredictedSER, Method: p.PredictionMethod, Loose: p.Loose,
			Events: each(p.Events, func(e eventPart) design.Event {
				return design.Event{Pattern: each(e.Pattern, toComplex), SNRdB: float64(e.SNRdB), Share: e.Share}
			}),
		},
	}
	if p.IIRLossdB != nil {
		d.IIRLossdB = float64(*p.IIRLossdB)
	}
	return d
}

func (a axes) fixed(d *quant.Detector) *fixedPart {
	return &fixedPart{
		InputBits: d.InputBits, InputStep: d.InputStep,
		Taps: each(d.Taps, a.int), CoefficientBits: d.CoefficientBits, TapScale: d.TapScale,
		Bias: a.int(d.Bias), Shift: d.Shift, SampleBits: d.SampleBits,
		Metric: d.Metric, Target: each(d.Target, a.int), TargetBits: d.TargetBits, TargetScale: d.TargetScale,
		Levels: each(d.Levels, a.int), Energy: d.Energy,
		Memory: d.Memory, Weights: each(d.Weights, a.int), Offsets: d.Offsets, TableDivisor: d.TableDivisor,
		MetricBits: d.MetricBits, Depth: d.Depth, Latency: d.Latency,
		SoftBits: d.SoftBits, LLRShift: d.LLRShift, LLRScale: d.LLRScale,
		featuresPart: storeFeatures(d),
	}
}

// integers leaves out the table and the widths, which quant.New derives.
func (p *fixedPart) integers(d *design.Design) quant.Integers {
	return p.withFeatures(quant.Integers{
		Signal: d.Signal, Complex: d.Complex(), Oversampling: d.Channel.SamplesPerSymbol(),
		InputBits: p.InputBits, InputStep: p.InputStep,
		Taps: each(p.Taps, toInt), CoefficientBits: p.CoefficientBits, TapScale: p.TapScale,
		Bias: toInt(p.Bias), Shift: p.Shift, SampleBits: p.SampleBits,
		Metric: p.Metric, Target: each(p.Target, toInt), TargetBits: p.TargetBits, TargetScale: p.TargetScale,
		Levels: each(p.Levels, toInt), Energy: p.Energy,
		Delay: p.Latency - p.Depth, Depth: p.Depth,
		SoftBits: p.SoftBits, LLRShift: p.LLRShift, LLRScale: p.LLRScale,
	})
}

func storeBudget(b quant.Budget) budgetPart {
	return budgetPart{
		ADC: Decibels(b.ADC), Target: Decibels(b.Target), Coefficients: Decibels(b.Coefficients),
		Samples: Decibels(b.Samples), Depth: Decibels(b.Depth), Blocks: Decibels(b.Blocks), Total: Decibels(b.Total), Limit: Decibels(b.Limit),
		PredictedSER: b.PredictedSER, PredictionMethod: b.PredictionMethod, Loose: b.Loose, Warnings: b.Warnings,
	}
}

func (p budgetPart) restore() quant.Budget {
	return quant.Budget{
		ADC: float64(p.ADC), Target: float64(p.Target), Coefficients: float64(p.Coefficients),
		Samples: float64(p.Samples), Depth: float64(p.Depth), Blocks: float64(p.Blocks), Total: float64(p.Total), Limit: float64(p.Limit),
		PredictedSER: p.PredictedSER, PredictionMethod: p.PredictionMethod, Loose: p.Loose, Warnings: p.Warnings,
	}
}
