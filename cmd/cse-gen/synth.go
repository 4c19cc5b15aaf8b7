package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/synth"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

func newSynthCommand(a *app) *cobra.Command {
	var options synth.Options
	var liberty string
	cmd := &cobra.Command{
		Use:   "synth SPEC",
		Short: "Measure the area and clock of the Verilog with Yosys and nextpnr",
		Long: `synth generates the Verilog core in memory, synthesizes it with Yosys, and
places and routes it on an ` + synth.Device + ` with nextpnr-ice40. A core that is too
large for the device still gets its counts. --family gives the counts for
another FPGA, and --liberty the area and the longest path in a library of
standard cells. It writes nothing.`,
		Example: `  cse-gen synth link.yaml
  cse-gen synth link.yaml --set detector.metric=correlation --json
  cse-gen synth link/design.json --no-place
  cse-gen synth link.yaml --family xilinx
  cse-gen synth link.yaml --liberty osu018_stdcells.lib`,
		Args:              arguments("a spec"),
		ValidArgsFunction: completeSpec,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("liberty") {
				for _, flag := range []string{"family", "seed"} {
					if cmd.Flags().Changed(flag) {
						return usageError(cmd, "--%s is for an FPGA, and --liberty for standard cells; give one of them", flag)
					}
				}
				return a.synthInLibrary(cmd, args[0], liberty)
			}
			return a.synth(cmd, args[0], options)
		},
	}
	cmd.Flags().BoolVar(&options.CountOnly, "no-place", false, "give the counts only")
	cmd.Flags().Int32Var(&options.Seed, "seed", 1, "the placer's seed; the clock varies by some percent with it")
	cmd.Flags().Var(&options.Family, "family", "the FPGA: ice40, or for counts alone xilinx or ecp5")
	cmd.Flags().StringVar(&liberty, "liberty", "", "map to the standard cells of this Liberty `file` instead")
	return cmd
}

// synthCore is the core that a result is for.
type synthCore struct {
	Name            string `json:"name"`
	Device          string `json:"device"`
	SymbolsPerClock int    `json:"symbols_per_clock"`
	LatencyClocks   int    `json:"latency_clocks"`
	MemoryBits      int    `json:"memory_bits"`
	source          []byte
}

func (a *app) synthCore(cmd *cobra.Command, path, device string) (synthCore, error) {
	job, err := a.open(cmd, path, pipeline.Quantized)
	if err != nil {
		return synthCore{}, err
	}
	if err := job.RefuseImage(); err != nil {
		return synthCore{}, err
	}
	name, hardware := job.Spec.Name, pipeline.VerilogOptions(job.Spec)
	files, err := verilog.Generate(name, job.Detector, nil, hardware)
	if err != nil {
		return synthCore{}, job.Spec.Locate(err)
	}
	sheet, err := verilog.Describe(job.Detector, hardware)
	return synthCore{name, device, sheet.SymbolsPerClock, sheet.LatencyClocks, sheet.MemoryBits, files["verilog/"+name+".v"]}, err
}

func (a *app) synthProgress(core synthCore) func(step string) {
	return func(step string) { a.progress("%s: %s", core.Name, step) }
}

// synthEnded tells a tool that failed from one that is missing.
func (a *app) synthEnded(err error) error {
	a.endProgress()
	if _, missing := errors.AsType[*synth.MissingToolError](err); missing || err == nil {
		return err
	}
	return failed(err)
}

// begin prints the first row, and the memory if there is any.
func (c synthCore) begin(out *sheet, where, memory string) {
	out.rows("core", fmt.Sprintf("%s, %s a clock, %s %s", c.Name, numfmt.Count(c.SymbolsPerClock, "symbol"), where, c.Device))
	out.rows("latency", numfmt.Count(c.LatencyClocks, "clock"))
	if c.MemoryBits > 0 {
		out.rows("memory", fmt.Sprintf("%d bits%s", c.MemoryBits, memory))
	}
}

func (a *app) synth(cmd *cobra.Command, path string, options synth.Options) error {
	core, err := a.synthCore(cmd, path, options.Family.Device())
	if err != nil {
		return err
	}
	options.Progress = a.synthProgress(core)
	r, err := synth.Run(cmd.Context(), core.Name, core.source, options)
	if err = a.synthEnded(err); err != nil {
		return err
	}
	if a.json {
		return a.printJSON(struct {
			synthCore
			synth.Report
		}{core, r})
	}
	out, where := sheet{to: a.stdout}, "on an"
	if options.Family == synth.Xilinx {
		where = "on a"
	}
	core.begin(&out, where, "")
	if r.LogicCells > 0 {
		out.rows("cells", fmt.Sprintf("%d logic cells of the device's %d", r.LogicCells, synth.DeviceCells))
	}
	out.rows("logic", fmt.Sprintf("%d look-up tables, %d carries", r.LUTs, r.Carries))
	out.rows("flip-flops", fmt.Sprint(r.FlipFlops))
	if r.BlockRAMs+r.LUTRAMs+r.Multipliers > 0 {
		out.rows("blocks", fmt.Sprintf("%d block RAMs, %d memories or shift registers in look-up tables, %d multipliers", r.BlockRAMs, r.LUTRAMs, r.Multipliers))
	}
	if r.LogicDepth > 0 {
		out.rows("depth", fmt.Sprintf("%d look-up tables and carries between registers", r.LogicDepth))
	}
	if r.NotPlaced != "" {
		out.row("clock", yellow, "not measured: "+r.NotPlaced)
	} else {
		out.rows("clock", fmt.Sprintf("%.1f MHz, %.1f million symbols a second", r.ClockMHz, r.ClockMHz*float64(core.SymbolsPerClock)))
	}
	return out.flush()
}

func (a *app) synthInLibrary(cmd *cobra.Command, path, liberty string) error {
	library, err := synth.ReadLibrary(liberty)
	if err != nil {
		return fmt.Errorf("--liberty: %w", err)
	}
	core, err := a.synthCore(cmd, path, filepath.Base(liberty))
	if err != nil {
		return err
	}
	r, err := synth.RunLibrary(cmd.Context(), core.Name, core.source, library, synth.Options{Progress: a.synthProgress(core)})
	if err = a.synthEnded(err); err != nil {
		return err
	}
	if a.json {
		return a.printJSON(struct {
			synthCore
			synth.LibraryReport
		}{core, r})
	}
	out := sheet{to: a.stdout}
	core.begin(&out, "in", ", built from flip-flops and counted below")
	out.rows("area", fmt.Sprintf("%.0f in the library's unit (most use µm²), without wires", r.Area))
	out.rows("cells", fmt.Sprintf("%d, of which %d are flip-flops", r.Cells, r.FlipFlops))
	out.rows("path", fmt.Sprintf("%.2f ns of logic at most, without wires and without the flip-flops' own delay", r.LongestPathNs))
	return out.flush()
}
