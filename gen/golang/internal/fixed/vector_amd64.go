//go:build go1.21 && gc && !purego

package fixed

const (
	tile  = 16 // rows that are transposed together
	cells = block + widest*(warmUp+lookback+2*tile)
)

// vectorUnit runs the trellis in the lanes of a vector. A block is cut into one
// segment for each lane. Every lane but the first starts warmUp steps early, from
// zero metrics. At the seam where its segment begins, its trellis must equal the
// one that the lane before ended on. If it does not, the segment is repaired
// serially. So the output is that of the portable code.
type vectorUnit struct {
	lanes       int // 0 for the portable code
	work        *workspace
	speculative trellis // of the lane under repair
	blocks      int     // searched in lanes
	repaired    int     // steps made again
}

func (v *vectorUnit) use(name string) {
	switch name {
	case "avx512":
		v.lanes = widest
	case "avx2":
		v.lanes = widest / 2
	default:
		v.lanes = 0
	}
	if v.lanes > 0 && v.work == nil {
		v.work = new(workspace)
	}
}

// counters lets a test see that the lanes, and their repair, were used.
func (v *vectorUnit) counters() (blocks, repaired int) { return v.blocks, v.repaired }

// vectorFilter saturates src into codes and filters count symbol periods. It
// reports false and does nothing if src is shorter than a vector.
func (d *Detector) vectorFilter(codes, src []int16, count int) bool {
	if d.vector.lanes == 0 || len(src) < 32 {
		return false
	}
	d.vector.saturate(&codes[0], &src[0], len(src))
	d.filterCodes(lookback, count)
	return true
}

// vectorSearch makes the first of the steps [from, to) of the block, and returns
// where it stopped. It leaves fewer steps than there are lanes, or all of them if
// they are too few to pay for the warm-up.
func (d *Detector) vectorSearch(out outputs, from, to int) int {
	v, count := &d.vector, to-from
	if v.lanes == 0 || count < 2*(warmUp+v.lanes) {
		return from
	}
	v.blocks++

	// Lane i makes the steps from + [i*stride, i*stride+rows).
	last := v.lanes - 1
	rows := (count + last*warmUp + v.lanes*tile - 1) / (v.lanes * tile) * tile
	stride := (count - rows) / last
	overlap := rows - stride

	d.spreadSamples(from, stride, rows)
	cur, next, seam := &v.work.trellises[0], &v.work.trellises[1], &v.work.trellises[2]
	d.startLanes(cur)
	cur, next = v.run(cur, next, 0, overlap)
	copy(seam[:trellisRows*v.lanes], cur[:])
	end, _ := v.run(cur, next, overlap, stride)
	v.collectOutputs(out.after(from), stride, rows)

	d.repairSeams(out, end, seam, from+overlap, stride)
	return from + last*stride + rows
}

// run steps all lanes through count rows. It returns the newer trellis first.
func (v *vectorUnit) run(cur, next *laneTrellis, row, count int) (newer, older *laneTrellis) {
	v.stepRows(cur, next, row*v.lanes, count)
	if count%2 == 1 {
		return next, cur
	}
	return cur, next
}
