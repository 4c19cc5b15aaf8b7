package outdir

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

// Depfile is a Make rule by which a folder's design.json depends on its inputs.
type Depfile struct {
	path string
	text []byte
}

// NewDepfile prepares the rule, to be written to path. Each input after the
// first gets an empty rule, so that Make goes on when a data file is renamed.
func NewDepfile(path, dir string, files gen.Files, inputs []string) (*Depfile, error) {
	if IsOneOf(path, inputs) {
		return nil, fmt.Errorf("%s is an input; name another file", path)
	}
	if inside, err := filepath.Rel(resolved(dir), resolved(path)); err == nil && files[filepath.ToSlash(inside)] != nil {
		return nil, fmt.Errorf("%s is part of the output; name another file", path)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name a file", path)
	}
	if err := CheckWritable(filepath.Dir(path)); err != nil {
		return nil, err
	}
	var words []string
	for i, file := range append([]string{filepath.Join(dir, manifest.FileName)}, inputs...) {
		word, err := makeWord(file)
		// The target keeps its spelling if it can, since Make matches it as text.
		if filepath.IsAbs(file) && (err != nil || i > 0 && strings.ContainsAny(file, ninjaSeparators)) {
			if shorter, relativeErr := makeWord(fromWorkingFolder(file)); relativeErr == nil {
				word, err = shorter, nil
			}
		}
		if err != nil {
			return nil, err
		}
		words = append(words, word)
	}
	text := words[0] + ": " + strings.Join(words[1:], " ") + "\n"
	for _, data := range words[2:] {
		text += data + ":\n"
	}
	return &Depfile{path, []byte(text)}, nil
}

// resolved returns an absolute path, with the links followed in the part that exists.
func resolved(path string) string {
	path, _ = filepath.Abs(path) // without a working directory, writing fails too
	if followed, err := filepath.EvalSymlinks(path); err == nil {
		return followed
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolved(parent), filepath.Base(path))
	}
	return path
}

// fromWorkingFolder returns a relative path, which leaves out the folders that
// file shares with the working folder, whatever their names.
func fromWorkingFolder(file string) string {
	relative, err := filepath.Rel(resolved("."), filepath.Join(resolved(filepath.Dir(file)), filepath.Base(file)))
	if err != nil {
		return file
	}
	return relative
}

// ninjaSeparators end a path in a depfile for some releases of Ninja, and have no escape.
const ninjaSeparators = "&'\"<>^`"

var makeEscapes = strings.NewReplacer(" ", `\ `, "#", `\#`, "$", "$$")

// makeWord escapes what Make, Ninja and CMake all read back, and refuses the
// characters that would mean something to one of them.
func makeWord(file string) (string, error) {
	file = filepath.ToSlash(file)
	body := file[len(filepath.VolumeName(file)):]
	if strings.ContainsAny(body, `:;=%|\*?[`) || strings.ContainsFunc(body, unicode.IsControl) || strings.HasSuffix(body, ")") {
		return "", fmt.Errorf("a Make rule cannot name %q; rename it", file)
	}
	return makeEscapes.Replace(file), nil
}

// Write leaves a file that already holds the rule alone.
func (d *Depfile) Write() error {
	if old, err := os.ReadFile(d.path); err == nil && bytes.Equal(old, d.text) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(d.path), 0o777); err != nil {
		return err
	}
	return WriteFile(d.path, d.text)
}
