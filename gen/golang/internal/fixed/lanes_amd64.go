//go:build go1.21 && gc && !purego

package fixed

// laneTrellis holds row r of lane i at r*lanes + i.
type laneTrellis [trellisRows * widest]lane

// loadMetrics puts a metric for each state in the first lane, starting at a row.
func (v *vectorUnit) loadMetrics(to *laneTrellis, row int, metrics *[states]metric) {
	for s, m := range metrics {
		to[(row+s)*v.lanes] = lane(m)
	}
}

// storeMetrics reads a metric for each state from lane i, starting at a row.
// Lanes wrap around, so each is (value - floor) mod 2^width.
func (v *vectorUnit) storeMetrics(metrics *[states]metric, from *laneTrellis, row, i int, floor lane) {
	for s := range metrics {
		metrics[s] = metric(unsignedLane(from[(row+s)*v.lanes+i] - floor))
	}
}

// loadSurvivors packs the survivors of t into the first lane, which must be clear.
func (v *vectorUnit) loadSurvivors(to *laneTrellis, t *trellis) {
	for age := 0; age < survivorLength; age++ {
		row, shift := pathsRow+age%laneWords*states, uint(age/laneWords*digitBits)
		for s := range t.metrics {
			to[(row+s)*v.lanes] |= lane(t.symbol(s, age)) << shift
		}
	}
}

// storeSurvivors packs the survivors of lane i into t.
func (v *vectorUnit) storeSurvivors(t *trellis, from *laneTrellis, i int) {
	clear(t.paths[:])
	for age := 0; age < survivorLength; age++ {
		row, shift := pathsRow+age%laneWords*states, uint(age/laneWords*digitBits)
		paths, place := &t.paths[age%pathWords], uint(age/pathWords*digitBits)
		for s := range paths {
			paths[s] |= survivor(from[(row+s)*v.lanes+i]>>shift&digitMask) << place
		}
	}
}
