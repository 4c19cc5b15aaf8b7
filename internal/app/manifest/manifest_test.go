package manifest

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/quant"
)

// full returns a manifest in which no field is zero.
func full(t *testing.T) *Manifest {
	t.Helper()
	s, err := spec.Parse("radio.yaml", []byte(`{channel: {taps: [1, 1j], oversampling: 2}, noise: {sigma: 1}, signal: qpsk,
		target: {length: 2, method: max-snr}, detector: {soft_bits: 4, states: 2}}`))
	if err != nil {
		t.Fatal(err)
	}
	detector, err := quant.New(quant.Integers{
		Signal: signal.QPSK, Oversampling: 2, InputBits: 8, InputStep: 0.1,
		Taps: []quant.Int{{Re: 3, Im: -1}, {Re: 1}}, CoefficientBits: 9, Bias: quant.Int{Re: 5, Im: 6}, Shift: 1, SampleBits: 7,
		Target: []quant.Int{{Re: 4, Im: 1}, {Re: 2}}, TargetBits: 6, Energy: 2, TapScale: 1.0 / 3, TargetScale: 2.0 / 3,
		Classes: [][]int{{0, 1, 0, 1}}, Delay: 1, Depth: 9, SoftBits: 4, LLRShift: 2, LLRScale: 0.7,
	})
	if err != nil {
		t.Fatal(err)
	}
	return &Manifest{
		Spec: s, ChannelNotes: []string{"a [\n1,\n2\n] <note>"}, ChannelWarnings: []string{"b"}, Corrections: []string{"c"}, Detector: detector,
		Design: &design.Design{
			Channel: channel.Channel{
				Taps: []complex128{1, 1e-9 + 1i/3}, Oversampling: 2, NoiseVariance: 0.1, NoiseCorrelation: []complex128{1, 0.1i}, Offset: 1 - 2i,
				Jitter:    channel.Jitter{Sigma: 0.1, Transition: channel.Lorentzian, Density: 2, Start: -0.5},
				Crosstalk: [][]complex128{{0.1, 0.2i}, {0.3}},
			},
			Signal: signal.QPSK, Method: design.MaxSNR, Equalizer: []complex128{0.3 + 1i}, Target: []complex128{1, 0.5i}, Delay: 2,
			Lambda: 0.2, EnergyTerm: -0.3, MSE: 0.4, DominantEvent: []complex128{1, -1i}, Multiplicity: 3,
			EffectiveSNRdB: math.Inf(-1), LossdB: math.Inf(1), IIRLossdB: 0.5, TotalLossdB: new(0.25), Classes: detector.Classes, Warnings: []string{"c"},
			Prediction: design.Prediction{SER: 1e-20, Method: design.Sum, Loose: true, Events: []design.Event{{Pattern: []complex128{1i}, SNRdB: 6, Share: 0.7}}},
		},
		Budget:  quant.Budget{ADC: 1, Target: 2, Coefficients: 3, Samples: 4, Depth: 5, Blocks: 7, Total: 14, Limit: 6, PredictedSER: 0.1, PredictionMethod: design.Simulation, Loose: true, Warnings: []string{"d"}},
		HeldOut: &HeldOut{Symbols: 100, Errors: 1, LinearErrors: 2}, ImageFor: "ab",
		Weighed: []Size{{TargetLength: 2, States: 2, Feedback: true, Metric: quant.Euclidean, TotalLossdB: 0.25, Cost: 9}},
		Link: &serdes.Figures{
			InsertionLossdB: new(28.5), CTLE: &serdes.Gains{GaindB: -6, LowGaindB: -2}, DFE: &serdes.DFE{SER: 1e-4, GaindB: new(1.5)},
			Noise: []serdes.Source{{Kind: serdes.FarEnd, File: "fext.s4p", Millivolts: 0.9}},
		},
	}
}

// TestRoundTrip fails when a stored type gains a field that is not stored.
func TestRoundTrip(t *testing.T) {
	m := full(t)
	for _, part := range []any{*m, *m.Design, m.Design.Channel, m.Design.Channel.Jitter, m.Design.Prediction, m.Design.Prediction.Events[0], m.Budget} {
		for field, value := range reflect.ValueOf(part).Fields() {
			// Trained needs a real signal and Precoding hard output; the pipeline's tests store and restore them.
			if field.IsExported() && value.IsZero() && field.Name != "Trained" && field.Name != "Precoding" {
				t.Errorf("%T.%s is not covered", part, field.Name)
			}
		}
	}
	// Not all features go together, so each field of the integers needs only one of these.
	detectors := []*quant.Detector{m.Detector}
	for _, change := range []func(*quant.Integers){
		func(n *quant.Integers) {
			n.Classes, n.Head, n.Tail, n.Priors, n.Loadable = [][]int{}, []uint8{1}, []uint8{0, 3}, true, true
		},
		func(n *quant.Integers) { n.SoftBits, n.Precoding, n.BlockLength, n.BlockOverlap = 0, true, 20, 3 },
		func(n *quant.Integers) {
			n.Signal, n.Complex, n.Levels, n.Taps, n.Target, n.Bias = signal.BPSK, false, nil, []quant.Int{{Re: 1}}, []quant.Int{{Re: 1}}, quant.Int{}
			n.Metric, n.Classes = quant.Pattern, [][]int{{0, 1}}
			n.Patterns = &quant.Patterns{Length: 1, Filters: [][]int64{{1, 2}, {3, 4}}, Means: []int64{5, 6}, Offsets: []int64{7, 8}, Shift: 1, ErrorBits: 9}
		},
	} {
		n := m.Detector.Integers
		change(&n)
		d, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		var stored fixedPart
		if text, err := json.Marshal(axes{pair: d.Complex}.fixed(d)); err != nil || json.Unmarshal(text, &stored) != nil {
			t.Fatalf("%s: %v", text, err)
		}
		from := &design.Design{Signal: d.Signal, Channel: channel.Channel{Oversampling: d.Oversampling}}
		if got := stored.integers(from); !reflect.DeepEqual(got, d.Integers) {
			t.Errorf("got  %+v\nwant %+v", got, d.Integers)
		}
		detectors = append(detectors, d)
	}
	for field := range reflect.TypeFor[quant.Integers]().Fields() {
		if !slices.ContainsFunc(detectors, func(d *quant.Detector) bool { return !reflect.ValueOf(d.Integers).FieldByName(field.Name).IsZero() }) {
			t.Errorf("quant.Integers.%s is not covered", field.Name)
		}
	}
	text, err := m.Encode(nil)
	if err != nil {
		t.Fatal(err)
	}
	restored, err := Decode(FileName, text)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := restored.Encode(nil); !bytes.Equal(again, text) {
		t.Errorf("wrote\n%s\nand then\n%s", text, again)
	}
	if restored.Spec = m.Spec; !reflect.DeepEqual(restored, m) {
		t.Errorf("got  %+v\nwant %+v", restored, m)
	}
}

// stored is a manifest of format 1. It is never written again: every later
// version must open it.
func stored(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/format1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func edit(t *testing.T, old, replacement string) []byte {
	t.Helper()
	text := stored(t)
	if !strings.Contains(text, old) {
		t.Fatalf("the manifest has no %s", old)
	}
	return []byte(strings.Replace(text, old, replacement, 1))
}

func TestFormat1Opens(t *testing.T) {
	m, err := Decode(FileName, []byte("\ufeff"+stored(t)), spec.Override{Flag: "--set", Assignment: "name=other"})
	if err != nil {
		t.Fatal(err)
	}
	if d := m.Detector; m.Spec.Name != "other" || d.States() != 2 || d.Latency != 9 || !Is([]byte(stored(t))) {
		t.Errorf("got %s with %+v", m.Spec.Name, d)
	}
	if _, err := Decode(FileName, []byte(stored(t)), spec.Override{Flag: "--set", Assignment: "noise.sigma=1"}); err == nil {
		t.Error("a key that needs a new design was accepted")
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{`"format": 1`, `"format": 3`, "design.json:2:13: format: this cse-gen reads formats 1 to 2"},
		{`"format": 1`, `"format": 2`, "design.json:2:13: format: it is 2, but the rest of the file gives 1"},
		{`"format": 1,`, `"format": 1`, "design.json:3:3: not valid JSON"},
		{`"weights": [5,`, `"weights": [6,`, "design.json:66:17: fixed.weights[0]: it is 6, but the rest of the file gives 5"},
		{`"target": [7, 3]`, `"target": [7, 2]`, "fixed.weights[0]: it is 5"},
		{`"metric_bits": `, `"metric_bits": 1`, "fixed.metric_bits: it is 1"},
		{`"taps": [1, 20,`, `"taps": [1.5, 20,`, "fixed.taps: a value of the wrong kind"},
		{`"taps": [1, 20,`, `"taps": [[1, 1, 1], 20,`, "fixed.taps: a value of the wrong kind"},
		{`"taps": [1, 20,`, `"taps": [null, 20,`, "fixed.taps[0]: it is null"},
		{`"taps": [1, 20,`, `"taps": [1, 2000,`, "coefficient_bits: "},
		{`"shift": 6,`, ``, "fixed.shift: it is missing"},
		{`"shift": 6,`, `"shift": 6, "shift": 6,`, "fixed.shift: the format has no such entry, or has it only once"},
		{`"shift": 6,`, `"shift": 6, "shfit": 6,`, "fixed.shfit: the format has no such entry"},
		{`"fixed": {`, `"other": {`, "design.json: fixed: it is missing"},
		{`"lambda": `, `"lambda": -`, "design.lambda: it must be above zero"},
		{`"name": "small_link"`, `"name": "other"`, `name: it is "other"`},
		{`"length": 2`, `"length": 3`, "spec.target.length: it disagrees with the stored design"},
		{`"seed": 1`, `"seed": -1`, "design.json: spec: golden.seed: "},
	} {
		if _, err := Decode(FileName, edit(t, c.old, c.replacement)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot  %v\nwant %s", c.replacement, err, c.want)
		}
	}
}

func TestDrift(t *testing.T) {
	const base = `{"generator": "a", "design": {"equalizer": [1, 1e-17, 0.25], "loss_db": 0, "predicted_ser": 1e-12},
		"fixed": {"offsets": [50000000]}, "spec": {"sigma": 0.1}}`
	for _, c := range []struct{ old, replacement, want string }{
		{`"a"`, `"b"`, ""},
		{`[1, 1e-17, 0.25]`, `[0.99999999, -3e-9, 0.2500001]`, ""},
		{`"loss_db": 0`, `"loss_db": -1e-9`, ""},
		{`0.25`, `0.25001`, "design.equalizer[2] is 0.25001 and should be 0.25"},
		{`1e-12`, `1.001e-12`, "design.predicted_ser is"},
		{`50000000`, `50000001`, "fixed.offsets[0] is"},
		{`0.1`, `0.10000000001`, "spec.sigma is"},
		{`, 0.25`, ``, "design.equalizer[2] is missing"},
		{`0.25`, `0.25, 0`, "design.equalizer[3] should not be there"},
		{`}}`, `}} x`, "it is not valid JSON"},
	} {
		got := Drift([]byte(strings.Replace(base, c.old, c.replacement, 1)), []byte(base))
		if !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q, want %q", c.replacement, got, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(stored(f)))
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := Decode(FileName, text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), FileName) {
				t.Errorf("the error names no file: %v", err)
			}
			return
		}
		again, err := m.Encode(nil)
		if err == nil {
			_, err = Decode(FileName, again)
		}
		if err != nil {
			t.Error(err)
		}
	})
}

func TestTheSealGoesByValues(t *testing.T) {
	text, err := sealed([]byte("{\n\"a\": [1e-7, 2, -0, 9007199254740993]\n}\n"))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		old, replacement string
		want             Seal
	}{{"1e-7", "1e-07", Intact}, {" 2,", " 2.0,", Intact}, {"-0,", "0,", Intact}, {"1e-7", "2e-7", Broken}, {"993]", "992]", Broken}} {
		if _, got := Origin([]byte(strings.Replace(string(text), c.old, c.replacement, 1))); got != c.want {
			t.Errorf("%s for %s: the seal is %d, and should be %d", c.replacement, c.old, got, c.want)
		}
	}
}
