package pipeline

import (
	"context"
	"errors"
	"maps"
	"regexp"
	"testing"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/source"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

const smallSpec = "{channel: {taps: [1, 0.6]}, noise: {snr_db: 12}, target: {length: 2}, golden: {symbols: 100}}"

func jobAt(t testing.TB, goal Stage, text string, sets ...string) *Job {
	t.Helper()
	var overrides []spec.Override
	for _, assignment := range sets {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: assignment})
	}
	j, err := New("link.yaml", []byte(text), overrides...)
	if err == nil {
		err = j.Run(t.Context(), goal)
	}
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func everyTool(t *testing.T) Policy {
	t.Helper()
	for _, tool := range []string{"go", "cc", "iverilog"} {
		testenv.Tool(t, tool)
	}
	return Policy{Require: Runnable()}
}

func TestEachBackEndFailsOnAWrongVector(t *testing.T) {
	policy := everyTool(t)
	j := jobAt(t, Generated, smallSpec, "output.formats=go,verilog,c")
	j.Sets[0].Decisions[40] ^= 1
	maps.Copy(j.Files, golden.Files(j.Detector, j.Sets))
	verdicts, err := j.Verify(t.Context(), j.Files, policy)
	if err != nil || len(verdicts) != 1+len(Runnable()) {
		t.Fatal(verdicts, err)
	}
	want := regexp.MustCompile(`set noisy: decisions\[40\] is [01], and the reference has [01]$`)
	for _, v := range verdicts {
		if v.Status != Failed || !want.MatchString(v.Reason) {
			t.Errorf("%+v", v)
		}
	}
}

func TestTooManyStatesAreRefusedBeforeAnyStage(t *testing.T) {
	j := jobAt(t, Opened, smallSpec, "target.length=40")
	if err := j.Run(t.Context(), Generated); err == nil || j.stage != Opened {
		t.Errorf("stage %d, %v", j.stage, err)
	}
}

func TestInterruptDoesNotWaitForAStage(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := interruptible(ctx, func() error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

// TestOpticalCaptureInGeneratedCode runs every back end on the half of a real
// capture that the design has not seen.
func TestOpticalCaptureInGeneratedCode(t *testing.T) {
	rx, tx := testenv.DataFile(t, "ook56g_rx.bin"), testenv.DataFile(t, "ook56g_tx.csv")
	policy := everyTool(t)
	j := jobAt(t, Measured, "{channel: {capture: {format: int8}}, target: {length: 2}, output: {formats: [go, verilog, c]}}",
		"channel.capture.samples="+rx, "channel.capture.symbols="+tx)
	h, d := j.Source.HeldOut, j.Detector
	sent := h.Aligned.Symbols[h.Estimate.HeldOut:][:j.HeldOut.Symbols]
	start := h.Aligned.Start - h.Estimate.Lead + h.Estimate.HeldOut - source.WarmUp
	codes := make([]int16, source.WarmUp+len(sent)+d.Latency)
	for i := range codes {
		codes[i] = d.Code(real(h.Samples.At(start + i)))
	}
	set := fixture.Set(t, d, "capture", codes)
	wrong := 0
	for n, symbol := range sent {
		if set.Decisions[source.WarmUp+d.Latency+n] != symbol {
			wrong++
		}
	}
	t.Logf("%d errors; the summary has %+v", wrong, *j.HeldOut)
	if wrong > 3 || wrong != j.HeldOut.Errors || len(sent) < 98000 || j.HeldOut.LinearErrors < 200 {
		t.Error("want at most 3 errors in over 98000 symbols, and hundreds from the slicer")
	}

	if !testenv.Thorough() {
		set = fixture.Set(t, d, "capture", codes[:10_000])
	}
	j.Sets = []golden.Set{set}
	if err := j.generate(); err != nil {
		t.Fatal(err)
	}
	verdicts, err := j.Verify(t.Context(), j.Files, policy)
	if err := errors.Join(err, Failure(verdicts)); err != nil {
		t.Error(err)
	}
	if _, err := manifest.Decode(manifest.FileName, j.Files[manifest.FileName]); err != nil {
		t.Error(err)
	}
}
