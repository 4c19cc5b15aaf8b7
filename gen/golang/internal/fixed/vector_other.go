//go:build go1.21 && (!amd64 || !gc || purego)

package fixed

// vectorUnit is empty, since this build has no assembly.
type vectorUnit struct{}

func vectorKernels() []string { return nil }

func (*vectorUnit) use(string) {}

func (*vectorUnit) counters() (blocks, repaired int) { return 0, 0 }

func (*Detector) vectorFilter(_, _ []int16, _ int) bool { return false }

func (*Detector) vectorSearch(_ outputs, from, _ int) int { return from }

func (*Detector) vectorFrames([]uint8, []int16, int) int { return 0 }
