package design_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

func hardChannels(t *testing.T) map[string]channel.Channel {
	built := func(ch channel.Channel, err error) channel.Channel {
		if err != nil {
			t.Fatal(err)
		}
		return ch
	}
	return map[string]channel.Channel{
		"paper": built(channel.Exponential(0.5, 9, 1)), "proakis-a": channel.ProakisA(1), "proakis-b": channel.ProakisB(1), "proakis-c": channel.ProakisC(1),
		"lorentzian 2.5": built(channel.Recording(channel.Lorentzian, 2.5, 26, 1)), "lorentzian 3": built(channel.Recording(channel.Lorentzian, 3, 26, 1)),
		"perpendicular": built(channel.Recording(channel.Perpendicular, 2.5, 0, 1)),
		"e2pr4":         {Taps: []complex128{1, 2, 0, -2, -1}}, "five taps": {Taps: []complex128{0.15, 1, 0.9, 0.25, 0.1}},
	}
}

func with21Taps(t *testing.T, ch channel.Channel, o design.Options) *design.Design {
	t.Helper()
	o.EqualizerLength = 21
	d, err := design.New(ch, o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// counted simulates a design until it has made that many errors.
func counted(t *testing.T, d *design.Design, symbols, errors int64) ber.Result {
	t.Helper()
	receiver, err := ber.Viterbi(d)
	if err != nil {
		t.Fatal(err)
	}
	results, err := ber.Simulate(t.Context(), d.Channel, []*ber.Receiver{receiver}, ber.Options{Symbols: symbols, Errors: errors, Seed: 5})
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

// The counts are another implementation's, by states, for the monic design: in 4
// million bits with a target of 11, or in 2 million pam4 symbols with a target of 6.
var referenceCounts = []struct {
	channel string
	signal  signal.Signal
	snrdB   float64
	errors  map[int]float64
}{
	{"proakis-c", signal.BPSK, 16, map[int]float64{1: 51484, 2: 35577, 4: 4825, 8: 1889, 64: 1518}},
	{"proakis-b", signal.PAM4, 22, map[int]float64{1: 24802, 2: 2269, 4: 513, 64: 159}},
	{"paper", signal.BPSK, 12, map[int]float64{1: 4198, 2: 1381, 4: 1096, 8: 981, 64: 924}},
	{"proakis-c", signal.BPSK, 18, map[int]float64{1: 10901, 2: 4557, 4: 194, 8: 38, 64: 24}},
	{"lorentzian 2.5", signal.BPSK, 13, map[int]float64{1: 635, 2: 218, 4: 101, 8: 47, 64: 23}},
	{"lorentzian 3", signal.BPSK, 13.5, map[int]float64{1: 2795, 2: 361, 4: 331, 8: 200, 64: 92}},
	{"perpendicular", signal.BPSK, 16, map[int]float64{1: 18402, 2: 4947, 4: 594, 8: 334, 64: 270}},
	{"e2pr4", signal.BPSK, 13, map[int]float64{1: 37882, 2: 8860, 4: 5792, 8: 1282, 64: 1006}},
	{"paper", signal.PAM4, 19.5, map[int]float64{1: 1959, 2: 640, 4: 515, 64: 463}},
	{"five taps", signal.PAM4, 20, map[int]float64{1: 33059, 2: 3599, 4: 2627, 64: 2220}},
}

// The default design, with the automatic length, is held to each count. The
// simulation may be 15% above it, and further by the count's own uncertainty:
// two standard deviations for bursts of three symbols.
func TestFeedbackMeetsTheReferenceCountsAndItsPrediction(t *testing.T) {
	rows, states, errors := referenceCounts[:2], []int{1, 2}, int64(4000)
	if testenv.Thorough() {
		rows, states, errors = referenceCounts, []int{1, 2, 4, 8, 64}, 2000
	}
	for _, row := range rows {
		for _, n := range slices.DeleteFunc(slices.Clone(states), func(n int) bool { return row.errors[n] == 0 }) {
			t.Run(fmt.Sprintf("%s, %s, %g dB, %d states", row.channel, row.signal, row.snrdB, n), func(t *testing.T) {
				d := with21Taps(t, hardChannels(t)[row.channel].WithSNR(row.snrdB), design.Options{Signal: row.signal, States: n})
				symbols, want := 8e6/float64(row.signal.Size()), row.errors[n]
				got := counted(t, d, min(60e6, 500e6/int64(n*row.signal.Size())), errors)
				t.Logf("%.0f errors (%d seen), %.0f predicted, %.0f in the reference", got.SER*symbols, got.Errors, d.Prediction.SER*symbols, want)
				if got.Low*symbols > 1.15*want+2*math.Sqrt(3*want) {
					t.Error("that is too many")
				}
				if d.Prediction.SER > 1.25*got.High || d.Prediction.SER < got.Low/1.25 {
					t.Errorf("the prediction %.2e is outside %.2e to %.2e", d.Prediction.SER, got.Low, got.High)
				}
			})
		}
	}
}

// Each design is taken at the SNR where it makes errors at 1e-4. The losses were
// measured there by another implementation, to about 0.1 dB.
func TestTheTotalLossIsTheMeasuredOne(t *testing.T) {
	states := []int{0, 1, 4, 8}
	rows := []struct {
		channel        string
		bestdB         float64
		measuredLossdB [4]float64
	}{
		{"proakis-c", 16.8, [4]float64{3.42, 3.9, 0.85, 0.14}},
		{"paper", 12.5, [4]float64{0.15, 1.09, 0.08, 0.03}},
		{"proakis-a", 11.4, [4]float64{0.35, 0.75, 0.17, 0.04}},
		{"lorentzian 2.5", 11.6, [4]float64{1.91, 1.73, 0.63, 0.24}},
		{"lorentzian 3", 12.7, [4]float64{2.97, 2.14, 0.83, 0.45}},
		{"perpendicular", 15.8, [4]float64{0.89, 3.4, 0.31, 0.10}},
	}
	if !testenv.Thorough() {
		rows = rows[:1]
	}
	for _, row := range rows {
		for i, want := range row.measuredLossdB {
			d := with21Taps(t, hardChannels(t)[row.channel].WithSNR(row.bestdB+want), design.Options{Signal: signal.BPSK, States: states[i]})
			t.Logf("%s, %d states: %.2f dB at a rate of %.1e, measured %.2f", row.channel, states[i], *d.TotalLossdB, d.Prediction.SER, want)
			if math.Abs(*d.TotalLossdB-want) > 0.25 || math.Abs(math.Log(d.Prediction.SER/1e-4)) > math.Ln2 {
				t.Error("that is too far off")
			}
		}
	}
}

// Sums are several times too high here, so the loss rests on counts.
func TestTheTotalLossHoldsWhereErrorsAreCommon(t *testing.T) {
	ch := hardChannels(t)["paper"]
	d := with21Taps(t, ch.WithSNR(7), design.Options{Signal: signal.BPSK, States: 1})
	best := with21Taps(t, ch.WithSNR(7-*d.TotalLossdB), design.Options{Signal: signal.BPSK, States: 32, TargetLength: 9, Method: design.Monic, SumOnly: true})
	if own, full := counted(t, d, 1e6, 5000).SER, counted(t, best, 1e6, 5000).SER; *d.TotalLossdB < 0.3 || math.Abs(own/full-1) > 0.12 {
		t.Errorf("the rate is %.3g, and %.3g at full length with %.2f dB more noise", own, full, *d.TotalLossdB)
	}
}

func TestPredictionsCountBurstsForEverySignal(t *testing.T) {
	straight, turned := []complex128{1, 0.9, 0.5, -0.3, 0.2}, []complex128{1, 0.6 + 0.5i, 0.4i, -0.3, 0.2 - 0.1i, 0.1}
	cases := []struct {
		signal signal.Signal
		ch     channel.Channel
		snrdB  float64
		states int
	}{
		{signal.QAM16, channel.Channel{Taps: turned}, 20.5, 2},
		{signal.PAM3, channel.Channel{Taps: straight, NoiseCorrelation: []complex128{1, 0.4}, Offset: 0.3}, 16, 2},
		{signal.QPSK, channel.ProakisB(2), 10.5, 2},
		{signal.PSK8, channel.Channel{Taps: turned}, 17.5, 8},
		{signal.PAM8, channel.Channel{Taps: straight}, 27, 4},
		{signal.BPSK, channel.Channel{Taps: turned}, 8.5, 1},
		{signal.PAM4, channel.Channel{Taps: straight}, 20, 3},
	}
	if !testenv.Thorough() {
		cases = cases[:3]
	}
	for _, c := range cases {
		d := with21Taps(t, c.ch.WithSNR(c.snrdB), design.Options{Signal: c.signal, States: c.states})
		got := counted(t, d, 4e6, 1500)
		t.Logf("%s, classes %v: %.2e by %s, %.2e counted", c.signal, trellis.Counts(d.Classes), d.Prediction.SER, d.Prediction.Method, got.SER)
		if trellis.StatesOf(d.Classes) != c.states || d.Prediction.Method != design.Sum || math.Abs(math.Log(d.Prediction.SER/got.SER)) > math.Log(1.3) {
			t.Error("that is not as asked, or too far off")
		}
	}
}

func TestThePartitionWithFewerErrorsIsChosen(t *testing.T) {
	for name, c := range map[string]struct {
		snrdB float64
		want  []int
	}{"paper": {19.5, []int{2, 2}}, "proakis-b": {22, []int{4}}} {
		o := design.Options{Signal: signal.PAM4, States: 4, Method: design.Monic}
		ch := hardChannels(t)[name].WithSNR(c.snrdB)
		d := with21Taps(t, ch, o)
		if got := trellis.Counts(d.Classes); !slices.Equal(got, c.want) {
			t.Errorf("%s: the classes are %v, want %v", name, got, c.want)
		}
		o.Classes = trellis.Partitions(o.Signal, 4, 2)[2-len(c.want)]
		if other := with21Taps(t, ch, o); other.Prediction.SER < 1.1*d.Prediction.SER {
			t.Errorf("%s: the other classes give %.2e against %.2e", name, other.Prediction.SER, d.Prediction.SER)
		}
	}
}

func TestTheAutomaticTargetEndsAtALateEcho(t *testing.T) {
	taps := make([]complex128, 60)
	taps[0], taps[1], taps[50] = 1, 0.4, 0.35
	d := with21Taps(t, channel.Channel{Taps: taps}.WithSNR(19), design.Options{Signal: signal.PAM4, States: 2})
	if len(d.Target) != 51 || d.Prediction.SER > 1e-3 {
		t.Errorf("the target has %d taps, and the rate is %.1e", len(d.Target), d.Prediction.SER)
	}
}

func TestEnoughStatesGiveTheFullTrellisDesign(t *testing.T) {
	ch, o := hardChannels(t)["paper"].WithSNR(12), design.Options{Signal: signal.BPSK, TargetLength: 3}
	full := with21Taps(t, ch, o)
	o.States = 16
	d := with21Taps(t, ch, o)
	if !slices.Equal(d.Equalizer, full.Equalizer) || !slices.Equal(d.Target, full.Target) || d.Prediction.SER != full.Prediction.SER || len(d.Classes) != 2 {
		t.Errorf("the target is %v, and without states %v", d.Target, full.Target)
	}
	if !strings.Contains(strings.Join(d.Warnings, " "), "has only 4 of the") {
		t.Errorf("the warnings are %q", d.Warnings)
	}
}

func TestEveryMethodTakesStatesOrRefusesThem(t *testing.T) {
	ch := channel.Channel{Taps: []complex128{1, 0.9, 0.5, 0.2}}.WithSNR(12)
	for _, method := range design.Methods() {
		o := design.Options{Signal: signal.BPSK, Method: method, States: 2, EqualizerLength: 21, Delay: new(12)}
		if method == design.Fixed {
			o.Target = []complex128{2, 2, 1}
		}
		d, err := design.New(ch, o)
		if about, refused := errors.AsType[*specerr.Error](err); refused != (method == design.Matched) || refused && about.Key != "detector.states" {
			t.Fatalf("%s: %v", method, err)
		}
		if err != nil {
			continue
		}
		got := counted(t, d, 2e6, 600)
		t.Logf("%s: target %.2f, %.2e predicted, %.2e counted", method, d.Target, d.Prediction.SER, got.SER)
		if math.Abs(math.Log(d.Prediction.SER/got.SER)) > math.Log(1.5) {
			t.Error("that is too far off")
		}
	}
}
