package replay_test

import (
	"runtime"
	"testing"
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
