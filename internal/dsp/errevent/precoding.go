package errevent

import (
	"math"
	"math/cmplx"
)

// cancellations returns, for each difference and the one that follows it, the
// chance that the sum of the two indices stays right modulo the alphabet. It is 0
// or 1 for PAM. Elsewhere it is a mean over the sent symbols and the rotations.
func (a *Alphabet) cancellations() [][]float64 {
	size, count := a.Signal.Size(), len(a.differences)
	chances := make([][]float64, count)
	for i := range chances {
		chances[i] = make([]float64, count)
	}
	for turn := range a.turns {
		// steps[i][k] is the chance that difference i, turned, adds k to the index.
		steps := make([][]float64, count)
		for i, d := range a.differences {
			turned := a.differences[a.find(d.value*cmplx.Rect(1, 2*math.Pi*float64(turn)/float64(a.turns)))]
			steps[i] = make([]float64, size)
			for _, sent := range turned.sent {
				steps[i][(turned.rivals[sent]-int(sent)+size)%size] += 1 / float64(len(turned.sent))
			}
		}
		for i := range count {
			for j := range count {
				for k, chance := range steps[i] {
					chances[i][j] += chance * steps[j][(size-k)%size] / float64(a.turns)
				}
			}
		}
	}
	return chances
}

// wrongData returns the mean number of wrong outputs that these differences on
// the line leave once precoding is undone.
func (a *Alphabet) wrongData(differences string) (wrong float64) {
	var previous byte
	for _, difference := range []byte(differences + "\x00") {
		wrong, previous = wrong+1-a.cancels[previous][difference], difference
	}
	return wrong
}
