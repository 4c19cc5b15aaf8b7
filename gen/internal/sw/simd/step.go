package simd

import (
	"github.com/mmcloughlin/avo/x86"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// loadedRows is the parameter that points to the Fields of a loadable detector.
const loadedRows = "loaded"

func (k *Kernels) step() Routine {
	// rows is how far each pointer moves in a step.
	type stream struct {
		name string
		rows int
	}
	var streams []stream
	for _, axis := range k.Reads {
		streams = append(streams, stream{axis.Name, 1})
	}
	streams = append(streams, stream{plan.Decisions, 1})
	if llrs := k.Detector.Ratios(); llrs > 0 {
		streams = append(streams, stream{plan.LLRs, llrs})
	}
	params := []param{{plan.Cur, k.laneType()}, {plan.Next, k.laneType()}}
	for _, s := range streams {
		params = append(params, param{s.name, k.laneType()})
	}
	if k.Detector.Loadable {
		params = append(params, param{loadedRows, k.laneType()})
	}
	return Routine{
		Name: "step",
		Doc: []string{
			"step makes count steps in every lane, from one trellis to the other and back.",
			"The samples begin lookback rows before the first step.",
		},
		params: append(params, param{"count", "int"}),
		body: func(f *function) {
			e := k.newEvaluator(f)
			e.execute(k.Step)
			f.loop(e.block, 1, func() {
				f.add(x86.MOVQ(f.args[plan.Cur], cursor))
				f.add(x86.MOVQ(f.args[plan.Next], f.args[plan.Cur]))
				f.add(x86.MOVQ(cursor, f.args[plan.Next]))
				for _, s := range streams {
					f.advance(s.name, s.rows*f.bytes)
				}
			})
		},
	}
}
