package main

import (
	"fmt"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
)

// framesAndLoads returns a line on what a detector takes at run time, or "".
func framesAndLoads(d *quant.Detector) string {
	var parts []string
	if len(d.Head)+len(d.Tail) > 0 {
		parts = append(parts, fmt.Sprintf("frames with %s at the start and %d at the end", numfmt.Count(len(d.Head), "known symbol"), len(d.Tail)))
	}
	if d.Priors {
		parts = append(parts, "priors in and extrinsic LLRs out")
	}
	if d.Loadable {
		parts = append(parts, fmt.Sprintf("loadable filter of %s and target of %d", numfmt.Count(len(d.Taps), "tap"), len(d.Target)))
	}
	return strings.Join(parts, "; ")
}
