package main

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cse-gen/cse-gen/internal/app/berstudy"
	"github.com/cse-gen/cse-gen/internal/dsp/fec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func codedPoints(t *testing.T, flags string) []berstudy.Point {
	t.Helper()
	text, stderr, _ := runBer(t, berSpec(t), flags+" --json")
	var result berResult
	if err := json.Unmarshal([]byte(text), &result); err != nil || len(result.Points) == 0 || result.Code == nil {
		t.Fatalf("%v: %s%s", err, text, stderr)
	}
	return result.Points
}

func TestBurstsGiveTheCountedRatio(t *testing.T) {
	runs := []string{"--fec kp4 --snr 17.2 --symbols 5e6"}
	if testenv.Thorough() {
		runs = []string{
			"--fec kp4 --snr 17.2,17.7 --errors 0", "--fec kp4 --interleave 4 --snr 17.2 --errors 0", "--fec kr4 --snr 18.5 --errors 0",
			"--fec kp4 --snr 19.2 --compare dfe --errors 0 --symbols 5e7",
		}
	}
	for _, run := range runs {
		for _, precoding := range []string{"false", "true"} {
			for _, p := range codedPoints(t, run+" --set channel.taps=[1,0.9] --set signal=pam4 --set noise.snr_db=18 --set precoding="+precoding) {
				r := p.FEC
				ratio := r.Model.Value / r.Count.Value
				t.Logf("%s, precoding %s, %g dB: %d codewords fail, a ratio of %.2e; bursts give %.2f times that", run, precoding, p.SNRdB, r.Failed, r.Value, ratio)
				if r.Method != fec.Counted || ratio < 1/1.5 || ratio > 1.5 {
					t.Errorf("%s: counted %v, from bursts %v", r.Method, r.Count, r.Model)
				}
			}
		}
	}
}

func TestASlicerInWhiteNoiseFailsAsTheBinomialSays(t *testing.T) {
	p := codedPoints(t, "--fec kp4 --set channel.taps=[1] --set target.length=1 --set equalizer.length=1 --snr 10.85 --symbols 2e7")[0]
	want := distuv.Binomial{N: 544, P: 1 - math.Pow(1-*p.BER, 10)}.Survival(15)
	if r := p.FEC; r.Method != fec.FromBursts || r.Bursts.Reach != 0 || math.Abs(r.Value/want-1) > 0.02 {
		t.Errorf("at a bit error rate of %.3g got %+v, want %.4g", *p.BER, r, want)
	}
}

func TestBerShowsACode(t *testing.T) {
	const flags = "--fec 255,239,8 --interleave 2 --snr 6,11,30 --symbols 3e5"
	path, plot := berSpec(t), filepath.Join(t.TempDir(), "fec.svg")
	text, stderr, _ := runBer(t, path, flags+" --plot "+plot)
	for _, line := range []string{
		`Codeword error ratio \(CER\) of RS\(255, 239\) on 8 bits, 2 interleaved:`,
		` +6 +fixed +\d+ +\d\.\d\d( +[\d.<]+%){6} +\d+`,
		` +6 +fixed +146 +\d+ +[\d.e+-]+ +\S+ to \S+ +counted +[\d.e+-]+`,
		` +11 +fixed +146 +0 +[\d.e-]+ +\S+ to \S+ +bursts +[\d.e-]+`,
		` +30 +fixed +146 +0 +<4\.93e-02 +0 to 4\.93e-02 +counted +-`,
	} {
		if !regexp.MustCompile("(?m)^" + line + "$").MatchString(text) {
			t.Errorf("no line is %s in\n%s%s", line, text, stderr)
		}
	}
	if !strings.Contains(stderr, "the CER is only a bound") {
		t.Errorf("the notes are %s", stderr)
	}
	if image, err := os.ReadFile(plot); err != nil || !regexp.MustCompile(`(?s)Length of a burst.*Codeword error ratio.*Symbol error rate`).Match(image) {
		t.Errorf("the plot lacks a panel: %v", err)
	}
	text, _, _ = runBer(t, path, flags+" --csv")
	if rows, err := csv.NewReader(strings.NewReader(text)).ReadAll(); err != nil || len(rows) != 4 || rows[0][16] != "cer_method" || rows[2][16] != "bursts" {
		t.Errorf("%v in\n%s", err, text)
	}
}

func TestBerRefusesACode(t *testing.T) {
	for flags, words := range map[string]string{
		"--fec kp5": "give kp4 or kr4", "--fec 514,544,10": "k = 544", "--interleave 2": "give --fec", "--fec kp4 --interleave 0": "give 1 to 64",
		"--fec kp4 --deep": "give one of the two", "--fec kp4 --set signal=pam3": "signal: pam3 has no bit labels",
	} {
		if _, stderr, status := runBer(t, berSpec(t), flags); status == exitDone || !strings.Contains(stderr, words) {
			t.Errorf("%s gives status %d and %s", flags, status, stderr)
		}
	}
}
