package main

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

type imageFlags struct {
	folderFlags
	core string
}

func newImageCommand(a *app) *cobra.Command {
	var flags imageFlags
	cmd := &cobra.Command{
		Use:   "image SPEC --core DESIGN.JSON",
		Short: "Make a register image that fits a new channel into a loadable core",
		Long: `image designs a detector for the channel in SPEC within the word lengths of an
existing core that has verilog.coefficients: loadable. Keys that SPEC leaves
out take the core's values. It simulates the core with the new image on new
vectors, and writes image, map, test bench and vectors to a folder.

If the design does not fit, the error names the key and what the core allows.`,
		Example: `  cse-gen image long_cable.yaml --core link/design.json
  cse-gen image link.yaml --set noise.snr_db=15 --core link/design.json -o quiet`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.image(cmd, args[0], &flags) },
	}
	flags.register(cmd)
	cmd.Flags().Lookup("output").Usage = "the output folder `DIR` (default: <name>_image beside the spec)"
	cmd.Flags().StringVar(&flags.core, "core", "", "the `design.json` that was generated with the core")
	return cmd
}

type imageResult struct {
	OK     bool   `json:"ok"`
	Folder string `json:"folder"`
	Image  string `json:"image"`
	// InputFullScale and LLRScale may differ from those that the core was designed with.
	InputFullScale float64            `json:"input_full_scale"`
	LLRScale       float64            `json:"llr_scale,omitempty"`
	Latency        int                `json:"latency"`
	PredictedSER   float64            `json:"predicted_ser"`
	LossdB         float64            `json:"quantization_loss_db"`
	Verification   []pipeline.Verdict `json:"verification"`
}

func (a *app) image(cmd *cobra.Command, path string, flags *imageFlags) error {
	if flags.core == "" {
		return usageError(cmd, "give --core, with the design.json of a loadable core")
	}
	core, err := pipeline.OpenCore(flags.core)
	if err != nil {
		return err
	}
	job, dir, err := flags.read(a, cmd, path)
	if err != nil {
		return err
	}
	if flags.output == "" {
		dir = filepath.Join(filepath.Dir(path), job.Spec.Name+"_image")
	}
	if err := outdir.CheckWritable(dir); err != nil {
		return err
	}
	for _, key := range job.Overruled(core) {
		a.note(key + " differs from the core's, and the image is for the core as it was built.")
	}
	if err := job.Image(cmd.Context(), core); err != nil {
		return err
	}
	for _, warning := range job.Warnings() {
		a.warn(warning)
	}
	if job.Budget.Total > job.Budget.Limit {
		a.note("Word lengths and depth are wired into the core, so raising one needs a new core.")
	}
	if err := job.CheckPolicy(flags.policy); err != nil {
		return err
	}
	verdicts, err := flags.verify(a, cmd, job, job.Files)
	if err != nil {
		return err
	}
	failure := pipeline.Failure(verdicts)
	if failure == nil {
		if _, err := a.write(cmd, job, dir, job.Inputs); err != nil {
			return err
		}
	}
	d := job.Detector
	err = a.printImage(imageResult{
		OK: failure == nil, Folder: dir, Image: filepath.Join(dir, "verilog", job.Spec.Name+"_image.hex"),
		InputFullScale: math.Ldexp(d.InputStep, d.InputBits-1), LLRScale: d.LLRScale, Latency: d.Latency,
		PredictedSER: job.Budget.PredictedSER, LossdB: job.Budget.Total, Verification: verdicts,
	})
	if err == nil && failure != nil {
		return failed(fmt.Errorf("%w\nnothing was written to %s", failure, dir))
	}
	return err
}

func (a *app) printImage(r imageResult) error {
	if a.json {
		return a.printJSON(r)
	}
	if a.quiet {
		return nil
	}
	out := sheet{to: a.stdout}
	out.rows("errors", fmt.Sprintf("predicted symbol error rate %s; the core's word lengths cost %s dB", rate(r.PredictedSER), numfmt.Decimals(r.LossdB, 3)))
	out.rows("input", "full scale "+numfmt.Digits(r.InputFullScale, 4))
	if r.LLRScale != 0 {
		out.rows("LLRs", numfmt.Digits(r.LLRScale, 3)+" nats a unit")
	}
	out.rows("latency", numfmt.Count(r.Latency, "symbol"))
	out.verdicts(r.Verification)
	if r.OK {
		out.row("image", bold, r.Image)
	}
	return out.flush()
}
