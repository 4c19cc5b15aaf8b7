package lock

import (
	"fmt"
	"math"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/dsp/frontend"
)

// Hardware ends every list of corrections.
const Hardware = "The generated detector makes none of these corrections, so the hardware ahead of it must."

// Describe returns a sentence for each correction, with its size.
func (c Capture) Describe(made frontend.Corrections) (list []string) {
	if made.Exchanged {
		list = append(list, "I and Q were exchanged, so the samples were conjugated.")
	}
	if k := made.Clock; k != nil {
		list = append(list,
			fmt.Sprintf("Clock: %s samples a symbol (%s ppm), with %s symbols of wander peak to peak.", numfmt.Decimals(k.PerSymbol, 6), signed(k.PPM, 1), numfmt.Decimals(k.Wander, 2)),
			fmt.Sprintf("Sampling: a low-pass at %s of the symbol rate, then %s, %s.", numfmt.Digits(k.Cutoff, 2), samplesEach(float64(c.oversampling())), instant(k.Phase)))
	}
	if made.Early != nil {
		list = append(list, "I/Q at the receiver: "+imbalance(made.Early))
	}
	if k := made.Carrier; k != nil {
		offset := signed(1e6*k.Offset, 1) + " ppm of the symbol rate"
		if c.SymbolRate > 0 {
			offset = withPrefix(k.Offset*c.SymbolRate, 4, "Hz")
		}
		list = append(list, fmt.Sprintf("Carrier: an offset of %s, with %s degrees of drift peak to peak.", offset, numfmt.Decimals(k.Drift, 0)))
	}
	if made.Late != nil {
		list = append(list, "I/Q: "+imbalance(made.Late))
	}
	return list
}

func instant(phase float64) string {
	switch {
	case phase > 0:
		return numfmt.Decimals(phase, 2) + " after the peak"
	case phase < 0:
		return numfmt.Decimals(-phase, 2) + " before the peak"
	}
	return "at the peak"
}

func imbalance(m *frontend.Imbalance) string {
	order := "lags"
	if numfmt.Round(m.Skew, 2) < 0 {
		order = "leads"
	}
	return fmt.Sprintf("Q %s I by %s symbols, has a gain of %s dB, and is %s degrees off quadrature.",
		order, numfmt.Decimals(math.Abs(m.Skew), 2), signed(m.GaindB, 1), numfmt.Decimals(m.Quadrature, 1))
}

func signed(x float64, decimals int) string {
	text := numfmt.Decimals(x, decimals)
	if !strings.HasPrefix(text, "-") {
		return "+" + text
	}
	return text
}

// withPrefix prints a value in a unit, with k, M or G before it.
func withPrefix(x float64, digits int, unit string) string {
	prefixes := []string{"", "k", "M", "G"}
	for len(prefixes) > 1 && math.Abs(x) >= 1000 {
		x, prefixes = x/1000, prefixes[1:]
	}
	return numfmt.Digits(x, digits) + " " + prefixes[0] + unit
}
