package golang_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/design/link"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// All designs are linked into one program, which shows that they do not clash.
func TestEveryKernelEqualsTheReference(t *testing.T) {
	designs := slices.Concat(swtest.Random(24), swtest.Extremes(t), swtest.Cases())
	checkKernels(t, designs,
		"type lane = int8", "type lane = int16", "type lane = int32", "has no vector kernels",
		"type pairs", "for group :=", "scratch[", "metric      = int64", "accumulator = int64", "pathWords = 2",
	)
}

func TestEveryKernelTakesAnyBranchTable(t *testing.T) {
	checkKernels(t, append(swtest.RandomTables(10), swtest.OddTables(t)...),
		"type lane = int8", "type lane = int16", "type lane = int32", "type pairs", "candidate", "newest0", "predecessors[",
	)
}

// checkKernels compares every kernel with the reference. The forms are pieces of
// generated text, which show that the designs reach each kind of code.
func checkKernels(t *testing.T, designs []swtest.Design, forms ...string) {
	t.Helper()
	files := program(t, designs)
	for _, form := range forms {
		seen := false
		for _, text := range files {
			seen = seen || bytes.Contains(text, []byte(form))
		}
		if !seen {
			t.Errorf("no design has %q", form)
		}
	}
	for kernel, usages := range runKernels(t, swtest.NewScript(t, designs), build(t, files, nil)) {
		for _, design := range designs {
			if u := usages[design.Name]; u.fastest != "portable" && len(design.Inputs[0]) >= 2500 && u.blocks == 0 {
				t.Errorf("%s never reached the lanes of %s", design.Name, kernel)
			}
		}
	}
}

// neverMerging returns designs whose two best paths stay apart for ever, on
// inputs that span several blocks.
func neverMerging(t *testing.T) []swtest.Design {
	input := append([]int16{30}, make([]int16, 70_000)...)
	// Lanes that start in a short silence merge a little after their seam.
	r := rand.New(rand.NewPCG(3, 4))
	var silences []int16
	for len(silences) < 70_000 {
		silences = append(append(silences, int16(r.IntN(129)-64), int16(r.IntN(129)-64)), make([]int16, r.IntN(200))...)
	}
	return []swtest.Design{
		{Name: "stuck", Detector: swtest.Plain(t, 32, 0, 16, 16), Inputs: [][]int16{input}},
		{Name: "stuck_soft", Detector: swtest.Plain(t, 12, 6, 16, 16), Inputs: [][]int16{input}},
		{Name: "late", Detector: swtest.Plain(t, 20, 0, 16, -16), Inputs: [][]int16{silences}},
		{Name: "late_soft", Detector: swtest.Plain(t, 9, 8, 16, 0, -16), Inputs: [][]int16{silences}},
	}
}

func TestSeamsAreRedone(t *testing.T) {
	designs := neverMerging(t)
	files, script := program(t, designs), swtest.NewScript(t, designs)
	byKernel := runKernels(t, script, build(t, files, nil))
	if len(byKernel) == 0 {
		t.Skip("this processor has neither AVX2 nor AVX-512")
	}
	for kernel, usages := range byKernel {
		for name, u := range usages {
			if u.redone == 0 {
				t.Errorf("%s, %s: the serial redo never ran", name, kernel)
			}
		}
	}

	const check = "suspects |= 2 << i"
	if !bytes.Contains(files["stuck/vector_amd64.go"], []byte(check)) {
		t.Fatalf("the seam check has no %q", check)
	}
	files["stuck/vector_amd64.go"] = bytes.Replace(files["stuck/vector_amd64.go"], []byte(check), nil, 1)
	if _, err := script.Run(build(t, files, nil), "avx2"); err == nil {
		t.Error("the output is the same without the seam check, so this input tests nothing")
	}
}

func TestRaceDetector(t *testing.T) {
	testenv.Long(t)
	testenv.Tool(t, "gcc")
	designs := append(swtest.Random(5), neverMerging(t)[0])
	runKernels(t, swtest.NewScript(t, designs), build(t, program(t, designs), []string{"CGO_ENABLED=1"}, "-race"))
}

func TestMetricsNeverOverflow(t *testing.T) {
	designs, script, err := swtest.Overflow()
	if err != nil {
		t.Fatal(err)
	}
	runKernels(t, script, build(t, program(t, designs), nil))
}

func TestLargestTrellises(t *testing.T) {
	target := []int64{9, 7, -5, 4, 3, -3, 2, 2, -1, 1, 1, 1}
	input := make([]int16, 700)
	r := rand.New(rand.NewPCG(5, 6))
	for i := range input {
		input[i] = int16(r.IntN(81) - 40)
	}
	designs := []swtest.Design{
		{Name: "states1024", Detector: swtest.Plain(t, 64, 0, target[:11]...), Inputs: [][]int16{input}},
		{Name: "states512", Detector: swtest.Plain(t, 30, 0, target[:10]...), Inputs: [][]int16{input}},
		{Name: "states2048", Detector: swtest.Plain(t, 14, 5, target...), Inputs: [][]int16{input[:100]}},
	}
	runKernels(t, swtest.NewScript(t, designs), build(t, program(t, designs), nil))
}

// The expected rate is an independent floating-point simulation's.
func TestErrorRateOnThePapersChannel(t *testing.T) {
	const symbols, expected, tolerance = 4_000_000, 4.19e-3, 0.08
	d, ch := swtest.Paper(t, quant.Options{})
	l, err := link.New(ch, d.Signal)
	if err != nil {
		t.Fatal(err)
	}
	var frame link.Frame
	l.Send(&frame, symbols, 1, 0)
	set, err := golden.Reference(d, d.Codes(frame.I, nil))
	if err != nil {
		t.Fatal(err)
	}
	design, script := swtest.Design{Name: "paper", Detector: d}, new(swtest.Script)
	script.Add(0, design, set, rand.New(rand.NewPCG(1, 2)), func() int { return 100_000 })
	runKernels(t, script, build(t, program(t, []swtest.Design{design}), nil))

	// Every kernel gave these very decisions.
	errors, decisions := 0, slices.Concat(set.Decisions, set.Flush)[d.Latency:]
	for i, decision := range decisions {
		if decision != frame.Symbols[i] {
			errors++
		}
	}
	rate := float64(errors) / float64(len(decisions))
	t.Logf("error rate %.4g (%d errors)", rate, errors)
	if math.Abs(rate/expected-1) > tolerance {
		t.Errorf("the error rate is %.4g, want %.4g within 8%%", rate, expected)
	}
}
