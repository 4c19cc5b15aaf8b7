package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/outdir"
	"github.com/cse-gen/cse-gen/internal/base/chart"
)

// checkResultFlags refuses a bad choice of output before any time goes into a run.
func (a *app) checkResultFlags(cmd *cobra.Command, csv bool, plot string) error {
	if csv && a.json {
		return usageError(cmd, "give one of --csv and --json")
	}
	if plot == "" {
		return nil
	}
	if err := chart.CheckName(plot); err != nil {
		return usageError(cmd, "--plot: %w", err)
	}
	if err := outdir.CheckWritable(filepath.Dir(plot)); err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	return nil
}

func writePlot(path string, c chart.Chart) error {
	image, err := c.Render(path)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return outdir.WriteFile(path, image)
}
