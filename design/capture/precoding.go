package capture

import (
	"slices"

	"github.com/cse-gen/cse-gen/design/signal"
)

// precodedReadings returns each way in which a precoder may have turned the
// pattern into symbols on the line: for each labelling of the data, and from each state.
func precodedReadings(sequences []sequence, labellings []labelling) (all []reading) {
	for _, q := range sequences {
		for _, l := range labellings {
			var runs []sequence
			switch gray := l.signal == signal.PAM4 && l.symbol[0]%2 == l.symbol[3]%2; {
			case l.mirrored:
			case q.period > 0:
				runs = periodicRuns(q, l)
			case gray:
				runs = endlessRuns(q, l)
			}
			line := natural(l.signal)
			line.precoded, line.how = true, slices.Concat(l.how, q.how)
			for _, run := range runs {
				all = append(all, reading{run, line})
			}
		}
	}
	return all
}

// precoder returns p[n] = (a[n] − p[n−1]) mod M for the labels of the data a, from a state p[−1].
func (l labelling) precoder(nextLabel func() uint8, state uint8) func() uint8 {
	size := uint8(len(l.symbol))
	return func() uint8 {
		state = (l.symbol[nextLabel()] + size - state) % size
		return state
	}
}

// periodicRuns precodes a sequence from each state. After one period of the data the
// precoder may be in another state, and a run goes on until it is back. A list that
// holds its data once may also have been precoded once, and then sent once or replayed.
func periodicRuns(q sequence, l labelling) []sequence {
	var once, endless []sequence
	passed := make([]bool, len(l.symbol))
	for first := range uint8(len(passed)) {
		next := l.precoder(q.from(0), first)
		line := take(next, q.period)
		if q.framed {
			once = append(once, listed(line))
		}
		if passed[first] {
			continue
		}
		for state := line[len(line)-1]; state != first; state = line[len(line)-1] {
			passed[state], line = true, append(line, take(next, q.period)...)
		}
		if run := listed(line); !q.framed || len(line) > q.period {
			run.framed = false
			endless = append(endless, run)
		}
	}
	return append(once, endless...)
}

// endlessRuns precodes a long PRBS in Gray-coded pam4 from each state. The precoder's
// carries hide the recurrence in the sign, so the bits c that were decoded into q are
// those of the index's parity. The data's own are then c[t] xor c[t−1].
func endlessRuns(q sequence, l labelling) (runs []sequence) {
	data := func(index int) func() uint8 {
		next := q.from(index - 1)
		before := next()
		return func() (label uint8) {
			now := next()
			label, before = now^(now<<1&2|before>>1), now
			return label
		}
	}
	for first := range uint8(4) {
		run := sequence{decodedAt: q.decodedAt}
		run.from = func(index int) func() uint8 {
			// Going back is the same step, since p[n−1] = a[n] − p[n].
			state, between := first, take(data(min(index, 0)), max(index, -index))
			if index < 0 {
				slices.Reverse(between)
			}
			for _, label := range between {
				state = (l.symbol[label] + 4 - state) % 4
			}
			return l.precoder(data(index), state)
		}
		run.labels = take(run.from(0), len(q.labels))
		runs = append(runs, run)
	}
	return runs
}
