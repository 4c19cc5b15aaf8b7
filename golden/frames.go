package golden

import (
	"math/rand/v2"

	"github.com/cse-gen/cse-gen/golden/internal/stress"
)

// frames returns frames around each length at which a detector acts otherwise.
// Their symbols ignore the head and the tail, so that forcing those changes decisions.
func (s source) frames() (set Set) {
	d := s.d
	if !s.Frames && !d.Framed() {
		return set
	}
	known := len(d.Head) + len(d.Tail)
	r := rand.New(rand.NewPCG(s.Seed, 1))
	lengths := []int{
		d.Latency + 60, 1, 1, 2, 3, len(d.Head), len(d.Tail), known - 1, known, known + 1,
		d.Delay, d.Delay + 1, d.Depth, d.Depth + 1, d.Latency, d.Latency + 1, known + 2*d.Latency + 100,
	}
	for _, length := range lengths {
		if length > 0 {
			s.Seed++
			set.AddFrame(d, nil, s.send(s.link, length).Input, stress.Priors(d, r, length))
		}
	}
	for _, codes := range [][]int16{stress.Zeros(d, r), stress.FullScale(d, r)} {
		set.AddFrame(d, nil, codes, stress.Priors(d, r, len(codes)/d.CodesPerSymbol()))
	}
	return set
}

// loads returns, after each load, one frame from the channel and one of extreme codes.
func (s source) loads() (set Set) {
	d := s.d
	if !d.Loadable {
		return set
	}
	r := rand.New(rand.NewPCG(s.Seed, 2))
	length := len(d.Head) + len(d.Tail) + d.Latency + 40
	for _, c := range stress.Loads(d, r) {
		s.Seed++
		set.AddFrame(d, &c, s.send(s.link, length).Input, stress.Priors(d, r, length))
		set.AddFrame(d, nil, stress.Extremes(d, r, length), stress.Priors(d, r, length))
	}
	return set
}

// starts returns frames that depend on the survivors of a reset. Each other set tries those only once.
// The search is as thorough as the noisy set is long, within limits.
func (s source) starts() (set Set) {
	const workPerSymbol, fewestSymbols, mostSymbols = 1 << 10, 500, 100_000
	work := workPerSymbol * min(max(s.Symbols, fewestSymbols), mostSymbols)
	for _, codes := range stress.Starts(s.d, rand.New(rand.NewPCG(s.Seed, 3)), work) {
		set.AddFrame(s.d, nil, codes, nil)
	}
	return set
}
