package main

import "math"

// The code is convolutional, of rate 1/2, with the generators 7 and 5 in octal.
// A state holds the last two bits, the newer one lowest.
const (
	codeStates = 4
	// tailBits zeros end each frame in state 0.
	tailBits = 2
)

// step returns the state after a bit, and the two coded bits.
func step(state, bit int) (next int, coded [2]int) {
	return (state<<1 | bit) % codeStates, [2]int{bit ^ state&1 ^ state>>1, bit ^ state>>1}
}

func encode(bits []int) (coded []int) {
	state := 0
	for _, bit := range bits {
		var pair [2]int
		state, pair = step(state, bit)
		coded = append(coded, pair[:]...)
	}
	return coded
}

// decode is the max-log BCJR algorithm. From the LLRs of the coded bits it gives
// the decisions, and the extrinsic LLRs of the coded bits. A positive LLR
// favours 0, and any unit will do.
func decode(llr []int) (bits, extrinsic []int) {
	const far = math.MaxInt32 / 4
	ends := [codeStates]int{0, far, far, far}
	cost := func(n int, coded [2]int) int { return coded[0]*llr[2*n] + coded[1]*llr[2*n+1] }

	bits, extrinsic = make([]int, len(llr)/2), make([]int, len(llr))
	forward := make([][codeStates]int, len(bits)+1)
	forward[0] = ends
	for n := range bits {
		forward[n+1] = [codeStates]int{far, far, far, far}
		for branch := range 2 * codeStates {
			next, coded := step(branch>>1, branch&1)
			forward[n+1][next] = min(forward[n+1][next], forward[n][branch>>1]+cost(n, coded))
		}
	}
	backward := ends
	for n := len(bits) - 1; n >= 0; n-- {
		earlier := [codeStates]int{far, far, far, far}
		// least[i][v] is the cheapest path with the value v in coded bit i, or for i = 2 in the bit itself.
		least := [3][2]int{{far, far}, {far, far}, {far, far}}
		for branch := range 2 * codeStates {
			state, bit := branch>>1, branch&1
			next, coded := step(state, bit)
			rest := cost(n, coded) + backward[next]
			earlier[state] = min(earlier[state], rest)
			for i, v := range [3]int{coded[0], coded[1], bit} {
				least[i][v] = min(least[i][v], forward[n][state]+rest)
			}
		}
		for i := range 2 {
			extrinsic[2*n+i] = least[i][1] - least[i][0] - llr[2*n+i]
		}
		if least[2][1] < least[2][0] {
			bits[n] = 1
		}
		backward = earlier
	}
	return bits, extrinsic
}
