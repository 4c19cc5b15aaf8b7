package advice

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/trellis"
)

func twoDigits(x float64) float64 {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.1e", x), 64)
	return rounded
}

// rate prints an error rate, or a bound where it is too small to matter.
func rate(ser float64) string {
	if ser < negligibleSER {
		return fmt.Sprintf("below %.0e", negligibleSER)
	}
	return fmt.Sprintf("%.1e", ser)
}

func (s Subject) rate() string {
	if s.Loose && s.SER >= negligibleSER {
		return "a loose " + rate(s.SER)
	}
	return rate(s.SER)
}

// withRemedy starts a sentence about an improvement, and names what it costs in states.
func (r *review) withRemedy(i improvement) string {
	switch states := i.Detector.States(); {
	case r.LooksAhead && states > trellis.MaxLookAheadStates:
		return fmt.Sprintf("With %s (%d states, for which the core needs detector.block_length)", i.remedy, states)
	case states != r.Detector.States() && i.Design.Classes == nil:
		return fmt.Sprintf("With %s (%d states)", i.remedy, states)
	}
	return fmt.Sprintf("With %s", i.remedy)
}

func (r *review) describeGains(feedback *dfe, behind bool) string {
	found := r.improvements
	if r.withFeedback != nil {
		found = slices.Concat([]improvement{*r.withFeedback}, found)
	}
	var sentences []string
	switch {
	case feedback != nil:
		sentences = append(sentences, fmt.Sprintf(
			"A decision-feedback equalizer (taps: %d forward, %d feedback) makes fewer errors than this detector: its symbol error rate is %s, against %s.",
			len(feedback.Filter), len(feedback.Target)-1, rate(feedback.ser), r.rate()))
	case len(found) > 0:
		gain := max(r.gaindB(found[0].Design, r.Design), r.gaindB(found[len(found)-1].Design, r.Design))
		sentences = append(sentences, fmt.Sprintf("Other settings gain %.1f dB on this design, whose symbol error rate is %s.", gain, r.rate()))
	}
	for _, i := range found {
		sentences = append(sentences, fmt.Sprintf("%s the detector's rate is %s.", r.withRemedy(i), i.rate()))
	}
	if behind {
		sentences = append(sentences, "No equalizer or target that was tried catches up with decision feedback.")
	}
	if slices.ContainsFunc(found, func(i improvement) bool {
		return i.Design.Classes != nil || len(i.Design.Target) != len(r.Design.Target)
	}) {
		sentences = append(sentences, sizingHint)
	}
	return strings.Join(sentences, " ")
}

func (w *weakness) describe() string {
	what := "runs of equal symbols"
	if len(w.pattern) > 1 {
		what = "the repeating pattern"
		for _, index := range w.pattern {
			what += fmt.Sprintf(" %d", index)
		}
	}
	if w.severity == failsWithoutNoise {
		what += ", even without noise"
	}
	safe := fmt.Sprintf("the longest safe run is %d symbols", w.safe)
	if w.safe <= len(w.pattern) {
		safe = "no length is safe"
	}
	return fmt.Sprintf("The detector fails on %s: %g%% of the symbols are wrong around runs of %d, and %s.", what, twoDigits(100*w.ser), longestRun, safe)
}

func (r *review) describeWeaknesses(found []*weakness, best *cure) string {
	var sentences []string
	for _, w := range found {
		sentences = append(sentences, w.describe())
	}
	if r.Detector.Precoding {
		sentences = append(sentences, "These runs are on the line, behind the precoder.")
	}
	const lineCode = "a scrambler or a line code must keep such runs short."
	switch {
	case best == nil:
		sentences = append(sentences, "No setting that was tried mends this, so "+lineCode)
	case len(best.left) == 0:
		sentences = append(sentences, fmt.Sprintf("%s all runs of %d pass; otherwise %s", r.withRemedy(best.improvement), longestRun, lineCode))
	default:
		safe := slices.MinFunc(best.left, func(a, b *weakness) int { return a.safe - b.safe }).safe
		sentences = append(sentences, fmt.Sprintf("%s no run fails without noise, and the longest safe run is %d symbols; beyond that, %s",
			r.withRemedy(best.improvement), safe, lineCode))
	}
	return strings.Join(sentences, " ")
}
