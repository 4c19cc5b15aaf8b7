package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDrawsAllThreeFigures(t *testing.T) {
	dir := t.TempDir()
	var numbers strings.Builder
	if err := draw(dir, 200, &numbers); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(numbers.String(), "3 taps  0.0818 dB") {
		t.Errorf("the loss of 3 taps is missing from\n%s", numbers.String())
	}
	for file, label := range map[string]string{"paper-loss.svg": "Loss (dB)", "paper-binary.svg": "max-snr", "paper-pam3.svg": "no energy term"} {
		if svg, err := os.ReadFile(filepath.Join(dir, file)); err != nil || !strings.Contains(string(svg), label) {
			t.Errorf("%s does not show %q: %v", file, label, err)
		}
	}
}
