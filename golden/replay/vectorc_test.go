package replay_test

import (
	"runtime"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

func TestVectorsCatchAFaultInVectorC(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		if b.tool != "cc" || runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
			return
		}
		if result, err := b.run(b.files(b.d)); err != nil || len(result.Kernels) != 2 {
			b.Fatalf("got %v and the kernels %v", err, result.Kernels)
		}
		ties := b.edited("c/link_fast.c", `_if_less\((from\d+), `, "_if_less($1 - 1, ")
		if m := b.mismatch("ties to the highest branch", ties); m.Backend != "c (vector)" {
			b.Errorf("a fault in the vector C was put down to %s", m.Backend)
		}
	})
}

// The warm-up of so deep a detector is longer than any call that replays a set.
func TestVectorsReachTheLanesOfADeepDetector(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("this processor has no vector C")
	}
	testenv.Tool(t, "cc")
	b := changedBench(t, "c", func(n *quant.Integers) { n.Depth = 256 })
	if m := b.mismatch("lost decisions", b.edited("c/link_fast.c", `link_fast_collect\(dst, .*`, "")); m.Set != "noisy_in_lanes" {
		t.Errorf("the fault shows first in the set %s", m.Set)
	}
}

// The frames that follow a load are too short for the lanes.
func TestVectorsReachTheLanesAfterALoad(t *testing.T) {
	testenv.Long(t)
	if !cpu.X86.HasAVX2 {
		t.Skip("this processor has no Go kernels")
	}
	for name, stale := range map[string]edit{
		"go": {"vector_amd64.go", `lanes\[k\] = lane\(value\)`, "if lanes[k] == 0 { $0 }"},
		"c":  {"c/link_fast.c", `(to->\w+\[i\]) = `, "if (!$1[0]) $0"},
	} {
		testenv.Tool(t, languages[name].tool)
		b := changedBench(t, name, func(n *quant.Integers) { n.Loadable = true })
		if m := b.mismatch(name+": lanes that keep their first tables", b.edited(stale.file, stale.right, stale.wrong)); m.Set != "loads_in_lanes" {
			t.Errorf("%s: the fault shows first in the set %s", name, m.Set)
		}
	}
}

func changedBench(t *testing.T, name string, change func(*quant.Integers)) softwareBench {
	t.Helper()
	n := quant.Integers{
		Signal: signal.BPSK, InputBits: 8, Taps: []quant.Int{{Re: 61}, {Re: 9}}, Shift: 6, SampleBits: 7,
		Target: []quant.Int{{Re: 16}, {Re: 9}}, Depth: 8,
	}
	change(&n)
	d, err := quant.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return softwareBench{languages[name], t, d, fixture.Vectors(t, d, 300)}
}
