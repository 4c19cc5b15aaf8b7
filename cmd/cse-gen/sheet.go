package main

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

// sheet lays out rows of a label and its text.
type sheet struct {
	to   io.Writer
	text strings.Builder
}

const (
	labelWidth = 11
	sheetWidth = 100
)

func (s *sheet) row(label string, c colour, text string) {
	padding := strings.Repeat(" ", labelWidth-len(label))
	if label != "" {
		label = paint(s.to, c, label)
	}
	fmt.Fprintf(&s.text, "%s%s%s\n", label, padding, text)
}

// rows wraps each paragraph, and labels the first.
func (s *sheet) rows(label string, paragraphs ...string) {
	for _, paragraph := range paragraphs {
		line := ""
		for word := range strings.SplitSeq(paragraph, " ") {
			if line != "" && labelWidth+utf8.RuneCountInString(line+word) > sheetWidth {
				s.row(label, bold, strings.TrimRight(line, " "))
				label, line = "", "  "
			}
			line += word + " "
		}
		s.row(label, bold, strings.TrimRight(line, " "))
		label = ""
	}
}

func (s *sheet) verdicts(verdicts []pipeline.Verdict) {
	for _, v := range verdicts {
		switch {
		case v.Status == pipeline.Failed:
			reason, _, _ := strings.Cut(v.Reason, "\n")
			s.row("FAILED", red, v.Backend+": "+reason)
		case v.Status == pipeline.NotRun:
			s.row(string(v.Status), yellow, v.Backend+": "+v.Reason)
		case v.Backend == pipeline.Model:
			s.row(string(v.Status), green, v.Backend+": the integer arithmetic against the float64 reference")
		case len(v.Kernels) > 0:
			s.row(string(v.Status), green, fmt.Sprintf("%s: %s (%s)", v.Backend, v.Tool, strings.Join(v.Kernels, ", ")))
		default:
			s.row(string(v.Status), green, v.Backend+": "+v.Tool)
		}
	}
}

func (s *sheet) flush() error {
	_, err := io.WriteString(s.to, s.text.String())
	return err
}
