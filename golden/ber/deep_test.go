package ber_test

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func deep(t *testing.T, ch channel.Channel, r *ber.Receiver, errs int64) ber.Result {
	t.Helper()
	result, err := ber.Deep(t.Context(), ch, r, ber.Options{Errors: errs, Symbols: 100_000_000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// deepCase is a receiver, with an SNR at which plain simulation can check it.
type deepCase struct {
	name    string
	channel channel.Channel
	options design.Options
	// words is nil for the unquantized detector, and change alters the quantized one.
	words  *quant.Options
	change func(*quant.Integers)
}

func (c deepCase) agrees(t *testing.T, errs int64) {
	c.options.EqualizerLength, c.options.SumOnly = 21, true
	d := must(design.New(c.channel, c.options))
	r := viterbi(d)
	if c.words != nil {
		detector, _ := quantized(d, *c.words)
		if c.change != nil {
			integers := detector.Integers
			c.change(&integers)
			detector = must(quant.New(integers))
		}
		r = ber.Fixed(detector)
	}
	got := deep(t, c.channel, r, 4*errs)
	want := must(ber.Simulate(t.Context(), c.channel, []*ber.Receiver{r}, ber.Options{Errors: 4 * errs, Symbols: 4e9, Seed: 1}))[0]
	t.Logf("sampled %.3g (%.3g to %.3g) in %d symbols, plain %.3g (%.3g to %.3g) in %d", got.SER, got.Low, got.High, got.Symbols, want.SER, want.Low, want.High, want.Symbols)
	spread := math.Hypot(got.High-got.Low, want.High-want.Low) / 4
	if want.Errors < errs || math.Abs(got.SER-want.SER) > deviations*spread || math.Abs(got.BER-want.BER) > deviations*spread {
		t.Errorf("sampling gives %+v, and plain simulation %+v", got, want)
	}
}

func proakisC(snr float64) channel.Channel {
	return channel.Channel{Taps: []complex128{0.227, 0.460, 0.688, 0.460, 0.227}}.WithSNR(snr)
}

// The long run is near 1e-6, and the quick one at some tens of times that.
func TestDeepAgreesWithPlainSimulation(t *testing.T) {
	more := float64(effort(0, 1))
	for _, c := range []deepCase{
		{name: "full trellis", channel: paperChannel(13 + 1.9*more), options: design.Options{Signal: signal.BPSK}},
		{name: "feedback", channel: proakisC(17.5 + 2.3*more), options: design.Options{Signal: signal.BPSK, States: 4, TargetLength: 7}},
		{name: "pam4", channel: paperChannel(20.5 + 2.1*more), options: design.Options{Signal: signal.PAM4, TargetLength: 2}},
	} {
		c.words = new(quant.Options)
		t.Run(c.name, func(t *testing.T) { c.agrees(t, effort(500, 750)) })
	}
}

// Noise alone would give rates below 1e-20 here. Rare runs of large symbols make
// nearly all the errors, and trials that aimed only at the noise would not meet them.
func TestDeepFindsTheFloorThatClippingSets(t *testing.T) {
	scale := func(full float64) *quant.Options { return &quant.Options{InputFullScale: full} }
	shifted := paperChannel(22)
	shifted.Offset = -0.4
	pam4 := design.Options{Signal: signal.PAM4, Method: design.Monic, TargetLength: 3}
	for _, c := range []deepCase{
		{"pam4", paperChannel(30), pam4, scale(2.87), nil},
		{"an offset", shifted, design.Options{Signal: signal.BPSK, Method: design.Monic}, scale(1.88), nil},
		{"feedback", paperChannel(30), design.Options{Signal: signal.PAM4, States: 2}, scale(2.87), nil},
		{"two samples", must(channel.Exponential(0.5, 9, 2)).WithSNR(30), pam4, scale(2.6), nil},
		{"16qam", channel.Channel{Taps: []complex128{1, 0.5 + 0.4i, -0.2i, 0.1}}.WithSNR(30), design.Options{Signal: signal.QAM16, States: 4}, scale(1.7), nil},
	}[:effort(1, 5)] {
		t.Run(c.name, func(t *testing.T) { c.agrees(t, effort(100, 300)) })
	}
}

func TestDeepFollowsEveryKindOfLinkAndDetector(t *testing.T) {
	testenv.Long(t)
	words, binary := new(quant.Options), design.Options{Signal: signal.BPSK, Method: design.Monic}
	twice := must(channel.Exponential(0.5, 9, 2))
	turning := channel.Channel{Taps: []complex128{1, 0.5 + 0.4i, -0.2i, 0.1}, Offset: 0.2i}
	crosstalk := func(ch channel.Channel, snr float64) channel.Channel {
		ch.Crosstalk, ch.NoiseCorrelation = [][]complex128{{0.5, -0.4}, {0.3, 0.4}}, []complex128{1, 0.05}
		return ch.WithSNR(snr)
	}
	for _, c := range []deepCase{
		{"unquantized", paperChannel(13.5), binary, nil, nil},
		{"correlation", lorentzian(2.5, 14.5), binary, &quant.Options{Metric: quant.Correlation}, nil},
		{"two samples", twice.WithSNR(11), binary, words, nil},
		{"crosstalk", crosstalk(paperChannel(0), 12), binary, words, nil},
		{"crosstalk at two samples", crosstalk(twice, 10), binary, words, nil},
		{"too shallow", paperChannel(14.5), binary, words, func(n *quant.Integers) { n.Depth = 2 }},
		{"clipping", paperChannel(14.5), binary, words, func(n *quant.Integers) { n.InputBits-- }},
		{"four input bits", paperChannel(14.5), binary, &quant.Options{InputBits: 4}, nil},
		{"precoding", paperChannel(21.5), design.Options{Signal: signal.PAM4, States: 1}, words, func(n *quant.Integers) { n.Precoding = true }},
		{"long bursts", proakisC(22), design.Options{Signal: signal.BPSK, States: 1}, words, nil},
		{"pam3", paperChannel(18.5), design.Options{Signal: signal.PAM3}, words, nil},
		{"8psk", turning.WithSNR(18.5), design.Options{Signal: signal.PSK8, States: 2}, words, nil},
		{"16qam", turning.WithSNR(19.5), design.Options{Signal: signal.QAM16, States: 4}, words, nil},
		{"a null", channel.Channel{Taps: []complex128{1, 1, -1, -1}}.WithSNR(13.5), design.Options{Signal: signal.BPSK, Method: design.Monic, TargetLength: 4}, words, nil},
	} {
		t.Run(c.name, func(t *testing.T) { c.agrees(t, 750) })
	}
}

// On one tap the detector is a slicer, whose thresholds its model shows.
func TestDeepMeetsTheExactRateOfOneTap(t *testing.T) {
	for s, snr := range map[signal.Signal]float64{signal.BPSK: 18, signal.PAM4: 25.1} {
		ch := channel.Channel{Taps: []complex128{1}}.WithSNR(snr)
		d, _ := quantized(must(design.New(ch, design.Options{Signal: s, TargetLength: 1, EqualizerLength: 1})), quant.Options{})
		var want float64
		for code := d.Ranges.Code.Min; code <= d.Ranges.Code.Max; code++ {
			low, high := (float64(code)-0.5)*d.InputStep, (float64(code)+0.5)*d.InputStep
			switch code {
			case d.Ranges.Code.Min:
				low = math.Inf(-1)
			case d.Ranges.Code.Max:
				high = math.Inf(1)
			}
			decision, _ := d.NewModel().Frame([]int16{int16(code)}, nil)
			for sent, x := range s.Levels() {
				beyond := func(edge float64) float64 { return math.Erfc(math.Abs(edge-real(x))/math.Sqrt(2*ch.NoiseVariance)) / 2 }
				if int(decision[0]) != sent {
					want += math.Abs(beyond(low)-beyond(high)) / float64(s.Size())
				}
			}
		}
		got := deep(t, ch, ber.Fixed(d), effort(2000, 40_000))
		t.Logf("%s: sampled %.4g (%.4g to %.4g), exact %.4g", s, got.SER, got.Low, got.High, want)
		if want < 3e-16 || want > 3e-15 || math.Abs(got.SER-want) > deviations*(got.High-got.Low)/4 {
			t.Errorf("%s: got %+v, want %.4g", s, got, want)
		}
	}
}

func TestDeepIntervalsCoverTheRate(t *testing.T) {
	testenv.Long(t)
	const runs = 100
	d, _ := quantized(designed(paperChannel(10), signal.BPSK, design.MinBER, 3), quant.Options{})
	ch, r, covered := paperChannel(18.4), ber.Fixed(d), 0
	truth := must(ber.Deep(t.Context(), ch, r, ber.Options{Symbols: 400_000_000})).SER
	for seed := range uint64(runs) {
		if got := must(ber.Deep(t.Context(), ch, r, ber.Options{Errors: 300, Symbols: 1e8, Seed: seed + 1})); got.Low < truth && truth < got.High {
			covered++
		}
	}
	if t.Logf("%d of %d intervals hold %.3g", covered, runs, truth); covered < 88 {
		t.Error("that is too few")
	}
}

func TestDeepDoesNotDependOnTheCores(t *testing.T) {
	ch := paperChannel(18)
	r := must(ber.DecisionFeedback(designed(ch, signal.BPSK, design.Monic, 6)))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := deep(t, ch, r, 100)
	runtime.GOMAXPROCS(5)
	if five := deep(t, ch, r, 100); one != five {
		t.Errorf("one core gives %+v, and five %+v", one, five)
	}
}

func TestDeepRefusesWhatItCannotSupport(t *testing.T) {
	d, _ := quantized(designed(paperChannel(10), signal.BPSK, design.Monic, 3), quant.Options{})
	coarse, _ := quantized(designed(paperChannel(10), signal.BPSK, design.Monic, 3), quant.Options{InputBits: 4, SampleBits: 8})
	patterns, _ := quantized(designed(lorentzian(2, 14), signal.BPSK, design.Monic, 2), quant.Options{Metric: quant.Pattern, PatternLength: 2, PredictorLength: new(1)})
	blocks := d.Integers
	blocks.BlockLength = 64
	jitter := lorentzian(2, 20)
	jitter.Jitter.Sigma = 0.1
	for _, c := range []struct {
		want        string
		channel     channel.Channel
		receiver    *ber.Receiver
		unsupported bool
	}{
		{"independent errors", paperChannel(24), ber.Fixed(d), true},
		{"made an error", paperChannel(60), ber.Fixed(coarse), true},
		{"do not end", paperChannel(-10), viterbi(designed(paperChannel(10), signal.PAM8, design.Monic, 1)), true},
		{"where sampling ends", paperChannel(45), ber.Fixed(d), true},
		{"noise.jitter", jitter, ber.Fixed(d), false},
		{"detector.metric", lorentzian(2, 14), ber.Fixed(patterns), false},
		{"detector.block_length", paperChannel(15), ber.Fixed(must(quant.New(blocks))), false},
	} {
		_, err := ber.Deep(t.Context(), c.channel, c.receiver, ber.Options{Errors: 1000, Symbols: 300_000})
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ber.ErrUnsupported) != c.unsupported {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestMistakesComeInOrder(t *testing.T) {
	ch := paperChannel(17)
	d, _ := quantized(designed(ch, signal.PAM4, design.Monic, 2), quant.Options{})
	precoded := d.Integers
	precoded.Precoding = true
	var symbols, bits, last [2]int64
	results := must(ber.Simulate(t.Context(), ch, []*ber.Receiver{ber.Fixed(d), ber.Fixed(must(quant.New(precoded)))}, ber.Options{
		Symbols: 100_000,
		Mistakes: func(i int, wrong []ber.Mistake) {
			for _, m := range wrong {
				if m.Position < last[i] || m.Position >= 100_000 || m.Sent == m.Decided {
					t.Fatalf("%+v follows position %d", m, last[i]-1)
				}
				differ := int64(signal.PAM4.Label(int(m.Sent)) ^ signal.PAM4.Label(int(m.Decided)))
				symbols[i], bits[i], last[i] = symbols[i]+1, bits[i]+differ&1+differ>>1, m.Position+1
			}
		},
	}))
	for i, r := range results {
		// Precoding turns each burst into two errors or a few more.
		if r.Errors != symbols[i] || r.BitErrors != bits[i] || last[i] < 95_000 || r.Errors > 2*results[0].Errors {
			t.Errorf("%d symbols and %d bits were listed up to %d, for %+v", symbols[i], bits[i], last[i], r)
		}
	}
}
