package ber

// fitsFourStates reports whether runFourStates can stand in for run.
func (s *search) fitsFourStates() bool {
	const wordBits = 64
	for _, b := range s.branches {
		if b.weight.Im != 0 {
			return false
		}
	}
	return s.symbols == 2 && s.states == 4 && s.depth < wordBits
}

// runFourStates is run for the default design, the real binary trellis of four
// states. With each survivor in one word it needs no trace-back.
func (s *search) runFourStates() {
	b, decisions, depth := (*[8]branch)(s.branches), s.decisions, s.depth
	var m0, m1, m2, m3, floor int64
	var paths [4]int64
	// keep returns the cheaper of two candidates, and its path one step older.
	keep := func(first, second, firstPath, secondPath int64) (metric, path int64) {
		metric = min(first, second)
		return metric&^rankMask - floor, (firstPath ^ (firstPath^secondPath)&-(metric&1)) << 1
	}
	for n, sample := range s.z {
		z := sample.Re
		cost := func(i int) int64 { return b[i].weight.Re*z + b[i].offset }
		n0, p0 := keep(m0+cost(0), m2+cost(4), paths[0], paths[2])
		n1, p1 := keep(m0+cost(1), m2+cost(5), paths[0], paths[2])
		m2, paths[2] = keep(m1+cost(2), m3+cost(6), paths[1], paths[3])
		m3, paths[3] = keep(m1+cost(3), m3+cost(7), paths[1], paths[3])
		m0, m1, paths[0], paths[1], paths[3] = n0, n1, p0, p1|1, paths[3]|1
		best := min(m0, m1|1, m2|2, m3|3)
		floor = best &^ rankMask
		decisions[max(n-depth, 0)] = uint8(paths[best&3]>>(depth&63)) & 1
	}
}
