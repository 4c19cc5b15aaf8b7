package outdir

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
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
	// journalName is the file in a staging folder that holds the ownership of
	// both the old and the new output. It outlives a run that is killed.
	journalName = "journal.json"
	// abandoned is the age at which a staging folder can only be that of a
	// run that was killed, where no lock proves it.
	abandoned = time.Minute
)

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
	if err := f.writeJournal(t.staging, files, write); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := t.swap(write, remove); err != nil {
		err = errors.Join(err, t.rollBack())
		f.removeEmptyParents(write)
		return err
	}
	return nil
}

func (f *folder) writeJournal(staging string, files gen.Files, write []string) error {
	owned := ownership{}
	maps.Copy(owned, f.owned)
	for _, name := range write {
		owned.add(name, manifest.Checksum(files[name]))
	}
	text, err := json.Marshal(owned)
	if err != nil {
		return err
	}
	return f.root.WriteFile(path.Join(staging, journalName), text, 0o666)
}

// readJournals adds what killed runs may have written. A journal that is cut
// short was followed by no rename.
func (f *folder) readJournals() {
	journals, _ := fs.Glob(f.root.FS(), stagingPrefix+"*/"+journalName) // the pattern is valid
	for _, journal := range journals {
		var owned ownership
		if text, err := f.read(journal); err != nil || json.Unmarshal(text, &owned) != nil {
			continue
		}
		for name, checksums := range owned {
			f.owned.add(name, checksums...)
		}
	}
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
			info, err := f.root.Lstat(dir)
			if errors.Is(err, fs.ErrNotExist) {
				continue
			}
			if err != nil || !info.IsDir() || f.root.Remove(dir) != nil {
				break
			}
		}
	}
}

func (f *folder) removeAbandoned(locked bool) {
	entries, _ := fs.ReadDir(f.root.FS(), ".") // the next run tries again
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), stagingPrefix) && (locked || time.Since(info.ModTime()) > abandoned) {
			_ = f.root.RemoveAll(entry.Name())
		}
	}
}
