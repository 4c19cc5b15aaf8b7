package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// ninjaFile names the spec by its absolute path, as build generators do.
const ninjaFile = `cat >build.ninja <<END
rule generate
  command = cse-gen "$PWD/link.yaml" -q -o build/link --depfile build/link.d && touch build/link/design.json
  depfile = build/link.d
  restat = 1
rule cc
  command = cc -Ibuild/link/c -o \$out \$in
build build/link/design.json | build/link/c/link.c build/link/c/link.h: generate link.yaml
build build/receiver: cc main.c build/link/c/link.c | build/link/c/link.h
END`

func TestFirmwareBuildsRedoOnlyWhatChanged(t *testing.T) {
	type build struct{ tool, folder, configure, build string }
	const withMake, withNinja, cmake = "cmake -S . -B build", "cmake -G Ninja -S . -B build", "cmake --build build"
	builds := []build{
		{"make", "my firmware", "", "make"},
		{"make", "job=linux/a[1]/my firmware", withMake, cmake},
		{"ninja", "R&D/my firmware", withNinja, cmake},
		{"ninja", "R&D/my firmware", ninjaFile, "ninja"},
	}
	if testenv.Thorough() {
		builds = append(builds,
			build{"make", "my firmware", withMake, cmake}, build{"make", "R&D/firmware", withMake, cmake},
			build{"ninja", "my firmware", withNinja, cmake}, build{"ninja", "job=linux/a[1]/firmware", withNinja, cmake})
	}
	for i, c := range builds {
		t.Run(fmt.Sprint(c.tool, i), func(t *testing.T) {
			t.Parallel()
			for _, tool := range []string{c.tool, strings.Fields(c.build)[0], "cc"} {
				testenv.Tool(t, tool)
			}
			s := newShell(t).in(c.folder)
			s.copy("examples/build/firmware")
			s.run(c.configure)
			s.run(c.build)
			s.expect(s.run("build/receiver"), "hello\n")

			modified := func(name string) time.Time {
				info, err := os.Stat(s.path(name))
				s.must(err)
				return info.ModTime()
			}
			rebuild := func(after string, wantGenerated, wantCompiled bool) {
				t.Helper()
				stamp, program := modified("build/link/design.json"), modified("build/receiver")
				output := s.run(c.build)
				generated, compiled := !modified("build/link/design.json").Equal(stamp), !modified("build/receiver").Equal(program)
				// Ninja 1.11 splits the compiler's own depfiles at & too, in any CMake project.
				alwaysCompiles := c.configure == withNinja && strings.Contains(c.folder, "&")
				if generated != wantGenerated || compiled != wantCompiled && (wantCompiled || !alwaysCompiles) {
					t.Errorf("after %s: generated %t and compiled %t, want %t and %t\n%s", after, generated, compiled, wantGenerated, wantCompiled, output)
				}
			}
			rebuild("no change", false, false)
			s.write("link.yaml", s.read("link.yaml")+"# a remark\n")
			rebuild("a new comment", true, false)
			rebuild("no further change", false, false)
			s.write("cable.txt", "1\n0.7\n0.3\n0.1\n")
			rebuild("new data", true, true)
			s.run("mv cable.txt wire.txt")
			s.write("link.yaml", strings.ReplaceAll(s.read("link.yaml"), "cable.txt", "wire.txt"))
			rebuild("renaming the data", true, false)
			s.expect(s.run("build/receiver"), "hello\n")
		})
	}
}

// cacheModules fetches the go.mod files that a module needs to depend on this
// one. Building this one reads only some of them.
func (s *shell) cacheModules() {
	s.t.Helper()
	s.run(`cd "$1" && go mod graph`, root)
}

// The tool comes from this checkout here, and from git in TestInstallFromGit.
func TestGoGenerate(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.cacheModules()
	s = s.with("GOPROXY=off", "GOSUMDB=off", "GOFLAGS=-mod=mod")
	s.copy("examples/build/gomodule")
	s.run(`cp "$2/go.sum" . && go mod edit -require "$1@v0.0.0" -replace "$1=$2" -tool "$1/cmd/cse-gen"`, module, root)
	s.run("go list -deps tool && go generate") // listing completes go.mod
	s.expect(s.run("go run ."), "hello\n")
}

// The two designs use the same features, so any name without its design's
// prefix would be defined twice.
func TestTwoDesignsInOneProgram(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("east.yaml", smallSpec)
	s.write("west.yaml", smallSpec)
	s.run("cse-gen east.yaml -q --no-verify --set equalizer.delay=2 --set detector.depth=10")
	s.run("cse-gen west.yaml -q --no-verify --set equalizer.delay=3 --set detector.depth=20 --set signal=pam4")

	t.Run("Go", func(t *testing.T) {
		s := &shell{t, s.dir, s.env}
		s.write("go.mod", "module both\n\ngo 1.26\n")
		s.write("main.go", `package main
			import ("both/east"; "both/west"; "fmt")
			func main() {
				codes, out := make([]int16, 5000), make([]uint8, 5000)
				for i := range codes { codes[i] = 127 }
				east.New().Detect(out, codes)
				fmt.Print(out[4999], " ")
				west.New().Detect(out, codes)
				fmt.Println(out[4999])
			}`)
		s.expect(s.run("go run ."), "1 3\n")
	})
	t.Run("C", func(t *testing.T) {
		testenv.Tool(t, "cc")
		s := &shell{t, s.dir, s.env}
		s.write("c/main.c", `#include <stdio.h>
			#include "east/c/east.h"
			#include "west/c/west.h"
			#include "east/coefficients/east_coefficients.h"
			#include "west/coefficients/west_coefficients.h"
			int main(void) {
				int16_t codes[100];
				uint8_t e[100], w[100];
				east_t one;
				west_t two;
				for (int i = 0; i < 100; i++) codes[i] = 127;
				east_init(&one);
				west_init(&two);
				east_detect(&one, e, codes, 100);
				west_detect(&two, w, codes, 100);
				printf("%d %d\n", e[99], w[99]);
				return 0;
			}`)
		s.expect(s.run("cc -Wall -Wextra -Werror -I. -o c/both c/main.c east/c/east.c west/c/west.c && c/both"), "1 3\n")
	})
	t.Run("Verilog", func(t *testing.T) {
		testenv.Tool(t, "iverilog")
		s := &shell{t, s.dir, s.env}
		s.write("both.v", `module both;
				reg clk = 0, rst = 1;
				wire [7:0] e, w;
				east one (.clk(clk), .rst(rst), .s_axis_tdata(8'd127), .s_axis_tvalid(!rst), .m_axis_tdata(e), .m_axis_tready(1'b1));
				west two (.clk(clk), .rst(rst), .s_axis_tdata(8'd127), .s_axis_tvalid(!rst), .m_axis_tdata(w), .m_axis_tready(1'b1));
				always #1 clk = !clk;
				initial begin #10 rst = 0; #400 $display("%0d %0d", e, w); $finish; end
			endmodule`)
		s.expect(s.run("iverilog -g2001 -s both -o both.vvp both.v east/verilog/*.v west/verilog/*.v && vvp -n both.vvp"), "1 3\n")
	})
}
