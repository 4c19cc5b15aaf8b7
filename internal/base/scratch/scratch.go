// Package scratch runs other programs in a temporary folder. The programs, their
// children and the folder all end with the Dir, or with this process.
package scratch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// pipeGrace is how long a program's children may hold its output open after it ends.
const pipeGrace = time.Second

// Dir is a temporary folder and the programs that were started for it.
type Dir struct {
	// Path is absolute, even if TMPDIR is not.
	Path  string
	group processGroup
}

// New makes a folder in the system's temporary folder. The caller must Close it.
func New(purpose string) (*Dir, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return nil, err
	}
	path, err := os.MkdirTemp(parent, "cse-gen-"+purpose+"-")
	if about, ok := errors.AsType[*fs.PathError](err); ok {
		err = about.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary folder in %s (%w); set TMPDIR to another", parent, err)
	}
	return &Dir{path, newProcessGroup(path)}, nil
}

// Command prepares a program to be run in the folder by Run. When ctx ends while
// it runs, every program of the Dir is killed.
//
// The program's own temporary files go into its working folder, named as ".",
// since Icarus Verilog and ABC pass that path through a shell.
func (d *Dir) Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = d.Path, pipeGrace
	cmd.Env = append(cmd.Environ(), "TMPDIR=.", "TMP=.", "TEMP=.")
	cmd.Cancel = func() error {
		d.group.kill()
		return cmd.Process.Kill()
	}
	return cmd
}

// Run starts cmd and waits for it.
func (d *Dir) Run(cmd *exec.Cmd) error {
	if err := d.group.start(cmd); err != nil {
		return err
	}
	// A compiler cache may leave a server behind that holds the output open.
	if err := cmd.Wait(); !errors.Is(err, exec.ErrWaitDelay) {
		return err
	}
	return nil
}

// Close kills the programs that still run, and removes the folder.
func (d *Dir) Close() {
	d.group.kill()
	d.group.release()
	// A program that is being killed can still add a file.
	const attempts, pause = 5, 50 * time.Millisecond
	for i := 0; i < attempts && os.RemoveAll(d.Path) != nil; i++ {
		time.Sleep(pause)
	}
}
