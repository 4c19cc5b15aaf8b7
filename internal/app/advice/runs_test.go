package advice_test

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

// errorsOnRuns sends 100 random bits and a run of a pattern, 200 times over,
// through a real channel with white noise of that deviation.
func errorsOnRuns(j *pipeline.Job, pattern []uint8, length int, sigma float64) int {
	return errorsOnManyRuns(j, pattern, length, sigma, 200)
}

func errorsOnManyRuns(j *pipeline.Job, pattern []uint8, length int, sigma float64, runs int) (wrong int) {
	random := rand.New(rand.NewPCG(5, 6))
	var sent []uint8
	for range runs {
		for range 99 {
			sent = append(sent, uint8(random.IntN(2)))
		}
		sent[len(sent)-1] = 1 - pattern[len(pattern)-1]
		for n := range length {
			sent = append(sent, pattern[n%len(pattern)])
		}
		sent = append(sent, 1-pattern[length%len(pattern)])
	}
	d, model := j.Detector, j.Detector.NewModel()
	for n := range sent {
		sample := sigma * random.NormFloat64()
		for k, tap := range j.Channel.Taps[:min(len(j.Channel.Taps), n+1)] {
			sample += real(tap) * (2*float64(sent[n-k]) - 1)
		}
		if _, decision, _ := model.Step([]int16{d.Code(sample)}); n >= d.Latency+50 && decision != sent[n-d.Latency] {
			wrong++
		}
	}
	return wrong
}

func TestRunsThatDefeatTheDetectorAreNamedAndMended(t *testing.T) {
	for _, c := range []struct {
		name, text, words, key string
		pattern                []uint8
		// failing is a length of run that fails, at that share of the spec's noise.
		failing int
		noise   float64
	}{
		{
			"a null at DC", "{channel: {model: lorentzian, density: 2.5}, noise: {snr_db: 16}, detector: {metric: correlation}}",
			"runs of equal symbols, even without noise", "target.length", []uint8{0}, 48, 0,
		},
		{
			"a null at half the symbol rate", "{channel: {model: proakis-b}, noise: {snr_db: 16}}",
			"the repeating pattern 0 1", "detector.depth", []uint8{0, 1}, 200, 1,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			j := jobAt(t, pipeline.Advised, c.text)
			warning := warningWith(j, c.words)
			quoted := regexp.MustCompile(`longest safe run is (\d+)`).FindStringSubmatch(warning)
			settings := settingText.FindAllString(warning, -1)
			if quoted == nil || !names(settings, c.key) {
				t.Fatalf("the warnings are %q", j.Warnings())
			}
			safe, _ := strconv.Atoi(quoted[1])
			sigma := math.Sqrt(j.Channel.NoiseVariance)
			// Ten times the predicted rate is safe, and makes one error in a tenth of such trials.
			if wrong := errorsOnRuns(j, c.pattern, safe, sigma); wrong > 1 {
				t.Errorf("runs of %d are called safe, and make %d errors", safe, wrong)
			}
			// Errors come in bursts, so a rate of one in 200 runs needs many more to show.
			if wrong := errorsOnManyRuns(j, c.pattern, 3*safe, sigma, 2000); wrong < 10 {
				t.Errorf("only runs of %d are called safe, and three times that makes only %d errors", safe, wrong)
			}
			mended := jobAt(t, pipeline.Quantized, c.text, settings...)
			if before, after := errorsOnRuns(j, c.pattern, c.failing, c.noise*sigma), errorsOnRuns(mended, c.pattern, c.failing, c.noise*sigma); before < 100 || after > 0 {
				t.Errorf("runs of %d make %d errors, and %d with %q", c.failing, before, after, settings)
			}
		})
	}
}
