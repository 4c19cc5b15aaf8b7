package release

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// The record of the Go API is text, as Go's own is, because the export data
// that apidiff stores holds paths and changes with the toolchain.

func TestExportedGoAPI(t *testing.T) {
	var public []string
	for path := range strings.FieldsSeq(run(t, root, "go", "list", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./...")) {
		if !isInternal(path) {
			public = append(public, path)
		}
	}
	exports := map[string]string{}
	listing := run(t, root, append([]string{"go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, public...)...)
	for _, row := range dataLines(listing) {
		path, file, _ := strings.Cut(row, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var facts []string
	for _, path := range public {
		pkg, err := compiled.Import(path)
		must(t, err)
		facts = append(facts, apiFacts(pkg)...)
	}
	keeps(t, "go.txt", facts)
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// qualify leaves out the path of an internal package, which may move.
func qualify(pkg *types.Package) string {
	if isInternal(pkg.Path()) {
		return "internal"
	}
	return strings.TrimPrefix(pkg.Path(), module+"/")
}

// spell writes a type without the names of parameters, which may change.
func spell(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, qualify)
	}
	list := func(tuple *types.Tuple) string {
		var each []string
		for v := range tuple.Variables() {
			each = append(each, spell(v.Type()))
		}
		return strings.Join(each, ", ")
	}
	parameters := list(signature.Params())
	if signature.Variadic() {
		parameters += "..."
	}
	return fmt.Sprintf("func(%s) (%s)", parameters, list(signature.Results()))
}

// apiFacts lists what a user of a package can rely on.
func apiFacts(pkg *types.Package) []string {
	var facts []string
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		subject := qualify(pkg) + "." + name
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			facts = append(facts, fmt.Sprintf("%s const %s = %s", subject, spell(object.Type()), object.Val().ExactString()))
		case *types.Var:
			facts = append(facts, subject+" var "+spell(object.Type()))
		case *types.Func:
			facts = append(facts, subject+" "+spell(object.Type()))
		case *types.TypeName:
			for _, fact := range typeFacts(object.Type()) {
				facts = append(facts, subject+" "+fact)
			}
		}
	}
	return facts
}

func typeFacts(t types.Type) []string {
	var facts []string
	if types.Comparable(t) {
		facts = append(facts, "is comparable")
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		facts = append(facts, "is a struct")
		for i, field := range slices.Collect(underlying.Fields()) {
			if field.Exported() {
				facts = append(facts, "has field "+field.Name()+" "+spell(field.Type()))
			}
			if key, _, _ := strings.Cut(reflect.StructTag(underlying.Tag(i)).Get("json"), ","); key != "" {
				facts = append(facts, "has field "+field.Name()+" with the JSON key "+key)
			}
		}
	case *types.Interface:
		// One more method would break the users' implementations.
		facts = append(facts, fmt.Sprintf("is an interface of %d methods", underlying.NumMethods()))
	default:
		facts = append(facts, "is "+spell(underlying))
	}
	for kind, receiver := range map[string]types.Type{"method": t, "pointer method": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, "has "+kind+" "+method.Obj().Name()+" "+spell(method.Type()))
			}
		}
	}
	return facts
}

func TestAPIBreaksAreNoticed(t *testing.T) {
	const source = `package p
		const Limit = 4
		type Options struct{ Depth int }
		type Kind int
		type Source interface{ Next() int }
		func (Options) Check() error { return nil }
		func New(taps []int) {}`
	facts := func(source string) []string {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "p.go", source, 0)
		must(t, err)
		pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
		must(t, err)
		return apiFacts(pkg)
	}
	for _, change := range []struct {
		from, to string
		breaks   bool
	}{
		{"= 4", "= 5", true},
		{"Limit =", "Limit int =", true},
		{"Depth int", "Depth int64", true},
		{"Depth int", "Depth int; classes []int", true},
		{"Kind int", "Kind string", true},
		{"Next() int", "Next() int; Reset()", true},
		{"(Options)", "(*Options)", true},
		{"New(", "Make(", true},
		{"taps []int", "taps ...int", true},
		{"taps []int", "weights []int", false},
		{"Depth int", "Depth, States int", false},
	} {
		if lost := lostFacts(facts(source), facts(strings.Replace(source, change.from, change.to, 1))); (len(lost) > 0) != change.breaks {
			t.Errorf("%q to %q loses %q", change.from, change.to, lost)
		}
	}
}
