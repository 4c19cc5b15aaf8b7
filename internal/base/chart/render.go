package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

func (c Chart) size() (width, height vg.Length) {
	if c.Below != nil {
		_, height = c.Below.size()
	}
	return vg.Length(cmp.Or(c.Width, 480)), height + vg.Length(cmp.Or(c.Height, 300))
}

// SVG returns a lone svg element, which serves as a file and inside HTML.
func (c Chart) SVG() ([]byte, error) {
	width, height := c.size()
	canvas := vgsvg.New(width, height)
	c.draw(draw.NewCanvas(snapped{canvas}, width, height))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	element := out.Bytes()[max(bytes.Index(out.Bytes(), []byte("<svg")), 0):]
	// Arial and Helvetica have the widths that the layout assumes.
	return bytes.ReplaceAll(element, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), nil
}

// PNG returns an image at two pixels a point.
func (c Chart) PNG() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(c.size()), vgimg.UseDPI(144))
	c.draw(draw.New(canvas))
	var out bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	return out.Bytes(), err
}

func renderer(fileName string) (func(Chart) ([]byte, error), error) {
	switch strings.ToLower(filepath.Ext(fileName)) {
	case ".svg":
		return Chart.SVG, nil
	case ".png":
		return Chart.PNG, nil
	}
	return nil, fmt.Errorf("cannot tell the format of %q; end the name in .svg or .png", fileName)
}

// CheckName lets a caller refuse a file name before it spends time on the data.
func CheckName(fileName string) error {
	_, err := renderer(fileName)
	return err
}

// Render returns the chart in the format that the file name's extension asks for.
func (c Chart) Render(fileName string) ([]byte, error) {
	render, err := renderer(fileName)
	if err != nil {
		return nil, err
	}
	return render(c)
}

// snapped rounds coordinates to a tenth of a point, so that the last bits of
// the layout's arithmetic never reach the file.
type snapped struct{ vg.Canvas }

func snap(p vg.Point) vg.Point {
	tenth := func(v vg.Length) vg.Length { return vg.Length(math.Floor(float64(v)*10+0.5+guard) / 10) }
	return vg.Point{X: tenth(p.X), Y: tenth(p.Y)}
}

func snapPath(path vg.Path) vg.Path {
	path = slices.Clone(path)
	for i := range path {
		path[i].Pos = snap(path[i].Pos)
	}
	return path
}

func (s snapped) Stroke(path vg.Path) { s.Canvas.Stroke(snapPath(path)) }

func (s snapped) Fill(path vg.Path) { s.Canvas.Fill(snapPath(path)) }

func (s snapped) FillString(face font.Face, at vg.Point, text string) {
	s.Canvas.FillString(face, snap(at), text)
}
