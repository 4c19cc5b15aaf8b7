package berstudy

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/cse-gen/cse-gen/golden/ber"
	"github.com/cse-gen/cse-gen/internal/dsp/fec"
)

// followMistakes has a simulation feed a tally for each receiver. It returns nil without a code.
func (s Study) followMistakes(o *ber.Options, entries []entry) (tallies []*fec.Tally) {
	if s.Code == nil {
		return nil
	}
	for _, e := range entries {
		tallies = append(tallies, fec.NewTally(*s.Code, e.signal.Bits()))
	}
	o.Mistakes = func(receiver int, wrong []ber.Mistake) {
		label := entries[receiver].signal.Label
		for _, m := range wrong {
			tallies[receiver].Add(m.Position, uint8(label(int(m.Sent))^label(int(m.Decided))))
		}
	}
	return tallies
}

// WriteCodeTables prints the bursts and the codeword error ratios of points that have them.
func WriteCodeTables(w io.Writer, code fec.Code, points []Point) error {
	bursts, codewords := burstColumns(points), codewordColumns(points)
	_, err := fmt.Fprintf(w, "\nBursts of errors, and their shares by length in symbols:\n%s%s\nCodeword error ratio (CER) of %s:\n%s%s",
		bursts.heading(), bursts.rows(points), code, codewords.heading(), codewords.rows(points))
	return err
}

func burstColumns(points []Point) layout {
	// ofBursts shows a dash where there are none.
	ofBursts := func(title string, width int, cell func(fec.Bursts) string) column {
		return column{title, width, func(p Point) string {
			if p.FEC.Bursts.Count == 0 {
				return "-"
			}
			return cell(p.FEC.Bursts)
		}}
	}
	share := func(title string, from, to int64) column {
		return ofBursts(title, 6, func(b fec.Bursts) string {
			percent := 100 * b.Share(from, to)
			if percent > 0 && percent < 0.1 {
				return "<0.1%"
			}
			return fmt.Sprintf("%.1f%%", percent)
		})
	}
	return append(nameColumns(points),
		column{"bursts", 7, func(p Point) string { return strconv.FormatInt(p.FEC.Bursts.Count, 10) }},
		ofBursts("errors each", 11, func(b fec.Bursts) string { return fmt.Sprintf("%.2f", b.MeanErrors) }),
		share("1", 1, 1), share("2", 2, 2), share("3-4", 3, 4), share("5-8", 5, 8), share("9-16", 9, 16), share("17+", 17, math.MaxInt64),
		ofBursts("longest", 7, func(b fec.Bursts) string { return strconv.FormatInt(b.Lengths[len(b.Lengths)-1].Length, 10) }),
	)
}

func codewordColumns(points []Point) layout {
	small := func(v float64) string {
		if v < smallest {
			return "<" + rate(smallest)
		}
		return rate(v)
	}
	return append(nameColumns(points), layout{
		{"codewords", 9, func(p Point) string { return strconv.FormatInt(p.FEC.Codewords, 10) }},
		{"failed", 7, func(p Point) string { return strconv.FormatInt(p.FEC.Failed, 10) }},
		{"CER", 9, func(p Point) string {
			if onlyBound(p.FEC) {
				return "<" + rate(p.FEC.High)
			}
			if p.FEC.Loose && p.FEC.Value >= smallest {
				return "~" + rate(p.FEC.Value)
			}
			return small(p.FEC.Value)
		}},
		{"95% interval", 20, func(p Point) string {
			if p.FEC.Low < smallest {
				return "0 to " + rate(max(p.FEC.High, smallest))
			}
			return rate(p.FEC.Low) + " to " + rate(p.FEC.High)
		}},
		{"method", -7, func(p Point) string { return string(p.FEC.Method) }},
		{"from bursts", 11, func(p Point) string {
			if p.FEC.Model == nil {
				return "-"
			}
			return small(p.FEC.Model.Value)
		}},
	}...)
}

// onlyBound reports whether a result is a count without a failure.
func onlyBound(r *fec.Result) bool { return r.Method == fec.Counted && r.Failed == 0 }

var codeHeader = []string{"codewords", "failed", "cer", "cer_low", "cer_high", "cer_method", "cer_from_bursts", "bursts", "burst_mean_length", "burst_mean_errors"}

func codeCells(r *fec.Result) []string {
	if r == nil {
		return nil
	}
	var fromBursts *float64
	if r.Model != nil {
		fromBursts = &r.Model.Value
	}
	return []string{
		strconv.FormatInt(r.Codewords, 10), strconv.FormatInt(r.Failed, 10), number(&r.Value), number(&r.Low), number(&r.High), string(r.Method), number(fromBursts),
		strconv.FormatInt(r.Bursts.Count, 10), number(&r.Bursts.MeanLength), number(&r.Bursts.MeanErrors),
	}
}
