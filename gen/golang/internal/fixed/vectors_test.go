//go:build go1.21

package fixed

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// goldenSet is a folder in golden/, with its length in symbol periods.
type goldenSet struct {
	name    string
	symbols int
}

// vectorFile is a file in each set. It has perSymbol words for each symbol
// period, and atEnd more.
type vectorFile struct {
	signal                 string
	bits, perSymbol, atEnd int
}

// signals holds the words of vector files, by signal.
type signals map[string][]int64

func appendSignal[T int8 | uint8](to signals, name string, values []T) {
	words := to[name]
	for _, v := range values {
		words = append(words, int64(v))
	}
	to[name] = words
}

// read returns the ADC codes of a set, and the outputs that they must give.
func (set goldenSet) read(t testing.TB) (input []int16, want signals) {
	t.Helper()
	want = signals{}
	for _, file := range outputFiles {
		want[file.signal] = set.readHex(t, file)
	}
	return set.readInput(t), want
}

func (set goldenSet) readInput(t testing.TB) (input []int16) {
	t.Helper()
	for _, code := range set.readHex(t, vectorFile{signal: "input", bits: InputBits, perSymbol: CodesPerSymbol}) {
		input = append(input, int16(code))
	}
	return input
}

// readHex returns the signed words of a file.
func (set goldenSet) readHex(t testing.TB, file vectorFile) []int64 {
	t.Helper()
	path := filepath.Join("golden", set.name, file.signal+".hex")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var words []int64
	for i, line := range strings.Split(string(text), "\n") {
		if line = strings.TrimSpace(line); line == "" || strings.HasPrefix(line, "//") {
			continue
		}
		word, err := strconv.ParseUint(line, 16, file.bits)
		if err != nil {
			t.Fatalf("%s:%d: %q is not a hexadecimal word of %d bits", path, i+1, line, file.bits)
		}
		words = append(words, int64(word)<<(64-file.bits)>>(64-file.bits))
	}
	if count := set.symbols*file.perSymbol + file.atEnd; len(words) != count {
		t.Fatalf("%s has %d words, and should have %d", path, len(words), count)
	}
	return words
}

// compare checks the signals that got has.
func compare(t *testing.T, kernel, set string, got, want signals) {
	t.Helper()
	for _, file := range outputFiles {
		signal := file.signal
		if _, ok := got[signal]; ok && len(got[signal]) != len(want[signal]) {
			t.Fatalf("set %s: %s has %d values, and should have %d", set, signal, len(got[signal]), len(want[signal]))
		}
		for i, v := range got[signal] {
			if v != want[signal][i] {
				t.Fatalf("MISMATCH set=%s signal=%s index=%d got=%d want=%d kernel=%s", set, signal, i, v, want[signal][i], kernel)
			}
		}
	}
}
