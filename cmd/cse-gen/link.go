package main

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

// printLink prints the loss, the CTLE and the noise, if the channel is a link.
func (s summary) printLink(out *sheet) {
	l := s.Link
	if l == nil {
		return
	}
	var parts []string
	if l.InsertionLossdB != nil {
		parts = append(parts, fmt.Sprintf("insertion loss %s dB at Nyquist", numfmt.Decimals(*l.InsertionLossdB, 1)))
	}
	if l.CTLE != nil {
		parts = append(parts, fmt.Sprintf("CTLE gains %s and %s dB", numfmt.Digits(l.CTLE.GaindB, 3), numfmt.Digits(l.CTLE.LowGaindB, 3)))
	}
	parts = append(parts, fmt.Sprintf("main tap %s mV", numfmt.Digits(1e3*cmplx.Abs(cmplxs.MaxAbs(s.Channel.Taps)), 4)))
	out.rows("link", strings.Join(parts, ", "))

	total := 1e3 * math.Sqrt(s.Channel.NoiseVariance)
	parts = nil
	for _, source := range l.ByKind() {
		share := source.Millivolts * source.Millivolts / (total * total)
		parts = append(parts, fmt.Sprintf("%s %s (%s%%)", source.Kind.Label(), numfmt.Digits(source.Millivolts, 3), numfmt.Decimals(100*share, 0)))
	}
	out.rows("noise", fmt.Sprintf("%s mV rms: %s", numfmt.Digits(total, 3), strings.Join(parts, ", ")))
}

// printGain prints what the detector of a link is bought for.
func (s summary) printGain(out *sheet) {
	if s.Link == nil || s.Link.DFE == nil {
		return
	}
	dfe := s.Link.DFE
	if dfe.GaindB == nil {
		out.rows("gain", "too many symbols are wrong to compare with an FFE and a one-tap DFE")
		return
	}
	out.rows("gain", fmt.Sprintf("%s dB over an FFE with a one-tap DFE, whose symbol error rate is %s", numfmt.Decimals(*dfe.GaindB, 2), rate(dfe.SER)))
}

// explainSNRs says what the flag --snr means for a link.
func (a *app) explainSNRs(cmd *cobra.Command, job *pipeline.Job) {
	if job.Link != nil && cmd.Flags().Changed("snr") {
		a.note("This link has an SNR of " + numfmt.Decimals(job.Channel.SNRdB(), 2) + " dB at the sampler. At any other SNR all its noise is scaled alike, crosstalk included.")
	}
}
