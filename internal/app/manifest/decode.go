package manifest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
)

// Decode reads the design.json at file. Overrides may change only the keys
// that come after quantization.
func Decode(file string, text []byte, overrides ...spec.Override) (*Manifest, error) {
	r := reader{file: file, text: withoutBOM(text)}
	doc, err := r.parse()
	if err != nil {
		return nil, err
	}
	s, err := spec.Restore(file, doc.Spec)
	if err != nil {
		return nil, err
	}
	m, err := doc.restore(s)
	if err == nil {
		err = r.checkDerived(m)
	}
	if err != nil {
		return nil, r.locate(err)
	}
	for _, o := range overrides {
		name, _, err := spec.SplitAssignment(o)
		if err != nil {
			return nil, err
		}
		if section, _, _ := strings.Cut(name, "."); !slices.Contains([]string{"name", "verilog", "golden", "output"}, section) {
			return nil, fmt.Errorf("%s: %s: it would need a new design, and %s holds a finished one; run the spec itself", o.Flag, name, file)
		}
	}
	if m.Spec, err = spec.Restore(file, doc.Spec, overrides...); err != nil {
		return nil, err
	}
	return m, nil
}

type reader struct {
	file   string
	text   []byte
	leaves []leaf
}

func (r *reader) parse() (*document, error) {
	if len(r.text) > MaxBytes {
		return nil, fmt.Errorf("%s: a manifest is limited to %d MiB", r.file, MaxBytes>>20)
	}
	var head struct{ Format json.RawMessage }
	err := json.Unmarshal(r.text, &head)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s: not valid JSON: %w", r.position(syntax.Offset-1), err)
	}
	if r.leaves, err = flatten(r.text); err != nil {
		return nil, fmt.Errorf("%s: %w", r.file, err)
	}
	if format, _ := strconv.Atoi(string(head.Format)); format < plainFormat || format > Format {
		return nil, r.locate(specerr.Errorf("format", "this cse-gen reads formats %d to %d; use the version that wrote the file, or run the spec again", plainFormat, Format))
	}
	// Unknown keys show in checkDerived, with their place.
	var doc document
	err = json.Unmarshal(r.text, &doc)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = specerr.Errorf(wrong.Field, "a value of the wrong kind (%s)", wrong.Value)
	}
	if err != nil {
		return nil, r.locate(err)
	}
	return &doc, nil
}

func (r *reader) position(offset int64) string {
	before := r.text[:min(max(offset, 0), int64(len(r.text)))]
	return fmt.Sprintf("%s:%d:%d", r.file, 1+bytes.Count(before, []byte("\n")), len(before)-bytes.LastIndexByte(before, '\n'))
}

// locate puts the file, and the place of its key, before an error.
func (r *reader) locate(err error) error {
	if about, ok := errors.AsType[*specerr.Error](err); ok {
		for _, l := range r.leaves {
			if l.path == about.Key || l.vector() == about.Key {
				return fmt.Errorf("%s: %w", r.position(l.end-int64(len(l.String()))), err)
			}
		}
	}
	return fmt.Errorf("%s: %w", r.file, err)
}

func (doc *document) restore(s *spec.Spec) (*Manifest, error) {
	d := doc.Design.restore(doc.Channel.restore(), s.Signal)
	d.Channel.Precoding = s.Precoding
	if err := cmp.Or(d.Channel.Validate(), checkDesign(d)); err != nil {
		return nil, err
	}
	if doc.Fixed == nil {
		return nil, specerr.Errorf("fixed", "it is missing, as in what `cse-gen design` prints; run the spec to get a whole manifest")
	}
	if err := cmp.Or(checkMethod("design", d.Prediction.Method), checkMethod("fixed.budget", doc.Fixed.Budget.PredictionMethod)); err != nil {
		return nil, err
	}
	detector, err := quant.New(doc.Fixed.integers(d))
	if err != nil {
		return nil, err
	}
	if d.Classes != nil && (detector.Classes == nil || !slices.EqualFunc(d.Classes, detector.Classes, slices.Equal)) {
		return nil, specerr.Errorf("design.classes", "they differ from fixed.classes; restore the file, or run the spec again")
	}
	m := &Manifest{
		Spec: s, ChannelNotes: doc.Channel.Notes, ChannelWarnings: doc.Channel.Warnings, Link: doc.Channel.Link, Corrections: doc.Channel.Corrections,
		Design: d, Detector: detector, Budget: doc.Fixed.Budget.restore(), HeldOut: doc.Fixed.HeldOut, ImageFor: doc.ImageFor,
		Weighed: doc.Design.Weighed,
	}
	if m.Budget.Trained, err = doc.Design.Pattern.restore(d.Prediction, detector); err != nil {
		return nil, err
	}
	return m, m.checkSpec()
}

// checkMethod allows an empty method, since the first release stored none.
func checkMethod(section string, m design.PredictionMethod) error {
	if m != "" && m != design.Sum && m != design.Simulation {
		return specerr.Errorf(section+".prediction_method", "%q is unknown; it must be %s or %s", m, design.Sum, design.Simulation)
	}
	return nil
}

// checkDesign keeps out what would break the vectors or the report.
func checkDesign(d *design.Design) error {
	const longestFilter = design.MaxEqualizerTaps + 2*design.MaxTargetTaps
	const longestEvent = 256
	isZero := func(taps []complex128) bool {
		return !slices.ContainsFunc(taps, func(v complex128) bool { return v != 0 })
	}
	switch {
	case isZero(d.Equalizer) || len(d.Equalizer) > longestFilter:
		return specerr.Errorf("design.equalizer", "it must have 1 to %d taps that are not all zero", longestFilter)
	case isZero(d.Target) || len(d.Target) > design.MaxTargetTaps:
		return specerr.Errorf("design.target", "it must have 1 to %d taps that are not all zero", design.MaxTargetTaps)
	case d.Delay < 0 || d.Delay > channel.MaxTaps+longestFilter:
		return specerr.Errorf("design.delay", "%d is not possible", d.Delay)
	case d.Lambda <= 0:
		return specerr.Errorf("design.lambda", "it must be above zero")
	case isZero(d.DominantEvent) || len(d.DominantEvent) > longestEvent:
		return specerr.Errorf("design.dominant_event", "it must have 1 to %d entries that are not all zero", longestEvent)
	}
	return nil
}

// checkSpec refuses a stored spec whose widths or method were edited, since that
// changes no integer.
func (m *Manifest) checkSpec() error {
	s, d := m.Spec, m.Detector
	obeyed := func(asked, actual int) bool { return asked == 0 || asked == actual }
	for _, rule := range []struct {
		key    string
		agrees bool
	}{
		{"channel.oversampling", s.Channel.Oversampling == d.Oversampling},
		{"precoding", s.Precoding == d.Precoding},
		{"target.method", s.Target.Method == m.Design.Method},
		{"target.length", obeyed(s.Target.Length, len(m.Design.Target))},
		{"fixed_point.input_bits", s.FixedPoint.InputBits == d.InputBits},
		{"fixed_point.coefficient_bits", obeyed(s.FixedPoint.CoefficientBits, d.CoefficientBits)},
		{"fixed_point.target_bits", obeyed(s.FixedPoint.TargetBits, d.TargetBits)},
		{"fixed_point.sample_bits", obeyed(s.FixedPoint.SampleBits, d.SampleBits)},
		{"detector.states", (s.Detector.States == 0) == (m.Design.Classes == nil) && (s.Detector.States == 0 || d.States() <= s.Detector.States)},
		{"detector.metric", s.Detector.Metric == d.Metric},
		{"detector.pattern_length", d.Patterns == nil || obeyed(s.Detector.PatternLength, d.Patterns.Length)},
		{"detector.predictor_length", d.Patterns == nil || s.Detector.PredictorLength == nil || *s.Detector.PredictorLength == d.Patterns.Taps()-1},
		{"detector.depth", obeyed(s.Detector.Depth, d.Depth)},
		{"detector.soft_bits", s.Detector.SoftBits == d.SoftBits},
		{"detector.priors", s.Detector.Priors == d.Priors},
		{"detector.coefficients", (s.Detector.Coefficients == spec.LoadableCoefficients) == d.Loadable},
		{"detector.block_length", s.Detector.BlockLength == d.BlockLength || s.Detector.BlockLength == quant.AutoBlocks && d.BlockLength > 0},
		{"detector.block_overlap", s.Detector.BlockOverlap == nil || *s.Detector.BlockOverlap == d.BlockOverlap},
		{"frame.head", slices.Equal(s.Frame.Head, storeFeatures(d).Head)},
		{"frame.tail", slices.Equal(s.Frame.Tail, storeFeatures(d).Tail)},
	} {
		if !rule.agrees {
			return specerr.Errorf("spec."+rule.key, "it disagrees with the stored design; change it in the spec itself and run that")
		}
	}
	return nil
}

// checkDerived writes m again and compares. That finds keys that are unknown,
// repeated or missing, and a table or width that the integers do not give.
func (r *reader) checkDerived(m *Manifest) error {
	text, err := m.Encode(nil)
	if err != nil {
		return err
	}
	wanted, err := flatten(text)
	if err != nil {
		return err
	}
	found, differs := firstMismatch(r.leaves, wanted, func(path string) bool {
		return describesTheFile(path) || strings.HasPrefix(path, "spec.") || strings.HasPrefix(path, "files.")
	})
	switch {
	case !differs:
		return nil
	case found.stored == nil:
		return specerr.Errorf(found.wanted.path, "it is missing")
	case found.wanted == nil:
		return specerr.Errorf(found.stored.path, "the format has no such entry, or has it only once")
	}
	return specerr.Errorf(found.stored.path, "it is %s, but the rest of the file gives %s; restore the file, or run the spec again", found.stored, found.wanted)
}
