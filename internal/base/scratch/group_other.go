//go:build !unix && !windows

package scratch

import "os/exec"

// processGroup does nothing on a system that has none.
type processGroup struct{}

func newProcessGroup(string) processGroup { return processGroup{} }

func (processGroup) start(cmd *exec.Cmd) error { return cmd.Start() }

func (processGroup) kill() {}

func (processGroup) release() {}
