//go:build go1.21 && gc && !purego

package fixed

import "unsafe"

// vectorFrames decides the first frames of a reset detector, one in each lane, and
// returns the number of decisions. It leaves frames that are so few and so long
// that it is faster to cut each into segments.
func (d *Detector) vectorFrames(dst []uint8, src []int16, periods int) (done int) {
	v := &d.vector
	for v.lanes > 0 {
		frames := min((len(dst)-done)/periods, v.lanes)
		if frames < 2 || frames*(periods/v.lanes+2*warmUp) < periods {
			break
		}
		if done == 0 {
			d.startLanes(&v.work.trellises[2])
		}
		d.detectLanes(dst[done:][:frames*periods], src[done*CodesPerSymbol:], periods)
		done += frames * periods
		v.blocks++
	}
	clear(d.codes[:history])
	for axis := range d.samples {
		clear(d.samples[axis][:lookback])
	}
	return done
}

// detectLanes runs frame i in lane i, a block of rows at a time. The lanes start
// from the third trellis of the workspace.
func (d *Detector) detectLanes(dst []uint8, src []int16, periods int) {
	v, frames := &d.vector, len(dst)/periods
	cur, next := &v.work.trellises[0], &v.work.trellises[1]
	copy(cur[:trellisRows*v.lanes], v.work.trellises[2][:])
	var previous [widest]lane // the decision before each frame's first
	for from, most := 0, block/v.lanes-lookback; from < periods+delay; from += most {
		rows := min(most, periods+delay-from)
		stride := lookback + rows
		for i := 0; i < frames; i++ {
			d.frameCodes(src[i*periods*CodesPerSymbol:][:periods*CodesPerSymbol], from-lookback, stride)
			d.filterCodes(i*stride, stride)
		}
		d.spreadSamples(0, stride, rows)
		for axis := range v.work.samples {
			clear(v.work.samples[axis][:max(lookback-from, 0)*v.lanes])
		}

		cur, next = v.runFrames(cur, next, from, rows, periods)
		outputs := rows
		if from+rows == periods+delay {
			v.drain(&cur[0], &v.work.decisions[rows*v.lanes])
			outputs += Depth
		}

		// Row r holds symbol from + r - Latency of each frame.
		first := Latency - from
		if delay > 0 && first > 0 && first <= outputs {
			copy(previous[:v.lanes], v.work.decisions[(first-1)*v.lanes:])
		}
		if first = max(first, 0); first < outputs {
			d.collectFrames(dst[from+first-Latency:], periods, frames, first, outputs-first)
		}
	}
	for i := 0; i < frames; i++ {
		finishFrame(dst[i*periods:][:periods], uint8(previous[i]))
	}
}

// frameCodes gives the FFE the codes for count periods of a frame, starting at
// one that may be negative. Those outside the frame are 0.
func (d *Detector) frameCodes(frame []int16, from, count int) {
	codes, first := d.codes[:history+count*CodesPerSymbol], from*CodesPerSymbol-history
	before := max(-first, 0)
	inside := frame[min(first+before, len(frame)):min(first+len(codes), len(frame))]
	clear(codes[:before])
	if codes = codes[before:]; len(inside) >= 32 {
		d.vector.saturate(&codes[0], &inside[0], len(inside))
	} else {
		saturate(codes, inside)
	}
	clear(codes[len(inside):])
}

// collectFrames copies count decisions of each lane, from a row on, to dst[i*periods:].
// The kernel writes whole tiles of all lanes, so they pass through the spent samples.
func (d *Detector) collectFrames(dst []uint8, periods, frames, row, count int) {
	v, stride := &d.vector, (count+tile-1)/tile*tile
	staged := unsafe.Slice((*uint8)(unsafe.Pointer(&d.samples[0][0])), 2*len(d.samples[0]))[:v.lanes*stride]
	v.collect(&staged[0], &v.work.decisions[row*v.lanes:][:v.lanes*stride][0], stride, stride)
	for i := 0; i < frames; i++ {
		copy(dst[i*periods:][:count], staged[i*stride:])
	}
}
