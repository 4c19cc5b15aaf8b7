package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

var (
	fence    = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")
	command  = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)`)
	fileName = regexp.MustCompile(`title="([^"]+)"`)
	codeSpan = regexp.MustCompile("`[^`]*`")
	link     = regexp.MustCompile(`\]\(([^)\s]+)\)|(?:src|href)="([^"]+)"`)
	heading  = regexp.MustCompile(`(?m)^#+ +(.*)`)
	unsluggy = regexp.MustCompile(`[^\pL\pN _-]`)
)

// pages returns the manual's text by path from the root.
func pages(t *testing.T) map[string]string {
	repository := &shell{t: t, dir: root}
	texts := map[string]string{"README.md": repository.read("README.md")}
	entries, err := os.ReadDir(repository.path("docs"))
	repository.must(err)
	for _, entry := range entries {
		if name := "docs/" + entry.Name(); strings.HasSuffix(name, ".md") {
			texts[name] = repository.read(name)
		}
	}
	return texts
}

// A page's commands are the lines after "$ " in its console blocks. They run in
// order in one shell, in a copy of the repository. A block whose fence has
// title="name" is saved under that name first.
func TestCommandsInTheDocs(t *testing.T) {
	for name, text := range pages(t) {
		files := map[string]string{}
		var script strings.Builder
		for _, block := range fence.FindAllStringSubmatch(text, -1) {
			if title := fileName.FindStringSubmatch(block[1]); title != nil {
				files[title[1]] = block[2]
			}
			if block[1] == "console" {
				for _, line := range command.FindAllStringSubmatch(block[2], -1) {
					fmt.Fprintf(&script, "{ %s\n} || exit\n", line[1])
				}
			}
		}
		if script.Len() == 0 {
			continue
		}
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			for _, tool := range []string{"cc", "cmake", "iverilog", "make", "verilator", "yosys"} {
				if regexp.MustCompile(`[{&] ` + tool + `\b`).MatchString(script.String()) {
					testenv.Tool(t, tool)
				}
			}
			s := newShell(t)
			s.copy(".")
			for file, content := range files {
				s.write(file, content)
			}
			if output, status := s.try("set -x\n" + script.String()); status != 0 {
				t.Errorf("exit status %d:\n%s", status, output)
			}
		})
	}
}

func TestLinksInTheDocs(t *testing.T) {
	texts := pages(t)
	linked := map[string]bool{"README.md": true}
	for name, text := range texts {
		prose := codeSpan.ReplaceAllString(fence.ReplaceAllString(text, ""), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			address := match[1] + match[2]
			if strings.Contains(address, "://") {
				continue
			}
			file, anchor, _ := strings.Cut(address, "#")
			target := name
			if file != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(name), file))
			}
			if _, err := os.Stat(filepath.Join(root, target)); err != nil {
				t.Errorf("%s links to %s, which is not there", name, address)
			} else if anchor != "" && !slices.Contains(anchors(texts[target]), anchor) {
				t.Errorf("%s links to %s, which has no such heading", name, address)
			}
			linked[target] = linked[target] || name == "README.md"
		}
	}
	for name := range texts {
		if !linked[name] {
			t.Errorf("README.md does not link to %s", name)
		}
	}
}

// anchors returns the names that GitHub gives a page's headings.
func anchors(text string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(fence.ReplaceAllString(text, ""), -1) {
		names = append(names, strings.ReplaceAll(unsluggy.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}
