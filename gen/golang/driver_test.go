package golang_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/golang"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

const goMod = "module drill\n\ngo 1.21\n"

var isolated = []string{"GOWORK=off", "GOFLAGS=-buildvcs=false", "GOPROXY=off"}

const loadWords = `
func (d *Detector) LoadWords(words []int64) error {
	c := Designed()
	for _, part := range [][]int32{c.Taps, c.Bias, c.Target} {
		for i := range part {
			part[i], words = int32(words[0]), words[1:]
		}
	}
	c.Shift, c.Energy = int(words[0]), words[1]
	return d.Load(c)
}
`

// program returns one module with the driver and a package for each design.
func program(t *testing.T, designs []swtest.Design) gen.Files {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("the driver guards its buffers with Linux's mprotect")
	}
	driver, err := os.ReadFile("testdata/driver/main.go")
	if err != nil {
		t.Fatal(err)
	}
	files := gen.Files{"go.mod": []byte(goMod), "main.go": driver}
	var imports, entries strings.Builder
	for _, design := range designs {
		name := design.Name
		generated, err := golang.Generate(name, design.Detector, nil)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for path, text := range generated {
			files[name+"/"+path] = text
		}
		files[name+"/counters.go"] = []byte("package " + name +
			"\n\nfunc (d *Detector) Counters() (blocks, redone int) { return d.vector.counters() }\n")
		if design.Detector.Loadable {
			files[name+"/counters.go"] = append(files[name+"/counters.go"], loadWords...)
		}
		fmt.Fprintf(&imports, "import %q\n", "drill/"+name)
		fmt.Fprintf(&entries, "{%[1]q, %[1]s.New(), %[1]s.Kernels(), %[1]s.CodesPerSymbol, %[1]s.Depth, %d},\n", name, design.Detector.Ratios())
	}
	files["designs.go"] = fmt.Appendf(nil, "package main\n%s\nvar designs = []design{\n%s}\n", &imports, &entries)
	return files
}

func build(t *testing.T, files gen.Files, env []string, flags ...string) (driver string) {
	t.Helper()
	dir := fixture.Write(t, files)
	swtest.Command(t, dir, slices.Concat(isolated, env), slices.Concat([]string{"go", "build", "-o", "driver"}, flags)...)
	return filepath.Join(dir, "driver")
}

// usage is what the driver tells of one design.
type usage struct {
	blocks, redone int
	fastest        string
}

// kernelsBelow lists the vector kernels of a processor by its fastest.
var kernelsBelow = map[string][]string{"avx512": {"avx512", "avx2"}, "avx2": {"avx2"}}

func run(t *testing.T, script *swtest.Script, command ...string) map[string]usage {
	t.Helper()
	log, err := script.Run(command...)
	if err != nil {
		t.Fatalf("kernel %s: %v", command[len(command)-1], err)
	}
	usages := map[string]usage{}
	for line := range strings.Lines(log) {
		// The runtime and an emulator write their warnings there too.
		line, ok := strings.CutPrefix(line, "USAGE ")
		if !ok {
			continue
		}
		var name string
		var u usage
		if _, err := fmt.Sscan(line, &name, &u.blocks, &u.redone, &u.fastest); err != nil {
			t.Fatalf("the driver printed %q: %v", line, err)
		}
		usages[name] = u
	}
	if len(usages) == 0 {
		t.Fatalf("the driver told of no design:\n%s", log)
	}
	return usages
}

// runKernels runs the script on each kernel and on a mix of them. It returns
// the usage of each vector kernel that the processor has.
func runKernels(t *testing.T, script *swtest.Script, driver string) map[string]map[string]usage {
	t.Helper()
	run(t, script, driver, "portable")
	byKernel := map[string]map[string]usage{}
	for _, u := range run(t, script, driver, "mixed") {
		for _, kernel := range kernelsBelow[u.fastest] {
			if byKernel[kernel] == nil {
				byKernel[kernel] = run(t, script, driver, kernel)
			}
		}
	}
	if len(byKernel) < 2 {
		t.Logf("this processor runs only %d of the 2 vector kernels", len(byKernel))
	}
	return byKernel
}
