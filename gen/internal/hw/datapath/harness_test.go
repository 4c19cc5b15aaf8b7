package datapath_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/gen/internal/hw/sim"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// harness drives a core in the interpreter, and compares each stage with the
// model as the beats pass. An error begins with the name of the stage at fault.
type harness struct {
	*sim.Simulator
	core *datapath.Core
	r    *rand.Rand
	// beside, if set, drives other ports before each clock edge.
	beside func()
}

func (h harness) Tick() {
	if h.beside != nil {
		h.beside()
	}
	h.Simulator.Tick()
}

func newHarness(core *datapath.Core, seed uint64) harness {
	r := rand.New(rand.NewPCG(seed, 0))
	return harness{Simulator: sim.New(core.Module, r), core: core, r: r}
}

// beat is what the model says of one beat.
type beat struct {
	codes, equalized []int64
	// metrics are those before the beat, without wrapping.
	metrics []int64
	// payload is the decisions, then the LLRs.
	payload [2][]int64
}

func (h harness) expect(d *quant.Detector, codes []int16) (beats []beat) {
	model, search := d.NewModel(), d.NewSearch(64)
	for chunk := range slices.Chunk(codes, h.core.Lanes*d.CodesPerSymbol()) {
		b := beat{metrics: slices.Clone(search.Metrics)}
		for period := range slices.Chunk(chunk, d.CodesPerSymbol()) {
			z, decision, llrs := model.Step(period)
			for _, code := range period {
				b.codes = append(b.codes, int64(code))
			}
			b.equalized = append(b.equalized, []int64{z.Re, z.Im}[:d.Axes()]...)
			b.payload[0] = append(b.payload[0], int64(decision))
			for _, llr := range llrs {
				b.payload[1] = append(b.payload[1], int64(llr))
			}
			search.Step(z)
		}
		beats = append(beats, b)
	}
	return beats
}

func (h harness) set(w circuit.Word, on bool) {
	if _, absent := w.Value(); absent {
		return
	}
	if h.Set(w, 0); on {
		h.Set(w, 1)
	}
}

func (h harness) high(w circuit.Word) bool { return h.Get(w) == 1 }

// reset resets the core after a stretch of random input and stalls.
func (h harness) reset() {
	s := h.core.Stream
	h.quietBus()
	for clock := h.r.IntN(2 * h.core.Stages); clock >= 0; clock-- {
		h.set(s.Reset, (clock == 0) != h.core.ResetAsync)
		if h.set(s.InValid, true); h.core.Framing {
			h.set(s.InLast, h.r.IntN(8) == 0)
		}
		h.set(s.OutReady, h.r.IntN(3) > 0)
		h.Tick()
	}
	h.set(s.Reset, h.core.ResetAsync)
	h.set(s.InValid, false)
	h.Tick()
}

func (h harness) load(t fixture.T, image []int64) {
	if h.core.Bank != nil {
		h.loadOverBus(t, image)
		return
	}
	port := h.core.WritePort
	h.set(port.Write, true)
	for address, value := range image {
		h.Set(port.Address, int64(address))
		h.Set(port.Data, value)
		h.Tick()
	}
	h.set(port.Write, false)
}

// replay streams whole beats of codes, at full rate first and then with gaps and stalls.
func (h harness) replay(d *quant.Detector, codes []int16) error {
	s, beats := h.core.Stream, h.expect(d, codes)
	// passed[n] counts the beats that have left stage n.
	passed, received := make([]int, h.core.Stages+1), 0
	for clock := 0; received < len(beats); clock++ {
		calm := clock <= h.core.Stages+1
		h.set(s.InValid, passed[0] < len(beats) && (calm || h.r.IntN(4) > 0))
		h.set(s.OutReady, calm || h.r.IntN(4) > 0)
		for i, code := range beats[min(passed[0], len(beats)-1)].codes {
			h.Set(s.InData.Slice(i*s.CodeField, s.CodeField), code&(1<<d.InputBits-1)|h.r.Int64()<<d.InputBits)
		}
		if calm && (!h.high(s.InReady) || h.high(s.OutValid) != (clock > h.core.Stages)) || clock > 10*(len(beats)+h.core.Stages) {
			return fmt.Errorf("handshake: clock %d is not as the latency says", clock)
		}
		for stage, n := range passed {
			if !h.high(s.Advance) || !h.high(s.Valid.Slice(stage, 1)) {
				continue
			}
			if err := h.checkStage(stage, beats[n]); err != nil {
				return fmt.Errorf("%w, in beat %d", err, n)
			}
			passed[stage]++
		}
		if h.high(s.OutValid) && h.high(s.OutReady) {
			for i, p := range s.Payload {
				if err := h.compare([]string{"survivors", "soft output"}[i], p.Port, beats[received].payload[i]); err != nil {
					return fmt.Errorf("%w, in beat %d", err, received)
				}
			}
			received++
		}
		h.Tick()
	}
	return nil
}

func (h harness) checkStage(stage int, b beat) error {
	if z := h.core.Equalized; stage == z.Stage {
		return h.compare("FFE", z, b.equalized)
	}
	// The core leaves a common term out of its metrics, so differences are compared.
	for state, metric := range h.core.Loop.Metrics {
		if metric.Stage != stage {
			break
		}
		got, want := h.Get(metric)-h.Get(h.core.Loop.Metrics[0]), (b.metrics[state]-b.metrics[0])>>h.core.Widths.Dropped
		if mask := int64(1)<<metric.Width - 1; got&mask != want&mask {
			return fmt.Errorf("add-compare-select: state %d is %d above state 0, want %d", state, got&mask, want&mask)
		}
	}
	return nil
}

// compare checks the equal fields of a word.
func (h harness) compare(stage string, w circuit.Word, want []int64) error {
	width := w.Width / len(want)
	for i, value := range want {
		if got, value := h.Get(w.Slice(i*width, width)), value&(1<<width-1); got != value {
			return fmt.Errorf("%s: field %d is %#x, want %#x", stage, i, got, value)
		}
	}
	return nil
}
