//go:build go1.21

package fixed

import "slices"

// New returns a detector at the start of a stream, with the fastest kernel that
// the processor has. Detecting allocates nothing.
func New() *Detector {
	d := new(Detector)
	d.vector.use(Kernels()[0])
	d.Reset()
	return d
}

// Kernels lists the kernels that can run here, the fastest first. The last is
// always "portable".
func Kernels() []string { return append(vectorKernels(), "portable") }

// UseKernel switches to one of Kernels, which changes no output. It reports
// whether there is one of that name.
func (d *Detector) UseKernel(name string) bool {
	if !slices.Contains(Kernels(), name) {
		return false
	}
	d.vector.use(name)
	return true
}

// Detect writes one symbol index to dst for each symbol period that src
// completes, and returns how many. An incomplete period waits for the next
// call. It panics if dst is too short.
func (d *Detector) Detect(dst []uint8, src []int16) int {
	return d.detect(outputs{decisions: dst}, src)
}

// detect cuts src into blocks, and takes each through the FFE and the trellis.
func (d *Detector) detect(out outputs, src []int16) int {
	total := d.periods(src)
	if len(out.decisions) < total {
		panic(packageName + ": dst is too short for the symbol periods in src")
	}
	for len(src) > 0 {
		take := min(len(src), d.beginBlock())
		count := d.equalize(src[:take])
		d.searchBlock(out, count)
		d.finish(out.decisions[:count])
		out, src = out.after(count), src[take:]
	}
	return total
}

// periods returns how many symbol periods src would complete.
func (d *Detector) periods(src []int16) int { return (d.pending + len(src)) / CodesPerSymbol }

// equalize saturates the ADC codes of at most one block, runs the FFE on them,
// and returns how many samples that gave.
func (d *Detector) equalize(src []int16) int {
	count := d.periods(src)
	codes := d.codes[history+d.pending:][:len(src)]
	if !d.vectorFilter(codes, src, count) {
		saturate(codes, src)
		d.filter(count)
	}
	d.pending = (d.pending + len(src)) % CodesPerSymbol
	copy(d.codes[:history+d.pending], d.codes[count*CodesPerSymbol:])
	return count
}

// saturate copies codes, and clamps them to the ADC's range.
func saturate(codes, src []int16) {
	codes = codes[:len(src)]
	for i, code := range src {
		codes[i] = min(max(code, -1<<(InputBits-1)), 1<<(InputBits-1)-1)
	}
}

// Flush writes the Depth symbols left on the best survivor to dst, oldest
// first, resets the detector and returns Depth. It panics if dst is too short.
func (d *Detector) Flush(dst []uint8) int {
	if len(dst) < Depth {
		panic(packageName + ": dst is shorter than Depth")
	}
	d.flush(outputs{decisions: dst})
	return Depth
}
