//go:build go1.21

package fixed

// steering turns what a frame says of its symbols into penalties: for each step,
// what each symbol costs on top of its branch. In a stream they are all 0.
type steering struct {
	periods int    // in the frame, or 0 in a stream
	prior   []int8 // nil if the frame has none
	steps   int    // of the frame before this block
	first   int    // the step of the block that has row lookback
	rows    [lookback + stretch][symbols]metric
}

func (s *steering) begin(periods int, prior []int8) { s.periods, s.prior, s.steps = periods, prior, 0 }

// pass moves on to the block after one of count steps.
func (s *steering) pass(count int) { s.steps = min(s.steps+count, s.periods+delay) }

// free returns the steps [from, to) of a block that vector lanes can make, since
// no penalty touches them and the head has left no trace in the path metrics.
func (s *steering) free(count int) (from, to int) {
	switch {
	case s.periods == 0:
		return 0, count
	case s.prior != nil:
		return count, count
	}
	from = min(max(delay+len(head)+2*Depth+1-s.steps, 0), count)
	return from, min(max(delay+s.periods-len(tail)-s.steps, from), count)
}

// from returns the rows from a step of the block on, counted from lookback before it.
func (s *steering) from(at int) [][symbols]metric { return s.rows[at-s.first:] }

// span returns the rows for the steps [from-lookback, to) of the block, and the
// number in the frame of the symbol that the first decides.
func (s *steering) span(from, to int) (rows [][symbols]metric, oldest int) {
	return s.rows[:lookback+to-from], s.steps + from - lookback - delay
}

// fill forbids all but the known symbols in the steps [from-lookback, to) of the
// block. Where a short frame makes head and tail overlap, the head holds.
func (s *steering) fill(from, to int) {
	rows, oldest := s.span(from, to)
	clear(rows)
	s.first = from
	force := func(known []uint8, start int) {
		for i := max(start, oldest, 0); i < min(start+len(known), oldest+len(rows), s.periods); i++ {
			row := &rows[i-oldest]
			for a := range row {
				row[a] = forbidden
			}
			row[known[i-start]] = 0
		}
	}
	force(tail[:], s.periods-len(tail))
	force(head[:], 0)
}
