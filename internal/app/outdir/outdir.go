// Package outdir compares generated files with an output folder and puts them
// there. It changes only files that the tool wrote, and all of them or none.
package outdir

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
)

// Kind says how a stored file differs from the output.
type Kind string

// The kinds of difference.
const (
	Changed  Kind = "changed"
	Missing  Kind = "missing"
	LeftOver Kind = "left over"
)

// Difference is one file that is not as the output would have it.
type Difference struct {
	Path string `json:"path"`
	Kind Kind   `json:"kind"`
	// Detail says where a changed file first differs.
	Detail string `json:"detail,omitempty"`
	// Foreign is set where Write will not touch the file, because the tool
	// did not write it or, for one left over, because it was edited since.
	Foreign bool `json:"foreign,omitempty"`
}

// folder is an open output folder. All access goes through root, which keeps
// paths and symbolic links inside it.
type folder struct {
	root *os.Root
	// owned holds the files of the stored manifest and of killed runs' journals.
	owned ownership
	// design is the name in the stored manifest.
	design string
}

// ownership maps each file that the tool wrote to the checksums that it may have.
type ownership map[string][]string

func (o ownership) add(name string, checksums ...string) {
	if fs.ValidPath(name) {
		o[name] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(o[name], checksums))))
	}
}

func (o ownership) has(name string) bool { return o[name] != nil }

// unedited allows for a checkout that turned line ends into CRLF.
func (o ownership) unedited(name string, content []byte) bool {
	return slices.Contains(o[name], manifest.Checksum(content)) || slices.Contains(o[name], manifest.Checksum(withLF(content)))
}

func withLF(text []byte) []byte { return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")) }

func open(dir string) (*folder, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	f := &folder{root: root, owned: ownership{}}
	if stored, err := f.read(manifest.FileName); err == nil {
		for name, checksum := range manifest.Listing(stored) {
			f.owned.add(name, checksum)
		}
		f.design = designName(stored)
	}
	f.readJournals()
	return f, nil
}

// designName is empty for a manifest that cannot be read.
func designName(text []byte) string {
	var doc struct{ Name string }
	_ = json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &doc)
	return doc.Name
}

var errNotRegular = errors.New("not a regular file")

func (f *folder) read(name string) ([]byte, error) {
	info, err := f.root.Lstat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errNotRegular
	}
	return f.root.ReadFile(name)
}

// Compare returns the differences between dir and files, by path, and the
// stored version of each file that is in files or in the stored manifest. It
// writes nothing.
func Compare(dir string, files gen.Files) ([]Difference, gen.Files, error) {
	if err := obstacle(dir); err != nil {
		return nil, nil, err
	}
	f, err := open(dir)
	if errors.Is(err, fs.ErrNotExist) {
		var all []Difference
		for _, name := range slices.Sorted(maps.Keys(files)) {
			all = append(all, Difference{Path: name, Kind: Missing})
		}
		return all, nil, nil
	}
	if err != nil {
		return nil, nil, err
	}
	defer f.root.Close()
	differences, stored, err := f.compare(files)
	if err != nil {
		return nil, nil, err
	}
	differences = slices.DeleteFunc(differences, func(d Difference) bool {
		return d.Path == manifest.FileName && d.Kind == Changed && d.Detail == ""
	})
	return append(differences, f.strays(files)...), stored, nil
}

func (f *folder) compare(files gen.Files) (differences []Difference, stored gen.Files, err error) {
	stored = gen.Files{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := f.checkParents(name); err != nil {
			return nil, nil, err
		}
		old, err := f.read(name)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			differences = append(differences, Difference{Path: name, Kind: Missing})
			continue
		case errors.Is(err, errNotRegular):
			differences = append(differences, Difference{Path: name, Kind: Changed, Detail: err.Error(), Foreign: true})
			continue
		case err != nil:
			return nil, nil, fmt.Errorf("%s: %w", f.root.Name(), err)
		}
		// A file that is the same shares its bytes, so that long vectors are held once.
		if stored[name] = files[name]; !bytes.Equal(old, files[name]) {
			stored[name] = old
			foreign := !f.owned.has(name) && !marked(old) && !bytes.Equal(withLF(old), files[name])
			differences = append(differences, Difference{name, Changed, firstChange(name, old, files[name]), foreign})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.owned)) {
		if _, current := files[name]; current {
			continue
		}
		if old, err := f.read(name); err == nil {
			stored[name] = old
			differences = append(differences, Difference{Path: name, Kind: LeftOver, Foreign: !f.owned.unedited(name, old)})
		}
	}
	return differences, stored, nil
}

// firstChange is empty for manifests that differ only where they may.
func firstChange(name string, stored, wanted []byte) string {
	if name == manifest.FileName {
		return manifest.Drift(stored, wanted)
	}
	same := 0
	for same < min(len(stored), len(wanted)) && stored[same] == wanted[same] {
		same++
	}
	if bytes.Equal(withLF(stored), wanted) {
		return "only its line ends, which are CRLF"
	}
	return fmt.Sprintf("from line %d", 1+bytes.Count(stored[:same], []byte("\n")))
}

// A generated file has the marker within its first bytes.
const (
	marker       = "Code generated by cse-gen"
	markedWithin = 400
)

func marked(content []byte) bool {
	head := content[:min(len(content), markedWithin)]
	return bytes.Contains(head, []byte(marker)) || manifest.Marked(head)
}

// strays finds files beside the output that say they were generated, but that
// neither the output nor the stored manifest has.
func (f *folder) strays(files gen.Files) []Difference {
	// A format or a vector set that was dropped may have left files in its folder.
	dirs := map[string]bool{"c": true, "verilog": true, "coefficients": true}
	sets, _ := fs.Glob(f.root.FS(), "golden/*") // the pattern is valid
	for _, set := range sets {
		dirs[set] = true
	}
	for name := range files {
		dirs[path.Dir(name)] = true
	}
	var found []Difference
	for _, dir := range slices.Sorted(maps.Keys(dirs)) {
		entries, _ := fs.ReadDir(f.root.FS(), dir) // a missing folder shows as its missing files
		for _, entry := range entries {
			name := path.Join(dir, entry.Name())
			_, current := files[name]
			if !current && !f.owned.has(name) && entry.Type().IsRegular() && bytes.Contains(f.head(name), []byte(marker)) {
				found = append(found, Difference{Path: name, Kind: LeftOver, Foreign: true})
			}
		}
	}
	return found
}

func (f *folder) head(name string) []byte {
	file, err := f.root.Open(name)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, markedWithin))
	return head
}

// Edited returns the files that the manifest among stored lists, and that are
// gone or no longer have their checksum.
func Edited(stored gen.Files) []string {
	var names []string
	for name, checksum := range manifest.Listing(stored[manifest.FileName]) {
		content, ok := stored[name]
		if name != manifest.FileName && (!ok || !(ownership{name: {checksum}}).unedited(name, content)) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Holds reports whether dir has any other file that its manifest lists.
func Holds(dir string) bool {
	f, err := open(dir)
	if err != nil {
		return false
	}
	defer f.root.Close()
	for name := range f.owned {
		if _, err := f.root.Lstat(name); err == nil && name != manifest.FileName {
			return true
		}
	}
	return false
}

// Copy writes files into a scratch folder.
func Copy(dir string, files gen.Files) error {
	for name, content := range files {
		file := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(file, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
