package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// KeyInfo describes a key for help and shell completion.
type KeyInfo struct {
	Name, Doc string
	// Words are the values that can be listed.
	Words []string
}

// Keys lists every key of the spec.
func Keys() []KeyInfo {
	var all []KeyInfo
	for _, k := range keys {
		info := KeyInfo{Name: k.name, Doc: k.doc}
		for _, form := range append([]schema{k.schema}, k.schema.AnyOf...) {
			for _, word := range form.Enum {
				info.Words = append(info.Words, fmt.Sprint(word))
			}
		}
		all = append(all, info)
	}
	return all
}

// children lists the names directly under a section, or at the top for "".
func children(section string) []string {
	var names []string
	for _, k := range keys {
		if rest, ok := strings.CutPrefix(k.name, join(section, "")); ok {
			name, _, _ := strings.Cut(rest, ".")
			names = append(names, name)
		}
	}
	return slices.Compact(names)
}

func join(section, name string) string {
	if section == "" {
		return name
	}
	return section + "." + name
}

func split(name string) (section, last string) {
	dot := strings.LastIndexByte(name, '.')
	return name[:max(dot, 0)], name[dot+1:]
}

// within reports whether name is the section or lies under it.
func within(name, section string) bool {
	return name == section || strings.HasPrefix(name, section+".")
}

// unknownKey says what the user may have meant: a near neighbour, the same key
// in another section, or else any key of the section.
func unknownKey(name string) string {
	section, last := split(name)
	if section != "" && len(children(section)) == 0 {
		var all []string
		for _, k := range keys {
			all = append(all, k.name)
		}
		if near, ok := nearest(name, all); ok {
			return "unknown key; did you mean " + near + "?"
		}
		return unknownKey(last)
	}
	var elsewhere []string
	for _, k := range keys {
		// A key may also be given without its unit, as in snr for noise.snr_db.
		if strings.HasSuffix("."+k.name, "."+last) || strings.HasSuffix(k.name, "."+last+"_db") {
			elsewhere = append(elsewhere, k.name)
		}
	}
	if len(elsewhere) > 0 {
		return "unknown key; did you mean " + oneOf(elsewhere) + "?"
	}
	if near, ok := nearest(last, children(section)); ok {
		return "unknown key; did you mean " + join(section, near) + "?"
	}
	return "unknown key; here a key is " + oneOf(children(section))
}

// nearest returns the word that takes the fewest edits, if they are few or
// one word starts with the other.
func nearest[T ~string](word T, words []T) (best T, ok bool) {
	const longest = 64
	if word == "" || len(word) > longest {
		return "", false
	}
	least := longest
	for _, candidate := range words {
		a, b := string(word), string(candidate)
		edits := levenshtein.ComputeDistance(a, b)
		near := edits <= max(2, len(a)/3) && edits < len(a) || strings.HasPrefix(a, b) || strings.HasPrefix(b, a)
		if near && edits < least {
			best, least, ok = candidate, edits, true
		}
	}
	return best, ok
}
