package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// unrolledSearches gives each block of the beat a row of steps, one a stage,
// with no loop and no control. Periods count from the start of the beat. Those
// before it take the z of the beat before. Those after it belong to the next
// beat, for which the search waits in State registers.
func (c *Core) unrolledSearches(samples []sample) [][]circuit.Word {
	results := make([][]circuit.Word, c.Lanes)
	for start := 0; start < c.Lanes; start += c.Detector.BlockLength {
		for i, result := range c.unrolledSearch(start, samples) {
			results[(start+c.Detector.Depth+i)%c.Lanes] = result
		}
	}
	return results
}

// unrolledSearch returns the results for the block from a lane on, all in one stage.
func (c *Core) unrolledSearch(start int, samples []sample) [][]circuit.Word {
	block, first := fmt.Sprint("block", start/c.Detector.BlockLength), start-c.Detector.BlockOverlap
	stepName := func(step int) string { return fmt.Sprint(block, "_step", step) }
	c.Begin(fmt.Sprint("Samples for the block from lane ", start), c.blockText(), "Each z waits for the stage of its step.")
	inputs, stages := make([]circuit.Word, c.searchSteps()), make([]int, c.searchSteps())
	for step := range inputs {
		period := first + step
		lane := (period + c.Lanes) % c.Lanes
		inputs[step], stages[step] = c.Concat(samples[lane]...), samples[lane][0].Stage+step
		if period < 0 {
			inputs[step] = c.Previous(c.name(lane, "last_z"), inputs[step], inputs[step].Stage)
		} else if first < 0 {
			stages[step]++ // for skipOverlapOfFirstBlock
		}
	}
	inputs = c.staggered(func(step int) string { return stepName(step) + "_z" }, inputs, stages)

	c.Begin(fmt.Sprint("Search of the block from lane ", start), "Each step hands its metrics and survivors to the next, a stage later.")
	var carried []circuit.Carried
	var result, outputs []circuit.Word
	for step, z := range inputs {
		switch period := first + step; {
		case period == 0 && len(carried) > 0:
			carried = c.skipOverlapOfFirstBlock(carried)
		case period == c.Lanes:
			carried = c.waitForNextBeat(carried)
		}
		decides := step >= c.warmUpSteps()
		if result, carried = c.searchStep(stepName(step), split(z, samples[0]), carried, decides); decides {
			outputs = append(outputs, c.Concat(result...))
		}
	}

	c.Begin(fmt.Sprint("Results of the block from lane ", start), "Each waits for the last.")
	last := slices.Repeat([]int{circuit.Latest(outputs...)}, len(outputs))
	results := make([][]circuit.Word, len(outputs))
	for i, w := range c.staggered(func(i int) string { return stepName(c.warmUpSteps()+i) + "_results" }, outputs, last) {
		results[i] = split(w, result)
	}
	return results
}

// skipOverlapOfFirstBlock resets the search that would have begun before the stream.
func (c *Core) skipOverlapOfFirstBlock(carried []circuit.Carried) []circuit.Carried {
	stage := slices.MinFunc(carried, func(a, b circuit.Carried) int { return a.Stage - b.Stage }).Stage
	begun := c.Previous("begun", circuit.Constant(1), stage)
	for i, s := range carried {
		carried[i].Word = c.Register("start_"+s.Name, c.SelectAs("start_"+s.Name, s.Format, begun, s.Word, s.Initial))
	}
	return carried
}

func (c *Core) waitForNextBeat(carried []circuit.Carried) []circuit.Carried {
	for i, s := range carried {
		carried[i].Word = c.State("waiting_"+s.Name, s.Format, 0, s.Stage)
		c.Drive(carried[i].Word, s.Word)
	}
	return carried
}

// searchStep adds one step. Only a step that decides has a result.
func (c *Core) searchStep(name string, z sample, before []circuit.Carried, decides bool) (result []circuit.Word, after []circuit.Carried) {
	p := circuit.Part{Kind: "warm_up_step", Name: name, Stage: z[0].Stage - 1, Inputs: []circuit.Port{c.samplePort("z", z)}, Text: []string{
		"One step of a block's search: the serial detector, with each register of its loop cut into",
		"the input <name>_before and the output <name>_q.",
	}}
	if decides {
		p.Kind = "deciding_step"
	}
	p, body := c.withCoefficients(p, func(in [][]circuit.Word) [][]circuit.Word {
		if result := c.serialSearch(in[0]); decides {
			return [][]circuit.Word{result}
		}
		return [][]circuit.Word{nil}
	})
	out, after := c.Unroll(p, before, body)
	return out[0], after
}
