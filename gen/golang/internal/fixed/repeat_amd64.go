//go:build go1.21 && gc && !purego

package fixed

// repeat gives each of the values a row of its own, starting at a row.
func (v *vectorUnit) repeat(rows []lane, row int, values []metric) {
	for i, value := range values {
		lanes := rows[(row+i)*v.lanes:][:v.lanes]
		for k := range lanes {
			lanes[k] = lane(value)
		}
	}
}
