package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// CheckWritable reports whether dir could be written, without making it.
func CheckWritable(dir string) error {
	if err := obstacle(dir); err != nil {
		return unwritable(dir, err)
	}
	probe, err := os.MkdirTemp(nearestExisting(dir), stagingPrefix)
	if err != nil {
		return unwritable(dir, err)
	}
	return os.RemoveAll(probe) // another run may have tidied it away
}

func unwritable(dir string, err error) error {
	if about, ok := errors.AsType[*fs.PathError](err); ok {
		err = about.Err
	}
	return fmt.Errorf("cannot write to %s: %w", dir, err)
}

// nearestExisting returns dir or the closest of its parents that has an entry.
func nearestExisting(dir string) string {
	dir = filepath.Clean(dir)
	for {
		if _, err := os.Lstat(dir); err == nil || dir == filepath.Dir(dir) {
			return dir
		}
		dir = filepath.Dir(dir)
	}
}

// obstacle names the file or broken link that keeps dir from being a folder.
func obstacle(dir string) error {
	existing := nearestExisting(dir)
	info, err := os.Stat(existing)
	if target, linkErr := os.Readlink(existing); err != nil && linkErr == nil && !errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%s is a symbolic link to %s, which does not exist; make that folder, or remove the link", existing, target)
	}
	if err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file where a folder is needed; move it, or choose another folder", existing)
	}
	return nil
}

// checkParents names what keeps a generated file from lying inside the folder.
func (f *folder) checkParents(name string) error {
	parent := path.Dir(name)
	if parent == "." {
		return nil
	}
	if err := f.checkParents(parent); err != nil {
		return err
	}
	shown := filepath.Join(f.root.Name(), filepath.FromSlash(parent))
	if err := obstacle(shown); err != nil {
		return err
	}
	if target, err := f.root.Readlink(parent); err == nil {
		if _, err := f.root.Stat(parent); err != nil {
			return fmt.Errorf("%s is a symbolic link to %s, and cse-gen keeps its files inside the output folder; "+
				"remove the link, and link from there to %[1]s instead", shown, target)
		}
	}
	return nil
}
