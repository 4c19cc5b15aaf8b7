package samples

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/npy"
	"github.com/cse-gen/cse-gen/internal/input/sigmf"
	"github.com/cse-gen/cse-gen/internal/input/wav"
)

// WAV and SigMF hold channels that were sampled together, and state their rate.

// openChannels streams rows, which are as many as there are if that is negative.
func openChannels(in input, kind npy.Type, channels int, rows int64) (opened, error) {
	if channels > maxColumns {
		return opened{}, in.wrap(fmt.Errorf("there are %d channels, and the limit is %d", channels, maxColumns))
	}
	t := newBinaryTable(in, in.name, kind)
	t.width, t.left = channels, rows*int64(channels)
	return opened{table: t, about: about{channels: true}}, nil
}

func openWAV(in input, o Options) (opened, error) {
	h, err := wav.ReadHeader(in)
	if err != nil {
		return opened{}, in.wrap(err)
	}
	// A raw format that agrees with the header does no harm.
	agrees := func(f rawFormat) bool {
		kind, _ := npy.ParseType(f.descr)
		return f.name == o.Format && kind.Size == h.Type.Size
	}
	if o.Format != "" && o.Format != "wav" && !slices.ContainsFunc(rawFormats, agrees) {
		return opened{}, in.wrap(fmt.Errorf("this is a .wav file, not %s; leave the format out", o.Format))
	}
	file, err := openChannels(in, h.Type, h.Channels, h.Frames)
	file.rate, file.rateSource = h.Rate, "The header"
	return file, err
}

func openSigMF(in input, _ Options) (opened, error) {
	m, err := readMetadata(in.name)
	if err != nil {
		return opened{}, err
	}
	if _, err := io.CopyN(io.Discard, in, m.HeaderBytes); err != nil {
		return opened{}, in.wrap(errors.New("the data is shorter than core:header_bytes"))
	}
	if m.TrailingBytes > 0 {
		info, err := os.Stat(datasetOf(in.name, m))
		if err != nil {
			return opened{}, err
		}
		in.Reader = io.LimitReader(in.Reader, info.Size()-m.HeaderBytes-m.TrailingBytes)
	}
	file, err := openChannels(in, m.Type, m.Channels, -1)
	file.rate, file.rateSource = m.Rate, "The metadata"
	if m.Segments > 1 {
		file.remarks = []string{fmt.Sprintf("The metadata lists %d captures, which were read as one.", m.Segments)}
	}
	return file, err
}

func withExtension(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

func isMetadata(path string) bool { return strings.EqualFold(filepath.Ext(path), sigmf.MetaExtension) }

// metadataOf takes either file of a SigMF recording, as datasetOf does.
func metadataOf(path string) string {
	if isMetadata(path) {
		return path
	}
	return withExtension(path, sigmf.MetaExtension)
}

func datasetOf(path string, m sigmf.Metadata) string {
	if !isMetadata(path) {
		return path
	}
	return filepath.Join(filepath.Dir(path), cmp.Or(m.Dataset, withExtension(filepath.Base(path), sigmf.DataExtension)))
}

func readMetadata(path string) (sigmf.Metadata, error) {
	return load(metadataOf(path), metadataOf(path), func(r io.Reader, name string) (m sigmf.Metadata, err error) {
		text, err := io.ReadAll(r)
		if err == nil {
			m, err = sigmf.Parse(text)
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", name, err)
		}
		return m, err
	})
}

// DataFile returns the file that holds the numbers of path. That is path
// itself, unless it is the metadata of a SigMF recording.
func DataFile(path string) (string, error) {
	if !isMetadata(path) {
		return path, nil
	}
	m, err := readMetadata(path)
	return datasetOf(path, m), err
}

// Companions returns the other files that are read with path.
func Companions(path string) []string {
	if data, err := DataFile(path); err == nil && data != path {
		return []string{data}
	}
	if meta := metadataOf(path); meta != path {
		if _, err := os.Stat(meta); err == nil {
			return []string{meta}
		}
	}
	return nil
}
