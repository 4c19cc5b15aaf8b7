package spec

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/internal/input/numtext"
)

// MaxBytes is the size of the largest spec.
const MaxBytes = 1 << 20

// Override is one key=value from the command line. An empty value removes the key.
type Override struct {
	// Flag names the source in messages, such as "--set".
	Flag, Assignment string
}

// Parse reads a spec and applies the overrides in order. file gives the
// default name, the base of relative paths and the start of every message.
func Parse(file string, data []byte, overrides ...Override) (*Spec, error) {
	whole := place{origin: file}
	if len(data) > MaxBytes {
		return nil, whole.errorf("", "a spec is limited to 1 MiB; put long lists of taps in a channel.file")
	}
	// Text pasted from a web page has no-break spaces, which YAML takes for letters.
	root, err := parseYAML(whole, bytes.ReplaceAll(numtext.Decode(data), []byte("\u00a0"), []byte(" ")))
	if err != nil {
		return nil, err
	}
	if root == nil || isNull(root) {
		return nil, whole.errorf("", "the spec is empty; `cse-gen init` prints one to start from")
	}
	d := newDraft(file)
	if err := d.walk(whole, "", root); err != nil {
		return nil, err
	}
	return d.build(overrides)
}

var yamlError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

// parseYAML returns the only document in text, or nil if there is none.
func parseYAML(at place, text []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root *yaml.Node
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, syntaxError(at, text, err)
		case root == nil:
			root = document.Content[0]
		case !isNull(document.Content[0]):
			return nil, at.of(&document).errorf("", "a second YAML document starts here; a spec holds one design")
		}
	}
}

// slips are faults that the parser's own message would not explain.
var slips = []struct {
	line  *regexp.Regexp
	cause string
}{
	{regexp.MustCompile(`^ *\t`), "the line is indented with a tab, and YAML takes only spaces"},
	{regexp.MustCompile("^ *```"), "the line is a Markdown fence; remove it"},
	{regexp.MustCompile(`^ *[\w.]+:[^\s]`), "a colon needs a space after it"},
	{regexp.MustCompile(`: "[^"]*\\`), "a backslash in double quotes starts an escape; write the path with / or without the quotes"},
}

func syntaxError(at place, text []byte, err error) error {
	problem := err.Error()
	if parts := yamlError.FindStringSubmatch(problem); parts != nil {
		at.line, _ = strconv.Atoi(parts[1])
		at.line, problem = max(at.line, 1), parts[2]
	}
	// The parser names the faulty line or the one before it.
	lines := strings.Split(string(text), "\n")
	for i := max(at.line-1, 0); i <= at.line && i < len(lines); i++ {
		for _, slip := range slips {
			if slip.line.MatchString(lines[i]) {
				at.line = i + 1
				return at.errorf("", "not valid YAML: %s", slip.cause)
			}
		}
	}
	return at.errorf("", "not valid YAML: %s", problem)
}

func (p place) of(n *yaml.Node) place {
	p.line, p.column = n.Line, n.Column
	return p
}

// resolveAlias follows one alias. Nothing follows aliases deeper than the
// table of keys goes, so a cycle ends in an error about a value's type.
func resolveAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// walk records the value of a key, or those under a section.
func (d *draft) walk(at place, name string, n *yaml.Node) error {
	at, n = at.of(n), resolveAlias(n)
	if _, ok := findKey(name); ok {
		d.values[name], d.places[name] = n, at
		return nil
	}
	if isNull(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		return at.errorf(name, "expected lines of `key: value`, with a space after the colon, where a key is %s", oneOf(children(name)))
	}
	for i := 0; i < len(n.Content); i += 2 {
		keyNode := n.Content[i]
		if keyNode.Kind != yaml.ScalarNode {
			return at.of(keyNode).errorf(name, "a key must be a plain word")
		}
		child, err := knownName(at.of(keyNode), join(name, keyNode.Value))
		if err != nil {
			return err
		}
		if first, ok := d.places[child]; ok && !at.override {
			return at.of(keyNode).errorf(child, "the key is given twice; the first is on line %d", first.line)
		}
		d.places[child] = at.of(keyNode)
		if err := d.walk(at, child, n.Content[i+1]); err != nil {
			return err
		}
	}
	return nil
}

var printableKey = regexp.MustCompile(`^[\w.-]{1,60}$`)

// knownName returns the name of a key or a section in lower case.
func knownName(at place, typed string) (string, error) {
	name := strings.ToLower(plain(typed))
	if _, ok := findKey(name); ok || name != "" && len(children(name)) > 0 {
		return name, nil
	}
	if !printableKey.MatchString(typed) {
		typed = quote(typed)
	}
	return "", at.errorf(typed, "%s", unknownKey(name))
}

// presetNode parses a key's default.
func presetNode(k key) *yaml.Node {
	n, err := parseYAML(place{}, []byte(k.preset))
	if err != nil {
		panic(fmt.Sprintf("spec: default of %s: %v", k.name, err))
	}
	return n
}
