package verilog_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// The bench shows that the images in uut_loads.hex give the decisions of the
// reference. Firmware must come to the same words from the same coefficients.
func TestFirmwareMakesTheImageOfEachLoad(t *testing.T) {
	cc := testenv.Tool(t, "gcc")
	fixture.Check(t, 6, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 16, MaxDepth: 4, MaxTaps: 3, With: fixture.Loadable, Features: fixture.Feedback})
		sets := []golden.Set{fixture.Frames(t, d, "loads", 100)}
		sets[0].AddFrame(d, new(d.Designed()), fixture.Input(t, d, 1), nil)
		files := generate(t, d, sets, verilog.Options{Bus: verilog.APB, Taps: len(d.Taps) + rapid.IntRange(0, 1).Draw(t, "room")})

		var calls strings.Builder
		call := func(words []int64) {
			taps, axes, last := len(d.Taps)*d.Axes(), d.Axes(), len(words)-2
			list := strings.ReplaceAll(strings.Trim(fmt.Sprint(words[:last]), "[]"), " ", ", ")
			fmt.Fprintf(&calls, "  { const int32_t w[] = {%s}; show(uut_reg_image(image, w, w + %d, w + %d, %d, %d)); }\n", list, taps, taps+axes, words[last], words[last+1])
		}
		for _, words := range sets[0].Loads {
			call(words)
		}
		limits := d.LoadLimits()
		wrong := []func(*quant.Coefficients){
			func(c *quant.Coefficients) { c.Taps[len(c.Taps)-1].Re = limits.Tap.Max + 1 },
			func(c *quant.Coefficients) { c.Target[len(c.Target)-1].Re = limits.Target.Min - 1 },
			func(c *quant.Coefficients) { c.Bias.Re = limits.Bias.Max + 1 },
			func(c *quant.Coefficients) { c.Shift = int(limits.Shift.Max + 1) },
			func(c *quant.Coefficients) { c.Energy = limits.Energy.Min - 1 },
		}
		for _, change := range wrong {
			c := d.Designed()
			change(&c)
			call(d.Words(c))
		}
		dir := fixture.Write(t, files, gen.Files{"main.c": []byte(`#include <stdio.h>
#include "verilog/uut_regs.h"
static uint32_t image[UUT_REG_COUNT_VALUE];
static void show(int result) {
  for (unsigned i = 0; result == 0 && i < UUT_REG_COUNT_VALUE; i++) printf("%08lx\n", (unsigned long)image[i]);
  if (result == -1) puts("refused");
}
int main(void) {
` + calls.String() + "  return 0;\n}\n")})
		tool(t, dir, cc, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-fsanitize=undefined", "-fno-sanitize-recover", "-o", "firmware", "main.c")
		want := slices.DeleteFunc(strings.Split(string(files["verilog/uut_loads.hex"]), "\n"), func(line string) bool { return line == "" || line[0] == '/' })
		want = append(want, slices.Repeat([]string{"refused"}, len(wrong))...)
		if got := strings.Fields(tool(t, dir, "./firmware")); !slices.Equal(got, want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	})
}
