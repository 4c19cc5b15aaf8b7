package main

import (
	"fmt"
	"log"

	link "released/NAME"
)

// The integer constants are untyped.
const _, _ uint16 = link.Latency + link.Depth, link.InputBits + link.CodesPerSymbol
const _ float64 = link.InputStep

var _ func() *link.Detector = link.New
var _ interface {
	UseKernel(string) bool
	Reset()
	Detect([]uint8, []int16) int
	Flush([]uint8) int
} = (*link.Detector)(nil)

func init() {
	kernels["NAME"] = link.Kernels
	callers["NAME"] = append(callers["NAME"], func(kernel string, inputs [][]int16) {
		show("constants", link.Latency, link.Depth, link.InputBits, link.CodesPerSymbol)
		fmt.Printf("step %.12e\n", link.InputStep)
		d := link.New()
		if !d.UseKernel(kernel) || d.UseKernel("none") {
			log.Fatal("UseKernel does not go by Kernels")
		}
		d.Detect(make([]uint8, 33), inputs[0][:33])
		d.Reset()
		for _, codes := range inputs {
			dst := make([]uint8, len(codes)/link.CodesPerSymbol)
			n := d.Detect(dst, codes[:3])
			n += d.Detect(dst[n:], codes[3:])
			show("decisions", dst[:n]...)
			var rest [link.Depth]uint8
			n = d.Flush(rest[:])
			show("flush", rest[:n]...)
		}
	})
}
