//go:build go1.21

package fixed

import "testing"

// replayAsBatch holds DetectFrames to DetectFrame, on more frames than there are lanes.
func replayAsBatch(t *testing.T, kernel, set string, d *Detector, input []int16, lengths ...int) {
	const frames = 67
	for _, periods := range lengths {
		src, dst := repeated(input, frames*periods), make([]uint8, frames*periods)
		got, want := signals{}, signals{}
		appendSignal(got, "decisions", dst[:d.DetectFrames(dst, src, periods)])
		for ; len(src) > 0; src = src[periods*CodesPerSymbol:] {
			appendSignal(want, "decisions", dst[:d.DetectFrame(dst, src[:periods*CodesPerSymbol])])
		}
		compare(t, kernel, set+"_as_frames", got, want)
	}
}
