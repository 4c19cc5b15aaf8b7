//go:build go1.21 && gc && !purego

package fixed

// loadCosts puts the branch costs of some steps in the first lane, starting at a row.
func (v *vectorUnit) loadCosts(to *laneTrellis, row int, steps [][branches]metric) {
	for k := range steps {
		for b, cost := range &steps[k] {
			to[(row+k*branches+b)*v.lanes] = lane(cost)
		}
	}
}

// storeCosts reads the branch costs of some steps from lane i, starting at a row.
func (v *vectorUnit) storeCosts(steps [][branches]metric, from *laneTrellis, row, i int) {
	for k := range steps {
		for b := range steps[k] {
			steps[k][b] = metric(from[(row+k*branches+b)*v.lanes+i])
		}
	}
}
