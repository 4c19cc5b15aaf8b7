package report

import (
	"context"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

const awkwardNote = `</div><img src="/stray"><script>document.write(1)</script> "a" & 'b' */`

// chromium opens a page and returns what the browser printed.
func chromium(t *testing.T, args ...string) string {
	t.Helper()
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(),
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // Chromium does not start as root with it
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	output, err := exec.CommandContext(ctx, testenv.Tool(t, "chromium"), slices.Concat(flags, args)...).Output()
	if err != nil {
		t.Fatalf("chromium: %v", err)
	}
	return string(output)
}

// With -artifacts, the pages and the printout are kept to be looked at.
func TestInABrowser(t *testing.T) {
	testenv.Tool(t, "chromium")
	pages := map[string]string{}
	for name := range recipes {
		in := input(t, name)
		in.Notes = []string{awkwardNote, strings.Repeat("long_", 40)}
		in.Warnings = []string{awkwardNote}
		pages["/"+name+".html"] = render(t, in)
	}
	// The inspector must find what is planted here.
	pages["/faulty.html"] = strings.Replace(pages["/binary.html"], "<main>", `<main><p style="min-width:2000px">wide</p><a href="#nowhere">lost</a>`, 1)

	dir := t.ArtifactDir()
	var paths []string
	for path, page := range pages {
		paths = append(paths, path)
		if err := os.WriteFile(filepath.Join(dir, path), []byte(page), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if page, ok := pages[r.URL.Path]; ok {
			_, _ = io.WriteString(w, page)
		} else if r.URL.Path == "/" {
			http.ServeFile(w, r, "testdata/inspect.html")
		} else {
			t.Errorf("a page asked for %s", r.URL)
		}
	}))
	defer server.Close()

	dom := chromium(t, "--dump-dom", server.URL+"/#"+strings.Join(paths, ","))
	findings := regexp.MustCompile(`<li>(\S+) (\d+): (.*?)</li>`).FindAllStringSubmatch(dom, -1)
	if len(findings) != 2*len(pages) {
		t.Fatalf("want each page at two widths in:\n%s", dom)
	}
	for _, finding := range findings {
		want := "9 plots; note " + awkwardNote
		if finding[1] == "/faulty.html" {
			want += "; the page scrolls sideways; #nowhere leads nowhere"
		}
		if got := html.UnescapeString(finding[3]); got != want {
			t.Errorf("%s at %s pixels:\n got %s\nwant %s", finding[1], finding[2], got, want)
		}
	}

	printout := filepath.Join(dir, "binary.pdf")
	chromium(t, "--no-pdf-header-footer", "--print-to-pdf="+printout, server.URL+"/binary.html")
	pdf, err := os.ReadFile(printout)
	if sheets := len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1)); err != nil || sheets < 3 || sheets > 7 {
		t.Errorf("the page prints on %d sheets, want 3 to 7 (%v)", sheets, err)
	}
}
