package swtest

import (
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

// Overflow returns the case whose metrics grow fastest, at 20 million samples.
// Its decisions are known, so it needs no run of the reference beyond the start.
func Overflow() ([]Design, *Script, error) {
	const pairs, startPairs = 10_000_000, 100
	c := fixture.Overflow(pairs)
	start, err := golden.Reference(c.Detector, fixture.Overflow(startPairs).Input)
	if err != nil {
		return nil, nil, err
	}
	all := slices.Concat(start.Decisions, start.Flush, c.Want[2*startPairs:])
	want := golden.Set{Name: c.Name, Input: c.Input, Decisions: all[:len(c.Input)], Flush: all[len(c.Input):]}
	design, script := Design{Name: c.Name, Detector: c.Detector}, new(Script)
	script.Add(0, design, want, rand.New(rand.NewPCG(1, 2)), func() int { return 1 << 20 })
	return []Design{design}, script, nil
}
