//go:build go1.21 && gc && !purego

package fixed

// runKnown is run for the steps [from, from+rows) of frames with known symbols.
func (v *vectorUnit) runKnown(cur, next *laneTrellis, from, rows, periods int) (newer, older *laneTrellis) {
	for row := 0; row < rows; {
		// This step decides symbol i. After the head, all states are reached in ages steps.
		i, free := from+row-delay, 0
		if i < 0 {
			free = -i
		} else if i >= len(head)+ages || len(head) == 0 {
			free = periods - len(tail) - i
		}
		if free = min(free, rows-row); free > 0 {
			cur, next = v.run(cur, next, row, free)
			row += free
			continue
		}
		v.bar(knownSymbol(i, periods))
		v.barredRow(cur, next, row*v.lanes)
		cur, next, row = next, cur, row+1
	}
	return cur, next
}

// knownSymbol returns the symbol at a place in a frame, or -1. Where a short frame
// makes head and tail overlap, the head holds.
func knownSymbol(i, periods int) int {
	if i < len(head) {
		return int(head[:][i])
	}
	if i -= periods - len(tail); i >= 0 {
		return int(tail[:][i])
	}
	return -1
}

// bar makes the next barred step take only the known symbol, or any if that is -1.
func (v *vectorUnit) bar(known int) {
	const highest = lane(^unsignedLane(0) >> 1)
	for a := 0; a < symbols; a++ {
		bar, row := highest, v.work.bars[a*v.lanes:][:v.lanes]
		if known < 0 || known == a {
			bar = ^highest
		}
		for i := range row {
			row[i] = bar
		}
	}
}
