package pipeline_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

const precodedSpec = `
channel: {taps: [1, 0.9]}
noise: {snr_db: 19}
signal: pam4
precoding: true
target: {method: monic, length: 2}
equalizer: {length: 5}
`

// The samples are those of a line with the burst in it, so the trellis decides for that.
func TestAnAlternatingBurstLeavesTwoErrors(t *testing.T) {
	const margin = 40
	d := runUpTo(t, pipeline.Quantized, precodedSpec).Detector
	decide, levels, random := d.NewDecider(), d.Signal.Levels(), rand.New(rand.NewPCG(1, 1))
	for length := 1; length <= 300; length++ {
		var data []uint8
		var samples []float64
		var sent, heard int
		for n := range length + 2*margin + d.Latency {
			next, step := random.IntN(4), 0
			if n >= margin && n < margin+length {
				step = 1 - (n+length)%2*2
				next = random.IntN(3) + max(-step, 0)
			}
			data = append(data, uint8((next+sent)%4))
			samples = append(samples, real(levels[next+step]+0.9*levels[heard]))
			sent, heard = next, next+step
		}
		for n, output := range decide(t.Context(), samples, nil)[margin/2 : length+2*margin] {
			if n += margin / 2; (output != data[n]) != (n == margin || n == margin+length) {
				t.Fatalf("a burst of %d from symbol %d: output %d is %d, and the data %d", length, margin, n, output, data[n])
			}
		}
	}
}

func TestPrecodedRatesArePredicted(t *testing.T) {
	cases := []string{"noise.snr_db=19.5", "detector.states=1 noise.snr_db=21", "signal=qpsk noise.snr_db=11"}
	if testenv.Thorough() {
		cases = append(cases, "signal=bpsk noise.snr_db=12", "signal=pam3 noise.snr_db=17", "signal=16qam noise.snr_db=20", "signal=8psk noise.snr_db=17",
			"detector.states=2", "detector.block_length=auto", "detector.depth=8", "detector.metric=correlation", withPatterns, "channel.taps=[1,-0.7]", "channel.taps=[1,0.1]")
	}
	for _, settings := range cases {
		t.Run(settings, func(t *testing.T) {
			job := runUpTo(t, pipeline.Quantized, precodedSpec, strings.Fields(settings)...)
			float, err := ber.Viterbi(job.Design)
			if err != nil {
				t.Fatal(err)
			}
			counted, err := ber.Simulate(t.Context(), job.Channel, []*ber.Receiver{ber.Fixed(job.Detector), float}, ber.Options{Symbols: 2e7, Errors: 1000, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			for i, predicted := range []float64{job.Budget.PredictedSER, job.Design.Prediction.SER} {
				if ratio := predicted / counted[i].SER; ratio < 1/1.3 || ratio > 1.3 {
					t.Errorf("receiver %d: %.3g is predicted, and %.3g counted", i, predicted, counted[i].SER)
				}
			}
		})
	}
}

func TestPrecodingIsStored(t *testing.T) {
	job := runUpTo(t, pipeline.Quantized, precodedSpec)
	text, err := job.Encode(nil)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := pipeline.New(manifest.FileName, text)
	if err != nil || !stored.Channel.Precoding || !stored.Detector.Precoding || !bytes.Contains(text, []byte(`"format": 2`)) {
		t.Fatalf("%v in %s", err, text)
	}
	at := bytes.LastIndex(text, []byte(`"precoding": true`))
	edited := string(text[:at]) + strings.Replace(string(text[at:]), "true", "false", 1)
	if _, err := pipeline.New(manifest.FileName, []byte(edited)); err == nil || !strings.Contains(err.Error(), "precoding") {
		t.Errorf("a spec that contradicts its detector gives %v", err)
	}
}

func TestPrecodingRefuses(t *testing.T) {
	for setting, words := range map[string]string{"detector.soft_bits=6": "detector.soft_bits", "frame.head=[0]": "frame.head"} {
		if _, err := tryUpTo(t, pipeline.Opened, precodedSpec, setting); err == nil || !strings.Contains(err.Error(), "precoding: ") || !strings.Contains(err.Error(), words) {
			t.Errorf("%s gives %v", setting, err)
		}
	}
}

func TestAPrecodedCaptureCountsTheData(t *testing.T) {
	var samples, data, line strings.Builder
	random, sent := rand.New(rand.NewPCG(1, 1)), 2
	for range 60_000 {
		symbol, before := random.IntN(4), sent
		sent = (symbol - before + 4) % 4
		fmt.Fprintln(&samples, float64(sent)+0.9*float64(before)+0.21*random.NormFloat64())
		fmt.Fprintln(&data, symbol)
		fmt.Fprintln(&line, sent)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"samples": samples.String(), "data": data.String(), "line": line.String()} {
		if err := os.WriteFile(filepath.Join(dir, name+".txt"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	spec := func(symbols string) string {
		capture := fmt.Sprintf("{capture: {samples: %q, symbols: %q}}", filepath.Join(dir, "samples.txt"), filepath.Join(dir, symbols+".txt"))
		return strings.NewReplacer("{taps: [1, 0.9]}", capture, "noise: {snr_db: 19}\n", "").Replace(precodedSpec)
	}
	job := runUpTo(t, pipeline.Measured, spec("data"))
	h := *job.HeldOut
	if ratio := float64(h.Errors) / float64(h.Symbols) / job.Budget.PredictedSER; ratio < 1/1.5 || ratio > 1.5 || h.LinearErrors > h.Symbols/3 {
		t.Errorf("%+v, where a rate of %g is predicted", h, job.Budget.PredictedSER)
	}
	if fromLine := *runUpTo(t, pipeline.Measured, spec("line")).HeldOut; fromLine != h {
		t.Errorf("the data gives %+v, and the symbols on the line %+v", h, fromLine)
	}
	if _, err := tryUpTo(t, pipeline.Resolved, spec("data"), "precoding=false"); err == nil || !strings.Contains(err.Error(), "give precoding: true") {
		t.Errorf("without the key: %v", err)
	}
}
