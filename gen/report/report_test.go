package report

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/golden"
)

func eachDesign(t *testing.T, test func(t *testing.T, in Input)) {
	for name := range recipes {
		t.Run(name, func(t *testing.T) { test(t, input(t, name)) })
	}
}

func TestPageIsWholeAndSmall(t *testing.T) {
	eachDesign(t, func(t *testing.T, in Input) {
		html, d := render(t, in), in.Detector
		if len(html) > 500_000 {
			t.Errorf("the page has %d bytes", len(html))
		}
		for _, want := range []string{
			fmt.Sprintf("and %d-state", d.States()),
			fmt.Sprintf("decides symbol n − %d:", d.Latency),
			fmt.Sprintf(`Filter sum</td><td class="n">%d</td><td class="n">%d to %d<`, d.Ranges.Sum.Bits(), d.Ranges.Sum.Min, d.Ranges.Sum.Max),
			">linear equalizer<", ">full-length bound<", ">s_axis_tdata<", ">peak_spread<",
		} {
			if !strings.Contains(html, want) {
				t.Errorf("the page lacks %q", want)
			}
		}
		if fault := regexp.MustCompile(`NaN|\bInf\b|%!|ZgotmplZ|<script|<link|src=|url\(|href="[^#]|(?i)verified`).FindString(html); fault != "" {
			t.Errorf("the page holds %q", fault)
		}
		axes := regexp.MustCompile(`aria-label="[^:"]+: (.+?) against (.+?)"`).FindAllStringSubmatch(html, -1)
		if len(axes) != 9 {
			t.Errorf("the page has %d plots, want 9", len(axes))
		}
		unit := regexp.MustCompile(`\(.+\)| per `)
		for _, labels := range axes {
			if !unit.MatchString(labels[1]) || !unit.MatchString(labels[2]) {
				t.Errorf("an axis has no unit in %s", labels[0])
			}
		}
	})
}

// Without noise the samples must fall near their levels, and the equalized
// channel near the target. An error of one symbol, or in a scale, misses by far more.
func TestPlotsLineUpWithTheTarget(t *testing.T) {
	eachDesign(t, func(t *testing.T, in Input) {
		noiseless := in.Sets[slices.IndexFunc(in.Sets, func(s golden.Set) bool { return s.Name == "noiseless" })]
		samples, levels := samplesAndLevels(in.Detector, noiseless)
		if miss := cmplxs.Distance(samples, levels, 2) / cmplxs.Norm(levels, 2); !(miss < 0.25) {
			t.Errorf("samples miss their levels by %.2f of their size", miss)
		}
		target, age := aim(in.Detector)
		reached := equalizedChannel(in.Design.Channel, in.Detector).window(age, age+len(target)).taps
		if miss := cmplxs.Distance(reached, target, 2) / cmplxs.Norm(target, 2); !(miss < 0.25) {
			t.Errorf("the equalized channel is %.3v, and the target %v", reached, target)
		}
	})
}

func TestSpectrumOfAComplexFilterPeaksAtItsOwnFrequency(t *testing.T) {
	tone := response{perSymbol: 2}
	for k := range 16 {
		tone.taps = append(tone.taps, cmplx.Rect(1, 2*math.Pi*0.25*float64(k)/2))
	}
	s := inFrequency(true, tone).Series[0]
	if peak := s.X[slices.Index(s.Y, 0)]; peak != 0.25 {
		t.Errorf("the peak is at %v cycles a symbol, want 0.25", peak)
	}
}

func TestRateCurvesComeInOrder(t *testing.T) {
	eachDesign(t, func(t *testing.T, in Input) {
		series := ratePlot(in.Design, in.Budget.PredictedSER, false).Chart.Series
		ours, bound, linear := series[0], series[1], series[2]
		at, _ := slices.BinarySearch(ours.X, in.Design.Channel.SNRdB())
		if !(bound.Y[at] <= 1.1*ours.Y[at] && ours.Y[at] < linear.Y[at] && ours.Y[at] < ours.Y[0]) {
			t.Errorf("at %v dB the bound is %g, the design %g and the linear equalizer %g", ours.X[at], bound.Y[at], ours.Y[at], linear.Y[at])
		}
	})
}

func TestRatePlotFindsTheWaterfallAtAnySNR(t *testing.T) {
	for _, snr := range []float64{5, 12, 19, 60} {
		d, err := design.New(recipes["binary"].channel.WithSNR(snr), design.Options{Signal: signal.BPSK, Method: design.Monic, EqualizerLength: 9})
		if err != nil {
			t.Fatal(err)
		}
		bound := ratePlot(d, d.Prediction.SER, false).Chart.Series[1]
		if shown := slices.DeleteFunc(bound.Y, func(y float64) bool { return y > 0.1 || y < leastRate }); len(shown) < 4 {
			t.Errorf("designed for %v dB, the plot spans %v dB and shows only the rates %v", snr, bound.X, shown)
		}
	}
}

func TestLastBitsOfFloatsDoNotShow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	nudge := func(v *float64) { *v *= 1 + 1e-12*random.NormFloat64() }
	nudged := func(values []complex128) []complex128 {
		values = slices.Clone(values)
		for i := range values {
			values[i] *= complex(1+1e-12*random.NormFloat64(), 0)
		}
		return values
	}
	eachDesign(t, func(t *testing.T, in Input) {
		want := render(t, in)
		d, fixed, b := *in.Design, *in.Detector, &in.Budget
		in.Design, in.Detector = &d, &fixed
		d.Channel.Taps, d.Equalizer, d.Target = nudged(d.Channel.Taps), nudged(d.Equalizer), nudged(d.Target)
		for _, v := range []*float64{
			&d.Channel.NoiseVariance, &d.EnergyTerm, &d.EffectiveSNRdB, &d.LossdB, &fixed.TapScale, &fixed.TargetScale, &fixed.LLRScale,
			&b.ADC, &b.Target, &b.Coefficients, &b.Samples, &b.Depth, &b.Total, &b.PredictedSER,
		} {
			nudge(v)
		}
		if render(t, in) != want {
			t.Error("the page changed")
		}
	})
}

func TestPageNamesOnlyWhatIsInTheFolder(t *testing.T) {
	full := input(t, "binary")
	html := render(t, Input{Name: "bare", Design: full.Design, Detector: full.Detector})
	if extra := regexp.MustCompile(`verilog|s_axis|go test|bare_init|coefficients/|#samples`).FindString(html); extra != "" {
		t.Errorf("the page speaks of %s", extra)
	}
	full.Sets = []golden.Set{{Name: "empty"}}
	if strings.Contains(render(t, full), `id="samples"`) {
		t.Error("the page plots a set without samples")
	}
	if _, err := Generate(Input{Name: "none"}); err == nil {
		t.Error("no design is no error")
	}
}

func BenchmarkGenerate(b *testing.B) {
	for name := range recipes {
		b.Run(name, func(b *testing.B) {
			in, size := input(b, name), 0
			for b.Loop() {
				size = len(render(b, in))
			}
			b.ReportMetric(float64(size), "bytes")
		})
	}
}
