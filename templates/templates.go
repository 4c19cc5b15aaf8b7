// Package templates holds the text of the generated files that are not Go, one
// folder for each back end, and renders it. The templates and the data that they
// take are private to their back end and may change with any release.
package templates

import (
	"bytes"
	"embed"
	"fmt"
	html "html/template"
	"io"
	"path"
	"strings"
	"sync"
	text "text/template"
)

//go:embed */*.tmpl
var files embed.FS

// funcs only lay text out. Arithmetic on a design belongs to the back ends.
var funcs = text.FuncMap{
	"add":   func(a, b int) int { return a + b },
	"sub":   func(a, b int) int { return a - b },
	"join":  func(separator string, parts []string) string { return strings.Join(parts, separator) },
	"upper": strings.ToUpper,
}

// set is the parsed templates of one folder.
type set interface {
	ExecuteTemplate(w io.Writer, name string, data any) error
}

var (
	setsLock sync.Mutex
	sets     = map[string]set{}
)

// Render executes the template with a name such as "coefficients/table.mif.tmpl".
// The files of a folder see each other's definitions. Files that end in
// .html.tmpl go through html/template, which escapes the data. A missing map
// key is an error.
func Render(name string, data any) ([]byte, error) {
	parsed, err := setOf(name)
	if err != nil {
		return nil, fmt.Errorf("parse %s: %w", name, err)
	}
	var out bytes.Buffer
	if err := parsed.ExecuteTemplate(&out, path.Base(name), data); err != nil {
		return nil, fmt.Errorf("render %s: %w", name, err)
	}
	return out.Bytes(), nil
}

func setOf(name string) (set, error) {
	const strict = "missingkey=error"
	pattern := path.Join(path.Dir(name), "*.tmpl")
	isHTML := strings.HasSuffix(name, ".html.tmpl")
	if isHTML {
		pattern = path.Join(path.Dir(name), "*.html.tmpl")
	}

	setsLock.Lock()
	defer setsLock.Unlock()
	parsed, ok := sets[pattern]
	if ok {
		return parsed, nil
	}
	var err error
	if isHTML {
		parsed, err = html.New("").Option(strict).Funcs(funcs).ParseFS(files, pattern)
	} else {
		parsed, err = text.New("").Option(strict).Funcs(funcs).ParseFS(files, pattern)
	}
	if err != nil {
		return nil, err
	}
	sets[pattern] = parsed
	return parsed, nil
}
