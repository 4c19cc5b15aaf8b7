//go:build unix

package scratch

import (
	"os/exec"
	"syscall"
)

// watchdogScript waits for the end of its input, which comes when this process
// dies, even by SIGKILL. It then ends its own process group and removes the folder.
const watchdogScript = `trap '' TERM HUP; read -r line; kill -s TERM 0; command -p sleep 1; command -p rm -rf -- "$1"; kill -s KILL 0`

// processGroup is led by a watchdog. Where there is no shell it has none, and
// programs run in this process's own group.
type processGroup struct{ watchdog *exec.Cmd }

func newProcessGroup(dir string) processGroup {
	watchdog := exec.Command("/bin/sh", "-c", watchdogScript, "cse-gen-watchdog", dir)
	watchdog.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	// The Cmd holds the pipe open until Wait.
	if _, err := watchdog.StdinPipe(); err != nil || watchdog.Start() != nil {
		return processGroup{}
	}
	return processGroup{watchdog}
}

func (g processGroup) start(cmd *exec.Cmd) error {
	if g.watchdog != nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.watchdog.Process.Pid}
	}
	return cmd.Start()
}

// kill cannot hit a stranger: the group's id stays reserved until release.
func (g processGroup) kill() {
	if g.watchdog != nil {
		_ = syscall.Kill(-g.watchdog.Process.Pid, syscall.SIGKILL) // the group may be empty already
	}
}

func (g processGroup) release() {
	if g.watchdog != nil {
		_ = g.watchdog.Wait() // it was killed
	}
}
