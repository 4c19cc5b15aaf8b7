package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

// Exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// failure is a check or a verification that failed. Any other error is bad input.
type failure struct{ error }

func failed(err error) error { return failure{err} }

func newRootCommand(a *app) *cobra.Command {
	root := newGenerateCommand(a)
	root.AddCommand(
		newCheckCommand(a),
		newDesignCommand(a),
		newDetectCommand(a),
		newLockCommand(a),
		newBerCommand(a),
		newSweepCommand(a),
		newSynthCommand(a),
		newImageCommand(a),
		newInitCommand(a),
		newSchemaCommand(a),
		newVersionCommand(a),
	)

	flags := root.PersistentFlags()
	flags.StringArrayVar(&a.sets, "set", nil, "override a spec key, as `key=value`; an empty value removes it (repeatable)")
	flags.BoolVar(&a.json, "json", false, "print the result as JSON")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no summary and no progress")
	completeFlag(root, "set", completeKeys)

	root.Version = manifest.Version()
	root.SetVersionTemplate("cse-gen {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SuggestionsMinimumDistance = 2
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error { return usageError(cmd, "%w", err) })
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Args = cobra.ArbitraryArgs
		completion.RunE = func(cmd *cobra.Command, _ []string) error {
			return usageError(cmd, "give bash, zsh, fish or powershell")
		}
	}
	return root
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once

	a := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	root := newRootCommand(a)
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	a.endProgress()
	if err == nil {
		return exitDone
	}
	if ctx.Err() != nil {
		fmt.Fprintln(stderr, "interrupted")
		return exitInterrupted
	}
	fmt.Fprintln(stderr, err)
	if _, ok := errors.AsType[failure](err); ok {
		return exitFailed
	}
	return exitBadInput
}

func usageError(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s: %w\nRun `%[1]s --help` for usage.", cmd.CommandPath(), fmt.Errorf(format, args...)) //nolint:revive,staticcheck // printed as it stands
}

// arguments accepts one argument for each name.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return usageError(cmd, "give %s", strings.Join(names, " and "))
		case len(args) > len(names):
			return usageError(cmd, "%q is one argument too many", args[len(names)])
		}
		return nil
	}
}
