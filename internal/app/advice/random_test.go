package advice_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// randomSpec takes the signals in turn. Its SNR runs from where about one symbol
// in five is wrong without interference to 18 dB above that.
func randomSpec(seed int) string {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	s := signal.All()[seed%len(signal.All())]
	taps, decay := make([]string, 2+random.IntN(9)), 0.5+0.5*random.Float64()
	for k := range taps {
		scale := math.Pow(decay, float64(k))
		if taps[k] = fmt.Sprintf("%.3f", scale*random.NormFloat64()); s.Complex() {
			taps[k] += fmt.Sprintf("%+.3fj", scale*random.NormFloat64())
		}
	}
	lowest := map[signal.Signal]float64{
		signal.BPSK: 0, signal.PAM3: 5, signal.PAM4: 8, signal.PAM8: 14, signal.QPSK: 3, signal.PSK8: 8, signal.QAM16: 11,
	}[s]
	longest := map[int]int{2: 5, 3: 3, 4: 3, 8: 2, 16: 2}[s.Size()]
	oneIn := func(n int, rare, usual string) string {
		if random.IntN(n) == 0 {
			return rare
		}
		return usual
	}
	return fmt.Sprintf("{signal: %s, channel: {taps: [%s], oversampling: %s}, noise: {snr_db: %.1f%s}, target: {length: %d, method: %s}, equalizer: {length: %s}, detector: {metric: %s}}",
		s, strings.Join(taps, ", "), oneIn(6, "2", "1"), lowest+18*random.Float64(), oneIn(6, ", autocorrelation: [1, 0.4]", ""),
		max(1, longest-random.IntN(5)/2), oneIn(3, "monic", "min-ber"), oneIn(3, "9", "21"), oneIn(5, "correlation", "euclidean"))
}

// simulate counts the integer detector's errors, in about a tenth of a second at most.
func simulate(t *testing.T, j *pipeline.Job) ber.Result {
	t.Helper()
	limits := ber.Options{Symbols: int64(min(300_000, 30_000_000/len(j.Detector.Weights))), Errors: 1000, Seed: 77}
	results, err := ber.Simulate(t.Context(), j.Channel, []*ber.Receiver{ber.Fixed(j.Detector)}, limits)
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

// A spec is held to the lower end of its simulated rate's 95% interval.
func TestNoPoorDesignPassesInSilence(t *testing.T) {
	first, specs := 7, 6
	if testenv.Thorough() {
		first, specs = 0, 200
	}
	counted, understated, beaten := 0, 0, 0
	for seed := first; seed < first+specs; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			text := randomSpec(seed)
			j := jobAt(t, pipeline.Quantized, text)
			measured := simulate(t, j)
			if measured.Errors < 20 {
				return
			}
			counted++
			expect := func(stage pipeline.Stage, words, fault string, other float64) {
				if err := j.Run(t.Context(), stage); err != nil {
					t.Fatal(err)
				}
				if warningWith(j, words) == "" {
					t.Errorf("%s\nsimulation gives %.2e and %s %.2e, but the warnings are %q (predicted %.2e)", text, measured.SER, fault, other, j.Warnings(), j.Budget.PredictedSER)
				}
			}
			if feedback := textbookSER(t, j.Channel, j.Spec.Signal, int(measured.Symbols)); feedback < measured.Low/2 {
				beaten++
				expect(pipeline.Advised, "decision-feedback", "a DFE", feedback)
			}
			if measured.Low > 2*j.Budget.PredictedSER {
				understated++
				expect(pipeline.Sampled, "cse-gen ber", "the prediction", j.Budget.PredictedSER)
			}
		})
	}
	t.Logf("%d specs: %d with enough errors to count, %d beaten by a DFE, %d with over twice the predicted errors", specs, counted, beaten, understated)
	if beaten == 0 {
		t.Error("no spec was beaten by a DFE, so the warning was not put to the test")
	}
}
