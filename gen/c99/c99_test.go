package c99_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/c99"
	"github.com/cse-gen/cse-gen/gen/coefficients"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

var (
	warnings  = []string{"-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"}
	strict    = append([]string{"-std=c99", "-Wstrict-prototypes", "-Wmissing-prototypes"}, warnings...)
	sanitized = []string{"-fsanitize=address,undefined", "-fno-sanitize-recover=all"}
)

func generate(t *testing.T, name string, d *quant.Detector, sets []golden.Set) gen.Files {
	t.Helper()
	files, err := c99.Generate(name, d, golden.Names(sets))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return files
}

// build compiles the driver and all the designs as one translation unit, which
// shows that not even their private names clash.
func build(t *testing.T, designs []swtest.Design, compiler string, flags ...string) (driver string) {
	t.Helper()
	source, err := os.ReadFile("testdata/driver.c")
	if err != nil {
		t.Fatal(err)
	}
	files := gen.Files{"driver.c": source}
	var includes, entries strings.Builder
	for _, design := range designs {
		d, kind := design.Detector, "HARD"
		if d.SoftBits > 0 {
			kind = "SOFT"
		}
		coefficients := map[bool]string{false: "FIXED", true: "LOADABLE"}[d.Loadable]
		maps.Copy(files, generate(t, design.Name, d, nil))
		fmt.Fprintf(&includes, "#include \"c/%s.c\"\n%s(%[1]s)\n%[3]s(%[1]s)\n", design.Name, coefficients, kind)
		fmt.Fprintf(&entries, "{%d, %d, %d, run_%s},\n", d.CodesPerSymbol(), d.Depth, d.Ratios(), design.Name)
	}
	files["designs.h"] = fmt.Appendf(nil, "%sstatic const struct design designs[] = {\n%s};\n", &includes, &entries)
	dir := fixture.Write(t, files)
	swtest.Command(t, dir, nil, slices.Concat([]string{testenv.Tool(t, compiler), "-o", "driver", "driver.c"}, strict, flags)...)
	return filepath.Join(dir, "driver")
}

func run(t *testing.T, script *swtest.Script, command ...string) {
	t.Helper()
	if _, err := script.Run(command...); err != nil {
		t.Fatal(err)
	}
}

func TestEqualsTheReferenceUnderSanitizers(t *testing.T) {
	// The leak checker cannot run in a container that forbids ptrace.
	t.Setenv("ASAN_OPTIONS", "detect_leaks=0")
	designs := slices.Concat(swtest.Random(24), swtest.Extremes(t), swtest.Cases())
	run(t, swtest.NewScript(t, designs), build(t, designs, "gcc", sanitized...))
}

// On ARM, char is unsigned and long has 32 bits.
func TestEqualsTheReferenceOnARM(t *testing.T) {
	qemu := testenv.Tool(t, "qemu-arm")
	designs := slices.Concat(swtest.Random(5), swtest.Extremes(t)[1:], swtest.Cases())
	run(t, swtest.NewScript(t, designs), qemu, build(t, designs, "arm-linux-gnueabihf-gcc", "-O2", "-static"))
}

func TestMetricsNeverOverflow(t *testing.T) {
	designs, script, err := swtest.Overflow()
	if err != nil {
		t.Fatal(err)
	}
	run(t, script, build(t, designs, "gcc", "-O2", "-fsanitize=undefined", "-fno-sanitize-recover=all"))
}

func TestReplayProgram(t *testing.T) {
	t.Setenv("ASAN_OPTIONS", "detect_leaks=0")
	d, ch := swtest.Paper(t, quant.Options{SoftBits: 6})
	sets, err := golden.Vectors(d, ch, golden.Options{Symbols: 2000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	folders := []string{fixture.Write(t, generate(t, "link", d, sets), golden.Files(d, sets))}
	for _, c := range fixture.Cases() {
		if c.Name == "signed_levels" {
			sets := []golden.Set{fixture.Set(t, c.Detector, c.Name, c.Input)}
			folders = append(folders, fixture.Write(t, generate(t, "link", c.Detector, sets), golden.Files(c.Detector, sets)))
		}
	}
	for name, target := range map[string]struct{ compile, emulator []string }{
		"sanitizers": {compile: append([]string{"gcc"}, sanitized...)},
		"ARM":        {compile: []string{"arm-linux-gnueabihf-gcc", "-O2", "-static"}, emulator: []string{"qemu-arm"}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, tool := range append([]string{target.compile[0]}, target.emulator...) {
				testenv.Tool(t, tool)
			}
			for _, dir := range folders {
				swtest.Command(t, dir, nil, slices.Concat(target.compile, strict, []string{"-o", "replay", "c/link.c", "c/link_test.c"})...)
				if output := swtest.Command(t, filepath.Join(dir, "c"), nil, append(target.emulator, "../replay", "..")...); output != "PASS\n" {
					t.Errorf("the program printed %q", output)
				}
			}
		})
	}
}

func TestFitsACortexM4(t *testing.T) {
	const maxCode, maxState = 4096, 256
	compiler := testenv.Tool(t, "arm-none-eabi-gcc")
	for name, o := range map[string]quant.Options{
		"automatic": {}, "correlation": {Metric: quant.Correlation}, "all 21 taps": {CoefficientBits: 16, Depth: 32},
	} {
		d, _ := swtest.Paper(t, o)
		dir := fixture.Write(t, generate(t, "link", d, nil), gen.Files{"state.c": []byte("#include \"c/link.c\"\nlink_t state;\n")})
		swtest.Command(t, dir, nil, slices.Concat([]string{compiler, "-mcpu=cortex-m4", "-mthumb", "-ffreestanding", "-O2", "-c", "state.c"}, strict)...)
		_, row, _ := strings.Cut(swtest.Command(t, dir, nil, "arm-none-eabi-size", "state.o"), "\n")
		var code, data, state int
		if _, err := fmt.Sscan(row, &code, &data, &state); err != nil {
			t.Fatal(err)
		}
		t.Logf("%s: %d bytes of code, %d of state", name, code, state)
		if code >= maxCode || data != 0 || state >= maxState {
			t.Errorf("%s: %d bytes of code, %d of data and %d of state", name, code, data, state)
		}
		if needs := swtest.Command(t, dir, nil, "arm-none-eabi-nm", "--undefined-only", "state.o"); needs != "" {
			t.Errorf("%s: the object needs a library:\n%s", name, needs)
		}
	}
}

const twoDesigns = `#include "c/first.h"
#include "c/second.h"
#include "coefficients/first_coefficients.h"

int main()
{
    first_t a;
    second_t b;
    const int16_t src[2] = {first_equalizer[0], -3};
    uint8_t dst[2];
    int8_t llr[2 * SECOND_RATIOS];
    first_init(&a);
    second_init(&b);
    return first_detect(&a, dst, src, 2) + second_detect_soft(&b, dst, llr, src, 2) == 4 ? 0 : 1;
}
`

func TestTwoDesignsLinkIntoCPlusPlus(t *testing.T) {
	first := swtest.Plain(t, 8, 0, 2, 1)
	tables, err := coefficients.Generate("first", first)
	if err != nil {
		t.Fatal(err)
	}
	dir := fixture.Write(t, generate(t, "first", first, nil), generate(t, "second", swtest.Plain(t, 9, 4, 3, 2, 1), nil),
		tables, gen.Files{"main.cc": []byte(twoDesigns)})
	swtest.Command(t, dir, nil, append([]string{testenv.Tool(t, "gcc"), "-c", "c/first.c", "c/second.c"}, strict...)...)
	swtest.Command(t, dir, nil, append([]string{testenv.Tool(t, "g++"), "-o", "both", "main.cc", "first.o", "second.o"}, warnings...)...)
	swtest.Command(t, dir, nil, "./both")
}

func TestHeaderGivesTheInputStepInFull(t *testing.T) {
	d := swtest.Plain(t, 8, 0, 2, 1)
	d.InputStep = 2.3 / 32768
	if header := generate(t, "link", d, nil)["c/link.h"]; !bytes.Contains(header, []byte("LINK_INPUT_STEP ((double)7.01904296875e-05)")) {
		t.Errorf("the header is\n%s", header)
	}
}

func TestStableBytes(t *testing.T) {
	for _, design := range swtest.Random(8) {
		if !maps.EqualFunc(generate(t, "link", design.Detector, nil), generate(t, "link", design.Detector, nil), bytes.Equal) {
			t.Errorf("%s: two runs give different bytes", design.Name)
		}
	}
}

func TestRefusesABadName(t *testing.T) {
	if _, err := c99.Generate("../int", swtest.Plain(t, 8, 0, 2, 1), nil); err == nil {
		t.Error("a path was taken as a name")
	}
}

func TestAnyBranchTableEqualsTheReference(t *testing.T) {
	designs := append(swtest.RandomTables(10), swtest.OddTables(t)...)
	// The sanitizers are slow to compile, and the plan's own tests check random tables for overflow.
	var flags []string
	if testenv.Thorough() {
		t.Setenv("ASAN_OPTIONS", "detect_leaks=0")
		flags = sanitized
	}
	run(t, swtest.NewScript(t, designs), build(t, designs, "gcc", flags...))
}
