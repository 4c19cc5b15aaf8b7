// Package xlsx turns a sheet of a workbook into the text that a spreadsheet
// would save, with every digit of its numbers.
//
// It reads the XML itself so that a damaged sheet is an error, and never a
// shorter one.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const workbookPart = "xl/workbook.xml"

// Workbook is an open .xlsx file.
type Workbook struct {
	// Sheets are those with a value in any cell.
	Sheets []Sheet
	parts  map[string]*zip.File
	shared []string
}

// Sheet is a table of cells.
type Sheet struct{ Name, part string }

// Is reports whether an archive is a workbook.
func Is(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return partName(f.Name) == workbookPart })
}

func partName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

// Open lists the sheets. The caller must have checked the sizes that the archive's members state.
func Open(archive *zip.Reader) (*Workbook, error) {
	w := &Workbook{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		w.parts[partName(f.Name)] = f
	}
	sheetParts, sharedPart, err := w.readLinks()
	if err == nil && sharedPart != "" {
		err = w.readShared(sharedPart)
	}
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	err = w.walk(workbookPart, func(_ *xml.Decoder, e xml.StartElement) error {
		part := sheetParts[attribute(e, "id")]
		if e.Name.Local != "sheet" || part == "" || seen[part] {
			return nil
		}
		seen[part] = true
		err := w.walk(part, func(_ *xml.Decoder, e xml.StartElement) error {
			if e.Name.Local == "v" || e.Name.Local == "is" || e.Name.Local == "f" {
				return errFound
			}
			return nil
		})
		if !errors.Is(err, errFound) {
			return err
		}
		w.Sheets = append(w.Sheets, Sheet{attribute(e, "name"), part})
		return nil
	})
	return w, err
}

var errFound = errors.New("the sheet has a value")

// readLinks returns the part of each worksheet by its id, and that of the shared strings.
func (w *Workbook) readLinks() (sheets map[string]string, shared string, err error) {
	sheets = map[string]string{}
	err = w.walk("xl/_rels/workbook.xml.rels", func(_ *xml.Decoder, e xml.StartElement) error {
		part, absolute := strings.CutPrefix(partName(attribute(e, "Target")), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			sheets[attribute(e, "Id")] = part
		case "sharedStrings":
			shared = part
		}
		return nil
	})
	return sheets, shared, err
}

func (w *Workbook) readShared(part string) error {
	return w.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		c, err := readContent(d)
		w.shared = append(w.shared, c.text)
		return err
	})
}

// walk calls visit for each element of a part that an earlier call has not read.
func (w *Workbook) walk(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	file := w.parts[part]
	if file == nil {
		return damaged(fmt.Errorf("it lacks %.80q", part))
	}
	r, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer r.Close()
	for d := xml.NewDecoder(r); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damaged(err)
		}
		if e, ok := token.(xml.StartElement); ok {
			if err := visit(d, e); err != nil {
				return err
			}
		}
	}
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); save it again, or as CSV", err)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
