package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/synth"
)

func newSynthCommand(a *app) *cobra.Command {
	var options synth.Options
	cmd := &cobra.Command{
		Use:   "synth SPEC",
		Short: "Measure the area and clock of the Verilog with Yosys and nextpnr",
		Long: `synth generates the Verilog core in memory, synthesizes it with Yosys, and
places and routes it on an ` + synth.Device + ` with nextpnr-ice40. A core that is too
large for the device still gets its counts. It writes nothing.`,
		Example: `  cse-gen synth link.yaml
  cse-gen synth link.yaml --set detector.metric=correlation --json
  cse-gen synth link/design.json --no-place`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.synth(cmd, args[0], options) },
	}
	cmd.Flags().BoolVar(&options.CountOnly, "no-place", false, "give the counts only")
	cmd.Flags().Int32Var(&options.Seed, "seed", 1, "the placer's seed; the clock varies by some percent with it")
	return cmd
}

type synthResult struct {
	Name            string `json:"name"`
	Device          string `json:"device"`
	SymbolsPerClock int    `json:"symbols_per_clock"`
	synth.Report
}

func (a *app) synth(cmd *cobra.Command, path string, options synth.Options) error {
	job, err := a.open(cmd, path, pipeline.Quantized)
	if err != nil {
		return err
	}
	if err := job.RefuseImage(); err != nil {
		return err
	}
	name, hardware := job.Spec.Name, pipeline.VerilogOptions(job.Spec)
	files, err := verilog.Generate(name, job.Detector, nil, hardware)
	if err != nil {
		return job.Spec.Locate(err)
	}
	options.Progress = func(step string) { a.progress("%s: %s", name, step) }
	report, err := synth.Run(cmd.Context(), name, files["verilog/"+name+".v"], options)
	a.endProgress()
	if _, missing := errors.AsType[*synth.MissingToolError](err); missing {
		return err
	} else if err != nil {
		return failed(err)
	}
	result := synthResult{name, synth.Device, hardware.SymbolsPerClock, report}
	if a.json {
		return a.printJSON(result)
	}
	return a.printSynth(result)
}

func (a *app) printSynth(r synthResult) error {
	out := sheet{to: a.stdout}
	out.rows("core", fmt.Sprintf("%s, %s a clock, on an %s", r.Name, plural(r.SymbolsPerClock, "symbol", "symbols"), r.Device))
	if r.LogicCells > 0 {
		out.rows("cells", fmt.Sprintf("%d logic cells of the device's %d", r.LogicCells, synth.DeviceCells))
	}
	out.rows("logic", fmt.Sprintf("%d look-up tables, %d carries", r.LUTs, r.Carries))
	out.rows("flip-flops", fmt.Sprint(r.FlipFlops))
	out.rows("depth", fmt.Sprintf("%d look-up tables and carries between registers", r.LogicDepth))
	if r.NotPlaced != "" {
		out.row("clock", yellow, "not measured: "+r.NotPlaced)
	} else {
		out.rows("clock", fmt.Sprintf("%.1f MHz, %.1f million symbols a second", r.ClockMHz, r.ClockMHz*float64(r.SymbolsPerClock)))
	}
	return out.flush()
}
