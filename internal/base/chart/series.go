package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style says how a Series is drawn.
type Style int

// The styles.
const (
	Line Style = iota
	Dashed
	LinePoints
	Stem
	Scatter
	Ceiling   // upper bounds: a bar with an arrow down from it
	Cloud     // thousands of tiny dots
	Histogram // X holds evenly spaced bin centres, and Y their heights
)

// Series is one set of points.
type Series struct {
	// Name goes in the legend unless it is empty.
	Name  string
	Style Style
	X, Y  []float64
	// Low and High are the ends of error bars, or nil.
	Low, High []float64
	// Color picks a colour and a marker, counting from 1. Zero goes by position.
	Color int
}

// Neutral is the Color of a legend entry that speaks for several series.
const Neutral = 7

// palette is Okabe and Ito's, which readers with colour blindness can tell apart.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x33, 0x33, 0x33, 0xff},
}

// markers keep series apart in print.
var markers = []draw.GlyphDrawer{
	draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{},
}

type point struct{ x, y, low, high float64 }

// layer is a Series as a plot.Plotter.
type layer struct {
	Series
	points   []point
	binWidth float64
	line     draw.LineStyle
	marker   draw.GlyphStyle
}

// newLayer keeps the points that the axes can show and widens the axes to them.
func newLayer(s Series, position int, x, y *axis) *layer {
	if s.Color > 0 {
		position = s.Color - 1
	}
	ink := palette[position%len(palette)]
	l := &layer{
		Series: s, binWidth: 1,
		line:   draw.LineStyle{Color: ink, Width: 1.4},
		marker: draw.GlyphStyle{Color: ink, Radius: 2.6, Shape: markers[position%len(markers)]},
	}
	switch s.Style {
	case Dashed:
		l.line.Dashes = []vg.Length{5, 3}
	case Ceiling:
		l.marker.Shape = ceilingGlyph{}
	}
	for i := range min(len(s.X), len(s.Y)) {
		if !x.shows(s.X[i]) || !y.shows(s.Y[i]) {
			continue
		}
		p := point{x: settle(s.X[i]), y: settle(s.Y[i])}
		p.low, p.high = p.y, p.y
		if i < len(s.Low) && y.shows(s.Low[i]) {
			p.low = settle(s.Low[i])
		}
		if i < len(s.High) && y.shows(s.High[i]) {
			p.high = settle(s.High[i])
		}
		l.points = append(l.points, p)
		x.include(p.x)
		y.include(p.low)
		y.include(p.high)
	}
	if (s.Style == Stem || s.Style == Histogram) && !y.log {
		y.include(0)
	}
	if n := len(l.points); s.Style == Histogram && n > 1 {
		l.binWidth = (l.points[n-1].x - l.points[0].x) / float64(n-1)
	}
	if s.Style == Stem && len(l.points) > 48 {
		l.line.Width, l.marker.Radius = 0.8, 1.4
	}
	return l
}

// Plot implements plot.Plotter.
func (l *layer) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} }
	base := math.Max(p.Y.Min, 0)
	var places, outline []vg.Point
	for _, q := range l.points {
		places = append(places, at(q.x, q.y))
		switch {
		case l.Style == Stem:
			canvas.StrokeLines(l.line, canvas.ClipLinesY([]vg.Point{at(q.x, base), at(q.x, q.y)})...)
		case l.Style == Histogram:
			left, right := q.x-l.binWidth/2, q.x+l.binWidth/2
			outline = append(outline, at(left, base), at(left, q.y), at(right, q.y), at(right, base))
		case q.low < q.high:
			bar := draw.LineStyle{Color: l.line.Color, Width: 0.8}
			canvas.StrokeLines(bar, canvas.ClipLinesY([]vg.Point{at(q.x, q.low), at(q.x, q.high)})...)
		}
	}
	if len(places) == 0 {
		return
	}
	switch l.Style {
	case Line, Dashed, LinePoints:
		canvas.StrokeLines(l.line, canvas.ClipLinesY(places)...)
	case Histogram:
		canvas.FillPolygon(l.wash(), canvas.ClipPolygonXY(outline))
	case Cloud:
		l.drawCloud(canvas, places)
	}
	if l.marked() {
		for _, place := range places {
			canvas.DrawGlyph(l.marker, place)
		}
	}
}

func (l *layer) marked() bool {
	return slices.Contains([]Style{LinePoints, Stem, Scatter, Ceiling}, l.Style)
}

type ceilingGlyph struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (ceilingGlyph) DrawGlyph(canvas *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	by := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x, Y: y}) }
	canvas.StrokeLines(draw.LineStyle{Color: style.Color, Width: 1},
		[]vg.Point{by(-4, 0), by(4, 0)}, []vg.Point{at, by(0, -8)}, []vg.Point{by(-2.5, -5), by(0, -8), by(2.5, -5)})
}

// wash is the layer's colour for areas, through which others show.
func (l *layer) wash() color.Color {
	ink := color.NRGBAModel.Convert(l.line.Color).(color.NRGBA)
	ink.A = 0xb0
	return ink
}

// drawCloud makes all dots one path, which keeps an SVG small.
func (l *layer) drawCloud(canvas draw.Canvas, places []vg.Point) {
	const size = 1.4
	var dots vg.Path
	for _, place := range places {
		if canvas.Contains(place) {
			dots.Move(vg.Point{X: place.X - size/2, Y: place.Y})
			dots.Line(vg.Point{X: place.X + size/2, Y: place.Y})
		}
	}
	canvas.SetLineStyle(draw.LineStyle{Color: l.wash(), Width: size})
	canvas.Stroke(dots)
}

// drawSample draws the layer's entry in the legend, rightwards from a point.
func (l *layer) drawSample(canvas draw.Canvas, from vg.Point, length vg.Length) {
	switch l.Style {
	case Line, Dashed, LinePoints:
		canvas.StrokeLine2(l.line, from.X, from.Y, from.X+length, from.Y)
	case Histogram, Cloud:
		canvas.StrokeLine2(draw.LineStyle{Color: l.wash(), Width: 7}, from.X+length/2, from.Y, from.X+length, from.Y)
	}
	if l.marked() {
		canvas.DrawGlyphNoClip(l.marker, vg.Point{X: from.X + length/2, Y: from.Y})
	}
}
