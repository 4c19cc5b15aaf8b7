package e2e

import (
	"encoding/csv"
	"encoding/json"
	"html"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// awkward holds what is syntax in HTML, C, Verilog, Make, CSV or a shell. Each
// has the word mark, by which its traces are found.
var awkward = map[string]string{
	"quotes":      `mark "a", 'b'`,
	"markup":      `<img src=mark>&amp;`,
	"comment":     `mark*/ x`,
	"make":        `mark #1 $(x) y`,
	"line break":  "mark\n#error two",
	"not English": "mark größe 信道",
}

func TestAwkwardNamesAreRefused(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for kind, text := range awkward {
		s.write("link.yaml", smallSpec+"name: "+quote(s, text))
		output, status := s.try("cse-gen link.yaml")
		if status != 2 || strings.Count(output, "\n") != 1 {
			t.Errorf("%s: exit status %d, want 2 and one line:\n%s", kind, status, output)
		}
		s.expect(output, "link.yaml:7:7: name: ")
	}
}

func quote(s *shell, text string) string {
	quoted, err := json.Marshal(text)
	s.must(err)
	return string(quoted)
}

func TestAwkwardPathsStayText(t *testing.T) {
	for kind, text := range awkward {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			s := newShell(t)
			data := text + ".txt"
			s.write(data, "1\n0.6\n0.3\n")
			s.write("link.yaml", strings.Replace(smallSpec, "taps: [1, 0.6, 0.3]", "kind: taps, file: "+quote(s, data), 1))
			output, status := s.try(`cse-gen link.yaml -q --no-verify -o "$1"`, "out "+text)
			if strings.Contains(text, "\n") && status == 2 {
				s.expect(output, "channel.file: ", "line break")
				return
			}
			s.run(`cse-gen check link.yaml --no-verify -o "$1" && mv "$1" link`, "out "+text)
			checkTraces(s.in("link"))
			checkCSV(s, data)
			checkDepfile(s, data)
		})
	}
}

func checkCSV(s *shell, data string) {
	table := s.run(`cse-gen sweep link.yaml -q --csv --vary "channel.file=$1"`, strconv.Quote(data))
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil || len(rows) != 2 || rows[1][0] != data && rows[1][0] != strconv.Quote(data) {
		s.t.Errorf("the path does not read back (%v) from:\n%s", err, table)
	}
}

// checkTraces allows a user's text in design.json, as JSON, and in the report,
// as the text of a note. No code and no comment holds any.
func checkTraces(s *shell) {
	note := regexp.MustCompile(`<div>[^<>"]*</div>`)
	s.must(fs.WalkDir(os.DirFS(s.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text := s.read(name)
		switch name {
		case "design.json":
			if !json.Valid([]byte(text)) {
				s.t.Errorf("%s is not JSON", name)
			}
			return nil
		case "report.html":
			text = note.ReplaceAllString(text, "")
		}
		if regexp.MustCompile(`\bmark\b`).MatchString(text) {
			s.t.Errorf("the path appears in %s", name)
		}
		return nil
	}))
}

// checkDepfile lets Make judge the rule, unless the path is refused.
func checkDepfile(s *shell, data string) {
	testenv.Tool(s.t, "make")
	output, status := s.try("cse-gen link.yaml -q --no-verify --depfile link.d")
	if strings.ContainsAny(data, "*;=") {
		if status != 2 {
			s.t.Errorf("exit status %d, want a refusal:\n%s", status, output)
		}
		return
	}
	s.write("Makefile", "link/design.json: ; @echo stale\ninclude link.d\n")
	s.expect(output+s.run("make"), "up to date")
	s.run(`touch "$1"`, data)
	s.expect(s.run("make"), "stale")
}

func TestCommandsInTheReport(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "cc")
	testenv.Tool(t, "iverilog")
	s := newShell(t)
	s.write("link.yaml", smallSpec)
	s.run("cse-gen link.yaml -q --no-verify")
	folder := s.with("TMPDIR=" + t.TempDir()).in("link")
	commands := regexp.MustCompile(`<pre class="command">(.*)</pre>`).FindAllStringSubmatch(folder.read("report.html"), -1)
	if len(commands) != 4 {
		t.Fatalf("the report has %d commands, want check and one for each language", len(commands))
	}
	for _, command := range commands {
		folder.run(html.UnescapeString(command[1]))
	}
	folder.write("golden/noisy/decisions.hex", strings.Replace(folder.read("golden/noisy/decisions.hex"), "\n01\n", "\n00\n", 1))
	for _, command := range commands {
		if output, status := folder.try(html.UnescapeString(command[1])); status == 0 {
			t.Errorf("%s passed a wrong vector:\n%s", command[1], output)
		}
	}
}
