package samples

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/matfile"
	"github.com/cse-gen/cse-gen/internal/input/npy"
	"github.com/cse-gen/cse-gen/internal/input/xlsx"
)

// Files that may be compressed are held in memory, so the limit on size holds
// for them even where others are streamed.

var errUnpacked = fmt.Errorf("the file unpacks to more than the limit of %d MiB; save less in it", MaxFileBytes>>20)

func openMAT(in input, o Options) (opened, error) {
	if err := matfile.CheckVersion(in.start); err != nil {
		return opened{}, in.wrap(err)
	}
	data, err := in.readAll()
	if err != nil {
		return opened{}, err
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
	data, err := in.readAll()
	if err != nil {
		return opened{}, err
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
	if xlsx.Is(archive) {
		return openWorkbook(archive, in, o)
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

// openWorkbook reads a sheet by the rules for text.
func openWorkbook(archive *zip.Reader, in input, o Options) (opened, error) {
	book, err := xlsx.Open(archive)
	if err != nil {
		return opened{}, in.wrap(err)
	}
	sheet, err := chooseSheet(book.Sheets, o.Variable)
	if err != nil {
		return opened{}, in.wrap(err)
	}
	in.name += "[" + printable(sheet.Name) + "]"
	text, err := book.Text(sheet, MaxFileBytes)
	if errors.Is(err, xlsx.ErrTooLarge) {
		err = errUnpacked
	}
	if err != nil {
		return opened{}, in.wrap(err)
	}
	file, err := openText(bytes.NewReader(text), in.name, o)
	file.remarks, file.again = []string{fmt.Sprintf("The sheet is %s.", printable(sheet.Name))}, bytes.NewReader(text)
	return file, err
}

func chooseSheet(sheets []xlsx.Sheet, name string) (xlsx.Sheet, error) {
	var names []string
	for _, sheet := range sheets {
		if strings.EqualFold(sheet.Name, name) || name == "" && len(sheets) == 1 {
			return sheet, nil
		}
		names = append(names, printable(sheet.Name))
	}
	switch {
	case len(sheets) == 0:
		return xlsx.Sheet{}, errors.New("the workbook is empty")
	case name == "":
		return xlsx.Sheet{}, fmt.Errorf("the workbook has the sheets %s; %w", shortList(names), ErrVariable)
	}
	return xlsx.Sheet{}, fmt.Errorf("there is no sheet %.40q with values among %s; %w", name, shortList(names), ErrVariable)
}
