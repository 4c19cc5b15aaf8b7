package golang_test

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/quant"
)

func TestEveryKernelTakesFeedbackPatternsAndPrecoding(t *testing.T) {
	checkKernels(t, append(swtest.RandomFeatures(7), swtest.OddFeatures(t)...),
		"VPSHUFB", "VPERMW", "VPERMD", "feedbackQ0[", "halfUp", "patternTaps1[", "loadCosts(", "precoder.undo", "for group :=",
	)
}

// A fault is planted in the text of a package of its own, and all share one program.
func TestFaultsInFeaturesChangeTheOutput(t *testing.T) {
	// In a silence the two best paths stay apart, so that seams need repair.
	r := rand.New(rand.NewPCG(3, 4))
	var input []int16
	for len(input) < 20_000 {
		for range 60 {
			input = append(input, int16(r.IntN(81)-40))
		}
		input = append(input, make([]int16, r.IntN(200))...)
	}
	hard, soft := swtest.Reduced(t, 1, 2, 0, 16, 16, 4, 4, 2, 2), swtest.Reduced(t, 2, 5, 8, 16, 16, 4, 4)
	precoded := swtest.Changed(t, hard, func(n *quant.Integers) { n.Precoding = true })
	faults := []struct {
		name               string
		d                  *quant.Detector
		file, right, wrong string
	}{
		{"sound", precoded, "", "", ""},
		{"sound_soft", soft, "", "", ""},
		{"feedback", hard, "arithmetic.go", `(feedback0 = .*\s+)0,`, "${1}1,"},
		{"tie", hard, "arithmetic.go", `if candidate(\d) < metric`, "if candidate$1 <= metric"},
		{"short_seam", hard, "vector_amd64.go", `(survivorLength +=) \d+`, "$1 Depth"},
		{"lost_costs", soft, "vector_amd64.go", `v\.storeCosts\(.*`, ""},
		{"unseeded", soft, "detector.go", `= initialPaths`, "= d.trellis.paths"},
		{"unmasked", soft, "detector.go", `d\.start\.apply.*`, ""},
		{"forgetful", precoded, "detector.go", `\*p = precoder\(last\)`, ""},
		{"pattern", swtest.Patterned(t, hard, 4, 2), "arithmetic.go", `(patternOffsets = .*\s+)\d+,`, "${1}99,"},
	}
	var designs []swtest.Design
	for _, f := range faults {
		// Short streams show how the survivors start.
		inputs := [][]int16{input}
		for start := range 20 {
			inputs = append(inputs, input[start:][:8])
		}
		designs = append(designs, swtest.Design{Name: f.name, Detector: f.d, Inputs: inputs})
	}
	files := program(t, designs)
	for _, f := range faults[2:] {
		path := f.name + "/" + f.file
		faulty := regexp.MustCompile(f.right).ReplaceAll(files[path], []byte(f.wrong))
		if bytes.Equal(faulty, files[path]) {
			t.Fatalf("%s has no %s", path, f.right)
		}
		files[path] = faulty
	}
	driver := build(t, files, nil)
	byKernel := runKernels(t, swtest.NewScript(t, designs[:2]), driver)
	for kernel, usages := range byKernel {
		if usages["sound"].redone == 0 || usages["sound_soft"].redone == 0 {
			t.Errorf("%s repaired no seam", kernel)
		}
	}
	for i, f := range faults[2:] {
		alone := make([]swtest.Design, i+3)
		alone[i+2] = designs[i+2]
		kernel := "portable"
		if f.file == "vector_amd64.go" {
			if kernel = "avx2"; len(byKernel) == 0 {
				t.Logf("this processor has no kernel in which to try the fault %q", f.name)
				continue
			}
		}
		if _, err := swtest.NewScript(t, alone).Run(driver, kernel); err == nil {
			t.Errorf("the fault %q changes no output", f.name)
		}
	}
}
