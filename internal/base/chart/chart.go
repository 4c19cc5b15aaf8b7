// Package chart draws the plots of the report, of ber and sweep, and of the
// docs in one style. The same data gives the same SVG on every processor.
package chart

import (
	"image/color"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is one pair of axes. Points that are not finite, or not above zero on
// a logarithmic axis, are left out.
type Chart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Series                []Series
	Rules                 []Rule
	// Width and Height are in points. Zero means 480 by 300.
	Width, Height float64
	// YMin and YMax fix the vertical range unless they are equal.
	YMin, YMax float64
	// Below, if set, is drawn underneath, as wide as this chart.
	Below *Chart
}

// Rule is a grey guide line across the chart.
type Rule struct {
	Vertical bool
	At       float64
}

var (
	gridColor = color.Gray{Y: 0xe4}
	ruleColor = color.Gray{Y: 0x70}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// printable replaces what XML cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

func (c Chart) draw(canvas draw.Canvas) {
	if c.Below != nil {
		_, height := c.Below.size()
		c.Below.draw(draw.Crop(canvas, 0, 0, 0, height-canvas.Size().Y))
		canvas = draw.Crop(canvas, 0, 0, height, 0)
	}
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = printable(c.Title), sans(13), 6
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridColor, gridColor
	p.Add(grid)

	x, y := newAxis(c.LogX), newAxis(c.LogY)
	var named []*layer
	for i, s := range c.Series {
		l := newLayer(s, i, &x, &y)
		p.Add(l)
		if s.Name != "" {
			named = append(named, l)
		}
	}
	for _, r := range c.Rules {
		along := &y
		if r.Vertical {
			along = &x
		}
		if along.shows(r.At) {
			along.include(settle(r.At))
			p.Add(r)
		}
	}
	if c.YMin < c.YMax && y.shows(c.YMin) && y.shows(c.YMax) {
		y.low, y.high, y.fixed = settle(c.YMin), settle(c.YMax), true
	}
	x.apply(&p.X)
	y.apply(&p.Y)
	p.X.Label.Text, p.X.Label.TextStyle.Font, p.X.Label.Padding = printable(c.XLabel), sans(11), 4

	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	const margin = 6
	canvas = draw.Crop(canvas, margin, -2*margin, margin, -margin)
	label := p.X.Label.TextStyle
	const labelWidth = 17
	axes := draw.Crop(canvas, labelWidth, 0, drawLegend(canvas, named, label), 0)
	p.Draw(axes)
	// gonum would leave a gap above a logarithmic axis for a label of its own.
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	data := p.DataCanvas(axes)
	canvas.FillText(label, vg.Point{X: canvas.Min.X, Y: data.Center().Y}, printable(c.YLabel))
}

// Plot implements plot.Plotter.
func (r Rule) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	from, to := canvas.Min, canvas.Max
	if r.Vertical {
		from.X, to.X = toX(settle(r.At)), toX(settle(r.At))
	} else {
		from.Y, to.Y = toY(settle(r.At)), toY(settle(r.At))
	}
	style := draw.LineStyle{Color: ruleColor, Width: 0.75, Dashes: []vg.Length{3, 3}}
	canvas.StrokeLines(style, canvas.ClipLinesXY([]vg.Point{from, to})...)
}

// drawLegend lays the names out in rows along the bottom, where they hide no
// data, and returns the height that they take.
func drawLegend(canvas draw.Canvas, layers []*layer, style draw.TextStyle) vg.Length {
	if len(layers) == 0 {
		return 0
	}
	const sample, gap, rowHeight, indent = 22, 5, 15, 30
	style.XAlign, style.YAlign = draw.XLeft, draw.YCenter
	places := make([]vg.Point, len(layers))
	next := vg.Point{X: canvas.Min.X + indent}
	for i, l := range layers {
		width := sample + gap + style.Width(printable(l.Name))
		if i > 0 && next.X+width > canvas.Max.X {
			next = vg.Point{X: canvas.Min.X + indent, Y: next.Y + rowHeight}
		}
		places[i] = next
		next.X += width + 3*gap
	}
	for i, l := range layers {
		at := vg.Point{X: places[i].X, Y: canvas.Min.Y + next.Y - places[i].Y + rowHeight/2.0}
		l.drawSample(canvas, at, sample)
		canvas.FillText(style, vg.Point{X: at.X + sample + gap, Y: at.Y}, printable(l.Name))
	}
	return next.Y + rowHeight + gap
}
