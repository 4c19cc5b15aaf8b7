package gen_test

import (
	"go/build"
	"go/token"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen"
)

func TestCheckNameSaysWhy(t *testing.T) {
	for name, want := range map[string]string{
		"":                      "not an identifier",
		"9lives":                "try det_9lives",
		"_hidden":               "try hidden",
		"a__b":                  "try a_b",
		"last_":                 "try last",
		"two\nlines":            `"two\nlines"`,
		"a*/b":                  "try a_b",
		"größe":                 "not an identifier",
		"range":                 "keyword in Go",
		"main":                  "Go package",
		"init":                  "Go package",
		"register":              "keyword in C;",
		"namespace":             "keyword in C++",
		"wire":                  "keyword in Verilog",
		"logic":                 "keyword in SystemVerilog",
		"clk":                   "port of the Verilog",
		"StdInt":                "header",
		"size":                  "_t",
		"Aux":                   "Windows",
		"link_test":             "ends in _test",
		"link_linux":            "ends in _linux",
		"link_arm64":            "try link_arm64_det",
		strings.Repeat("a", 65): "limit is 64",
	} {
		if err := gen.CheckName(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("CheckName(%q) = %v, want it to say %q", name, err, want)
		}
	}
	for _, name := range []string{"exp9", "Lane_0", "linux", "test", "test_link", "wire_det", "x"} {
		if err := gen.CheckName(name); err != nil {
			t.Error(err)
		}
	}
}

func TestIdentifier(t *testing.T) {
	for file, want := range map[string]string{
		"specs/paper.yaml":   "paper",
		"56G link (v2).yaml": "det_56G_link_v2",
		"pam4-2x.rev3.yml":   "pam4_2x_rev3",
		"Kanal-Länge.yaml":   "Kanal_Lange",
		"信道.yaml":            "detector",
		".yaml":              "detector",
		"design.json":        "design_det",
		"first-test.yaml":    "first_test_det",
	} {
		if got := gen.Identifier(file); got != want {
			t.Errorf("Identifier(%q) = %q, want %q", file, got, want)
		}
	}
}

// The go command is the judge of which file names it builds.
func TestEveryIdentifierBuildsEverywhere(t *testing.T) {
	nowhere := build.Context{GOOS: "none", GOARCH: "none", OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	piece := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{
		"_", "-", ".", "7", "test", "windows", "wasm", "riscv64", "func", strings.Repeat("n", 58),
	}))
	rapid.Check(t, func(t *rapid.T) {
		name := gen.Identifier(strings.Join(rapid.SliceOfN(piece, 0, 5).Draw(t, "pieces"), "") + ".yaml")
		if err := gen.CheckName(name); err != nil {
			t.Fatal(err)
		}
		built, err := nowhere.MatchFile(".", name+".go")
		if err != nil || !built || !token.IsIdentifier(name) || strings.HasSuffix(name, "_test") {
			t.Fatalf("Go would not build package %s from %[1]s.go (%v)", name, err)
		}
	})
}
