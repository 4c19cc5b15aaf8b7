package main

import (
	"fmt"

	link "released/NAME"
)

const _ uint16 = link.Ratios
const _ float64 = link.LLRScale

var _ interface {
	DetectSoft([]uint8, []int8, []int16) int
	FlushSoft([]uint8, []int8) int
} = (*link.Detector)(nil)

func init() {
	callers["NAME"] = append(callers["NAME"], func(kernel string, inputs [][]int16) {
		show("ratios", link.Ratios)
		fmt.Printf("scale %.5e\n", link.LLRScale)
		d := link.New()
		d.UseKernel(kernel)
		for _, codes := range inputs {
			dst := make([]uint8, len(codes)+link.Depth)
			llr := make([]int8, len(dst)*link.Ratios)
			n := d.DetectSoft(dst, llr, codes)
			show("decisions", dst[:n]...)
			show("llr", llr[:n*link.Ratios]...)
			n = d.FlushSoft(dst, llr)
			show("flush", dst[:n]...)
			show("flush_llr", llr[:n*link.Ratios]...)
		}
	})
}
