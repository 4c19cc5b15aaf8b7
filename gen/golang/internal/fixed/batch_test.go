//go:build go1.21

package fixed

import "testing"

// replayAsBatch holds DetectFrames to DetectFrame, on more frames than there are lanes.
func replayAsBatch(t *testing.T, kernel string, d *Detector, input []int16) {
	const frames = 67
	for _, periods := range []int{1, 5, Latency + 100} {
		src, dst := repeated(input, frames*periods), make([]uint8, frames*periods)
		got, want := signals{}, signals{}
		appendSignal(got, "decisions", dst[:d.DetectFrames(dst, src, periods)])
		for ; len(src) > 0; src = src[periods*CodesPerSymbol:] {
			appendSignal(want, "decisions", dst[:d.DetectFrame(dst, src[:periods*CodesPerSymbol])])
		}
		compare(t, kernel, "joined_as_frames", got, want)
	}
}
