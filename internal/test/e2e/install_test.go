package e2e

import (
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// checkRelease compares SHA256SUMS in dist/ with the archives.
func checkRelease(s *shell, archives ...string) {
	s.t.Helper()
	var want strings.Builder
	for _, name := range archives {
		fmt.Fprintf(&want, "%x  %s\n", sha256.Sum256([]byte(s.read("dist/"+name))), name)
	}
	if got := s.read("dist/SHA256SUMS"); got != want.String() {
		s.t.Errorf("SHA256SUMS is\n%swant\n%s", got, &want)
	}
}

func TestMachineWithoutTools(t *testing.T) {
	t.Parallel()
	runWithoutTools(newShell(t), bin)
}

// runWithoutTools does the main job with nothing but one folder on PATH.
func runWithoutTools(s *shell, folder string) {
	s.write("link.yaml", smallSpec)
	bare := s.with("PATH=" + folder)
	summary := bare.run("cse-gen link.yaml")
	if strings.Count(summary, "not run") != 3 || strings.Count(summary, "verified") != 1 {
		s.t.Errorf("want the model verified, and Go, C and Verilog not run:\n%s", summary)
	}
	if output, status := bare.try("cse-gen check link.yaml --require verilog"); status != 1 {
		s.t.Errorf("--require without the tool gave exit status %d:\n%s", status, output)
	}
	// What a bare machine wrote is what one with all the tools would write.
	s.run("cse-gen check link.yaml --no-verify")
}

// Installing compiles every dependency anew, which makes these tests long.
func TestInstallFromArchive(t *testing.T) {
	testenv.Long(t)
	s := newShell(t)
	folder := "cse-gen-" + runtime.GOOS + "-" + runtime.GOARCH
	s.run(`cd "$1" && go run ./internal/tools/dist -o "$2" "$3"`, root, s.path("dist"), runtime.GOOS+"/"+runtime.GOARCH)
	checkRelease(s, folder+".tar.gz")
	s.run(`tar -xzf "dist/$1.tar.gz"`, folder)
	s.expect(s.read(folder+"/NOTICES"), "gonum.org/v1/gonum: LICENSE", "==== Go: LICENSE")
	if runtime.GOOS == "linux" {
		binary, err := elf.Open(s.path(folder + "/cse-gen"))
		s.must(err)
		defer binary.Close()
		if binary.Section(".interp") != nil {
			t.Error("the binary is not static")
		}
	}
	runWithoutTools(s, s.path(folder))
}

func TestInstallFromGit(t *testing.T) {
	testenv.Long(t)
	testenv.Tool(t, "git")
	s := newShell(t)
	origin := s.in("origin")
	origin.copy(".")
	s.write("gitconfig", fmt.Sprintf("[user]\nname = test\nemail = test@example.com\n[url %q]\ninsteadOf = https://%s\n", "file://"+origin.dir, module))
	// From here on other modules come from Go's own cache.
	s.cacheModules()
	cache := strings.TrimSpace(s.run("go env GOMODCACHE"))
	s = s.with(
		"GIT_CONFIG_GLOBAL="+s.path("gitconfig"), "GIT_ALLOW_PROTOCOL=file",
		"GOPROXY=file://"+filepath.ToSlash(cache)+"/cache/download", "GOPRIVATE="+module, "GONOPROXY="+module, "GOSUMDB=off",
		"GOMODCACHE="+s.path("modules"), "GOBIN="+s.path("bin"), "GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0",
	)
	s.in("origin").run("git init -q && git add . && git commit -qm release && git tag v0.1.0")

	s.run(`go install "$1/cmd/cse-gen@latest"`, module)
	s.expect(s.run("bin/cse-gen version"), "cse-gen v0.1.0 ")
	s.write("link.yaml", smallSpec)
	s.run("bin/cse-gen link.yaml --require go")
	s.expect(s.read("link/design.json"), "cse-gen v0.1.0")

	user := s.in("receiver")
	user.copy("examples/build/gomodule")
	user.run(`go get -tool "$1/cmd/cse-gen@latest" && go generate`, module)
	s.expect(user.run("go run ."), "hello\n")
}

func TestReleaseForAllPlatforms(t *testing.T) {
	testenv.Long(t)
	s := newShell(t)
	s.copy(".")
	s.run("make dist")
	checkRelease(s,
		"cse-gen-linux-amd64.tar.gz", "cse-gen-linux-arm64.tar.gz", "cse-gen-darwin-amd64.tar.gz",
		"cse-gen-darwin-arm64.tar.gz", "cse-gen-windows-amd64.zip", "cse-gen-windows-arm64.zip")
	first := s.read("dist/SHA256SUMS")
	s.run("make dist")
	if second := s.read("dist/SHA256SUMS"); second != first {
		t.Errorf("a second build gave\n%safter\n%s", second, first)
	}
}
