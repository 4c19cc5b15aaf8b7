package main

import (
	"bytes"
	"os"
	"testing"
)

func TestTheCommittedAssemblyIsCurrent(t *testing.T) {
	if !bytes.Equal(must(generate()), must(os.ReadFile("../kernels_amd64.s"))) {
		t.Error("kernels_amd64.s is out of date; run go generate ./internal/dsp/vector")
	}
}
