package manifest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
)

// sealKey holds a checksum of the manifest's own values. It tells an edit
// from a release's work: an edited manifest opens, but earns a warning.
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

// digest is blind to white space, line ends and the spelling of numbers.
func digest(leaves []leaf) string {
	var values []byte
	for _, l := range leaves {
		if !describesTheFile(l.path) {
			values = fmt.Appendf(values, "%s=%s\n", l.path, respelled(l))
		}
	}
	return Checksum(values)
}

// respelled writes a float as Encode does, since other programs write 1e-7 as
// 1e-07, 1 as 1.0, or −0 as 0.
func respelled(l leaf) leaf {
	if number, ok := l.value.(json.Number); ok && l.float() == 0 {
		l.value = 0
	} else if ok && strings.ContainsAny(string(number), ".eE") {
		l.value = l.float()
	}
	return l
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
