package fec

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// failure returns the chance that a codeword fails, for these counts of bursts.
//
// Bursts are independent, and each code symbol outside their shadows starts one with
// the same chance h. A codeword fails by the k-th burst that starts in it, if those before
// spoil m ≤ t symbols and this one more than t − m. With D the shadows of those before,
//
//	P = Σ over k and m of P(k − 1 bursts spoil m)·P(one spoils more than t − m)·P(Binomial(n − D, h) ≥ k).
//
// For independent errors that is the binomial tail beyond t.
func (s spread) failure(counts []float64) (chance float64) {
	corrects, total := s.code.Corrects(), floats.Sum(counts)
	start := min(total/s.open, 1)
	fatal := make([]float64, corrects+1)
	for m := range fatal {
		fatal[m] = floats.Sum(counts[corrects+1-m:]) / total
	}
	// spoil[m] is the chance of m so far, and shadow[m] that times the mean of D.
	spoil, shadow := make([]float64, corrects+1), make([]float64, corrects+1)
	spoil[0] = 1
	for k := 1; k <= corrects+1; k++ {
		for m := corrects; m >= 0; m-- {
			if spoil[m]*fatal[m] > 0 {
				if spare := float64(s.code.N-k+1) - shadow[m]/spoil[m]; spare > 0 {
					chance += spoil[m] * fatal[m] * mathext.RegIncBeta(float64(k), spare, start)
				}
			}
			spoil[m], shadow[m] = 0, 0
			for size := 1; size <= m; size++ {
				share := counts[size] / total
				spoil[m] += share * spoil[m-size]
				shadow[m] += share * (shadow[m-size] + spoil[m-size]*s.shadow[size])
			}
		}
	}
	return min(chance, 1)
}
