package main

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/app/spec"
)

//go:embed starter.yaml
var starter []byte

// withoutSpec refuses --set for a command that reads no spec.
func (a *app) withoutSpec(cmd *cobra.Command, _ []string) error {
	if len(a.sets) > 0 {
		return usageError(cmd, "--set has no spec to change here")
	}
	return nil
}

func newInitCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Print a commented starter spec, or write it to a new FILE",
		Example: `  cse-gen init > link.yaml
  cse-gen init link.yaml`,
		Args:    cobra.MaximumNArgs(1),
		PreRunE: a.withoutSpec,
		RunE: func(cmd *cobra.Command, args []string) error {
			if a.json {
				return usageError(cmd, "the starter spec has comments, so it has no JSON form")
			}
			if len(args) == 0 || args[0] == "-" {
				_, err := a.stdout.Write(starter)
				return err
			}
			if err := writeNew(args[0], starter); err != nil {
				return err
			}
			a.note("wrote " + args[0] + "; put your channel in it and run: cse-gen " + shellWord(args[0]))
			return nil
		},
	}
}

func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already; name another file", path)
	}
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = cmp.Or(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func newSchemaCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of the spec",
		Long: `schema prints a JSON Schema with which editors complete and check a spec.
For those that use the YAML language server, start the spec with

  # yaml-language-server: $schema=cse-gen.schema.json`,
		Example: "  cse-gen schema > cse-gen.schema.json",
		Args:    arguments(),
		PreRunE: a.withoutSpec,
		RunE: func(*cobra.Command, []string) error {
			text, err := spec.Schema()
			if err != nil {
				return err
			}
			_, err = a.stdout.Write(text)
			return err
		},
	}
}

func newVersionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  cse-gen version --json",
		Args:    arguments(),
		PreRunE: a.withoutSpec,
		RunE: func(*cobra.Command, []string) error {
			version := struct {
				Version  string `json:"version"`
				Format   int    `json:"manifest_format"`
				Go       string `json:"go"`
				Platform string `json:"platform"`
			}{manifest.Version(), manifest.Format, runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
			if a.json {
				return a.printJSON(version)
			}
			_, err := fmt.Fprintf(a.stdout, "cse-gen %s (%s, %s)\n", version.Version, version.Go, version.Platform)
			return err
		},
	}
}
