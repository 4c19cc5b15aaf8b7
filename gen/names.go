package gen

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

const (
	maxNameLength  = 64
	reservedSuffix = "_det"
)

// C++ reserves every name with two underscores in a row, and <name>_t would
// have them after a final underscore.
var namePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$`)

// CheckName returns an error unless name can be at once a Go package, a C
// prefix, a Verilog module and a file name on every system.
func CheckName(name string) error {
	var fault string
	switch {
	case len(name) > maxNameLength:
		return specerr.Errorf("name", "it is %d bytes long, and the limit is %d", len(name), maxNameLength)
	case !namePattern.MatchString(name):
		fault = "is not an identifier: start with a letter, then use ASCII letters and digits with single underscores between them"
	default:
		fault = reservation(name)
	}
	if fault == "" {
		return nil
	}
	return specerr.Errorf("name", "%q %s; try %s", name, fault, identifier(name))
}

// Identifier returns the default name of the design in a spec file: its base
// name, changed as little as CheckName allows. "56G link.yaml" gives
// det_56G_link, and a reserved word gains _det.
func Identifier(fileName string) string {
	base := filepath.Base(fileName)
	return identifier(strings.TrimSuffix(base, filepath.Ext(base)))
}

func identifier(text string) string {
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text))
	name := strings.Join(strings.FieldsFunc(unaccented, func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "_")
	switch {
	case name == "":
		return "detector"
	case unicode.IsDigit(rune(name[0])):
		name = "det_" + name
	}
	name = shorten(name, maxNameLength)
	if reservation(name) != "" {
		name = shorten(name, maxNameLength-len(reservedSuffix)) + reservedSuffix
	}
	return name
}

func shorten(name string, length int) string {
	return strings.TrimRight(name[:min(len(name), length)], "_")
}

// reservation says why a well-formed name cannot be used, or returns "".
func reservation(name string) string {
	for _, list := range reservedWords {
		word := name
		if list.anyCase {
			word = strings.ToLower(name)
		}
		if slices.Contains(strings.Fields(list.words), word) {
			return list.fault
		}
	}
	if cut := strings.LastIndex(name, "_"); cut >= 0 && slices.Contains(strings.Fields(goFileEndings), name[cut+1:]) {
		return "ends in " + name[cut:] + ", so Go would leave its files out of most builds"
	}
	return ""
}
