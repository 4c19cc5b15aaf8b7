package outdir

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

// Changes says what Write did.
type Changes struct {
	Written   int `json:"written"`
	Unchanged int `json:"unchanged"`
	// Removed are files of the earlier output that are no longer written.
	Removed []string `json:"removed,omitempty"`
	// Kept would have been removed, but were edited since they were written.
	Kept []string `json:"kept,omitempty"`
	// Replaced is the name of the design that the folder held, if that was another.
	Replaced string `json:"replaced_design,omitempty"`
}

// Write makes dir hold files. It leaves unchanged files alone, and never
// touches one of inputs. After an error, dir is as it was. Runs that write the
// same folder take turns.
func Write(ctx context.Context, dir string, files gen.Files, inputs []string) (changes Changes, err error) {
	if err := cmp.Or(ctx.Err(), obstacle(dir)); err != nil {
		return Changes{}, unwritable(dir, err)
	}
	if _, statErr := os.Stat(dir); statErr != nil {
		defer func() {
			if err != nil {
				os.Remove(dir)
			}
		}()
	}
	turn, err := takeTurn(ctx, dir)
	if err != nil {
		return Changes{}, unwritable(dir, err)
	}
	defer turn.release()
	f, err := open(dir)
	if err != nil {
		return Changes{}, unwritable(dir, err)
	}
	defer f.root.Close()
	differences, _, err := f.compare(files)
	if err != nil {
		return Changes{}, err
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
	f.removeEmptyParents(slices.Collect(maps.Keys(f.owned)))
	f.removeAbandoned(turn.file != nil)
	if f.design != designName(files[manifest.FileName]) {
		changes.Replaced = f.design
	}
	changes.Written, changes.Unchanged = len(write), len(files)-len(write)
	return changes, nil
}

// WriteFile replaces one file whole, so that a full disk leaves the old one. It
// writes straight to anything else, such as a link or a device.
func WriteFile(path string, content []byte) error {
	return WriteStream(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// WriteStream is WriteFile for content that is too large to hold.
func WriteStream(path string, write func(io.Writer) error) error {
	create := func(path string) error {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
		if err != nil {
			return err
		}
		return cmp.Or(write(file), file.Close())
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return create(path)
	}
	staged := filepath.Join(filepath.Dir(path), stagingPrefix+rand.Text())
	err := create(staged)
	if err == nil {
		err = os.Rename(staged, path)
	}
	if err != nil {
		os.Remove(staged)
		return unwritable(path, err)
	}
	return nil
}

// IsOneOf reports whether file exists and is any of others, by whatever path.
func IsOneOf(file string, others []string) bool {
	info, err := os.Stat(file)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	})
}
