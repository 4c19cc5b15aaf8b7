package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func berSpec(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "link.yaml")
	if err := os.WriteFile(path, []byte("channel: {taps: [1, 0.7, 0.2]}\nnoise: {snr_db: 9}\ntarget: {method: monic, length: 2}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func runBer(t *testing.T, path, flags string) (stdout, stderr string, status int) {
	return runCommand(t, append([]string{"ber", path}, strings.Fields(flags)...)...)
}

func TestBerDefaultsToTheSpec(t *testing.T) {
	path := berSpec(t)
	text, stderr, _ := runBer(t, path, "--json")
	var result berResult
	if err := json.Unmarshal([]byte(text), &result); err != nil || len(result.Points) != 1 {
		t.Fatalf("%v: %s%s", err, text, stderr)
	}
	p := result.Points[0]
	if p.SNRdB != 9 || p.Receiver != "fixed" || p.Errors < 1000 || result.Seed != 1 || *p.Predicted < p.Low || *p.Predicted > 1.5*p.High {
		t.Errorf("got %s", text)
	}
	if again, _, _ := runBer(t, path, "--json --seed 1"); again != text {
		t.Errorf("the same seed gives\n%s", again)
	}
	if other, _, _ := runBer(t, path, "--json --seed 2"); strings.Replace(other, `"seed": 2`, `"seed": 1`, 1) == text {
		t.Error("another seed gives the same result")
	}
}

func TestBerSimulatesWhatIsTooLargeToGenerate(t *testing.T) {
	text, stderr, status := runBer(t, berSpec(t), "--set target.length=13 --compare Float --symbols 100 --csv")
	if status != exitDone || !strings.Contains(text, "\n9,float,100,") {
		t.Errorf("status %d: %s%s", status, text, stderr)
	}
}

func TestBerRefusesBadFlags(t *testing.T) {
	path := berSpec(t)
	for flags, want := range map[string]string{
		"--snr 6:2:14":                       "first:last:step",
		"--snr 6,900":                        "at 900 dB",
		"--compare viterbi":                  "fixed, float, linear, dfe, full",
		"--compare dfe,DFE":                  "twice",
		"--compare monic:0":                  "target length",
		"--compare monic:18":                 "at most 17 taps",
		"--symbols 0":                        "--symbols",
		"--errors 1.5":                       "--errors",
		"--csv --json":                       "one of",
		"--plot ber.pdf":                     ".svg or .png",
		"--plot " + path + "/inside/ber.svg": "--plot",
	} {
		if text, stderr, status := runBer(t, path, flags); status != exitBadInput || text != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %q, %q; want %q", flags, status, text, stderr, want)
		}
	}
}

// interrupter cancels a run when its first row is printed.
type interrupter struct {
	strings.Builder
	cancel func()
}

func (w *interrupter) Write(p []byte) (int, error) {
	w.cancel()
	return w.Builder.Write(p)
}

func TestBerKeepsFinishedPointsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	out, plot := &interrupter{cancel: cancel}, filepath.Join(t.TempDir(), "ber.svg")
	root := newRootCommand(&app{stdout: out, stderr: io.Discard})
	root.SetArgs([]string{"ber", berSpec(t), "--snr", "6,40", "--symbols", "1e15", "--csv", "--plot", plot})
	if err := root.ExecuteContext(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if text := out.String(); !strings.Contains(text, "\n6,fixed,") || strings.Contains(text, "\n40,") {
		t.Errorf("printed %q", text)
	}
	if svg, err := os.ReadFile(plot); err != nil || !strings.Contains(string(svg), "fixed") {
		t.Errorf("no plot of the finished point: %v", err)
	}
}

func TestBerDeepKeepsThePointsThatItCanSupport(t *testing.T) {
	text, stderr, status := runBer(t, berSpec(t), "--deep --snr 19,60 --errors 200 --symbols 5e6 --json")
	var result berResult
	if err := json.Unmarshal([]byte(text), &result); err != nil || len(result.Points) != 1 || !result.Deep {
		t.Fatalf("%v: %s%s", err, text, stderr)
	}
	if p := result.Points[0]; p.High > 1e-8 || p.Low < *p.Predicted/3 || p.High > *p.Predicted*3 {
		t.Errorf("got %s", text)
	}
	if status != exitBadInput || !strings.Contains(stderr, "fixed at 60 dB: importance sampling supports no figure") {
		t.Errorf("status %d: %s", status, stderr)
	}
}

// On one noise, what only a frame or a load would bring must change no count.
func TestBerRunsAnEndlessStreamOfTheDesignedDetector(t *testing.T) {
	path := berSpec(t)
	count := func(flags string) (errors int64, stderr string) {
		text, stderr, _ := runBer(t, path, "--json --errors 0 --symbols 2e5 --set detector.soft_bits=6 --set detector.depth=8 "+flags)
		var result berResult
		if err := json.Unmarshal([]byte(text), &result); err != nil {
			t.Fatalf("%s: %v: %s", flags, err, stderr)
		}
		return result.Points[0].Errors, stderr
	}
	plain, _ := count("")
	if got, stderr := count("--set frame.head=[1,1] --set frame.tail=[0] --set detector.priors=true"); got != plain || !strings.Contains(stderr, "one endless stream") {
		t.Errorf("frames give %d errors for %d: %s", got, plain, stderr)
	}
	// A loadable detector has word lengths of its own.
	if got, _ := count("--set detector.coefficients=loadable"); got < plain*9/10 || got > plain*11/10 {
		t.Errorf("a loadable detector gives %d errors for %d", got, plain)
	}
	if got, _ := count("--set detector.block_length=8 --set detector.block_overlap=0"); got < plain*3/2 {
		t.Errorf("blocks without overlap give only %d errors for %d", got, plain)
	}
}
