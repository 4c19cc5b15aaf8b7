package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/quant"
)

// OpenCore reads the design.json of a loadable core. It makes sure that this
// release generates that very core, so that an image is verified on the real one.
func OpenCore(path string) (*Job, error) {
	text, err := ReadInput(path)
	if err != nil {
		return nil, err
	}
	if !manifest.Is(text) {
		return nil, fmt.Errorf("%s is not a design.json; give the one that was generated with the core", path)
	}
	core, err := New(path, text)
	if err != nil {
		return nil, err
	}
	if err := core.RefuseImage(); err != nil {
		return nil, err
	}
	if !VerilogOptions(core.Spec).Loadable || !core.Writes(spec.FormatVerilog) {
		return nil, fmt.Errorf("%s has no loadable core; generate one with verilog.coefficients: loadable", path)
	}
	files, err := generateVerilog(core)
	if err != nil {
		return nil, core.Spec.Locate(err)
	}
	if module := "verilog/" + core.Spec.Name + ".v"; manifest.Listing(text)[module] != manifest.Checksum(files[module]) {
		return nil, fmt.Errorf("%s does not give the %s that it lists; use the core's own design.json, unedited, and the release of cse-gen that wrote it", path, module)
	}
	return core, nil
}

// RefuseImage fails for the design.json of a register image. Its integers would
// give a core of their own, which is not the one that the image is for.
func (j *Job) RefuseImage() error {
	if j.ImageFor == "" {
		return nil
	}
	return fmt.Errorf("%s describes a register image for another design's core; give that core's design.json, or make the image again with cse-gen image", j.Spec.File)
}

// Image takes an opened job to the files that load its design into a core: the
// register image and map, the core, a test bench and vectors.
func (j *Job) Image(ctx context.Context, core *Job) error {
	j.forCore = true
	if !j.Stored {
		j.inherit(core)
	}
	if err := j.Run(ctx, Quantized); err != nil {
		return err
	}
	if err := j.matchRatios(core.Detector); err != nil {
		return err
	}
	if j.Spec.Verilog.Framing = core.Spec.Verilog.Framing; j.Spec.Verilog.Framing {
		if err := j.matchDelay(core.Detector); err != nil {
			return err
		}
	}
	if err := j.Run(ctx, Sampled); err != nil {
		return err
	}
	files, err := verilog.Reload(core.Spec.Name, core.Detector, j.Detector, golden.Names(j.Sets), VerilogOptions(core.Spec))
	if err != nil {
		return fmt.Errorf("%w\nso the design does not fit the core in %s", j.Spec.Locate(err), core.Spec.File)
	}
	j.Spec.Name, j.Spec.Verilog, j.Spec.Formats = core.Spec.Name, core.Spec.Verilog, []spec.Format{spec.FormatVerilog}
	j.Inputs, j.ImageFor = append(j.Inputs, core.Inputs...), manifest.Checksum(files["verilog/"+core.Spec.Name+".v"])
	j.parts, j.Files = map[spec.Format]gen.Files{spec.FormatVerilog: files}, golden.Files(j.Detector, j.Sets)
	maps.Copy(j.Files, files)
	j.Files[manifest.FileName], err = j.Encode(j.Files)
	return err
}

// Overruled lists the spec's keys that ask for other hardware than the core
// is. They change no register, so Image takes the core's values.
func (j *Job) Overruled(core *Job) (keys []string) {
	asked, built := j.Spec.Verilog, core.Spec.Verilog
	for key, same := range map[string]bool{
		"verilog.symbols_per_clock": asked.SymbolsPerClock == built.SymbolsPerClock,
		"verilog.framing":           asked.Framing == built.Framing,
		"verilog.bus":               asked.Bus == built.Bus,
		"verilog.handshake":         asked.Handshake == built.Handshake,
		"verilog.reset":             asked.Reset == built.Reset,
		"verilog.survivors":         asked.Survivors == built.Survivors,
		"verilog.delays":            asked.Delays == built.Delays,
	} {
		if !same && j.Spec.Given(key) {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

// inherit gives the core's value to each key that the spec leaves open.
func (j *Job) inherit(core *Job) {
	s, d := j.Spec, core.Detector
	inherit(s, "signal", &s.Signal, d.Signal)
	inherit(s, "precoding", &s.Precoding, d.Precoding)
	inherit(s, "equalizer.length", &s.Equalizer.Length, core.Spec.Equalizer.Length)
	inherit(s, "fixed_point.input_bits", &s.FixedPoint.InputBits, d.InputBits)
	inherit(s, "detector.soft_bits", &s.Detector.SoftBits, d.SoftBits)
	inherit(s, "detector.states", &s.Detector.States, core.Spec.Detector.States)
	if s.Signal == d.Signal && s.Detector.States == core.Spec.Detector.States {
		j.classes = core.Design.Classes
	}
	if s.Signal == d.Signal && (d.Loadable || d.Feedback()) {
		j.levelsOf = d
	}
	if s.Target.Taps == nil {
		inherit(s, "target.length", &s.Target.Length, len(d.Target))
	}
	if s.Target.Method != design.Matched {
		inherit(s, "detector.metric", &s.Detector.Metric, d.Metric)
	}
	inherit(s, "frame.head", &s.Frame.Head, core.Spec.Frame.Head)
	inherit(s, "frame.tail", &s.Frame.Tail, core.Spec.Frame.Tail)
	inherit(s, "detector.priors", &s.Detector.Priors, d.Priors)
	// A loadable detector's table is not divided, so its LLRs and priors have the unit of a Load in software.
	inherit(s, "detector.coefficients", &s.Detector.Coefficients, core.Spec.Detector.Coefficients)
	if core.Spec.Verilog.Framing && s.Equalizer.Delay == nil {
		s.Equalizer.Delay = new(max(d.Delay-matchedDelay(s), 0))
	}
	// These are zero for "auto".
	s.FixedPoint.CoefficientBits = cmp.Or(s.FixedPoint.CoefficientBits, d.CoefficientBits)
	s.FixedPoint.TargetBits = cmp.Or(s.FixedPoint.TargetBits, d.TargetBits)
	s.FixedPoint.SampleBits = cmp.Or(s.FixedPoint.SampleBits, d.SampleBits)
	s.Detector.Depth = cmp.Or(s.Detector.Depth, d.Depth)
	if !s.Given("detector.block_length") || s.Detector.BlockLength == quant.AutoBlocks {
		s.Detector.BlockLength = d.BlockLength
	}
	if s.Detector.BlockLength > 0 && s.Detector.BlockOverlap == nil {
		s.Detector.BlockOverlap = new(d.BlockOverlap)
	}
}

func inherit[T any](s *spec.Spec, key string, field *T, value T) {
	if !s.Given(key) {
		*field = value
	}
}

// matchDelay puts back the leading taps that rounded to zero, as far as the
// delay that a core with frames has wired in needs them. A loadable detector
// has dropped none, so its delay must be the core's as it stands.
func (j *Job) matchDelay(core *quant.Detector) (err error) {
	if n := j.Detector.Integers; n.Delay < core.Delay && !n.Loadable {
		n.Taps, n.Delay = append(make([]quant.Int, (core.Delay-n.Delay)*n.Oversampling), n.Taps...), core.Delay
		j.Detector, err = quant.New(n)
	}
	return err
}

// matchRatios adopts the core's llr_shift, which is wired in. That changes the
// nats in one unit of a ratio.
func (j *Job) matchRatios(core *quant.Detector) (err error) {
	if n := j.Detector.Integers; n.SoftBits > 0 && core.SoftBits > 0 {
		n.LLRShift, n.LLRScale = core.LLRShift, math.Ldexp(n.LLRScale, core.LLRShift-n.LLRShift)
		j.Detector, err = quant.New(n)
	}
	return err
}
