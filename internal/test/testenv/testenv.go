// Package testenv lets tests ask for tools, measured data and extra time.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Tool returns the path of a program. Without it the test is skipped, or under
// CI fails.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("%s is not installed; run make tools", name)
		}
		t.Skipf("%s is not installed; run make tools", name)
	}
	return path
}

// DataFile returns the path of a third party's measurement in the folder that
// CSE_DATA names. Without that folder the test is skipped.
func DataFile(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("CSE_DATA")
	if dir == "" {
		t.Skipf("set CSE_DATA to a folder that holds %s", name)
	}
	return filepath.Join(dir, name)
}

// Thorough reports whether make test-long runs the tests.
func Thorough() bool { return os.Getenv("CSE_LONG") != "" }

// Long skips the test unless make test-long runs it.
func Long(t testing.TB) {
	t.Helper()
	if !Thorough() {
		t.Skip("too slow for make test; run make test-long")
	}
}
