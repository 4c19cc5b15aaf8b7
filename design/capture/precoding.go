package capture

import "slices"

// precodedReadings returns each way in which a precoder may have turned the
// pattern into symbols on the line: for each labelling of the data, and from each
// state. A long PRBS has none, since the precoder's carries hide its recurrence.
func precodedReadings(sequences []sequence, labellings []labelling) (all []reading) {
	for _, q := range sequences {
		for _, l := range labellings {
			if q.period == 0 || l.mirrored {
				continue
			}
			line := natural(l.signal)
			line.precoded, line.how = true, slices.Concat(l.how, q.how)
			for _, run := range precodedRuns(q, l) {
				all = append(all, reading{run, line})
			}
		}
	}
	return all
}

// precodedRuns returns p[n] = (a[n] − p[n−1]) mod M from each state. After one period
// of the data the precoder may be in another state, and a run goes on until it is back.
// A list that holds its data once may also have been precoded once and replayed.
func precodedRuns(q sequence, l labelling) (runs []sequence) {
	size := uint8(l.signal.Size())
	add := func(line []uint8, framed bool) {
		run := listed(line)
		run.framed = framed
		runs = append(runs, run)
	}
	passed := make([]bool, size)
	for first := range size {
		var line []uint8
		known := passed[first]
		for state := first; line == nil || state != first && !known; {
			passed[state] = true
			for _, label := range q.labels {
				state = (l.symbol[label] + size - state) % size
				line = append(line, state)
			}
		}
		if q.framed {
			add(line[:len(q.labels)], true)
		}
		if !known && (!q.framed || len(line) > len(q.labels)) {
			add(line, false)
		}
	}
	return runs
}
