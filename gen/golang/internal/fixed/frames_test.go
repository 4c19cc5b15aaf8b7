//go:build go1.21

package fixed

import "testing"

// frameSet is a golden set that is a row of frames, with loads between them.
type frameSet struct {
	goldenSet
	frames, loads int
	priors        int // in a symbol period
}

// loader loads coefficients from their words in a vector file.
type loader struct {
	words int
	load  func(d *Detector, words []int64) error
}

// The kinds in events.hex.
const frameEnd, loadEvent = 2, 3

// replay runs the set through every kernel. Only the first caller takes priors.
func (set frameSet) replay(t *testing.T) {
	want := signals{}
	for _, file := range outputFiles {
		if file.signal == "decisions" || file.signal == "llr" {
			want[file.signal] = set.readHex(t, file)
		}
	}
	for _, kernel := range Kernels() {
		for i, newCaller := range callers {
			if i == 0 || set.priors == 0 {
				compare(t, kernel, set.name, set.play(t, kernel, newCaller(set.symbols)), want)
			}
		}
	}
}

func (set frameSet) play(t *testing.T, kernel string, c caller) signals {
	d := New()
	d.UseKernel(kernel)
	input, events := set.readInput(t), set.readHex(t, vectorFile{signal: "events", bits: 32, atEnd: 2 * (set.frames + set.loads)})
	var priors []int8
	if set.priors > 0 {
		for _, word := range set.readHex(t, vectorFile{signal: "priors", bits: 8, perSymbol: set.priors}) {
			priors = append(priors, int8(word))
		}
	}
	var loads []int64
	if set.loads > 0 {
		loads = set.readHex(t, vectorFile{signal: "loads", bits: 64, atEnd: set.loads * loading.words})
	}
	got := signals{"decisions": nil}
	for start := 0; len(events) > 0; events = events[2:] {
		switch end, kind := int(events[0]), events[1]; {
		case kind == frameEnd && end > start && end <= set.symbols:
			c.record(got, c.frame(d, input[start*CodesPerSymbol:end*CodesPerSymbol], priors[start*set.priors:]))
			start = end
		case kind == loadEvent && len(loads) > 0:
			if err := loading.load(d, loads[:loading.words]); err != nil {
				t.Fatalf("set %s: %v", set.name, err)
			}
			loads = loads[loading.words:]
			if kernel != "portable" {
				// The frames of a set are too short for the lanes. This is enough for any design.
				replayInLanes(t, kernel, set.name+"_in_lanes", d, repeated(input, 2048))
				replayAsBatch(t, kernel, set.name, d, input, 9)
			}
		default:
			t.Fatalf("set %s: the event %v does not fit it", set.name, events[:2])
		}
	}
	return got
}

// replayAsFrame holds the frame calls to the stream calls on the start of a set,
// where no symbol is known.
func replayAsFrame(t *testing.T, kernel, set string, d *Detector, input []int16) {
	if steered {
		return
	}
	for _, periods := range []int{1, Latency + 1000} {
		periods = min(periods, len(input)/CodesPerSymbol)
		src, c := input[:periods*CodesPerSymbol:periods*CodesPerSymbol], callers[0](max(block, periods))
		whole, got, want := stream(c, d, append(src, silence[:]...), chunkings[0]), signals{}, signals{}
		for signal, rest := range map[string]string{"decisions": "flush", "llr": "flush_llr"} {
			want[signal] = append(whole[signal], whole[rest]...)[len(whole[rest])/Depth*Latency:]
		}
		c.record(got, c.frame(d, src, nil))
		compare(t, kernel, set+"_as_frame", got, want)
	}
}
