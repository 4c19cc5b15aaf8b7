package scratch

import (
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

// processGroup is a job object, whose programs Windows ends when this process
// dies. Where none can be had, programs run without one.
type processGroup struct{ job windows.Handle }

func newProcessGroup(string) processGroup {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return processGroup{}
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, _ = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	return processGroup{job}
}

func (g processGroup) start(cmd *exec.Cmd) error {
	if err := cmd.Start(); err != nil || g.job == 0 {
		return err
	}
	_ = cmd.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(g.job, windows.Handle(process)) })
	return nil
}

func (g processGroup) kill() {
	if g.job != 0 {
		_ = windows.TerminateJobObject(g.job, 1)
	}
}

func (g processGroup) release() {
	if g.job != 0 {
		_ = windows.CloseHandle(g.job)
	}
}
