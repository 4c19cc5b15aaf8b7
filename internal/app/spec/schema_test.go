package spec

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"
)

// validator checks YAML against the schema, as an editor would.
func validator(t *testing.T) func(text string) error {
	t.Helper()
	text, err := Schema()
	if err != nil {
		t.Fatal(err)
	}
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("spec.json", document); err != nil {
		t.Fatal(err)
	}
	compiled, err := compiler.Compile("spec.json")
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) error {
		var value any
		if err := yaml.Unmarshal([]byte(text), &value); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		return compiled.Validate(value)
	}
}

func TestSchemaAcceptsEveryExample(t *testing.T) {
	validate := validator(t)
	files, _ := filepath.Glob("../../../examples/*.yaml")
	if len(files) == 0 {
		t.Fatal("no examples")
	}
	for _, file := range append(files, "../../../cmd/cse-gen/starter.yaml") {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, form := range []string{string(text), resolved(t, mustParse(t, string(text)))} {
			if err := validate(form); err != nil {
				t.Errorf("%s: %v", file, err)
			}
		}
	}
}

func TestSchemaRejectsBadSpecs(t *testing.T) {
	validate := validator(t)
	for _, c := range refusals {
		text := c.text
		// With a noise level, the fault under test is the only one.
		if strings.HasPrefix(text, "channel") && !strings.Contains(text+c.want, "noise") {
			text += "\nnoise: {sigma: 1}"
		}
		if c.schema && validate(text) == nil {
			t.Errorf("accepted: %.200s", text)
		}
	}
}

func TestDocsNameEveryKey(t *testing.T) {
	page, err := os.ReadFile("../../../docs/spec.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range keys {
		row := "| `" + k.name + "` | "
		if k.preset != "" {
			row += "`" + k.preset + "` |"
		}
		if !bytes.Contains(page, []byte(row)) {
			t.Errorf("docs/spec.md has no row %s", row)
		}
	}
}
