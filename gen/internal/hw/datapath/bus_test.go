package datapath_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/quant"
)

// pin returns a port of the bus, by its name without the prefix.
func (h harness) pin(name string) circuit.Word {
	ports := slices.Concat(h.core.Inputs, h.core.Outputs)
	at := slices.IndexFunc(ports, func(id int32) bool { return h.core.Nodes[id].Name == h.core.Bus.Prefix()+"_"+name })
	return h.core.Signal(ports[at])
}

func (h harness) quietBus() {
	for _, id := range h.core.Inputs {
		if strings.HasPrefix(h.core.Nodes[id].Name, h.core.Bus.Prefix()+"_") {
			h.Set(h.core.Signal(id), 0)
		}
	}
}

// transfer reads or writes a word. On either bus it takes three clocks, and the last ends it.
func (h harness) transfer(t fixture.T, write bool, word int, data int64) (read uint32, refused bool) {
	drive := func(value int64, names ...string) {
		for _, name := range names {
			h.Set(h.pin(name), value)
		}
	}
	address := int64(word * datapath.BusBytes)
	var done, answer, code string
	switch {
	case h.core.Bus == datapath.APB:
		h.set(h.pin("pwrite"), write)
		drive(address, "paddr")
		drive(data, "pwdata")
		drive(-1, "psel", "pstrb")
		h.Tick()
		drive(1, "penable")
		done, answer, code = "pready", "prdata", "pslverr"
	case write:
		drive(address, "awaddr")
		drive(data, "wdata")
		drive(-1, "awvalid", "wvalid", "wstrb", "bready")
		h.Tick()
		done, answer, code = "bvalid", "rdata", "bresp"
	default:
		drive(address, "araddr")
		drive(1, "arvalid", "rready")
		h.Tick()
		done, answer, code = "rvalid", "rdata", "rresp"
	}
	if h.Tick(); !h.high(h.pin(done)) {
		t.Fatalf("word %d gets no answer", word)
	}
	read, refused = uint32(h.Get(h.pin(answer))), h.Get(h.pin(code)) != 0
	if h.core.Bus == datapath.AXILite {
		drive(0, "awvalid", "wvalid", "arvalid")
	}
	h.Tick()
	h.quietBus()
	return read, refused
}

func (h harness) write(t fixture.T, word int, data int64) {
	if _, refused := h.transfer(t, true, word, data); refused {
		t.Fatalf("a write to word %d is refused", word)
	}
}

func (h harness) reads(t fixture.T, word int, want int64) {
	if got, refused := h.transfer(t, false, word, 0); refused || got != uint32(want) {
		t.Fatalf("%s reads %#x, want %#x; refused: %t", h.core.Bank.Words[word].Name, got, uint32(want), refused)
	}
}

// loadOverBus commits an image into a running stream, either at once or at the
// stream's end, and then spoils the shadows.
func (h harness) loadOverBus(t fixture.T, image []int64) {
	s, values := h.core.Stream, h.core.Bank.BusImage(image)
	h.set(s.OutReady, true)
	for word, value := range values {
		h.set(s.InValid, word+h.core.Stages > len(values))
		if word >= datapath.FirstCoefficientWord {
			h.write(t, word, value)
		}
		if word != datapath.StatusWord {
			h.reads(t, word, value)
		}
	}
	if h.r.IntN(2) == 0 {
		h.write(t, datapath.ControlWord, 1<<datapath.CommitNow)
		h.set(s.InValid, false)
		for clock := range h.core.Stages + 1 {
			// The first of these left the pipeline before the commit.
			if clock > 0 && (!h.high(s.OutValid) || h.Get(s.Payload[0].Port.Slice(0, datapath.FieldBits)) != 0) {
				t.Fatalf("overtaken beat %d does not leave as 0", clock)
			}
			h.Tick()
		}
	} else {
		h.write(t, datapath.ControlWord, 1<<datapath.CommitBetweenFrames)
		h.reads(t, datapath.StatusWord, 1<<datapath.StatusChanged|1<<datapath.StatusBusy)
		if _, refused := h.transfer(t, true, datapath.FirstCoefficientWord, ^values[datapath.FirstCoefficientWord]); !refused {
			t.Fatalf("a coefficient is written while a commit waits")
		}
		h.set(s.InValid, false)
		for range h.core.Stages + 1 {
			h.Tick()
		}
	}
	h.reads(t, datapath.StatusWord, 0)
	h.write(t, datapath.FirstCoefficientWord, ^values[datapath.FirstCoefficientWord])
}

func TestRegistersWiderThanTheBus(t *testing.T) {
	n := quant.Integers{
		Signal: signal.BPSK, InputBits: 16, CoefficientBits: 16, TargetBits: 16, SampleBits: 16, Shift: 17, Depth: 3,
		Taps: []quant.Int{{Re: 30003}, {Re: -30001}}, Target: []quant.Int{{Re: 20001}, {Re: 9001}},
	}
	fixture.Check(t, 8, func(t *rapid.T) {
		n.Bias.Re = 0
		built, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		core, err := datapath.Build(built, datapath.Options{Lanes: 1, Loadable: true, Taps: 4, Interface: datapath.Interface{Bus: datapath.APB}})
		if err != nil || len(core.Bank.Shadows) == len(core.Registers) {
			t.Fatalf("no register takes two words: %v", err)
		}
		n.Bias.Re = rapid.SampledFrom([]int64{-1 << 32, -1<<31 - 1, -1, 1 << 31, 1<<32 - 1}).Draw(t, "bias")
		next, err := quant.New(n)
		if err != nil {
			t.Fatal(err)
		}
		image, err := core.Image(next)
		if err != nil {
			t.Fatal(err)
		}
		agree(t, core, next, image)
	})
}
