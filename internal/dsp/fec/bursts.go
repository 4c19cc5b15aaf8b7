package fec

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Bursts describes how the wrong symbols of the signal cluster.
type Bursts struct {
	// Reach is the longest distance, in symbols, at which one error makes another likelier.
	// Errors that close belong to one burst. It is 0 where errors are independent.
	Reach int64 `json:"reach"`
	Count int64 `json:"count"`
	// A burst's length runs from its first wrong symbol to its last, and MeanErrors are the wrong ones.
	MeanLength float64 `json:"mean_length"`
	MeanErrors float64 `json:"mean_errors"`
	// Lengths ascend.
	Lengths []Length `json:"lengths"`
}

// Length is the number of bursts of one length.
type Length struct {
	Length int64 `json:"length"`
	Count  int64 `json:"count"`
}

// Share returns the part of the bursts whose lengths lie from one to another.
func (b Bursts) Share(from, to int64) float64 {
	var count int64
	for _, l := range b.Lengths {
		if l.Length >= from && l.Length <= to {
			count += l.Count
		}
	}
	return float64(count) / float64(max(b.Count, 1))
}

func burstsOf(mistakes []mistake) Bursts {
	b, counts := Bursts{Reach: reachOf(mistakes), Lengths: []Length{}}, map[int64]int64{}
	first := 0
	for i, m := range mistakes {
		if i+1 == len(mistakes) || mistakes[i+1].position-m.position > b.Reach {
			counts[m.position-mistakes[first].position+1]++
			b.Count, first = b.Count+1, i+1
		}
	}
	for _, length := range slices.Sorted(maps.Keys(counts)) {
		b.Lengths = append(b.Lengths, Length{length, counts[length]})
		b.MeanLength += float64(length*counts[length]) / float64(b.Count)
	}
	b.MeanErrors = float64(len(mistakes)) / float64(max(b.Count, 1))
	return b
}

// distances bound the ranges in which the rate of a next error is measured.
var distances = []int64{0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024}

// A range belongs to the bursts if its rate is notableExcess times that of all
// longer distances, and chance would give so many errors less often than byChance.
const notableExcess, byChance = 1.2, 1e-3

// reachOf returns the end of the last range of distances in which errors follow
// each other more often than they do at longer ones.
func reachOf(mistakes []mistake) int64 {
	// ends[k] counts the waits for a next error that end between distances[k] and the
	// one after it, and waited[k] the symbols that all waits spend there.
	ends, waited := make([]float64, len(distances)), make([]float64, len(distances))
	for i := 1; i < len(mistakes); i++ {
		wait, k := mistakes[i].position-mistakes[i-1].position, 0
		for ; k+1 < len(distances) && wait > distances[k+1]; k++ {
			waited[k] += float64(distances[k+1] - distances[k])
		}
		ends[k]++
		waited[k] += float64(wait - distances[k])
	}
	var laterEnds, laterWaited float64
	for k := len(distances) - 1; k >= 0; k-- {
		// At one rate for both, ends[k] is binomial, with the range's share of the waiting.
		if ends[k]*laterWaited > notableExcess*laterEnds*waited[k] &&
			mathext.RegIncBeta(ends[k], laterEnds+1, waited[k]/(waited[k]+laterWaited)) < byChance {
			return distances[k+1]
		}
		laterEnds, laterWaited = laterEnds+ends[k], laterWaited+waited[k]
	}
	return 0
}
