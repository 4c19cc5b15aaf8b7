package templates

import (
	"io/fs"
	"strings"
	"testing"
)

func TestEveryTemplateParses(t *testing.T) {
	names, err := fs.Glob(files, "*/*.tmpl")
	if err != nil || len(names) == 0 {
		t.Fatalf("found %d templates: %v", len(names), err)
	}
	for _, name := range names {
		if _, err := setOf(name); err != nil {
			t.Error(err)
		}
	}
}

func TestRenderRefusesWhatIsMissing(t *testing.T) {
	for name, want := range map[string]string{
		"coefficients/table.coe.tmpl": "Words",
		"coefficients/absent.tmpl":    "absent.tmpl",
		"absent/table.coe.tmpl":       "absent/",
	} {
		_, err := Render(name, map[string][]string{"Notes": nil})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error that names %s", name, err, want)
		}
	}
}
