package sweep

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/internal/app/manifest"
	"github.com/cse-gen/cse-gen/internal/base/chart"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

func (r Result) keys() []string {
	var keys []string
	for _, axis := range r.Axes {
		keys = append(keys, axis.Key)
	}
	return keys
}

// Label names a point by its keys and values.
func (r Result) Label(p Point) string {
	var words []string
	for i, axis := range r.Axes {
		words = append(words, axis.Key+"="+oneLine(p.Values[i]))
	}
	return strings.Join(words, " ")
}

func oneLine(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

// WriteTable prints the points for a reader.
func (r Result) WriteTable(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(cells []string) { fmt.Fprintln(table, strings.Join(cells, "\t")+"\t") }
	row(append(r.keys(), "loss dB", "predicted SER", "states", "cost bits", "latency", "Pareto"))
	for _, p := range r.Points {
		var cells []string
		for _, value := range p.Values {
			cells = append(cells, oneLine(value))
		}
		if p.Err != nil {
			row(append(cells, "failed", "-", "-", "-", "-", ""))
			continue
		}
		rate := fmt.Sprintf("%.2e", p.PredictedSER)
		if p.Loose {
			rate = "~" + rate
		}
		mark := ""
		if p.Pareto {
			mark = "*"
		}
		row(append(cells, numfmt.Decimals(p.LossdB(), 3), rate,
			strconv.Itoa(p.States), strconv.Itoa(p.Cost), strconv.Itoa(p.Latency), mark))
	}
	return table.Flush()
}

// WriteCSV prints a header and one record a point.
func (r Result) WriteCSV(w io.Writer) error {
	records := [][]string{append(r.keys(), "loss_db", "design_loss_db", "fixed_loss_db", "predicted_ser", "states", "cost", "latency", "pareto", "error")}
	for _, p := range r.Points {
		var record []string
		for _, value := range p.Values {
			record = append(record, notAFormula(value))
		}
		if p.Err != nil {
			record = append(record, "", "", "", "", "", "", "", "false", notAFormula(p.Err.Error()))
		} else {
			record = append(record, numfmt.Digits(p.LossdB(), 6), numfmt.Digits(p.DesignLossdB, 6), numfmt.Digits(p.FixedLossdB, 6),
				numfmt.Digits(p.PredictedSER, 6), strconv.Itoa(p.States), strconv.Itoa(p.Cost), strconv.Itoa(p.Latency), strconv.FormatBool(p.Pareto), "")
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// notAFormula keeps a spreadsheet from evaluating text.
func notAFormula(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}

type figuresJSON struct {
	LossdB       manifest.Decibels       `json:"loss_db"`
	DesignLossdB manifest.Decibels       `json:"design_loss_db"`
	FixedLossdB  manifest.Decibels       `json:"fixed_loss_db"`
	PredictedSER float64                 `json:"predicted_ser"`
	Method       design.PredictionMethod `json:"prediction_method"`
	Loose        bool                    `json:"prediction_is_loose"`
	States       int                     `json:"states"`
	Cost         int                     `json:"cost"`
	Latency      int                     `json:"latency"`
}

type pointJSON struct {
	Values map[string]json.RawMessage `json:"values"`
	*figuresJSON
	Pareto   bool     `json:"pareto"`
	Warnings []string `json:"warnings,omitempty"`
	Error    string   `json:"error,omitempty"`
}

// MarshalJSON writes each value as the number or list that it is, or else as text.
func (r Result) MarshalJSON() ([]byte, error) {
	points := []pointJSON{}
	for _, p := range r.Points {
		point := pointJSON{Values: map[string]json.RawMessage{}, Pareto: p.Pareto, Warnings: p.Warnings}
		for i, axis := range r.Axes {
			value := []byte(p.Values[i])
			if !json.Valid(value) {
				value, _ = json.Marshal(p.Values[i]) // any string has a JSON form
			}
			point.Values[axis.Key] = value
		}
		if p.Err != nil {
			point.Error = p.Err.Error()
		} else {
			point.figuresJSON = &figuresJSON{
				manifest.Decibels(p.LossdB()), manifest.Decibels(p.DesignLossdB), manifest.Decibels(p.FixedLossdB),
				p.PredictedSER, p.PredictionMethod, p.Loose, p.States, p.Cost, p.Latency,
			}
		}
		points = append(points, point)
	}
	return json.Marshal(struct {
		Keys   []string    `json:"keys"`
		Front  Measure     `json:"front"`
		Points []pointJSON `json:"points"`
	}{r.keys(), r.Front, points})
}

// Chart plots the front's measure against cost, with a series for each value
// of the first axis where those are few.
func (r Result) Chart() chart.Chart {
	const mostSeries = 7
	c := chart.Chart{Title: oneLine(strings.Join(r.keys(), ", ")), XLabel: "Estimated cost (adder and register bits)", YLabel: "Loss (dB)", LogX: true}
	if r.Front == ErrorRate {
		c.YLabel, c.LogY = "Predicted symbol error rate", true
	}
	byCost := slices.SortedStableFunc(slices.Values(r.Points), func(a, b Point) int { return cmp.Compare(a.Cost, b.Cost) })
	add := func(name string, style chart.Style, keep func(Point) bool) {
		series := chart.Series{Name: name, Style: style}
		for _, p := range byCost {
			if p.Err == nil && keep(p) {
				series.X, series.Y = append(series.X, float64(p.Cost)), append(series.Y, p.measure(r.Front))
			}
		}
		if len(series.X) > 0 {
			c.Series = append(c.Series, series)
		}
	}
	add("Pareto front", chart.Dashed, func(p Point) bool { return p.Pareto })
	first := r.Axes[0]
	if len(first.Values) > mostSeries {
		add("all points", chart.Scatter, func(Point) bool { return true })
		return c
	}
	for _, value := range first.Values {
		add(first.Key+"="+oneLine(value), chart.Scatter, func(p Point) bool { return p.Values[0] == value })
	}
	return c
}
