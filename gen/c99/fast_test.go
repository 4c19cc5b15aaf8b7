package c99_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// target is one way to build and run the vector C.
type target struct {
	kernel            string
	compile, emulator []string
}

// hostTargets lists the instruction sets that this processor runs, the widest first.
func hostTargets(command ...string) []target {
	if runtime.GOARCH != "amd64" {
		return []target{{kernel: "neon", compile: command}}
	}
	var targets []target
	for _, set := range []struct {
		present      bool
		kernel, flag string
	}{{cpu.X86.HasAVX512BW, "avx512", "-mavx512bw"}, {cpu.X86.HasAVX2, "avx2", "-mavx2"}, {true, "sse2", "-msse2"}} {
		if set.present {
			targets = append(targets, target{kernel: set.kernel, compile: append(slices.Clip(command), set.flag)})
		}
	}
	return targets
}

var (
	arm64 = target{"neon", []string{"aarch64-linux-gnu-gcc", "-O2", "-static"}, []string{"qemu-aarch64"}}
	arm32 = target{"neon", []string{"arm-linux-gnueabihf-gcc", "-O1", "-mfpu=neon", "-static"}, []string{"qemu-arm"}}
)

// fastProgram returns the driver on the vector C of all the designs, as one
// translation unit. At each flush it logs the kernel and the passes of its lanes.
func fastProgram(t *testing.T, designs []swtest.Design) gen.Files {
	t.Helper()
	source, err := os.ReadFile("testdata/driver.c")
	if err != nil {
		t.Fatal(err)
	}
	files := gen.Files{"driver.c": source}
	var includes, entries strings.Builder
	for _, design := range designs {
		d, fast := design.Detector, design.Name+"_fast"
		maps.Copy(files, generate(t, design.Name, d, nil))
		fmt.Fprintf(&includes, "#include \"c/%s.c\"\n#include \"c/%s.c\"\n", design.Name, fast)
		for _, flush := range []string{"flush", "flush_soft"} {
			fmt.Fprintf(&includes, "#define %[1]s_%[2]s(d, ...) (fprintf(stderr, \"%[3]s %%s %%lu\\n\", %[1]s_kernel(), (unsigned long)d->passes), %[1]s_%[2]s(d, __VA_ARGS__))\n", fast, flush, design.Name)
		}
		kind := "HARD"
		if d.SoftBits > 0 {
			kind = "SOFT"
		}
		loading := "FIXED"
		if d.Loadable {
			loading = "LOADABLE"
			fmt.Fprintf(&includes, "typedef %s_coefficients_t %s_coefficients_t;\n", design.Name, fast)
		}
		fmt.Fprintf(&includes, "%[3]s(%[2]s)\n%[1]s(%[2]s)\n", kind, fast, loading)
		fmt.Fprintf(&entries, "{%d, %d, %d, run_%s},\n", d.CodesPerSymbol(), d.Depth, d.Ratios(), fast)
	}
	files["designs.h"] = fmt.Appendf(nil, "%sstatic const struct design designs[] = {\n%s};\n", &includes, &entries)
	return files
}

// build returns the command that runs the program.
func (x target) build(t *testing.T, files gen.Files) []string {
	t.Helper()
	t.Setenv("ASAN_OPTIONS", "detect_leaks=0")
	for _, tool := range append([]string{x.compile[0]}, x.emulator...) {
		testenv.Tool(t, tool)
	}
	dir := fixture.Write(t, files)
	swtest.Command(t, dir, nil, slices.Concat(x.compile, strict, []string{"-o", "driver", "driver.c"})...)
	return append(slices.Clip(x.emulator), filepath.Join(dir, "driver"))
}

// check compares the vector C with the reference on each target, and requires
// that long inputs reached the lanes.
func check(t *testing.T, designs []swtest.Design, targets ...target) {
	t.Helper()
	files, script := fastProgram(t, designs), swtest.NewScript(t, designs)
	for _, x := range targets {
		t.Run(x.compile[0]+" "+x.kernel, func(t *testing.T) {
			log, err := script.Run(x.build(t, files)...)
			if err != nil {
				t.Fatal(err)
			}
			for _, design := range designs {
				hasLanes := bytes.Contains(files["c/"+design.Name+"_fast.h"], []byte("workspace"))
				ran := regexp.MustCompile(`(?m)^` + design.Name + ` ` + x.kernel + ` [1-9]`).MatchString(log)
				if hasLanes && len(design.Inputs[0]) >= 2500 && !ran {
					t.Errorf("%s never reached the lanes", design.Name)
				}
			}
		})
	}
}

// silences has gaps in which the two best paths stay apart, so that seams need mending.
func silences(length int) []int16 {
	r := rand.New(rand.NewPCG(3, 4))
	var input []int16
	for len(input) < length {
		for range 60 {
			input = append(input, int16(r.IntN(81)-40))
		}
		input = append(input, make([]int16, r.IntN(200))...)
	}
	return input
}

// seamDesigns span several blocks, with feedback, precoding and stored costs.
func seamDesigns(t *testing.T) []swtest.Design {
	hard := swtest.Changed(t, swtest.Reduced(t, 1, 2, 0, 16, 16, 4, 4, 2, 2), func(n *quant.Integers) { n.Precoding = true })
	return []swtest.Design{
		{Name: "precoded", Detector: hard, Inputs: [][]int16{silences(20_000)}},
		{Name: "stored", Detector: swtest.Reduced(t, 2, 5, 8, 16, 16, 4, 4), Inputs: [][]int16{silences(20_000)}},
		{Name: "stuck", Detector: swtest.Plain(t, 12, 6, 16, 16), Inputs: [][]int16{append([]int16{30}, make([]int16, 20_000)...)}},
	}
}

func TestVectorCEqualsTheReferenceUnderSanitizers(t *testing.T) {
	designs := slices.Concat(swtest.Random(3), swtest.RandomFeatures(3), swtest.OddFeatures(t)[3:4], swtest.KnownSymbols(2), seamDesigns(t), []swtest.Design{swtest.Burst(t)})
	check(t, designs, hostTargets(append([]string{"gcc"}, sanitized...)...)[0])
}

func TestVectorCOnEveryTarget(t *testing.T) {
	testenv.Long(t)
	designs := slices.Concat(swtest.Random(2), swtest.RandomFeatures(1), swtest.RandomTables(1)[:4], swtest.Extremes(t), swtest.OddFeatures(t),
		swtest.KnownSymbols(1), swtest.Pairs(t)[:8], seamDesigns(t))
	var all []byte
	for _, text := range fastProgram(t, designs) {
		all = append(all, text...)
	}
	for _, form := range []string{
		"typedef uint8_t \\w+_lane", "typedef uint16_t \\w+_lane", "typedef uint32_t \\w+_lane", "vld2q", "vld4q",
		"runs the plain C, because", "entries of patternTaps", "entries of feedbackQ", "byte1\\[", "= \\w+_fast_scale",
	} {
		if !regexp.MustCompile(form).Match(all) {
			t.Errorf("no design has %q", form)
		}
	}
	clangARM := target{"neon", []string{"clang", "--target=aarch64-linux-gnu", "-O1", "-static"}, arm64.emulator}
	check(t, designs, slices.Concat(
		hostTargets(append([]string{"gcc"}, sanitized...)...), hostTargets(append([]string{"clang"}, sanitized...)...),
		hostTargets("gcc", "-O2")[:1], hostTargets("clang", "-O2")[:1], []target{arm64, arm32, clangARM},
	)...)
}

func TestVectorCRunsInNEONOnARM64(t *testing.T) {
	designs := seamDesigns(t)[:1]
	check(t, designs, arm64)
	dir := fixture.Write(t, generate(t, "link", designs[0].Detector, nil))
	swtest.Command(t, dir, nil, testenv.Tool(t, arm64.compile[0]), "-O2", "-c", "c/link_fast.c")
	steps := swtest.Command(t, dir, nil, "aarch64-linux-gnu-objdump", "--disassemble=link_fast_steps", "link_fast.o")
	for _, instruction := range []string{`add\sv\d+\.8h`, `cmg[te]\sv\d+\.8h`, `smin\sv\d+\.8h`, `(bsl|bit|bif)\sv\d+\.16b`, `tbl\sv\d+\.16b`} {
		if !regexp.MustCompile(instruction).MatchString(steps) {
			t.Errorf("the loop of steps has no %s:\n%s", instruction, steps)
		}
	}
	if extraction := regexp.MustCompile(`\s([su]mov|bl)\s.*`).FindString(steps); extraction != "" {
		t.Errorf("the loop of steps leaves the vector unit: %s", extraction)
	}
}

// A processor without vectors gets the plain C through the same names, as another compiler does.
func TestVectorCFallsBackToPlainC(t *testing.T) {
	designs := seamDesigns(t)[1:2]
	plain := target{"portable", []string{"arm-linux-gnueabihf-gcc", "-mfpu=vfp", "-static"}, arm32.emulator}
	log, err := swtest.NewScript(t, designs).Run(plain.build(t, fastProgram(t, designs))...)
	if err != nil || !strings.Contains(log, "stored portable 0") {
		t.Errorf("got %v and the log %q", err, log)
	}
	dir := fixture.Write(t, generate(t, "link", designs[0].Detector, nil))
	if text := swtest.Command(t, dir, nil, "gcc", "-U__GNUC__", "-ffreestanding", "-E", "c/link_fast.c"); strings.Contains(text, "vector_size") {
		t.Error("a compiler without the extensions would see vectors")
	}
}

// Each fault is planted in a design of its own, and all share one program.
func TestFaultsInVectorCChangeTheOutput(t *testing.T) {
	sound := seamDesigns(t)
	faults := []struct {
		name         string
		design       swtest.Design
		right, wrong string
	}{
		{"seam", sound[0], `return any != 0`, "return any != 0 && 0 > 1"},
		{"tie", sound[0], `_if_less\(candidate(\d), `, "_if_less(candidate$1 - 1, "},
		{"previous", sound[0], `d->plain\.previous = .*`, ""},
		{"unreached", swtest.Burst(t), `(reached = headEnd) \+ \d+`, "$1"},
		{"frame_precoding", sound[0], `\(uint8_t\)previous\[i\]`, "(uint8_t)~previous[i] & 1"},
		{"costs", sound[1], `plain->costs\[k\]\[b\] = .*`, ""},
	}
	var designs []swtest.Design
	for _, f := range faults {
		f.design.Name = f.name
		designs = append(designs, f.design)
	}
	files := fastProgram(t, designs)
	for _, f := range faults {
		path := "c/" + f.name + "_fast.c"
		faulty := regexp.MustCompile(f.right).ReplaceAll(files[path], []byte(f.wrong))
		if bytes.Equal(faulty, files[path]) {
			t.Fatalf("%s has no %s", path, f.right)
		}
		files[path] = faulty
	}
	targets := hostTargets("gcc")
	driver := targets[len(targets)-1].build(t, files)
	for i, f := range faults {
		alone := make([]swtest.Design, i+1)
		alone[i] = designs[i]
		if _, err := swtest.NewScript(t, alone).Run(driver...); err == nil || !strings.Contains(err.Error(), "differs") {
			t.Errorf("the fault %q gave %v", f.name, err)
		}
	}
}
