package trellis

import "github.com/cse-gen/cse-gen/design/signal"

// Partition returns the class of each symbol when set partitioning splits the
// alphabet into that many: the index mod count for PAM and PSK, and for 16qam
// the checkerboard and its refinements. The count of a complex alphabet must be
// a power of two.
func Partition(s signal.Signal, count int) []int {
	classes := make([]int, s.Size())
	for a := range classes {
		i, q := a%4, a/4
		switch {
		case s != signal.QAM16 || count == s.Size():
			classes[a] = a % count
		case count == 2:
			classes[a] = (i + q) % 2
		default:
			classes[a] = (i%2 + q%2*2 + (i/2+q/2)%2*4) % count
		}
	}
	return classes
}

// Partitions returns every list of classes by set partitioning that has at most
// that many ages, and exactly that many states. Where there is none, it returns
// those with the most states below. Finer classes at the newest ages come first.
func Partitions(s signal.Signal, states, ages int) [][][]int {
	var best [][][]int
	most := 0
	var extend func(classes [][]int, product, finest int)
	extend = func(classes [][]int, product, finest int) {
		if product > most {
			best, most = nil, product
		}
		if product == most {
			best = append(best, classes)
		}
		for count := min(finest, states/product); count >= 2 && len(classes) < ages; count-- {
			// Any classes are unions of single symbols, but only PAM lacks a rotation to keep.
			if finest%count == 0 || finest == s.Size() && !s.Complex() {
				extend(append(classes[:len(classes):len(classes)], Partition(s, count)), product*count, count)
			}
		}
	}
	extend([][]int{}, 1, s.Size())
	return best
}

// Counts returns the number of classes at each age.
func Counts(classes [][]int) []int {
	counts := make([]int, len(classes))
	for age, partition := range classes {
		for _, class := range partition {
			counts[age] = max(counts[age], class+1)
		}
	}
	return counts
}

// StatesOf returns the number of states that the classes give.
func StatesOf(classes [][]int) int {
	states := 1
	for _, count := range Counts(classes) {
		states *= count
	}
	return states
}
