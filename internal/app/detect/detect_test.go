package detect

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/internal/input/samples"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

// The reference is padded and cut as the command promises.
func TestRunEqualsTheReference(t *testing.T) {
	fixture.Check(t, 60, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16})
		symbols := rapid.SampledFrom([]int{0, 1, 5, 100, 17000 / d.CodesPerSymbol()}).Draw(t, "symbols")
		codes := slices.Repeat(fixture.Input(t, d, 101), symbols/101+1)[:symbols*d.CodesPerSymbol()]
		var text strings.Builder
		for _, code := range codes {
			fmt.Fprintln(&text, float64(code)*d.InputStep)
		}
		var decisions []uint8
		var llr []int8
		options := samples.Options{Format: "text", Complex: d.Complex}
		_, err := Run(t.Context(), d, channel.Channel{Taps: []complex128{1}}, Input{strings.NewReader(text.String()), "samples", options}, func(more []uint8, moreLLR []int8) error {
			decisions, llr = append(decisions, more...), append(llr, moreLLR...)
			return nil
		})
		want := fixture.Set(t, d, "padded", append(codes, make([]int16, d.Delay*d.CodesPerSymbol())...))
		wantDecisions := append(want.Decisions, want.Flush...)[d.Latency:]
		wantLLR := append(want.LLR, want.FlushLLR...)[d.Latency*d.Ratios():]
		if err != nil || len(decisions) != symbols || !slices.Equal(decisions, wantDecisions) || !slices.Equal(llr, wantLLR) {
			t.Fatalf("%d decisions for %d symbols, %v", len(decisions), symbols, err)
		}
	})
}
