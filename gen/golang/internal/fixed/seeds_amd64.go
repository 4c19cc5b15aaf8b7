//go:build go1.21 && gc && !purego

package fixed

// seedLanes gives every lane the survivors of the first. The bounds on the path
// metrics hold only for survivors that agree with their states.
func (v *vectorUnit) seedLanes(t *laneTrellis) {
	for row := pathsRow; row < pathsRow+laneWords*states; row++ {
		lanes := t[row*v.lanes:][:v.lanes]
		for i := range lanes {
			lanes[i] = lanes[0]
		}
	}
}
