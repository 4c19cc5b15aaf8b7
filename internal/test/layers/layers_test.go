// Package layers_test holds the order of the layers that docs/architecture.md draws.
package layers_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/cse-gen/cse-gen/"

// layer is a group of folders, with all that lies below them, and the other
// layers that it may import.
type layer struct {
	name             string
	folders, imports []string
}

var (
	belowQuant = []string{"base", "model", "trellis", "dsp", "simulation", "design"}
	libraries  = slices.Concat(belowQuant, []string{"quant", "files", "gen", "golden", "report"})
	product    = slices.Concat(libraries, []string{"input", "app"})
)

var layers = []layer{
	{"base", []string{"internal/base"}, nil},
	{"model", []string{"design/signal", "design/channel"}, []string{"base"}},
	{"trellis", []string{"internal/trellis"}, []string{"model"}},
	{"dsp", []string{"internal/dsp"}, []string{"base", "model", "trellis"}},
	{"simulation", []string{"design/link", "internal/dsp/montecarlo", "internal/dsp/pdnp"}, []string{"base", "model", "trellis", "dsp"}},
	{"design", []string{"design"}, belowQuant},
	{"quant", []string{"quant"}, belowQuant},
	{"gen", []string{"gen", "templates"}, []string{"base", "model", "trellis", "quant", "files"}},
	{"golden", []string{"golden"}, slices.Concat(belowQuant, []string{"quant", "files"})},
	{"report", []string{"gen/report"}, libraries},
	{"input", []string{"internal/input"}, belowQuant},
	{"app", []string{"internal/app"}, product},
	{"cmd", []string{"cmd"}, product},
	{"examples", []string{"examples"}, nil},
	{"tools", []string{"internal/tools", "internal/test", "gen/internal/sw/swtest"}, slices.Concat(product, []string{"files"})},
}

// layerOf returns the layer with the longest folder that holds a package. The
// package gen itself, which only names files, lies below golden.
func layerOf(pkg string) (found layer) {
	if pkg == "gen" {
		return layer{name: "files", imports: []string{"base"}}
	}
	longest := 0
	for _, l := range layers {
		for _, folder := range l.folders {
			if strings.HasPrefix(pkg+"/", folder+"/") && len(folder) > longest {
				found, longest = l, len(folder)
			}
		}
	}
	return found
}

func check(pkg, imported string) error {
	from, to := layerOf(pkg), layerOf(imported)
	if from.name == "" || from.name != to.name && !slices.Contains(from.imports, to.name) {
		return fmt.Errorf("%s, in the layer %q, may not import %s, in the layer %q", pkg, from.name, imported, to.name)
	}
	return nil
}

var root = os.DirFS("../../..")

// imports returns the packages of this module that each package imports, tests apart.
func imports(t *testing.T) map[string][]string {
	all := map[string][]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || name == "examples" || name == ".git"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		own := all[path.Dir(name)]
		for _, spec := range file.Imports {
			if imported, _ := strconv.Unquote(spec.Path.Value); strings.HasPrefix(imported, module) {
				own = append(own, strings.TrimPrefix(imported, module))
			}
		}
		slices.Sort(own)
		all[path.Dir(name)] = slices.Compact(own)
		return nil
	})
	if err != nil || len(all["quant"]) == 0 {
		t.Fatalf("the source was not read: %v", err)
	}
	return all
}

func TestImportsRunDownwards(t *testing.T) {
	for pkg, list := range imports(t) {
		for _, imported := range list {
			if err := check(pkg, imported); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestAnUpwardImportIsFound(t *testing.T) {
	for pkg, imported := range map[string]string{
		"quant": "internal/app/spec", "design/capture": "internal/input/samples", "internal/base/numfmt": "quant",
		"golden": "gen/internal/sw/plan", "gen/c99": "golden", "internal/app/pipeline": "internal/test/fixture", "internal/new": "quant",
	} {
		if check(pkg, imported) == nil {
			t.Errorf("%s may import %s", pkg, imported)
		}
	}
}

func TestTheManualListsEveryPackage(t *testing.T) {
	page, err := fs.ReadFile(root, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for pkg := range imports(t) {
		if !strings.Contains(string(page), "`"+pkg+"`") {
			t.Errorf("docs/architecture.md has no line for %s", pkg)
		}
	}
}
