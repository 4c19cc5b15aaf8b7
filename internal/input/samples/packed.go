package samples

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/matfile"
	"github.com/cse-gen/cse-gen/internal/input/npy"
)

// Files that may be compressed are held in memory, so the limit on size holds
// for them even where others are streamed.

var errUnpacked = fmt.Errorf("the file unpacks to more than the limit of %d MiB; save less in it", MaxFileBytes>>20)

func openMAT(in input, o Options) (opened, error) {
	if err := matfile.CheckVersion(in.start); err != nil {
		return opened{}, in.wrap(err)
	}
	data, err := io.ReadAll(&limited{r: in})
	if err != nil {
		return opened{}, in.wrap(err)
	}
	arrays, err := matfile.Read(data, MaxFileBytes)
	if errors.Is(err, matfile.ErrTooLarge) {
		err = errUnpacked
	}
	if err != nil {
		return opened{}, in.wrap(err)
	}
	return openArrays(arrays, in.name, o.Variable)
}

// openZip reads a .npz file or a workbook.
func openZip(in input, o Options) (opened, error) {
	data, err := io.ReadAll(&limited{r: in})
	if err != nil {
		return opened{}, in.wrap(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return opened{}, in.wrap(errors.New("this is not a whole .npz or .xlsx file; it may be cut short"))
	}
	// Package zip refuses a member that is longer than it says.
	room := uint64(MaxFileBytes)
	for _, member := range archive.File {
		if member.UncompressedSize64 > room {
			return opened{}, in.wrap(errUnpacked)
		}
		room -= member.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(member *zip.File) bool { return strings.HasSuffix(member.Name, ".npy") }) {
		return opened{}, in.wrap(errors.New("this zip file is neither .npz nor .xlsx; unpack it, or save the numbers as CSV"))
	}
	arrays, err := npy.ReadArchive(archive)
	if err != nil {
		return opened{}, in.wrap(err)
	}
	return openArrays(arrays, in.name, o.Variable)
}
