package spec

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/quant"
)

// minimal takes lines 1 and 2.
const minimal = "channel: {taps: [1, 0.5]}\nnoise: {snr_db: 12}\n"

func parse(text string, sets ...string) (*Spec, error) {
	var overrides []Override
	for _, assignment := range sets {
		overrides = append(overrides, Override{"--set", assignment})
	}
	return Parse("link.yaml", []byte(text), overrides...)
}

func mustParse(t *testing.T, text string, sets ...string) *Spec {
	t.Helper()
	s, err := parse(text, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func resolved(t *testing.T, s *Spec) string {
	t.Helper()
	text, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestDefaults(t *testing.T) {
	want := `{"version":1,"name":"link","channel":{"taps":[1,0.5],"oversampling":1},` +
		`"noise":{"snr_db":12,"autocorrelation":[1],"jitter":0},"signal":"bpsk",` +
		`"target":{"length":3,"method":"min-ber"},"equalizer":{"length":21,"delay":"auto","criterion":"mmse"},` +
		`"fixed_point":{"input_bits":8,"input_full_scale":"auto","coefficient_bits":"auto","target_bits":"auto","sample_bits":"auto","max_loss_db":0.05},` +
		`"detector":{"metric":"euclidean","depth":"auto","energy_correction":true,"soft_bits":0},` +
		`"verilog":{"symbols_per_clock":1,"coefficients":"fixed"},"golden":{"symbols":20000,"seed":1},` +
		`"output":{"formats":["go","verilog","c","coefficients","report"]}}`
	if got := resolved(t, mustParse(t, minimal)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

const touchstone = "noise: {sigma: 0.1}\nchannel:\n  file: a.s4p\n"

func TestValues(t *testing.T) {
	taps := func(s *Spec) any { return s.Channel.Taps }
	symbolRate := func(s *Spec) any { return s.Channel.SymbolRate }
	for _, c := range []struct {
		text string
		get  func(*Spec) any
		want any
	}{
		{"channel: {taps: [1e-3, .5, +2., −1, '3']}\nnoise: {sigma: 1}", taps, []complex128{0.001, 0.5, 2, -1, 3}},
		{"channel: {taps: [0.8+1.6j, 1 - 2i, -j, 1e-1-2e+1J, (3+4j), 12j]}\nnoise: {sigma: 1}", taps, []complex128{0.8 + 1.6i, 1 - 2i, -1i, 0.1 - 20i, 3 + 4i, 12i}},
		{"channel: {taps: [1,0,61]}\nnoise: {sigma: 1}", taps, []complex128{1, 0, 61}},
		{"channel: {taps: &h [1, 2]}\nnoise: {sigma: 1}\ntarget: {taps: *h}", func(s *Spec) any { return s.Target.Taps }, []complex128{1, 2}},
		{minimal + "equalizer: {length: 010}", func(s *Spec) any { return s.Equalizer.Length }, 10},
		{minimal + "equalizer: {delay: 0}", func(s *Spec) any { return *s.Equalizer.Delay }, 0},
		{minimal + "golden: {symbols: 2e4}", func(s *Spec) any { return s.Golden.Symbols }, 20000},
		{minimal + "golden: {seed: 18446744073709551615}", func(s *Spec) any { return s.Golden.Seed }, uint64(1<<64 - 1)},
		{minimal + "Signal: NRZ", func(s *Spec) any { return s.Signal }, signal.BPSK},
		{minimal + "TARGET: {Taps: EPR4}", func(s *Spec) any { return s.Target }, Target{Length: 4, Method: design.Fixed, Taps: []complex128{1, 1, -1, -1}}},
		{minimal + "target.method: matched", func(s *Spec) any { return []any{s.Target.Length, s.Detector.Metric} }, []any{0, quant.Correlation}},
		{minimal + "target: {method: lossless, beta: 0}", func(s *Spec) any { return *s.Target.Beta }, 0.0},
		{minimal + "target:\n  # length: 5\n---\n", func(s *Spec) any { return s.Target.Length }, 3},
		{minimal + "output: {formats: [c, Go, c]}", func(s *Spec) any { return s.Formats }, []Format{FormatGo, FormatC}},
		{minimal + "name: MyLink", func(s *Spec) any { return s.Name }, "MyLink"},
		{"channel: {model: exponential}\nnoise: {snr_db: 0 dB}", func(s *Spec) any { return []any{*s.Noise.SNRdB, s.Channel.Decay, s.Channel.Length} }, []any{0.0, 0.5, 9}},
		{touchstone + "  symbol_rate: 10e9", symbolRate, 10e9},
		{touchstone + "  symbol_rate: 10G", symbolRate, 10e9},
		{touchstone + "  symbol_rate: 53.125 GBd", symbolRate, 53.125e9},
		{touchstone + "  symbol_rate: 125 mbaud", symbolRate, 125e6},
		{touchstone + "  phase: -0.25", func(s *Spec) any { return s.Channel.Phase }, Phase{Fraction: -0.25}},
		{"channel: {column: 2, capture: {samples: a, symbols: prbs7}}", func(s *Spec) any { return s.Channel.Column }, "2"},
	} {
		s := mustParse(t, c.text)
		if got := c.get(s); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s\ngot %v, want %v", c.text, got, c.want)
		}
		checkRoundTrip(t, s)
	}
}

func checkRoundTrip(t *testing.T, s *Spec) {
	t.Helper()
	text := resolved(t, s)
	again, err := Restore("design.json", []byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	if got := resolved(t, again); got != text {
		t.Errorf("restored %s\nfrom     %s", got, text)
	}
}

// refusals are specs with the start of their message. The JSON Schema must
// refuse those marked too; it cannot see syntax or compare two keys.
var refusals = []struct {
	text, want string
	schema     bool
}{
	{"", "link.yaml: the spec is empty", true},
	{"- 1", "link.yaml:1:1: expected lines of `key: value`", true},
	{"noise: {snr_db: 1}", "link.yaml: channel: no channel is given", true},
	{"channel: {taps: [1]}", "link.yaml: noise: no noise level is given", true},
	{"channel: proakis-b", "link.yaml:1:10: channel: expected lines", true},
	{"channel: {taps: []}", "link.yaml:1:17: channel.taps: the list is too short", true},
	{"channel: {taps: [0, 0]}", "link.yaml:1:17: channel.taps: all values are zero", false},
	{"channel: {taps: [1, null, 0.2]}", "link.yaml:1:21: channel.taps: item 2: the value is empty", true},
	{"channel: {taps: [1, .nan]}", "link.yaml:1:21: channel.taps: item 2: .nan is not a finite number", false},
	{"channel: {taps: [1e999]}", `link.yaml:1:18: channel.taps: item 1: "1e999" is too large`, false},
	{"channel: {taps: [1 0.5]}", `link.yaml:1:18: channel.taps: item 1: "1 0.5" is more than one number`, true},
	{"channel: {taps: [1, 0,61]}", "link.yaml:1:21: channel.taps: 0,61 may be one number or two", false},
	{"channel: {taps: [[1, 2]]}", "link.yaml:1:18: channel.taps: item 1: give one value, not a list", true},
	{"channel: {taps: &a [1, *a]}", "link.yaml:1:24: channel.taps: item 2: give one value, not a list", false},
	{"channel: &a {capture: *a}", "link.yaml:1:14: channel.capture.capture: unknown key", false},
	{"channel: {taps: [" + strings.Repeat("1, ", 4097) + "]}", "link.yaml:1:17: channel.taps: the list has 4097 items, and the limit is 4096", true},
	{"channel:\n  taps: [1]\n  model: proakis-a", "link.yaml:3:10: channel.model: channel.taps is given too", true},
	{"channel: {taps: [1], decay: 1}", "link.yaml:1:29: channel.decay: the key applies only where channel.model is exponential", true},
	{"channel: {taps: [1], symbol_rate: 1G}", "link.yaml:1:35: channel.symbol_rate: the key applies only with channel.file", true},
	{"channel: {model: lorentzian}\nnoise: {sigma: 1}", "link.yaml:1:18: channel.density: the key is missing", true},
	{"channel: {capture: {samples: a}}", "link.yaml:1:30: channel.capture.symbols: the key is missing", true},
	{"channel: {taps: [1]}\nnoise: {sigma: 1, snr_db: 3}", "link.yaml:2:16: noise.sigma: noise.snr_db is given too", true},
	{"channel: {taps: [1]}\nnoise: {sigma: 0}", "link.yaml:2:16: noise.sigma: 0 is out of range", true},
	{"channel: {taps: [1]}\nnoise:\n  snr_db: 12,5", `link.yaml:3:11: noise.snr_db: "12,5" has a comma`, true},
	{"channel: {taps: [1]}\nnoise: {sigma: 1, jitter: 0.1}", "link.yaml:2:27: noise.jitter: 0.1 applies only where channel.model is lorentzian or perpendicular", true},
	{touchstone + "  symbol_rate: 10 Gbps", `link.yaml:4:16: channel.symbol_rate: "10 Gbps" is not a rate`, true},
	{touchstone + "  ports: [1, 2, 3]", "link.yaml:4:10: channel.ports: give two different ports", false},
	{touchstone + "  kind: step\n  ports: [1, 2]", "link.yaml:5:10: channel.ports: the key applies only without channel.kind", true},
	{touchstone + "  kind: taps\n  phase: peak", "link.yaml:5:10: channel.phase: the key applies only where channel.kind is pulse, impulse or step", true},
	{"channel: {file: \"a\\nb\"}", `link.yaml:1:17: channel.file: "a\nb" has a line break`, false},
	{minimal + "version: 2", "link.yaml:3:10: version: 2 is not offered; give 1", true},
	{minimal + "name: wire", "link.yaml:3:7: name: ", false},
	{minimal + "name: a*/b", "link.yaml:3:7: name: ", true},
	{minimal + "signal: pam5", `link.yaml:3:9: signal: "pam5" is unknown; did you mean pam3?`, true},
	{minimal + "target:\n  lenght: 3", "link.yaml:4:3: target.lenght: unknown key; did you mean target.length?", true},
	{minimal + "equaliser: {length: 3}", "link.yaml:3:1: equaliser: unknown key; did you mean equalizer?", true},
	{minimal + "depth: 3", "link.yaml:3:1: depth: unknown key; did you mean detector.depth?", true},
	{minimal + "golden: {zzz: 3}", "link.yaml:3:10: golden.zzz: unknown key; here a key is symbols or seed", true},
	{minimal + "target: {length: 8.5}", "link.yaml:3:18: target.length: 8.5 is not a whole number", true},
	{minimal + "target: {length: 65}", "link.yaml:3:18: target.length: 65 is past the limit of 64", true},
	{minimal + "target: {length: !x 3}", `link.yaml:3:18: target.length: the tag "!x"`, false},
	{minimal + "target:\n  length:", "link.yaml:4:10: target.length: the value is empty", true},
	{minimal + "target:\n  length: 3\n  Length: 4", "link.yaml:5:3: target.length: the key is given twice; the first is on line 4", true},
	{minimal + "noise: {jitter: 0}", "link.yaml:3:1: noise: the key is given twice; the first is on line 2", false},
	{minimal + "target: {beta: 1}", "link.yaml:3:16: target.beta: the key applies only where target.method is lossless, and here it is min-ber", true},
	{minimal + "target: {method: monic, taps: pr4}", "link.yaml:3:31: target.taps: the key applies only where target.method is fixed", true},
	{minimal + "target: {method: fixed}", "link.yaml:3:18: target.taps: the key is missing", true},
	{minimal + "target: {length: 2, taps: pr4}", "link.yaml:3:18: target.length: it is 2, but target.taps has 3", false},
	{minimal + "target: {method: unit-tap, tap: 3}", "link.yaml:3:33: target.tap: a target of 3 taps has no tap 3", false},
	{minimal + "target: {method: matched}\ndetector: {metric: euclidean}", "link.yaml:4:20: detector.metric: the method matched needs", false},
	{minimal + "equalizer: {criterion: zero-forcing}", "link.yaml:3:24: equalizer.criterion: zero-forcing applies only where target.method is fixed", true},
	{minimal + "equalizer: {length: 0}", "link.yaml:3:21: equalizer.length: 0 is too small", true},
	{minimal + "equalizer: {length: 257}", "link.yaml:3:21: equalizer.length: 257 is past the limit of 256", true},
	{minimal + "detector: {depth: 257}", "link.yaml:3:19: detector.depth: 257 is past the limit of 256", true},
	{minimal + "detector: {depth: 1}", "link.yaml:3:19: detector.depth: 1 is too short", false},
	{minimal + "signal: pam3\ndetector: {soft_bits: 4}", "link.yaml:4:23: detector.soft_bits: pam3 has no bit labels", false},
	{minimal + "fixed_point: {sample_bits: 17}", "link.yaml:3:28: fixed_point.sample_bits: 17 is past the limit of 16", true},
	{minimal + "verilog: {symbols_per_clock: 3}", "link.yaml:3:30: verilog.symbols_per_clock: 3 is not offered", true},
	{minimal + "output: {formats: [go, vhdl]}", `link.yaml:3:24: output.formats: item 2: "vhdl" is unknown`, true},
	{minimal + "---\nsignal: pam4", "link.yaml:3:1: a second YAML document", false},
	{minimal + "target:\n\tlength: 3", "link.yaml:4: not valid YAML: the line is indented with a tab", false},
	{"```yaml\n" + minimal, "link.yaml:1: not valid YAML: the line is a Markdown fence", false},
	{minimal + "signal:pam4\nname: a", "link.yaml:3: not valid YAML: a colon needs a space", false},
	{minimal + `channel.file: "C:\Users\a.s2p"`, "link.yaml:3: not valid YAML: a backslash in double quotes", false},
	{minimal + "#" + strings.Repeat("x", MaxBytes), "link.yaml: a spec is limited to 1 MiB", false},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, err := parse(c.text); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.200s\ngot  %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestEncodings(t *testing.T) {
	text := "# 50 Ω, 3 µm\n" + minimal
	want := resolved(t, mustParse(t, text))
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	latin, _ := charmap.Windows1252.NewEncoder().String("# 3 µm\n" + minimal)
	for _, saved := range []string{"\ufeff" + text, utf16, latin, strings.ReplaceAll(text, " ", "\u00a0"), strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r")} {
		if got := resolved(t, mustParse(t, saved)); got != want {
			t.Errorf("%q gives %s", saved, got)
		}
	}
}

func TestOverrides(t *testing.T) {
	const base = "channel: {model: exponential, decay: 0.3}\nnoise: {snr_db: 12}\ntarget: {method: unit-tap, tap: 1, length: 4}\n"
	for _, c := range []struct {
		sets      []string
		same      string
		displaced int
	}{
		{[]string{"Target.Length=2", "target.length=5"}, strings.Replace(base, "length: 4", "length: 5", 1), 0},
		{[]string{"target.length="}, strings.Replace(base, ", length: 4", "", 1), 0},
		{[]string{"noise.sigma=0.1"}, strings.Replace(base, "snr_db: 12", "sigma: 0.1", 1), 1},
		{[]string{"channel.taps=[1, 0.5]", "target={length: 3}"}, minimal, 2},
		{[]string{"target.method=monic"}, strings.Replace(base, "unit-tap, tap: 1", "monic", 1), 1},
		{[]string{"target.taps=pr1"}, strings.Replace(base, "method: unit-tap, tap: 1, length: 4", "taps: [1, 1]", 1), 3},
		{[]string{"output.formats=c,go"}, base + "output: {formats: [go, c]}", 0},
		{[]string{"channel.file=a #1: b.s2p"}, strings.Replace(base, "model: exponential, decay: 0.3", "file: 'a #1: b.s2p'", 1), 2},
	} {
		s := mustParse(t, base, c.sets...)
		if got, want := resolved(t, s), resolved(t, mustParse(t, c.same)); got != want || len(s.Displaced) != c.displaced {
			t.Errorf("%v displaces %q\ngot  %s\nwant %s", c.sets, s.Displaced, got, want)
		}
	}
	for set, want := range map[string]string{
		"target.length":     `--set: "target.length" has no "="`,
		"target.lenght=2":   "--set: target.lenght: unknown key; did you mean target.length?",
		"traget.length=2":   "--set: traget.length: unknown key; did you mean target.length?",
		"target.length=2.5": "--set: target.length: 2.5 is not a whole number",
		"target.beta=1":     "--set: target.beta: the key applies only where",
		"channel.taps=[1":   "--set channel.taps: not valid YAML",
		"channel.taps=1,2":  "--set: channel.taps: give a list",
		"noise.snr_db=":     "link.yaml: noise: no noise level",
	} {
		if _, err := parse(base, set); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\ngot  %v\nwant %s", set, err, want)
		}
	}
}

func TestLocate(t *testing.T) {
	s := mustParse(t, minimal+"target:\n  length: 4\n", "equalizer.delay=3")
	for key, want := range map[string]string{
		"target.length":   "link.yaml:4:11: target.length: no",
		"target.method":   "link.yaml:3:1: target.method: no",
		"detector.depth":  "link.yaml: detector.depth: no",
		"equalizer.delay": "--set: equalizer.delay: no",
	} {
		if got := s.Locate(s.Locate(specerr.Errorf(key, "no"))).Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if other := errors.New("other"); s.Locate(other).Error() != "other" || s.Locate(nil) != nil {
		t.Error("an error without a key was changed")
	}
}

func TestPaths(t *testing.T) {
	absolute := filepath.Join(t.TempDir(), "thru.s4p")
	s, err := Parse(filepath.Join("specs", "module.yaml"), []byte(touchstone), Override{"--set", "channel.file=" + absolute})
	if err != nil {
		t.Fatal(err)
	}
	got := []string{s.Name, s.Path("data/a.csv"), s.Path(s.Channel.File)}
	if want := []string{"module_det", filepath.Join("specs", "data", "a.csv"), absolute}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if text := resolved(t, s); !strings.Contains(text, `"file":"thru.s4p"`) {
		t.Errorf("the resolved spec keeps more than the file's name: %s", text)
	}
}

// FuzzParse checks that any text gives either an error that names its source,
// or a spec that survives design.json.
func FuzzParse(f *testing.F) {
	f.Add(minimal, "target.length=2")
	f.Add(touchstone+"  symbol_rate: 10 GBd\n  ports: [1, 3, 2, 4]", "target.taps=[1, 2-1j]")
	for _, c := range refusals {
		if len(c.text) < 200 {
			f.Add(c.text, "signal=pam4")
		}
	}
	f.Fuzz(func(t *testing.T, text, set string) {
		s, err := parse(text, set)
		if err == nil {
			checkRoundTrip(t, s)
		} else if !strings.HasPrefix(err.Error(), "link.yaml") && !strings.HasPrefix(err.Error(), "--set") {
			t.Errorf("the error has no source: %v", err)
		}
	})
}
