package outdir

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/lockedfile"
)

// lockName exists only while a run writes, or after one was killed.
const lockName = ".cse-gen-lock"

// lock is a run's turn to write a folder. The system frees it if the run dies.
// It is on a file and not on the folder, which NFS and Windows cannot lock.
type lock struct {
	// file is nil on a file system that has no locks.
	file *lockedfile.File
	path string
}

// takeTurn makes dir, and waits until no other run is writing there.
func takeTurn(ctx context.Context, dir string) (lock, error) {
	type result struct {
		lock
		err error
	}
	acquired := make(chan result, 1)
	go func() {
		l, err := acquire(ctx, dir)
		acquired <- result{l, err}
	}()
	select {
	case r := <-acquired:
		return r.lock, r.err
	case <-ctx.Done():
		go func() {
			if r := <-acquired; r.err == nil {
				r.release()
			}
		}()
		return lock{}, ctx.Err()
	}
}

func acquire(ctx context.Context, dir string) (lock, error) {
	path := filepath.Join(dir, lockName)
	for {
		if err := ctx.Err(); err != nil {
			return lock{}, err
		}
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return lock{}, err
		}
		file, err := lockedfile.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		if _, statErr := os.Stat(dir); err != nil && errors.Is(statErr, fs.ErrNotExist) {
			continue // a first run failed, and took its folder away
		}
		if about, ok := errors.AsType[*fs.PathError](err); ok && about.Op == "Lock" {
			return lock{path: path}, nil
		}
		if err != nil {
			return lock{}, err
		}
		// The run before removes the file, and a lock on a removed file excludes nobody.
		held, err := file.Stat()
		if named, statErr := os.Stat(path); err == nil && statErr == nil && os.SameFile(held, named) {
			return lock{file, path}, nil
		}
		if err := errors.Join(err, file.Close()); err != nil {
			return lock{}, err
		}
	}
}

func (l lock) release() {
	removed := os.Remove(l.path) == nil
	if l.file != nil {
		l.file.Close()
	}
	if !removed {
		os.Remove(l.path) // Windows removes only a file that nobody has open
	}
}
