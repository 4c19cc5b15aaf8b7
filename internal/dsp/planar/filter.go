package planar

import "github.com/cse-gen/cse-gen/internal/dsp/vector"

// Path is a sequence that passes through a filter. It is 0 before its start.
type Path struct {
	Source Sequence
	Taps   []complex128
}

// AddFiltered adds Σ taps[k]·src[n−k] to each s[n], with src 0 before its start.
// A real s takes the real part.
func (s Sequence) AddFiltered(src Sequence, taps []complex128) {
	s.Mix(0, Path{s, []complex128{1}}, Path{src, taps})
}

// Mix sets each s[n] to a constant plus Σ Taps[k]·Source[n−k] of each path. It
// adds in that order, so the result is the same on every processor. The first
// path may lead from s itself, through one real tap.
func (s Sequence) Mix(constant complex128, paths ...Path) {
	most := 0
	for _, p := range paths {
		most += min(len(p.Taps), len(s.I)) * len(p.Source.Axes())
	}
	for axis, dst := range s.Axes() {
		terms, delays, head := make([]vector.Term, 0, most), make([]int, 0, most), 0
		for _, p := range paths {
			for k, tap := range p.Taps[:min(len(p.Taps), len(dst))] {
				gains := [2][2]float64{{real(tap), -imag(tap)}, {imag(tap), real(tap)}}[axis]
				for from, values := range p.Source.Axes() {
					if gains[from] != 0 {
						terms, delays, head = append(terms, vector.Term{Values: values, Gain: gains[from]}), append(delays, k), max(head, k)
					}
				}
			}
		}
		mixHead(dst[:head], Part(constant, axis), terms, delays)
		for i, delay := range delays {
			terms[i].Values = terms[i].Values[head-delay:]
		}
		vector.Sum(dst[head:], Part(constant, axis), terms)
	}
}

// mixHead sets the first samples, which some terms have yet to reach.
func mixHead(dst []float64, constant float64, terms []vector.Term, delays []int) {
	sums := make([]float64, len(dst))
	vector.Sum(sums, constant, nil)
	pair := make([]vector.Term, 2)
	for i, delay := range delays {
		pair[0], pair[1] = vector.Term{Values: sums[delay:], Gain: 1}, terms[i]
		vector.Sum(sums[delay:], 0, pair)
	}
	copy(dst, sums)
}
