package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// unrolledSearches gives each block of the beat a row of steps, one a stage,
// with no loop and no control. Periods count from the start of the beat. Those
// before it take the z of the beat before. Those after it belong to the next
// beat, for which the search waits in State registers.
func (c *Core) unrolledSearches(samples []sample) [][]circuit.Word {
	d, results := c.Detector, make([][]circuit.Word, c.Lanes)
	for start := 0; start < c.Lanes; start += d.BlockLength {
		c.Begin(fmt.Sprint("Search of the block from lane ", start), c.blockText(),
			"It is unrolled: each step hands its metrics and survivors to the next, a stage later.")
		var carried []circuit.Carried
		stage := circuit.Latest(samples[0]...)
		for step := range c.searchSteps() {
			period := start - d.BlockOverlap + step
			lane, name := (period+c.Lanes)%c.Lanes, fmt.Sprintf("block%d_step%d", start/d.BlockLength, step)
			z := samples[lane]
			switch {
			case period < 0:
				z = c.previousSample(c.name(lane, "last_z"), z)
			case period == 0 && step > 0:
				carried, stage = c.skipOverlapOfFirstBlock(carried), stage+1
			case period == c.Lanes:
				carried = c.waitForNextBeat(carried)
			}
			stage++
			var result []circuit.Word
			if result, carried = c.searchStep(name, z, stage, carried, step >= c.warmUpSteps()); result != nil {
				results[lane] = result
			}
		}
	}
	return results
}

func (c *Core) previousSample(name string, z sample) (before sample) {
	for axis, w := range z {
		before = append(before, c.Previous(name+c.axis(axis), w, w.Stage))
	}
	return before
}

// skipOverlapOfFirstBlock resets the search that would have begun before the stream.
func (c *Core) skipOverlapOfFirstBlock(carried []circuit.Carried) []circuit.Carried {
	begun := c.Previous("begun", circuit.Constant(1), 1)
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

// searchStep adds one step, which takes z in a stage. Only a step that decides has a result.
func (c *Core) searchStep(name string, z sample, stage int, before []circuit.Carried, decides bool) (result []circuit.Word, after []circuit.Carried) {
	p := circuit.Part{Kind: "warm_up_step", Name: name, Stage: stage, Text: []string{
		"One step of a block's search: the serial detector, with each register of its loop cut into",
		"the input <name>_before and the output <name>_q.",
	}}
	if decides {
		p.Kind = "deciding_step"
	}
	// A register of its own makes z look the same to every step.
	var fresh sample
	for axis, w := range z {
		fresh = append(fresh, c.Register(name+"_z"+c.axis(axis), c.At(w, stage-1)))
	}
	p.Inputs = []circuit.Port{c.samplePort("z", fresh)}
	p, body := c.withCoefficients(p, func(in [][]circuit.Word) [][]circuit.Word {
		if result := c.serialSearch(in[0]); decides {
			return [][]circuit.Word{result}
		}
		return [][]circuit.Word{nil}
	})
	out, after := c.Unroll(p, before, body)
	return out[0], after
}
