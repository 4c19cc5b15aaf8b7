package samples

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxFileBytes is the size of the largest data file that is read into memory.
const MaxFileBytes = 256 << 20

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB; cut it down", MaxFileBytes>>20)

// Load opens a data file and hands it to read. It refuses a file that is too
// large before any of it is read.
func Load[T any](path string, read func(r io.Reader, name string) (T, error)) (T, error) {
	data, err := DataFile(path)
	if err != nil {
		return *new(T), err
	}
	return load(data, path, read)
}

// load reads the file at path under the name by which the user knows it.
func load[T any](path, name string, read func(r io.Reader, name string) (T, error)) (T, error) {
	var zero T
	info, err := os.Stat(path)
	switch pathErr := new(fs.PathError); {
	case errors.As(err, &pathErr):
		return zero, fmt.Errorf("%s: %w", path, pathErr.Err)
	case info.IsDir():
		return zero, fmt.Errorf("%s: this is a folder, not a file", path)
	case info.Size() > MaxFileBytes:
		return zero, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	file, err := os.Open(path)
	if err != nil {
		return zero, err
	}
	defer file.Close()
	return read(limitedFile{&limited{r: file}, file, info.Size()}, name)
}

type limitedFile struct {
	*limited
	io.ReaderAt
	size int64
}

func (f limitedFile) Size() int64 { return f.size }

// limited holds a pipe, which has no size, to the same limit.
type limited struct {
	r    io.Reader
	read int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	if l.read += int64(n); l.read > MaxFileBytes {
		return 0, errTooLarge
	}
	return n, err
}
