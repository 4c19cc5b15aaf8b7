package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// specFile saves a spec in a folder of its own.
func specFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "link.yaml")
	if err := os.WriteFile(path, []byte(text+"golden: {symbols: 200}\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// figures are the parts of any command's JSON that hold a predicted rate.
type figures struct {
	States int
	Fixed  struct {
		InputStep float64 `json:"input_step"`
		Budget    predictedRate
	}
	Design predictedRate
	Points []predictedRate
}

type predictedRate struct {
	SER    float64 `json:"predicted_ser"`
	Method string  `json:"prediction_method"`
}

func figuresOf(t *testing.T, args ...string) (f figures) {
	t.Helper()
	if err := json.Unmarshal([]byte(mustRun(t, append(args, "--json")...)), &f); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestEveryCommandGivesOneRate(t *testing.T) {
	for method, text := range map[string]string{
		"simulation": "signal: 8psk\nchannel: {taps: [500, 130.6, 0, 0, 0, 0, 0, 0, 0, 0, 0, -141.9]}\nnoise: {snr_db: 57}\n",
		"sum":        "channel: {taps: [1, 0.5]}\nnoise: {snr_db: 15}\n",
	} {
		path := specFile(t, text+"target: {length: 1}\nequalizer: {length: 7}\n")
		made := figuresOf(t, path, "--no-verify", "--set", "output.formats=[report]")
		want, folder := made.Fixed.Budget.SER, strings.TrimSuffix(path, ".yaml")
		if made.Design.Method != method || made.Fixed.Budget.Method != method {
			t.Errorf("the methods are %q and %q, not %s", made.Design.Method, made.Fixed.Budget.Method, method)
		}
		stored := filepath.Join(folder, "design.json")
		simulated := figuresOf(t, "ber", path, "--symbols", "1000", "--compare", "fixed,float").Points
		for command, got := range map[string]float64{
			"sweep":              figuresOf(t, "sweep", path, "--vary", "equalizer.length=7").Points[0].SER,
			"ber":                simulated[0].SER,
			"ber on design.json": figuresOf(t, "ber", stored, "--symbols", "1000").Points[0].SER,
		} {
			if got != want {
				t.Errorf("%s predicts %g, and design.json %g", command, got, want)
			}
		}
		if simulated[1].SER != made.Design.SER {
			t.Errorf("ber predicts %g before quantization, and design.json %g", simulated[1].SER, made.Design.SER)
		}
		if summary := mustRun(t, stored, "--no-verify"); !strings.Contains(summary, "in fixed point "+rate(want)) {
			t.Errorf("the summary lacks %s:\n%s", rate(want), summary)
		}
		page, err := os.ReadFile(filepath.Join(folder, "report.html"))
		if mantissa := fmt.Sprintf("%.1e", want)[:3]; err != nil || !regexp.MustCompile(mantissa+`.{0,60}symbol error rate at`).Match(page) {
			t.Errorf("the report's headline lacks %g: %v", want, err)
		}
	}
}

func TestTheBackplanesFullScaleCoversARun(t *testing.T) {
	f := figuresOf(t, filepath.Join(examplesDir, "backplane.yaml"), "-o", t.TempDir(), "--no-verify", "--set", "signal=pam4",
		"--set", "noise.snr_db=24", "--set", "equalizer.length=21", "--set", "output.formats=[coefficients]", "--set", "golden.symbols=200")
	const run = 1.28
	if fullScale := math.Ldexp(f.Fixed.InputStep, 7); fullScale < run || fullScale > 1.2*run {
		t.Errorf("the full scale is %g, and a run settles at %g", fullScale, run)
	}
}

func TestTheBudgetsColumnsStayApart(t *testing.T) {
	path := specFile(t, "channel: {taps: [1, 0.5]}\nnoise: {snr_db: 12}\ndetector: {depth: 254}\noutput: {formats: [coefficients]}\n")
	mustRun(t, path, "--no-verify")
	stored := filepath.Join(strings.TrimSuffix(path, ".yaml"), "design.json")
	text, err := os.ReadFile(stored)
	if err == nil {
		err = os.WriteFile(stored, regexp.MustCompile(`"depth_db": [^,]*`).ReplaceAll(text, []byte(`"depth_db": 200.016`)), 0o644)
	}
	if summary := mustRun(t, stored, "--no-verify"); err != nil || !strings.Contains(summary, "254 symbols 200.016 dB") {
		t.Errorf("%v\n%s", err, summary)
	}
}

// A third tap of zero would make the soft core eight times as large.
func TestADefaultTapOfZeroIsDroppedFromLargeTrellises(t *testing.T) {
	path := specFile(t, "signal: pam8\nchannel: {taps: [1, 1]}\nnoise: {snr_db: 28}\ndetector: {soft_bits: 3}\n")
	if f := figuresOf(t, path, "--no-verify", "--set", "output.formats=[coefficients]"); f.States != 8 {
		t.Errorf("%d states", f.States)
	}
	for setting, want := range map[string]int{"target.length=auto": 2, "target.length=3": 3, "verilog.coefficients=loadable": 3} {
		var designed struct{ Design struct{ Target []float64 } }
		err := json.Unmarshal([]byte(mustRun(t, "design", path, "--set", setting)), &designed)
		if err != nil || len(designed.Design.Target) != want {
			t.Errorf("%s gives the target %v: %v", setting, designed.Design.Target, err)
		}
	}
}

func TestTheFirstSweepOfTheManualLeavesRowsOffTheFront(t *testing.T) {
	manual, err := os.ReadFile("../../docs/first-design.md")
	if err != nil {
		t.Fatal(err)
	}
	text := regexp.MustCompile("(?s)title=\"cable.yaml\"\r?\n(.*?)```").FindSubmatch(manual)[1]
	flags := regexp.MustCompile(`\$ cse-gen sweep cable.yaml (.*)`).FindSubmatch(manual)[1]
	var off []string
	for line := range strings.Lines(mustRun(t, append([]string{"sweep", specFile(t, string(text))}, strings.Fields(string(flags))...)...)) {
		if !strings.Contains(line, "*") && !strings.Contains(line, "Pareto") {
			off = append(off, strings.Join(strings.Fields(line)[:2], " taps, bits "))
		}
	}
	if got := strings.Join(off, "; "); got != "3 taps, bits 3; 4 taps, bits 3" {
		t.Errorf("the rows without a star are %q", got)
	}
}
