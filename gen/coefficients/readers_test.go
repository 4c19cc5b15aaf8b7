package coefficients_test

import (
	"encoding/csv"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// These readers follow the formats' manuals and share nothing with the templates.

func integer(t *testing.T, text string, base int) int64 {
	t.Helper()
	v, err := strconv.ParseInt(strings.TrimSpace(text), base, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func match(t *testing.T, pattern, text string) []string {
	t.Helper()
	groups := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if groups == nil {
		t.Fatalf("want %s in:\n%s", pattern, text)
	}
	return groups[1:]
}

// In a .coe file a semicolon ends a statement and starts a comment.
func readCOE(t *testing.T, text string) (words []int64) {
	t.Helper()
	text = regexp.MustCompile(`(?m)^;.*\n`).ReplaceAllString(text, "")
	for field := range strings.SplitSeq(match(t, `^radix=10;\ncoefdata=([^;]+);\n$`, text)[0], ",") {
		words = append(words, integer(t, field, 10))
	}
	return words
}

func readMIF(t *testing.T, text string) (words []int64) {
	t.Helper()
	if strings.Contains(text, "%") {
		t.Fatal("a percent sign opens a block comment")
	}
	text = regexp.MustCompile(`--.*\n|\s`).ReplaceAllString(text, "")
	parts := match(t, `^DEPTH=(\d+);WIDTH=(\d+);ADDRESS_RADIX=UNS;DATA_RADIX=HEX;CONTENTBEGIN(.*);END;$`, text)
	depth, width := integer(t, parts[0], 10), integer(t, parts[1], 10)
	for address, line := range strings.Split(parts[2], ";") {
		word := integer(t, match(t, `^`+strconv.Itoa(address)+`:([0-9A-F]+)$`, line)[0], 16)
		if word>>width != 0 {
			t.Fatalf("%s is wider than %d bits", line, width)
		}
		words = append(words, word<<(64-width)>>(64-width))
	}
	if int64(len(words)) != depth {
		t.Fatalf("DEPTH is %d for %d words", depth, len(words))
	}
	return words
}

func readCSV(t *testing.T, text string) (words []int64, values []float64) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for k, row := range rows[1:] {
		for i, cell := range row {
			switch title, _, _ := strings.Cut(rows[0][i], "_"); title {
			case "integer":
				words = append(words, integer(t, cell, 10))
			case "value":
				value, err := strconv.ParseFloat(cell, 64)
				if err != nil {
					t.Fatal(err)
				}
				values = append(values, value)
			default:
				if cell != strconv.Itoa(k) {
					t.Fatalf("row %d has %s %s", k, title, cell)
				}
			}
		}
	}
	return words, values
}
