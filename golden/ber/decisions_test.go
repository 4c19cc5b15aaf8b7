package ber_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/dsp/planar"
	"github.com/cse-gen/cse-gen/quant"
)

// edge is the symbols at the start of a frame that are left out.
const edge = 200

func transmit(ch channel.Channel, s signal.Signal, symbols int) ([]uint8, planar.Sequence) {
	var f link.Frame
	must(link.New(ch, s)).Send(&f, symbols, 1, 0)
	return f.Symbols, planar.Sequence{I: f.I, Q: f.Q}
}

func differences(a, b []uint8) int {
	count := 0
	for n := edge; n < min(len(a), len(b)); n++ {
		if a[n] != b[n] {
			count++
		}
	}
	return count
}

// The paper's main theorem: every lossless design decides as the full Viterbi
// detector does on the raw samples, also where that one is wrong.
func TestLosslessDesignsDecideAsTheFullViterbi(t *testing.T) {
	mixedPhase := channel.Channel{Taps: []complex128{0.4, 1, -0.5, 0.2}}.WithSNR(7)
	for _, c := range []struct {
		ch     channel.Channel
		signal signal.Signal
	}{{paperChannel(7), signal.BPSK}, {mixedPhase, signal.BPSK}, {mixedPhase, signal.PAM3}} {
		sent, samples := transmit(c.ch, c.signal, 20_000)
		full, _ := ber.Decide(viterbi(must(golden.FullLength(c.ch, c.signal))), samples)
		if wrong := differences(full, sent); wrong < 100 {
			t.Fatalf("%s: %d errors are too few to compare", c.signal, wrong)
		}
		apart := func(o design.Options) int {
			o.Signal, o.EqualizerLength = c.signal, 200
			decisions, _ := ber.Decide(viterbi(must(design.New(c.ch, o))), samples)
			return differences(decisions, full)
		}
		for _, beta := range []float64{-0.1, 0, c.ch.NoiseVariance, 5} {
			with := apart(design.Options{Method: design.Lossless, Beta: &beta})
			without := apart(design.Options{Method: design.Lossless, Beta: &beta, NoEnergyTerm: true})
			if needed := c.signal == signal.PAM3 && beta != 0; with != 0 || (without != 0) != needed {
				t.Errorf("%s, β = %.3g: %d decisions differ with the energy term, and %d without", c.signal, beta, with, without)
			}
		}
		if count := apart(design.Options{Method: design.Matched}); count != 0 {
			t.Errorf("%s, matched: %d decisions differ", c.signal, count)
		}
	}
}

func TestLLRsAreCalibrated(t *testing.T) {
	for _, c := range []struct {
		ch     channel.Channel
		signal signal.Signal
		// quick is enough symbols for some hundreds of wrong bits near 6 nats.
		quick int64
	}{{paperChannel(8), signal.BPSK, 3_000_000}, {paperChannel(14), signal.PAM4, 400_000}} {
		sent, samples := transmit(c.ch, c.signal, int(effort(c.quick, 3_000_000)))
		d := designed(c.ch, c.signal, design.MinBER, 3)
		for _, metric := range []quant.Metric{quant.Euclidean, quant.Correlation} {
			t.Run(fmt.Sprint(c.signal, "/", metric), func(t *testing.T) {
				detector, _ := quantized(d, quant.Options{SoftBits: 6, Metric: metric})
				_, llrs := ber.Decide(ber.Fixed(detector), samples)
				var seen, wrong [7]float64
				for i, llr := range llrs[edge:] {
					i += edge
					// A triangular window keeps the few magnitudes near m centred on it.
					if m := int(math.Round(math.Abs(llr))); m < len(seen) {
						weight := 1 - 2*math.Abs(math.Abs(llr)-float64(m))
						seen[m] += weight
						if one := c.signal.Label(int(sent[i/detector.Ratios()]))>>(i%detector.Ratios())&1 == 1; one == (llr > 0) {
							wrong[m] += weight
						}
					}
				}
				var factors []float64
				for m := 1; m < len(seen); m++ {
					factor := wrong[m] / seen[m] * (1 + math.Exp(float64(m)))
					if factors = append(factors, factor); !(factor > 1/1.5 && factor < 1.5) {
						t.Errorf("near %d nats, %.0f of %.0f are wrong: %.2f times what the LLRs claim", m, wrong[m], seen[m], factor)
					}
				}
				t.Logf("%.3g nats a unit; wrong over claimed, from 1 to 6 nats: %.2f", detector.LLRScale, factors)
			})
		}
	}
}
