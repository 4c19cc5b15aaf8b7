package quant_test

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/quant"
)

// The same noise goes through the detector with and without its blocks, so the
// ratio of their errors is known far better than either count.
func TestSimulationConfirmsTheLossOfBlocks(t *testing.T) {
	for name, c := range map[string]struct {
		signal  signal.Signal
		taps    []complex128
		snrdB   float64
		options quant.Options
	}{
		"auto":       {signal.BPSK, []complex128{1, 0.61, 0.37, 0.22}, 11, quant.Options{BlockLength: quant.AutoBlocks}},
		"no overlap": {signal.BPSK, []complex128{1, 0.61, 0.37, 0.22}, 11, quant.Options{BlockLength: 64, BlockOverlap: new(0)}},
		"pam4":       {signal.PAM4, []complex128{0.1, 1, 0.8, 0.15}, 18, quant.Options{BlockLength: quant.AutoBlocks}},
	} {
		ch := channel.Channel{Taps: c.taps}.WithSNR(c.snrdB)
		float, err := design.New(ch, design.Options{Signal: c.signal, Method: design.Monic, EqualizerLength: 15, TargetLength: 4 - c.signal.Bits()})
		if err != nil {
			t.Fatal(err)
		}
		d, budget, err := quant.Quantize(float, c.options)
		if err != nil {
			t.Fatal(err)
		}
		serial := *d
		serial.BlockLength, serial.BlockOverlap = 0, 0
		source, err := link.New(ch, c.signal)
		if err != nil {
			t.Fatal(err)
		}
		var frame link.Frame
		source.Send(&frame, 1<<20, 7, 0)
		codes := d.Codes(frame.I, frame.Q)
		qFactor := func(d *quant.Detector) float64 {
			decisions, _ := d.NewModel().Frame(codes, nil)
			wrong := 0.0
			for n, sent := range frame.Symbols {
				if decisions[n] != sent {
					wrong++
				}
			}
			return math.Erfcinv(2 * wrong / float64(len(decisions)))
		}
		measured := 20 * math.Log10(qFactor(&serial)/qFactor(d))
		t.Logf("%s: blocks of %d + %d cost %.4f dB, and %.4f dB in simulation", name, d.BlockLength, d.BlockOverlap, budget.Blocks, measured)
		if math.Abs(measured-budget.Blocks) > 0.02 || (budget.Total > budget.Limit) != (c.options.BlockOverlap != nil) {
			t.Errorf("%s: the budget is %+v, and the measured loss %.4f dB", name, budget, measured)
		}
	}
}

// Here a restart makes errors at its first position, and next to none after it.
func TestRestartsThatErrOnlyAtFirst(t *testing.T) {
	quantized := func(precoding bool, o quant.Options) (*quant.Detector, quant.Budget) {
		ch := channel.Channel{Taps: []complex128{1, 0.61, 0.37, 0.22, 0.14}, Precoding: precoding}.WithSNR(14.5)
		float, err := design.New(ch, design.Options{Signal: signal.BPSK, Method: design.Monic, EqualizerLength: 13, TargetLength: 3, SumOnly: true})
		if err != nil {
			t.Fatal(err)
		}
		d, budget, err := quant.Quantize(float, o)
		if err != nil {
			t.Fatal(err)
		}
		return d, budget
	}
	plain, _ := quantized(false, quant.Options{BlockLength: 128})
	if precoded, _ := quantized(true, quant.Options{BlockLength: 128}); precoded.BlockOverlap > plain.BlockOverlap+2 {
		t.Errorf("precoding raises the overlap from %d to %d", plain.BlockOverlap, precoded.BlockOverlap)
	}
	// The true rate is near 4e-6, and the restarts' errors are reckoned at 2e-4.
	if _, b := quantized(false, quant.Options{BlockLength: 32, BlockOverlap: new(1)}); b.PredictedSER > 3e-5 || !b.Loose {
		t.Errorf("the budget is %+v", b)
	}
}
