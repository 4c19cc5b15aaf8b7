package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const command = "./cmd/cse-gen"

var noticeFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

type platform struct{ system, processor string }

// archive returns the name and the bytes of the platform's archive, which
// holds one folder of the same name.
func (p platform) archive() (string, []byte, error) {
	program, extension, pack := "cse-gen", ".tar.gz", tarGz
	if p.system == "windows" {
		program, extension, pack = "cse-gen.exe", ".zip", zipped
	}
	binary, err := p.build()
	if err != nil {
		return "", nil, err
	}
	licence, err := os.ReadFile("LICENSE")
	if err != nil {
		return "", nil, err
	}
	notices, err := p.notices()
	if err != nil {
		return "", nil, err
	}
	folder := "cse-gen-" + p.system + "-" + p.processor
	archive, err := pack([]entry{
		{folder + "/" + program, 0o755, binary},
		{folder + "/LICENSE", 0o644, licence},
		{folder + "/NOTICES", 0o644, notices},
	})
	return folder + extension, archive, err
}

// goTool runs the go command for the platform, without cgo so that the binary
// is static, and for the oldest processors whatever the environment says.
func (p platform) goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(cmd.Environ(), "GOOS="+p.system, "GOARCH="+p.processor, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0")
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}

func (p platform) build() ([]byte, error) {
	scratch, err := os.MkdirTemp("", "cse-gen-dist-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	binary := filepath.Join(scratch, "cse-gen")
	if _, err := p.goTool("build", "-trimpath", "-ldflags=-s -w", "-o", binary, command); err != nil {
		return nil, err
	}
	return os.ReadFile(binary)
}

// notices collects the licences of Go and of each module in the binary, which
// ask to be passed on with it.
func (p platform) notices() ([]byte, error) {
	goRoot, err := p.goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	list, err := p.goTool("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", command)
	if err != nil {
		return nil, err
	}
	modules := slices.Compact(slices.Sorted(slices.Values(strings.Split(list, "\n"))))
	var out bytes.Buffer
	for _, line := range append(modules, "Go "+goRoot) {
		module, dir, _ := strings.Cut(line, " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, file := range entries {
			if file.IsDir() || !noticeFile.MatchString(file.Name()) {
				continue
			}
			text, err := os.ReadFile(filepath.Join(dir, file.Name()))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&out, "==== %s: %s ====\n\n%s\n", module, file.Name(), text)
		}
	}
	return out.Bytes(), nil
}
