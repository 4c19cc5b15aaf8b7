package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cse-gen/cse-gen/quant"
)

// summary collects the tables of docs/performance.md, in Markdown.
type summary struct{ long, short, features, bursts markdown }

// markdown is a table whose first two columns are text, and the others numbers.
type markdown struct {
	header []string
	rows   [][]string
}

var columnNames = map[string]string{
	"avx512": "Go AVX-512", "avx2": "Go AVX2", "portable": "Portable Go", "go": "Go", "c": "C99",
	"c-avx512": "C AVX-512", "c-avx2": "C AVX2", "c-sse2": "C SSE2", "c-neon": "C NEON", "c-portable": "C fallback",
}

// add appends a row of pairs: a column's name, and its cell.
func (m *markdown) add(pairs [][2]string) {
	var row []string
	for _, pair := range pairs {
		at := slices.Index(m.header, pair[0])
		if at < 0 {
			at, m.header = len(m.header), append(m.header, pair[0])
		}
		row = append(row, make([]string, max(at+1-len(row), 0))...)
		row[at] = pair[1]
	}
	m.rows = append(m.rows, row)
}

func (m *markdown) print(w io.Writer, title string) {
	if len(m.rows) == 0 {
		return
	}
	fmt.Fprintf(w, "%s\n\n| %s |\n|---|---|%s\n", title, strings.Join(m.header, " | "), strings.Repeat("--:|", len(m.header)-2))
	for _, row := range m.rows {
		fmt.Fprintf(w, "| %s |\n", strings.Join(append(row, make([]string, len(m.header)-len(row))...), " | "))
	}
	fmt.Fprintln(w)
}

// figure writes a rate with no more digits than a measurement has.
func figure(rate float64) string {
	whole := int(rate + 0.5)
	switch {
	case rate < 29.95:
		return fmt.Sprintf("%.1f", rate)
	case whole < 1000:
		return fmt.Sprint(whole)
	}
	return fmt.Sprintf("%d,%03d", whole/1000, whole%1000)
}

// speed returns a cell for the longest buffer, with the share of the Go kernel
// for vector C, and else with the note.
func speed(r *result, results []*result, note string) [2]string {
	if share, ok := r.shareOfGo(results); ok {
		note = fmt.Sprintf("%.0f%%", 100*share)
	}
	return [2]string{columnNames[r.path], figure(r.bestRate()) + " (" + note + ")"}
}

func (s *summary) addTrial(t trial, results []*result) {
	rival := results[0].bestRate()
	for _, metric := range []quant.Metric{quant.Euclidean, quant.Correlation} {
		ours := slices.DeleteFunc(slices.Clone(results), func(r *result) bool { return r.metric != metric })
		row := [][2]string{{"Design", t.name}, {"Metric", string(metric)}, {"GNU Radio", figure(rival)}}
		for _, r := range ours {
			row = append(row, speed(r, ours, figure(r.bestRate()/rival)+"×"))
		}
		s.long.add(row)
		if metric == quant.Euclidean {
			s.addShort(t.name, ours)
		}
	}
}

func (s *summary) addComparison(c comparison, plain, feature []*result) {
	row := [][2]string{{"Design", c.name}, {"Beside", c.beside}}
	for i, r := range feature {
		row = append(row, speed(r, feature, fmt.Sprintf("%.2f×", r.bestRate()/plain[i].bestRate())))
	}
	s.features.add(row)
	s.addShort(c.name, feature)
}

func (s *summary) addBursts(t burstTrial, results []*result) {
	rival := results[0].bestRate()
	row := [][2]string{{"Design", t.name}, {"FFE taps", fmt.Sprint(t.equalizerTaps)}, {"GNU Radio", figure(rival)}}
	for _, r := range results[1:] {
		row = append(row, speed(r, results, figure(r.bestRate()/rival)+"×"))
	}
	s.bursts.add(row)
}

// addShort adds the short buffers of the first kernel, and the frames of all.
func (s *summary) addShort(name string, results []*result) {
	first := results[0]
	row := [][2]string{{"Design", name}, {"Metric", string(first.metric)}}
	for _, buffer := range buffers[:len(buffers)-1] {
		row = append(row, [2]string{fmt.Sprintf("%s at %s", columnNames[first.path], figure(float64(buffer))), figure(first.rates[buffer])})
	}
	for _, r := range results {
		if r.inLanes() {
			row = append(row, [2]string{"Frames, " + columnNames[r.path], fmt.Sprintf("%s (%.0f%%)", figure(r.rates[inFrames]), 100*r.framesShare())})
		}
	}
	s.short.add(row)
}

func (s *summary) print(w io.Writer) {
	s.long.print(w, "Long buffers, with the multiple of GNU Radio's rate; for vector C, the share of the Go kernel's:")
	s.features.print(w, "Features, with the multiple of the plain detector's rate; for vector C, the share of the Go kernel's:")
	s.short.print(w, "Short buffers, and frames with their share of the rate on long buffers:")
	s.bursts.print(w, "Bursts with a load before each, with the multiple of GNU Radio's rate on a fixed channel:")
}
