package c99_test

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func TestFramesWithEveryPairOfFeatures(t *testing.T) {
	designs := append(swtest.Pairs(t), swtest.OddFrames(t)...)
	// The address sanitizer is slow to compile.
	flags := []string{"-fsanitize=undefined", "-fno-sanitize-recover=all"}
	if testenv.Thorough() {
		t.Setenv("ASAN_OPTIONS", "detect_leaks=0")
		flags = sanitized
	}
	run(t, swtest.NewScript(t, designs), build(t, designs, "gcc", flags...))
}

func TestVectorCTakesLoads(t *testing.T) {
	designs, targets := swtest.OddFrames(t)[:1], hostTargets("gcc")[:1]
	if testenv.Thorough() {
		designs = slices.DeleteFunc(slices.Concat(swtest.OddFrames(t), swtest.Pairs(t)[:60]), func(design swtest.Design) bool {
			return !design.Detector.Loadable || design.Detector.Branches() > 16
		})
		targets = append(hostTargets(append([]string{"gcc"}, sanitized...)...), arm64)
	}
	check(t, designs, targets...)
}

// On ARM, size_t has 32 bits.
func TestFramesOnARM(t *testing.T) {
	testenv.Long(t)
	designs := slices.Concat(swtest.Pairs(t)[:12], swtest.OddFrames(t)[:5])
	run(t, swtest.NewScript(t, designs), testenv.Tool(t, "qemu-arm"), build(t, designs, "arm-linux-gnueabihf-gcc", "-O1", "-static"))
}

func TestPriorsAreRefusedWhereTheDesignHasNone(t *testing.T) {
	const program = `#include "c/link.c"
int main(void)
{
    static link_t d;
    const int16_t src[2] = {0};
    const int8_t prior[2] = {0};
    uint8_t dst[2];
    int8_t llr[2];
    link_init(&d);
    return link_detect_frame_soft(&d, dst, llr, prior, src, 2) != 0 || link_detect_frame_soft(&d, dst, llr, NULL, src, 2) != 2;
}
`
	dir := fixture.Write(t, generate(t, "link", swtest.Plain(t, 4, 5, 2, 1), nil), gen.Files{"main.c": []byte(program)})
	swtest.Command(t, dir, nil, testenv.Tool(t, "gcc"), "-o", "main", "main.c")
	swtest.Command(t, dir, nil, "./main")
}

// The manual gives a reason for each rule that cppcheck reports, and for no other.
func TestMISRAFindingsAreThoseOfTheManual(t *testing.T) {
	testenv.Long(t)
	files, command := gen.Files{}, []string{testenv.Tool(t, "cppcheck"), "-q", "--addon=misra", "--enable=style", "--std=c99", "--template={id}"}
	// cppcheck takes minutes on a long step, so these trellises are small.
	soft, feedback := swtest.Plain(t, 6, 5, 4, 2), swtest.Reduced(t, 1, 6, 0, 6, 4, -2, 2)
	framed := func(n *quant.Integers) { n.Head, n.Tail, n.SoftBits, n.Priors = []uint8{1}, []uint8{0, 1}, 5, true }
	for name, d := range map[string]*quant.Detector{
		"plain":    soft,
		"framed":   swtest.Changed(t, soft, func(n *quant.Integers) { framed(n); n.Loadable, n.Complex, n.Delay = true, true, 1 }),
		"blocks":   swtest.Changed(t, feedback, func(n *quant.Integers) { n.SoftBits, n.BlockLength, n.BlockOverlap = 4, 20, 3 }),
		"precoded": swtest.Changed(t, feedback, func(n *quant.Integers) { n.Precoding, n.Loadable, n.Oversampling = true, true, 2 }),
		"patterns": swtest.Changed(t, swtest.Patterned(t, feedback, 3, 2), framed),
	} {
		maps.Copy(files, generate(t, name, d, nil))
		command = append(command, "c/"+name+".c")
	}
	manual, err := os.ReadFile("../../docs/software.md")
	if err != nil {
		t.Fatal(err)
	}
	rules := func(pattern, text string) (rules []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			rules = append(rules, match[1])
		}
		slices.Sort(rules)
		return slices.Compact(rules)
	}
	found := rules(`misra-c2012-([\d.]+)`, swtest.Command(t, fixture.Write(t, files), nil, command...))
	if listed := rules(`(?m)^\| (\d+\.\d+), `, string(manual)); !slices.Equal(found, listed) {
		t.Errorf("cppcheck reports the rules %v, and the manual lists %v", found, listed)
	}
}
