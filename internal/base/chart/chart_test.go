package chart_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/base/chart"
)

// everyStyle returns a chart whose data is scaled by wobble.
func everyStyle(wobble float64) chart.Chart {
	c := chart.Chart{Title: "Title", XLabel: "SNR (dB)", YLabel: "Rate", Rules: []chart.Rule{{At: 0.5}, {Vertical: true, At: 2}}}
	for style := chart.Line; style <= chart.Histogram; style++ {
		s := chart.Series{Name: "series " + string('a'+rune(style)), Style: style}
		for k := range 8 {
			y := wobble * float64(style+1) / float64(k+1) / 8
			s.X, s.Y = append(s.X, float64(k)*wobble), append(s.Y, y)
			s.Low, s.High = append(s.Low, y*0.9), append(s.High, y*1.1)
		}
		c.Series = append(c.Series, s)
	}
	return c
}

// texts parses the chart's SVG and returns what it says.
func texts(t *testing.T, c chart.Chart) []string {
	t.Helper()
	svg, err := c.SVG()
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.HasPrefix(svg, []byte("<svg")) || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
		t.Fatalf("not a clean svg element:\n%s", svg)
	}
	var all []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			all = append(all, string(text))
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	c := everyStyle(1)
	c.Title, c.LogY = "</svg><script>&\"\x00\nx", true
	got := texts(t, c)
	for _, want := range []string{`</svg><script>&"  x`, "SNR (dB)", "Rate", "series g", "0.01", "7"} {
		if !slices.Contains(got, want) {
			t.Errorf("no label %q in %q", want, got)
		}
	}
}

func TestAwkwardDataStillDraws(t *testing.T) {
	for _, y := range [][]float64{nil, {0}, {3}, {1, 1}, {math.NaN(), math.Inf(1), -1}, {1e-280, 1}, {1e12, 1e12 + 1}} {
		for style := chart.Line; style <= chart.Histogram; style++ {
			for _, log := range []bool{false, true} {
				c := chart.Chart{Title: "T", LogY: log, Series: []chart.Series{{Style: style, X: []float64{1, 2, 3}, Y: y}}}
				if !slices.Contains(texts(t, c), "T") {
					t.Errorf("%v in style %d has no title", y, style)
				}
			}
		}
	}
}

func TestLastBitsDoNotReachTheFile(t *testing.T) {
	want, _ := everyStyle(1).SVG()
	for _, wobble := range []float64{1 - 1e-14, 1 + 1e-14} {
		if got, _ := everyStyle(wobble).SVG(); !bytes.Equal(got, want) {
			t.Errorf("scaling the data by %v changes the SVG", wobble)
		}
	}
	if other, _ := everyStyle(1.01).SVG(); bytes.Equal(other, want) {
		t.Error("other data gives the same SVG")
	}
}

func TestRenderGoesByExtension(t *testing.T) {
	data, err := everyStyle(1).Render("rates.PNG")
	if err != nil {
		t.Fatal(err)
	}
	if config, err := png.DecodeConfig(bytes.NewReader(data)); err != nil || config.Width != 960 {
		t.Errorf("got %+v, %v; want a PNG 960 wide", config, err)
	}
	if err := chart.CheckName("rates.pdf"); err == nil || !strings.Contains(err.Error(), ".svg or .png") {
		t.Errorf("got %v, want the formats on offer", err)
	}
}
