package main

import (
	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/quant"
)

func newDesignCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "design SPEC",
		Short: "Print the floating-point design as JSON",
		Long: `design prints design.json without its fixed part: the channel, the equalizer,
the target and what they are predicted to achieve. It chooses no word lengths
and generates no code, so the target may have up to 64 taps.`,
		Example: `  cse-gen design link.yaml
  cse-gen design link.yaml --set target.method=monic --set target.length=5`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := a.open(cmd, args[0], pipeline.Designed)
			if err != nil {
				return err
			}
			// The pattern metric is trained behind the ADC.
			if job.Spec.Detector.Metric == quant.Pattern {
				if err := job.Run(cmd.Context(), pipeline.Quantized); err != nil {
					return err
				}
			}
			floats := job.Manifest
			floats.Detector = nil
			text, err := floats.Encode(nil)
			if err != nil {
				return err
			}
			_, err = a.stdout.Write(text)
			return err
		},
	}
}
