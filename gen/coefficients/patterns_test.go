package coefficients_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/coefficients"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

const patternProgram = `
#include <stdio.h>
#include "drive_coefficients.h"
#define PRINT(a, n) for (i = 0; i < (n); i++) printf("%lld ", (long long)a[i]); printf("\n")
int main(void) {
    int i;
    PRINT(drive_pattern_filters, DRIVE_PATTERN_COUNT * DRIVE_PATTERN_TAPS);
    PRINT(drive_pattern_means, DRIVE_PATTERN_COUNT);
    PRINT(drive_pattern_offsets, DRIVE_PATTERN_COUNT);
    printf("%d %d %d\n", DRIVE_PATTERN_LENGTH, DRIVE_PATTERN_SHIFT, DRIVE_PATTERN_ERROR_BITS);
    return 0;
}
`

func TestPatternTablesReadBack(t *testing.T) {
	p := &quant.Patterns{
		Length: 2, Shift: 3, ErrorBits: 7, Filters: [][]int64{{40, -9}, {17, 3}, {18, -128}, {41, 0}},
		Means: []int64{-70_000, 5, -6, 69_999}, Offsets: []int64{0, 1 << 35, 33, 2},
	}
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, Taps: reals(1), SampleBits: 8, Target: reals(2, 1), Depth: 4, Metric: quant.Pattern, Patterns: p,
	})
	if err != nil {
		t.Fatal(err)
	}
	files, err := coefficients.Generate("drive", d)
	if err != nil {
		t.Fatal(err)
	}
	lines := run(t, files, "main.c", patternProgram, []string{testenv.Tool(t, "cc"), "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c"}, []string{"./a.out"})
	for i, words := range [][]int64{slices.Concat(p.Filters...), p.Means, p.Offsets} {
		role := "coefficients/pattern_" + []string{"filters", "means", "offsets"}[i]
		expect(t, role+".coe", readCOE(t, string(files[role+".coe"])), words)
		expect(t, role+".mif", readMIF(t, string(files[role+".mif"])), words)
		expect(t, role+" in C", lines[i], words)
	}
	expect(t, "the constants", lines[3], []int64{2, 3, 7})
	if hex := string(files["coefficients/pattern_filters.hex"]); !strings.HasSuffix(hex, "\n28\nF7\n11\n03\n12\n80\n29\n00\n") {
		t.Errorf("the filters are\n%s", hex)
	}
	rows := strings.Split(string(files["coefficients/patterns.csv"]), "\n")
	if rows[0] != "pattern,symbol_0,symbol_1,filter_0,filter_1,mean,offset" || rows[3] != "2,0,1,18,-128,-6,33" {
		t.Errorf("the rows are %q", rows)
	}
}
