package manifest

import "github.com/cse-gen/cse-gen/quant"

// featuresPart holds the keys of "fixed" that make a manifest format 2.
type featuresPart struct {
	// Classes is a pointer, since an empty list stands for one state.
	Classes      *[][]int     `json:"classes,omitempty"`
	Pattern      *patternPart `json:"pattern,omitempty"`
	Precoding    bool         `json:"precoding,omitempty"`
	Head         []int        `json:"head,omitempty"`
	Tail         []int        `json:"tail,omitempty"`
	Priors       bool         `json:"priors,omitempty"`
	Loadable     bool         `json:"loadable,omitempty"`
	BlockLength  int          `json:"block_length,omitempty"`
	BlockOverlap *int         `json:"block_overlap,omitempty"`
}

type patternPart struct {
	Length    int       `json:"length"`
	Filters   [][]int64 `json:"filters"`
	Means     []int64   `json:"means"`
	Offsets   []int64   `json:"offsets"`
	Shift     int       `json:"shift"`
	ErrorBits int       `json:"error_bits"`
}

func storeFeatures(d *quant.Detector) featuresPart {
	index := func(symbol uint8) int { return int(symbol) }
	p := featuresPart{
		Pattern: (*patternPart)(d.Patterns), Precoding: d.Precoding, Head: each(d.Head, index), Tail: each(d.Tail, index),
		Priors: d.Priors, Loadable: d.Loadable, BlockLength: d.BlockLength,
	}
	if d.Classes != nil {
		p.Classes = &d.Classes
	}
	if d.BlockLength > 0 {
		p.BlockOverlap = &d.BlockOverlap
	}
	return p
}

// withFeatures lets an index wrap: checkDerived then finds that it changed.
func (p featuresPart) withFeatures(n quant.Integers) quant.Integers {
	symbol := func(index int) uint8 { return uint8(index) }
	n.Patterns, n.Precoding, n.Head, n.Tail = (*quant.Patterns)(p.Pattern), p.Precoding, each(p.Head, symbol), each(p.Tail, symbol)
	n.Priors, n.Loadable, n.BlockLength = p.Priors, p.Loadable, p.BlockLength
	if p.Classes != nil {
		n.Classes = *p.Classes
	}
	if p.BlockOverlap != nil {
		n.BlockOverlap = *p.BlockOverlap
	}
	return n
}
