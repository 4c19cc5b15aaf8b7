package source

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/response"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// aggressorReader reads a file in the way that the through path was read.
type aggressorReader func(path string) (*response.Response, error)

type aggressorFile struct {
	kind serdes.Kind
	path string
}

func keyOf(kind serdes.Kind) string { return "channel." + string(kind) }

// readAggressors reads the files of both ends, on all cores.
func (r *Resolved) readAggressors(s *spec.Spec, read aggressorReader) ([]serdes.Aggressor, error) {
	far, farErr := aggressorFiles(s, serdes.FarEnd, s.Channel.FarEnd)
	near, nearErr := aggressorFiles(s, serdes.NearEnd, s.Channel.NearEnd)
	if err := cmp.Or(farErr, nearErr); err != nil {
		return nil, err
	}
	files := slices.Concat(far, near)
	if len(files) > channel.MaxAggressors {
		return nil, specerr.Errorf(keyOf(files[channel.MaxAggressors].kind), "there are %d aggressors, and the limit is %d", len(files), channel.MaxAggressors)
	}
	aggressors, errs := make([]serdes.Aggressor, len(files)), make([]error, len(files))
	var group errgroup.Group
	// A file takes several times its size in memory while it is read.
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i, file := range files {
		a := &aggressors[i]
		a.Kind, a.File = file.kind, printableName(file.path)
		if slices.ContainsFunc(files[:i], func(f aggressorFile) bool { return sameFile(f.path, file.path) }) {
			r.warn("The aggressor %s is named more than once, and counts each time.", a.File)
		} else if !slices.Contains(r.Files, file.path) {
			r.Files = append(r.Files, file.path)
		}
		group.Go(func() error {
			a.Spectrum, errs[i] = file.spectrum(read)
			return nil
		})
	}
	_ = group.Wait() // errs has them in the order of the files
	if len(files) > 0 {
		r.note("Read aggressors in the same way: %d at the far end and %d at the near end.", len(far), len(near))
	}
	return aggressors, cmp.Or(errs...)
}

// spectrum reads the file, and puts any error on the key that named it.
func (f aggressorFile) spectrum(read aggressorReader) (spectrum *response.Spectrum, err error) {
	pulse, err := read(f.path)
	if err == nil {
		spectrum, err = pulse.Spectrum()
	}
	if err == nil {
		return spectrum, nil
	}
	if about, ok := errors.AsType[*specerr.Error](err); ok {
		err = about.Err
	}
	if !strings.Contains(err.Error(), f.path) {
		err = fmt.Errorf("%s: %w", f.path, err)
	}
	return nil, &specerr.Error{Key: keyOf(f.kind), Err: err}
}

// literally makes a folder's name match only itself.
var literally = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

// aggressorFiles expands paths and patterns. A name is a pattern only if no file has it.
func aggressorFiles(s *spec.Spec, kind serdes.Kind, names []string) (files []aggressorFile, err error) {
	for _, name := range names {
		pattern := s.Path(name)
		if _, err := os.Stat(pattern); err == nil || !strings.ContainsAny(name, "*?[") {
			files = append(files, aggressorFile{kind, pattern})
			continue
		}
		if !filepath.IsAbs(name) {
			pattern = filepath.Join(literally.Replace(filepath.Dir(s.File)), name)
		}
		matches, err := filepath.Glob(pattern)
		if err != nil {
			return nil, specerr.Errorf(keyOf(kind), "%s is neither a file nor a pattern; a pattern has *, ? or a set such as [1-7]", name)
		}
		// As in a shell, a pattern passes over hidden files, such as those that macOS puts in archives.
		matches = slices.DeleteFunc(matches, func(path string) bool { return hidden(path) && !hidden(pattern) })
		if len(matches) == 0 {
			return nil, specerr.Errorf(keyOf(kind), "no file matches %s; paths are relative to the spec, and letter case counts", s.Path(name))
		}
		for _, path := range matches {
			if sameFile(path, s.Path(s.Channel.File)) {
				return nil, specerr.Errorf(keyOf(kind), "%s matches the through path %s too; narrow the pattern", name, path)
			}
			files = append(files, aggressorFile{kind, path})
		}
	}
	return files, nil
}

func hidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// printableName returns a file's name for one line of text. A pattern can match any name.
func printableName(path string) string {
	name := strings.ToValidUTF8(filepath.Base(path), "?")
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}
