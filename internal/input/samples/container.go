package samples

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/matfile"
	"github.com/cse-gen/cse-gen/internal/input/npy"
	"github.com/cse-gen/cse-gen/internal/input/numtext"
	"github.com/cse-gen/cse-gen/internal/input/sigmf"
	"github.com/cse-gen/cse-gen/internal/input/wav"
)

// input is a file whose start can be seen before it is read.
type input struct {
	io.Reader
	name  string
	start []byte
	// size is the length of the file, or 0 if that is not known.
	size int64
}

// Size lets an input stand for its file.
func (in input) Size() int64 { return in.size }

// readAll holds the file in memory, with no spare copy if its size is known.
func (in input) readAll() ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, min(in.size, MaxFileBytes)+bytes.MinRead))
	if _, err := data.ReadFrom(&limited{r: in}); err != nil {
		return nil, in.wrap(err)
	}
	return data.Bytes(), nil
}

func (in input) wrap(err error) error { return fmt.Errorf("%s: %w", in.name, err) }

func (in input) extension() string { return strings.ToLower(filepath.Ext(in.name)) }

func (in input) startsWith(magic string) bool { return bytes.HasPrefix(in.start, []byte(magic)) }

const sniffBytes = 256

// newInput passes over the first skip bytes.
func newInput(r io.Reader, name string, skip int) (input, error) {
	buffer := bufio.NewReader(r)
	in := input{Reader: buffer, name: name}
	if file, ok := r.(interface{ Size() int64 }); ok {
		in.size = file.Size()
	}
	n, err := buffer.Discard(skip)
	if errors.Is(err, io.EOF) {
		return in, in.wrap(fmt.Errorf("the file has only %d bytes; %w", n, ErrHeaderBytes))
	}
	if err == nil {
		in.start, err = buffer.Peek(sniffBytes)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return in, in.wrap(err)
	}
	return in, nil
}

// opened is a table, and what its container says about it.
type opened struct {
	table
	about
}

type about struct {
	// rate is the rows in a second, or 0, and rateSource the subject of a sentence that gives it.
	rate       float64
	rateSource string
	// channels is set where no column can be a time or an index.
	channels bool
	// settled is set where the columns need no choosing.
	settled *parts
	// remarks are notes that the table does not make itself.
	remarks []string
	// again gives a text from its start once more, where that can be done.
	again io.ReaderAt
}

// container is a kind of file that describes its own contents.
type container struct {
	// formats are its names as a format, and extensions serve for a file whose start is damaged.
	formats, extensions []string
	// named is set where a file may hold several arrays or sheets, and
	// checksFormat where open judges a format that is not one of formats.
	named, checksFormat bool
	sniff               func(input) bool
	open                func(input, Options) (opened, error)
}

var containers = []container{
	{
		formats: []string{"npy"}, extensions: []string{".npy"}, open: openNPY,
		sniff: func(in input) bool { return in.startsWith(npy.Magic) },
	},
	{
		formats: []string{"npz", "xlsx"}, extensions: []string{".npz"}, named: true, open: openZip,
		sniff: func(in input) bool { return in.startsWith("PK\x03\x04") },
	},
	{
		formats: []string{"mat"}, named: true, open: openMAT,
		// Octave and save -ascii write text under this extension.
		sniff: func(in input) bool {
			return matfile.Sniff(in.start) || in.extension() == ".mat" && !numtext.LooksLikeText(in.start)
		},
	},
	{
		formats: []string{"wav"}, extensions: []string{".wav"}, checksFormat: true, open: openWAV,
		sniff: func(in input) bool { return wav.Sniff(in.start) },
	},
	{
		formats: []string{"sigmf"}, extensions: []string{sigmf.MetaExtension, sigmf.DataExtension}, open: openSigMF,
		sniff: func(input) bool { return false },
	},
}

// refusal says what to do with a kind of file that is known but not read, or is empty.
func (in input) refusal() string {
	switch {
	case in.startsWith("\xD0\xCF\x11\xE0"):
		return "this is an old .xls workbook, or one with a password; save it as a plain .xlsx or as CSV"
	case in.startsWith("\x1F\x8B\x08"):
		return "this file is compressed with gzip; unpack it first"
	case in.startsWith("Octave-1-"):
		return "this is Octave's binary format; write it again with save('name.mat', '-v7')"
	case in.startsWith("fLaC\x00"), in.startsWith("OggS\x00"), in.startsWith("FORM") && bytes.Contains(in.start, []byte("AIF")):
		return "this is FLAC, Ogg or AIFF audio; save it as WAV"
	case in.extension() == ".sigmf":
		return "this is a SigMF archive; unpack it with tar, and name the .sigmf-meta file"
	}
	return ""
}

// findContainer goes by the content, then by the format, then by the name. It returns nil for text and raw files.
func findContainer(in input, format string) *container {
	for _, matches := range []func(container) bool{
		func(c container) bool { return c.sniff(in) },
		func(c container) bool { return slices.Contains(c.formats, format) },
		func(c container) bool { return format == "" && slices.Contains(c.extensions, in.extension()) },
	} {
		if k := slices.IndexFunc(containers, matches); k >= 0 {
			return &containers[k]
		}
	}
	return nil
}

// rawFormat is a file of little-endian numbers.
type rawFormat struct {
	name, descr string
	pairs       bool
	extensions  []string
}

var rawFormats = []rawFormat{
	{"int8", "i1", false, nil},
	{"uint8", "u1", false, nil},
	{"int16", "i2", false, nil},
	{"float32", "f4", false, []string{".f32"}},
	{"float64", "f8", false, []string{".f64"}},
	{"complex64", "f4", true, []string{".cfile", ".cf32", ".fc32"}},
	{"cint8", "i1", true, []string{".cs8", ".sc8"}},
	{"cint16", "i2", true, []string{".cs16", ".sc16"}},
}

// findRaw returns the index of the raw format by its name or else by the file's, or −1.
func findRaw(in input, format string) int {
	return slices.IndexFunc(rawFormats, func(f rawFormat) bool {
		return f.name == format || format == "" && slices.Contains(f.extensions, in.extension())
	})
}

// Formats lists the names of the sample formats.
func Formats() []string {
	names := []string{"text"}
	for _, c := range containers {
		names = append(names, c.formats...)
	}
	return append(names, RawFormats()...)
}

// RawFormats lists those of files that do not describe themselves.
func RawFormats() (names []string) {
	for _, f := range rawFormats {
		names = append(names, f.name)
	}
	return names
}

var (
	// ErrNeedsFormat is wrapped by the error for a raw file whose format is not given.
	ErrNeedsFormat = numtext.ErrBinary
	// ErrHeaderBytes is wrapped by errors that another length of the header would mend.
	ErrHeaderBytes = errors.New("give the length of a raw file's header, or none")
	// ErrUnnamed is wrapped by the error for a variable that is asked of a file without any.
	ErrUnnamed = errors.New("only .mat, .npz and .xlsx files hold arrays or sheets by name; give none for this file")
)

var textOfNumbers = regexp.MustCompile(`^(?:[-+]?[0-9][-+0-9.,;eE \t]*\r?\n){8}`)

// openTable reads r in the given format or, with none, by its content and name.
func openTable(r io.Reader, name string, o Options) (opened, error) {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return opened{}, fmt.Errorf("%q is not a sample format; give one of %s", o.Format, strings.Join(Formats(), ", "))
	}
	in, err := newInput(r, name, o.HeaderBytes)
	if err != nil {
		return opened{}, err
	}
	raw := findRaw(in, o.Format)
	var c *container
	if o.HeaderBytes == 0 {
		c = findContainer(in, o.Format)
	}
	switch {
	case o.HeaderBytes > 0 && raw < 0:
		return opened{}, in.wrap(fmt.Errorf("bytes are passed over only in a raw format, such as int16, and none is given; %w", ErrHeaderBytes))
	case c == nil && raw < 0 && in.refusal() != "":
		return opened{}, in.wrap(errors.New(in.refusal()))
	case c == nil && raw < 0 && octaveStart.Match(in.start):
		return openOctave(in, o)
	case o.Variable != "" && (c == nil || !c.named):
		return opened{}, in.wrap(ErrUnnamed)
	case c != nil && o.Format != "" && !c.checksFormat && !slices.Contains(c.formats, o.Format):
		return opened{}, in.wrap(fmt.Errorf("this is a .%s file, not %s; leave the format out", strings.Join(c.formats, " or ."), o.Format))
	case c != nil:
		return c.open(in, o)
	case raw >= 0 && textOfNumbers.Match(in.start):
		return opened{}, in.wrap(fmt.Errorf("this is a text file, not raw %s; give the format text", rawFormats[raw].name))
	case raw >= 0:
		return openRaw(in, rawFormats[raw])
	}
	file, err := openText(in, name, o)
	file.again, _ = r.(io.ReaderAt)
	return file, err
}

func openText(r io.Reader, name string, o Options) (opened, error) {
	scanner, err := numtext.NewScanner(r, name, o.Complex || o.Column != "" && o.Column != "1")
	return opened{table: scanner}, err
}
