package verilog

import (
	"fmt"
	"math/bits"

	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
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

func addressBits(core *datapath.Core) int { return bits.Len(uint(len(core.Registers) - 1)) }

func dataBits(core *datapath.Core) int {
	width := 0
	for _, r := range core.Registers {
		width = max(width, r.Width)
	}
	return width
}

func newImage(name string, core *datapath.Core, values []int64) image {
	im := image{Name: name, DataBits: dataBits(core)}
	for address, r := range core.Registers {
		hex := fmt.Sprintf("%0*x", (im.DataBits+3)/4, values[address]&(1<<r.Width-1))
		im.Words = append(im.Words, imageWord{r, address, values[address], hex})
	}
	return im
}
