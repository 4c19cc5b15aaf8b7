package quant

import (
	"cmp"
	"slices"

	"github.com/cse-gen/cse-gen/internal/base/specerr"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Limits on frames and blocks.
const (
	MaxKnownSymbols = 64 // in a frame's head, and in its tail
	MaxBlockLength  = 4096
)

// History returns how many symbols before the newest a branch cost depends on.
func (d *Detector) History() int {
	switch d.Metric {
	case Tabulated:
		return 0
	case Pattern:
		return d.Patterns.Length - 1
	}
	return d.Memory
}

// Feedback reports whether a cost depends on symbols that a state does not
// name, and that come from its survivor.
func (d *Detector) Feedback() bool { return d.Trellis().KnownAges() < d.History() }

// Framed reports whether frames bring known symbols or priors to the search.
func (n *Integers) Framed() bool { return len(n.Head)+len(n.Tail) > 0 || n.Priors }

// Plain reports whether the detector is a full trellis with constant
// coefficients on one endless stream, which is what design.json format 1 holds.
func (n *Integers) Plain() bool {
	return n.Classes == nil && !n.Precoding && !n.Framed() && !n.Loadable && n.BlockLength == 0
}

// Known returns the index that symbol i of a frame of that length must have,
// or −1. Where the head and the tail overlap, the head holds.
func (n *Integers) Known(i, length int) int {
	switch inTail := i - (length - len(n.Tail)); {
	case i < 0:
		return -1
	case i < len(n.Head):
		return int(n.Head[i])
	case inTail >= 0:
		return int(n.Tail[inTail])
	}
	return -1
}

// newTrellis builds the graph that the classes describe.
func (n *Integers) newTrellis() (*Trellis, error) {
	if n.Classes == nil {
		if err := CheckTrellis(n.Signal, len(n.Target)); err != nil {
			return nil, err
		}
		return trellis.Full(n.Signal, len(n.Target)-1), nil
	}
	branches := n.Signal.Size()
	for _, partition := range n.Classes {
		if len(partition) == 0 || slices.Max(partition) < 1 || slices.Max(partition) >= n.Signal.Size() {
			return nil, specerr.Errorf("fixed.classes", "each age needs 2 to %d classes", n.Signal.Size())
		}
		if branches *= slices.Max(partition) + 1; branches > MaxBranches {
			return nil, specerr.Errorf("detector.states", "generated code is limited to %d branches; give at most %d states", MaxBranches, MaxBranches/n.Signal.Size())
		}
	}
	t, err := trellis.New(n.Signal, n.Classes)
	if err != nil {
		return nil, specerr.Errorf("fixed.classes", "%v", err)
	}
	return t, nil
}

// checkFeatures refuses the pairs of features that do not work together.
// docs/hand-off.md lists them.
func (d *Detector) checkFeatures() error {
	known := len(d.Head)+len(d.Tail) > 0
	for _, rule := range []struct {
		refused     bool
		key, reason string
	}{
		{d.Metric != Pattern && d.Trellis().Ages() > d.Memory, "detector.states", "the states span more symbols than the target; give fewer states or a longer target"},
		{d.Metric == Correlation && d.Feedback(), "detector.metric", "correlation is biased where detector.states leaves symbols to feedback; give euclidean"},
		{d.Metric == Pattern && d.Complex, "detector.metric", "pattern is for real signals on real channels; give euclidean"},
		{d.Metric == Pattern && d.Loadable, "detector.coefficients", "the tables of the pattern metric cannot be loaded; give fixed"},
		{d.Precoding && d.SoftBits > 0, "precoding", "its outputs each depend on two decisions, so they have no LLRs; set detector.soft_bits to 0"},
		{d.Precoding && known, "precoding", "it leaves no symbol of a frame known on the line; remove frame.head and frame.tail"},
		{d.Priors && d.SoftBits == 0, "detector.priors", "it needs soft output; give detector.soft_bits"},
		{d.BlockLength > 0 && d.Framed(), "detector.block_length", "blocks cut an endless stream, so they take neither frame.head, frame.tail nor detector.priors; give 0"},
	} {
		if rule.refused {
			return specerr.Errorf(rule.key, "%s", rule.reason)
		}
	}
	return cmp.Or(d.checkKnown("frame.head", d.Head), d.checkKnown("frame.tail", d.Tail), d.checkBlocks(), d.checkReach())
}

func (n *Integers) checkKnown(key string, symbols []uint8) error {
	if len(symbols) > MaxKnownSymbols {
		return specerr.Errorf(key, "there are %d symbols; give at most %d", len(symbols), MaxKnownSymbols)
	}
	if len(symbols) > 0 && int(slices.Max(symbols)) >= n.Signal.Size() {
		return specerr.Errorf(key, "%s has no symbol %d; give indices from 0 to %d", n.Signal, slices.Max(symbols), n.Signal.Size()-1)
	}
	return nil
}

// checkBlocks holds overlap + depth within a block, so that no period belongs
// to more than two blocks.
func (n *Integers) checkBlocks() error {
	switch {
	case n.BlockOverlap < 0 || n.BlockOverlap > MaxBlockLength || n.BlockOverlap > 0 && n.BlockLength == 0:
		return specerr.Errorf("detector.block_overlap", "%d is not possible; it needs detector.block_length, and must be shorter", n.BlockOverlap)
	case n.BlockLength != 0 && (n.BlockLength < n.BlockOverlap+n.Depth || n.BlockLength > MaxBlockLength):
		return specerr.Errorf("detector.block_length", "%d is not possible with an overlap of %d and a depth of %d; give %d to %d",
			n.BlockLength, n.BlockOverlap, n.Depth, n.BlockOverlap+n.Depth, MaxBlockLength)
	}
	return nil
}
