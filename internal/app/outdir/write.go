package outdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

const (
	stagingPrefix = ".cse-gen-staging-"
	// abandoned is the age at which a staging folder can only be that of a
	// run that was killed.
	abandoned = time.Minute
)

// Changes says what Write did.
type Changes struct {
	Written   int `json:"written"`
	Unchanged int `json:"unchanged"`
	// Removed are files of the earlier output that are no longer written.
	Removed []string `json:"removed,omitempty"`
	// Kept would have been removed, but were edited since they were written.
	Kept []string `json:"kept,omitempty"`
}

// CheckWritable reports whether dir could be written, without making it.
func CheckWritable(dir string) error {
	existing := filepath.Clean(dir)
	for {
		if _, err := os.Stat(existing); !errors.Is(err, fs.ErrNotExist) || existing == filepath.Dir(existing) {
			break
		}
		existing = filepath.Dir(existing)
	}
	probe, err := os.MkdirTemp(existing, stagingPrefix)
	if err != nil {
		return unwritable(dir, err)
	}
	return os.Remove(probe)
}

func unwritable(dir string, err error) error {
	if about, ok := errors.AsType[*fs.PathError](err); ok {
		err = about.Err
	}
	return fmt.Errorf("cannot write to %s: %w", dir, err)
}

// Write makes dir hold files. It leaves unchanged files alone, and never
// touches one of inputs. After an error, dir is as it was.
func Write(ctx context.Context, dir string, files gen.Files, inputs []string) (changes Changes, err error) {
	if _, statErr := os.Stat(dir); statErr != nil {
		defer func() {
			if err != nil {
				os.Remove(dir)
			}
		}()
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Changes{}, unwritable(dir, err)
	}
	f, err := open(dir)
	if err != nil {
		return Changes{}, unwritable(dir, err)
	}
	defer f.root.Close()
	differences, _, err := f.compare(files)
	if err != nil {
		return Changes{}, fmt.Errorf("%s: %w", dir, err)
	}
	var write []string
	for _, d := range differences {
		file := filepath.Join(dir, filepath.FromSlash(d.Path))
		isInput := IsOneOf(file, inputs)
		switch {
		case d.Kind == LeftOver && (d.Foreign || isInput):
			changes.Kept = append(changes.Kept, d.Path)
		case d.Kind == LeftOver:
			changes.Removed = append(changes.Removed, d.Path)
		case isInput:
			return Changes{}, fmt.Errorf("%s is an input, and the output would replace it; move it, or choose another folder with -o", file)
		case d.Foreign:
			return Changes{}, fmt.Errorf("%s was not written by cse-gen, and the output would replace it; move it, or choose another folder with -o", file)
		default:
			write = append(write, d.Path)
		}
	}
	// The manifest goes last: until then the old one says what may be replaced.
	if i := slices.Index(write, manifest.FileName); i >= 0 {
		write = append(slices.Delete(write, i, i+1), manifest.FileName)
	}
	if err := f.apply(ctx, files, write, changes.Removed); err != nil {
		return Changes{}, fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	f.removeAbandoned()
	changes.Written, changes.Unchanged = len(write), len(files)-len(write)
	return changes, nil
}

// IsOneOf reports whether file exists and is any of others, by whatever path.
func IsOneOf(file string, others []string) bool {
	info, err := os.Stat(file)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	})
}

// apply stages the new files inside the folder and then swaps them in by
// renaming, which takes no space and is not interrupted.
func (f *folder) apply(ctx context.Context, files gen.Files, write, remove []string) error {
	if len(write)+len(remove) == 0 {
		return nil
	}
	staging, err := os.MkdirTemp(f.root.Name(), stagingPrefix)
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	t := transaction{root: f.root, staging: filepath.Base(staging)}
	for i, name := range write {
		if err := f.root.WriteFile(t.staged("new", i), files[name], 0o666); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := t.swap(write, remove); err != nil {
		err = errors.Join(err, t.rollBack())
		f.removeEmptyParents(write)
		return err
	}
	f.removeEmptyParents(remove)
	return nil
}

// transaction is a series of renames that can be undone.
type transaction struct {
	root    *os.Root
	staging string
	done    [][2]string
}

func (t *transaction) staged(kind string, i int) string {
	return fmt.Sprintf("%s/%s%d", t.staging, kind, i)
}

func (t *transaction) rename(from, to string) error {
	err := t.root.Rename(from, to)
	if err == nil {
		t.done = append(t.done, [2]string{from, to})
	}
	return err
}

func (t *transaction) swap(write, remove []string) error {
	for i, name := range remove {
		if err := t.rename(name, t.staged("removed", i)); err != nil {
			return err
		}
	}
	for i, name := range write {
		if err := t.root.MkdirAll(path.Dir(name), 0o777); err != nil {
			return err
		}
		if err := t.rename(name, t.staged("old", i)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if err := t.rename(t.staged("new", i), name); err != nil {
			return err
		}
	}
	return nil
}

func (t *transaction) rollBack() (err error) {
	for _, move := range slices.Backward(t.done) {
		err = errors.Join(err, t.root.Rename(move[1], move[0]))
	}
	return err
}

func (f *folder) removeEmptyParents(names []string) {
	for _, name := range names {
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			if info, err := f.root.Lstat(dir); err != nil || !info.IsDir() || f.root.Remove(dir) != nil {
				break
			}
		}
	}
}

func (f *folder) removeAbandoned() {
	entries, _ := fs.ReadDir(f.root.FS(), ".") // the next run tries again
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), stagingPrefix) && time.Since(info.ModTime()) > abandoned {
			_ = f.root.RemoveAll(entry.Name())
		}
	}
}
