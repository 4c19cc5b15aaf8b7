// Package manifest writes and reads design.json, which holds all that is
// needed to generate an output folder again without a new design.
package manifest

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io/fs"
	"maps"
	"regexp"
	"strings"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/internal/app/serdes"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/quant"
)

const (
	// FileName is the manifest's name in an output folder.
	FileName = "design.json"
	// Format is the newest version of the manifest's layout. A design that needs
	// nothing of it is stored as plainFormat.
	Format      = 2
	plainFormat = 1
	// MaxBytes is far above the size of any manifest within the spec's limits.
	MaxBytes = 16 << 20
)

// Manifest is a design and, once it is quantized, its detector.
type Manifest struct {
	Spec *spec.Spec
	// ChannelNotes say what was read, assumed and dropped; ChannelWarnings, what is doubtful.
	ChannelNotes, ChannelWarnings []string
	// Corrections say what was done to a capture that a front end must do in hardware.
	Corrections []string
	// Link is nil unless the spec describes one.
	Link   *serdes.Figures
	Design *design.Design
	// Weighed is empty without target.max_loss_db. Its first size is the design's.
	Weighed []Size
	// Detector is nil before quantization.
	Detector *quant.Detector
	Budget   quant.Budget
	// HeldOut is nil unless part of a capture was kept from training.
	HeldOut *HeldOut
	// ImageFor is set where the detector is loaded into another design's core.
	// It is the checksum of that core's module.
	ImageFor string
}

// HeldOut counts symbol errors on the part of a capture that the design did not see.
type HeldOut struct {
	Symbols int `json:"symbols"`
	// Errors are the fixed-point detector's.
	Errors int `json:"errors"`
	// LinearErrors are those of an equalizer of the same length and a slicer.
	LinearErrors int `json:"linear_errors"`
}

// Encode returns design.json, with a checksum for each of the other files and,
// if there are any, for itself.
func (m *Manifest) Encode(files gen.Files) ([]byte, error) {
	doc, err := m.document()
	if err != nil {
		return nil, err
	}
	doc.Files = map[string]string{}
	for name, content := range files {
		doc.Files[name] = Checksum(content)
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(doc); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return foldLists(text.Bytes()), nil
	}
	return sealed(foldLists(text.Bytes()))
}

var (
	listOfNumbers = regexp.MustCompile(`\[\n[-+.e\d,\s]*\]`)
	listOfPairs   = regexp.MustCompile(`\[\n(?:\s*\[[-+.e\d, ]*\],?)*\s*\]`)
)

// foldLists puts many numbers on a line. It cannot match inside a string,
// which never holds a raw line break.
func foldLists(text []byte) []byte {
	const lineWidth = 100
	fold := func(list []byte) []byte {
		lines := strings.Split(string(list), "\n")
		items, closing := lines[1:len(lines)-1], lines[len(lines)-1]
		rows := []string{items[0]}
		for _, item := range items[1:] {
			if row := rows[len(rows)-1] + " " + strings.TrimSpace(item); len(row) <= lineWidth || len(items) == 2 {
				rows[len(rows)-1] = row
			} else {
				rows = append(rows, item)
			}
		}
		if len(rows) == 1 {
			return []byte("[" + strings.TrimSpace(rows[0]) + "]")
		}
		return []byte("[\n" + strings.Join(rows, "\n") + "\n" + closing)
	}
	return listOfPairs.ReplaceAllFunc(listOfNumbers.ReplaceAllFunc(text, fold), fold)
}

// Checksum returns the SHA-256 of a file in hex.
func Checksum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// Listing returns the checksum of each file that a stored manifest lists, or
// nil if it cannot be read. Paths that leave the folder are dropped.
func Listing(stored []byte) map[string]string {
	var doc struct {
		Generator string            `json:"generator"`
		Files     map[string]string `json:"files"`
	}
	if json.Unmarshal(withoutBOM(stored), &doc) != nil || !strings.HasPrefix(doc.Generator, "cse-gen") || doc.Files == nil {
		return nil
	}
	maps.DeleteFunc(doc.Files, func(name, _ string) bool { return !fs.ValidPath(name) || name == "." })
	doc.Files[FileName] = ""
	return doc.Files
}

var (
	generatorKey = regexp.MustCompile(`"generator"\s*:\s*"cse-gen`)
	formatKey    = regexp.MustCompile(`^\s*\{\s*"format"\s*:`)
)

// Marked reports whether text is, or starts like, a manifest of this tool.
func Marked(text []byte) bool { return generatorKey.Match(text) }

// Is tells a manifest from a spec, which may be written as JSON too.
func Is(text []byte) bool {
	text = withoutBOM(text)
	return formatKey.Match(text) || bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) && Marked(text)
}

func withoutBOM(text []byte) []byte { return bytes.TrimPrefix(text, []byte("\ufeff")) }
