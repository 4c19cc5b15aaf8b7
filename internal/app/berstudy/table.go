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

type layout []column

func (l layout) line(cell func(column) string) string {
	var cells []string
	for _, c := range l {
		cells = append(cells, fmt.Sprintf("%*s", c.width, cell(c)))
	}
	return strings.TrimRight(strings.Join(cells, "  "), " ") + "\n"
}

func (l layout) heading() string { return l.line(func(c column) string { return c.title }) }

func (l layout) rows(points []Point) string {
	var text strings.Builder
	for _, p := range points {
		text.WriteString(l.line(func(c column) string { return c.cell(p) }))
	}
	return text.String()
}

// smallest is the least rate that a table prints.
const smallest = 1e-99

func rate(v float64) string { return fmt.Sprintf("%.2e", v) }

// nameColumns start every table.
func nameColumns(points []Point) layout {
	nameWidth := len("receiver")
	for _, p := range points {
		nameWidth = max(nameWidth, len(p.Receiver))
	}
	return layout{
		{"SNR dB", 6, func(p Point) string { return strconv.FormatFloat(p.SNRdB, 'g', 5, 64) }},
		{"receiver", -nameWidth, func(p Point) string { return p.Receiver }},
	}
}

// columns leaves out those that would say nothing about these points.
func columns(points []Point, bitsPerSymbol int) layout {
	all := append(nameColumns(points), layout{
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
	}...)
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
	var table layout
	return func(points []Point) error {
		var heading string
		if table == nil {
			table = columns(points, bitsPerSymbol)
			heading = table.heading()
		}
		_, err := io.WriteString(w, heading+table.rows(points))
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
	return func(points []Point) error {
		if rows != nil && points[0].FEC != nil {
			rows[0] = append(rows[0], codeHeader...)
		}
		for _, p := range points {
			rows = append(rows, append([]string{
				number(&p.SNRdB), p.Receiver, strconv.FormatInt(p.Symbols, 10), strconv.FormatInt(p.Errors, 10),
				number(&p.SER), number(&p.Low), number(&p.High),
				number(p.Predicted), strconv.FormatBool(p.Loose), number(p.BER), number(p.InformationRate),
			}, codeCells(p.FEC)...))
		}
		err := csv.NewWriter(w).WriteAll(rows)
		rows = nil
		return err
	}
}

func number(v *float64) string {
	if v == nil {
		return ""
	}
	return strconv.FormatFloat(*v, 'g', 6, 64)
}
