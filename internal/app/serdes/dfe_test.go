package serdes

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden/ber"
)

func monicDesign(t *testing.T, s signal.Signal, snr float64, taps ...complex128) *design.Design {
	t.Helper()
	d, err := design.New(channel.Channel{Taps: taps}.WithSNR(snr), design.Options{Signal: s, Method: design.Monic, TargetLength: 2, EqualizerLength: 11, SumOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestTheDFEsRateIsThatOfASimulation(t *testing.T) {
	// Nine tenths of this noise are one aggressor.
	crosstalk := monicDesign(t, signal.PAM4, 15, 1, 0.5)
	crosstalk.Channel.Crosstalk = [][]complex128{{0.95}}
	precoded := monicDesign(t, signal.PAM4, 20, 1, 0.9)
	precoded.Channel.Precoding = true
	for _, d := range []*design.Design{
		crosstalk, precoded,
		monicDesign(t, signal.PAM4, 20, 1, 0.9), monicDesign(t, signal.PAM4, 19, 0.1, 1, -0.5, 0.1), monicDesign(t, signal.BPSK, 12, 1, 0.8),
	} {
		receiver, err := ber.DecisionFeedback(d)
		if err != nil {
			t.Fatal(err)
		}
		results, err := ber.Simulate(t.Context(), d.Channel, []*ber.Receiver{receiver}, ber.Options{Symbols: 1e7, Errors: 3000, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		got, want := CompareDFE(d, 11).SER, results[0].SER
		if t.Logf("predicted %.3g, simulated %.3g", got, want); math.Abs(got/want-1) > 0.2 {
			t.Errorf("%s on %v: the prediction is off", d.Signal, d.Channel.Taps)
		}
	}
}

func TestTheGainOverADFE(t *testing.T) {
	// On 1 + αD the gain tends to 1 + α², and 45 dB is past the range of a rate.
	for _, c := range []struct{ snr, alpha, want float64 }{{20, 0, 0}, {32, 0.5, 0.969}, {45, 0.5, 0.969}, {90, 0.9, 2.577}} {
		d := monicDesign(t, signal.PAM4, c.snr, 1, complex(c.alpha, 0))
		if got := *CompareDFE(d, 11).GaindB; !(math.Abs(got-c.want) < 0.05) {
			t.Errorf("1 + %gD at %g dB: the gain is %.3f dB, want %.3f", c.alpha, c.snr, got, c.want)
		}
	}
	if got := CompareDFE(monicDesign(t, signal.PAM4, -40, 1, 0.5), 11); got.GaindB != nil || math.Abs(got.SER-0.75) > 0.02 {
		t.Errorf("in noise alone: %+v", got)
	}
}
