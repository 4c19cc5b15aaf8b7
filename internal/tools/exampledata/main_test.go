package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestCommittedDataIsCurrent(t *testing.T) {
	for name, want := range files() {
		if got, err := os.ReadFile(filepath.Join("..", "..", "..", "examples", "data", name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("examples/data/%s is out of date (%v); run make example-data", name, err)
		}
	}
}
