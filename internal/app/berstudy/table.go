package berstudy

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// column is one of a table's. Its width is fixed, so that rows can be printed as
// they come.
type column struct {
	title string
	width int
	cell  func(Point) string
}

func rate(v float64) string { return fmt.Sprintf("%.2e", v) }

// columns leaves out those that would say nothing about these points.
func columns(points []Point, bitsPerSymbol int) []column {
	nameWidth := len("receiver")
	for _, p := range points {
		nameWidth = max(nameWidth, len(p.Receiver))
	}
	all := []column{
		{"SNR dB", 6, func(p Point) string { return strconv.FormatFloat(p.SNRdB, 'g', 5, 64) }},
		{"receiver", -nameWidth, func(p Point) string { return p.Receiver }},
		{"symbols", 11, func(p Point) string { return strconv.FormatInt(p.Symbols, 10) }},
		{"errors", 7, func(p Point) string { return strconv.FormatInt(p.Errors, 10) }},
		{"SER", 9, func(p Point) string { return measured(p, p.SER) }},
		{"95% interval", 20, func(p Point) string {
			if p.Errors == 0 {
				return "0 to " + rate(p.High)
			}
			return rate(p.Low) + " to " + rate(p.High)
		}},
		{"predicted", 9, predicted},
	}
	if bitsPerSymbol > 1 {
		all = append(all, column{"BER", 9, func(p Point) string { return measured(p, *p.BER) }})
	}
	if slices.ContainsFunc(points, func(p Point) bool { return p.InformationRate != nil }) {
		all = append(all, column{"bits/symbol", 11, func(p Point) string {
			if p.InformationRate == nil {
				return "-"
			}
			return fmt.Sprintf("%.4f", *p.InformationRate)
		}})
	}
	return all
}

// measured prints a rate, or where no error was seen its upper bound.
func measured(p Point, value float64) string {
	if p.Errors == 0 {
		return "<" + rate(p.High)
	}
	return rate(value)
}

func predicted(p Point) string {
	const smallest = 1e-99
	switch {
	case p.Predicted == nil:
		return "-"
	case *p.Predicted < smallest:
		return "<" + rate(smallest)
	case p.Loose:
		return "~" + rate(*p.Predicted)
	}
	return rate(*p.Predicted)
}

// TableWriter returns a Study.Finished that prints a table for people.
func TableWriter(w io.Writer, bitsPerSymbol int) func([]Point) error {
	var layout []column
	return func(points []Point) error {
		var text strings.Builder
		row := func(cell func(column) string) {
			var cells []string
			for _, c := range layout {
				cells = append(cells, fmt.Sprintf("%*s", c.width, cell(c)))
			}
			text.WriteString(strings.Join(cells, "  ") + "\n")
		}
		if layout == nil {
			layout = columns(points, bitsPerSymbol)
			row(func(c column) string { return c.title })
		}
		for _, p := range points {
			row(func(c column) string { return c.cell(p) })
		}
		_, err := io.WriteString(w, text.String())
		return err
	}
}

// CSVWriter returns a Study.Finished that prints CSV, with the keys of a Point's
// JSON as its header. A value that does not apply is empty.
func CSVWriter(w io.Writer) func([]Point) error {
	rows := [][]string{{
		"snr_db", "receiver", "symbols", "errors", "ser", "ser_low", "ser_high",
		"predicted_ser", "predicted_loose", "ber", "information_rate",
	}}
	number := func(v *float64) string {
		if v == nil {
			return ""
		}
		return strconv.FormatFloat(*v, 'g', 6, 64)
	}
	return func(points []Point) error {
		for _, p := range points {
			rows = append(rows, []string{
				number(&p.SNRdB), p.Receiver, strconv.FormatInt(p.Symbols, 10), strconv.FormatInt(p.Errors, 10),
				number(&p.SER), number(&p.Low), number(&p.High),
				number(p.Predicted), strconv.FormatBool(p.Loose), number(p.BER), number(p.InformationRate),
			})
		}
		err := csv.NewWriter(w).WriteAll(rows)
		rows = nil
		return err
	}
}
