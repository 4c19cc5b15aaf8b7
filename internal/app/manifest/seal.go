package manifest

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// sealKey holds a checksum of the manifest's own values. It only tells a hand
// edit from a release's work: an edited manifest opens like any other.
const sealKey = "checksum"

// Seal says whether a manifest is as the tool wrote it.
type Seal int

// The states of a seal. The first release wrote none.
const (
	Unsealed Seal = iota
	Intact
	Broken
)

// describesTheFile is true of the keys that say nothing about the design.
func describesTheFile(path string) bool { return path == "generator" || path == sealKey }

// digest is blind to white space and line ends.
func digest(leaves []leaf) string {
	var values []byte
	for _, l := range leaves {
		if !describesTheFile(l.path) {
			values = fmt.Appendf(values, "%s=%s\n", l.path, l)
		}
	}
	return Checksum(values)
}

// sealed adds the checksum as the last key.
func sealed(text []byte) ([]byte, error) {
	leaves, err := flatten(text)
	return fmt.Appendf(bytes.TrimSuffix(text, []byte("\n}\n")), ",\n  %q: %q\n}\n", sealKey, digest(leaves)), err
}

// Origin returns the tool and version that a stored manifest names, and the
// state of its seal.
func Origin(stored []byte) (generator string, seal Seal) {
	stored = withoutBOM(stored)
	var doc struct{ Generator, Checksum string }
	leaves, err := flatten(stored)
	switch {
	case err != nil || json.Unmarshal(stored, &doc) != nil:
		return "", Broken
	case doc.Checksum == "":
		return doc.Generator, Unsealed
	case doc.Checksum == digest(leaves):
		return doc.Generator, Intact
	}
	return doc.Generator, Broken
}
