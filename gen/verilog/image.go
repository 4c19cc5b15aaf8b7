package verilog

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/quant"
)

// image fills the templates of the register image and the register map.
type image struct {
	Name     string
	DataBits int
	Words    []imageWord
}

type imageWord struct {
	datapath.Register
	Address int
	Content int64
	Hex     string
}

func newImage(name string, core *datapath.Core, values []int64) image {
	im := image{Name: name, DataBits: core.WritePort.Data.Width}
	for address, r := range core.Registers {
		hex := fmt.Sprintf("%0*x", (im.DataBits+3)/4, values[address]&(1<<r.Width-1))
		im.Words = append(im.Words, imageWord{r, address, values[address], hex})
	}
	return im
}

// hexImage returns the lines of <name>_image.hex for a detector.
func hexImage(core *datapath.Core, d *quant.Detector) (lines []string, err error) {
	values, err := core.Image(d)
	if err != nil {
		return nil, err
	}
	if core.Bank != nil {
		for _, w := range newBusMap("", core, core.Bank.BusImage(values)).Coefficients {
			lines = append(lines, w.Hex)
		}
		return lines, nil
	}
	for _, w := range newImage("", core, values).Words {
		lines = append(lines, w.Hex)
	}
	return lines, nil
}

// imageViews returns the files that hold the contents of the registers, by their endings.
func imageViews(name string, core *datapath.Core, values []int64) map[string]view {
	if core.Bank == nil {
		im := newImage(name, core, values)
		return map[string]view{"_image.hex": {"image.hex.tmpl", im}, "_map.csv": {"map.csv.tmpl", im}}
	}
	m := newBusMap(name, core, core.Bank.BusImage(values))
	m.Builder = newImageBuilder(core)
	return map[string]view{"_image.hex": {"busimage.hex.tmpl", m}, "_map.csv": {"busmap.csv.tmpl", m}, "_regs.h": {"regs.h.tmpl", m}}
}
