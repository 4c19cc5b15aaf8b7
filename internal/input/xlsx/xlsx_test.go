package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
)

const (
	links = `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/Sheet.xml"/>` +
		`<Relationship Id="b" Type="x/sharedStrings" Target="strings.xml"/></Relationships>`
	shared = `<sst><si><r><t>ti</t></r><r><t>me</t></r><rPh><t>taimu</t></rPh></si><si><t>a;"b"&#10;c</t></si></sst>`
	limit  = 1 << 16
)

// convert packs a workbook with one sheet, and reads it.
func convert(t *testing.T, links, shared, rows string) ([]byte, error) {
	t.Helper()
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{workbookPart, `<workbook><sheet name="s" r:id="a"/></workbook>`}, {"xl/_rels/workbook.xml.rels", links},
		{"xl/strings.xml", shared}, {"xl/sheet.xml", "<sheetData>" + rows + "</sheetData>"},
	} {
		out, err := w.CreateHeader(&zip.FileHeader{Name: part[0]})
		if err == nil {
			_, err = io.WriteString(out, part[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		t.Fatal(err)
	}
	book, err := Open(archive)
	if err != nil || len(book.Sheets) == 0 {
		return nil, err
	}
	return book.Text(book.Sheets[0], limit)
}

var sheets = map[string]string{
	`<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row><row><c><v>1E-3</v></c></row>`:        "\"time\";\"a;'b' c\"\n1E-3",
	`<row r="3"><c r="B3"><f>A1</f><v>2</v></c><c r="C3" s="1"/><c r="D3"><v>4</v></c></row>`:   "\n\n;2;;4",
	`<row><c t="inlineStr"><is><t>1+2j</t></is></c><c t="str"><f>""</f><v></v></c></row><row/>`: "\"1+2j\"\n",
	`<row><c s="1"/></row>`: "",
}

func TestText(t *testing.T) {
	for rows, want := range sheets {
		if got, err := convert(t, links, shared, rows); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v; want %q", rows, got, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	const cell = "<c><v>1</v></c>"
	for _, rows := range []string{
		"<row>" + cell + "</row><row><c><v>2",
		`<row r="2">` + cell + `</row><row r="1"/>`,
		`<row><c r="B1"><v>1</v></c><c r="A1"/></row>`,
		`<row><c t="s"><v>-1</v></c></row>`,
	} {
		if got, err := convert(t, links, shared, rows); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %q, %v", rows, got, err)
		}
	}
	if _, err := convert(t, links, shared, strings.Repeat(`<row><c r="XFD"><v>1</v></c></row>`, 6)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a far column gave %v", err)
	}
}

// The parts are varied and not the archive, whose checksums would stop most changes.
func FuzzText(f *testing.F) {
	for rows := range sheets {
		f.Add(links, shared, rows)
	}
	f.Fuzz(func(t *testing.T, links, shared, rows string) {
		if text, _ := convert(t, links, shared, rows); len(text) > limit+mostRows+mostColumns {
			t.Errorf("got %d bytes", len(text))
		}
	})
}
