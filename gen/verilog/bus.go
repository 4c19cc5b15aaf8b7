package verilog

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
)

// busMap fills the templates that follow from the register map of a bus.
type busMap struct {
	Name string
	Bus  datapath.Bus
	// Words is the whole map, and Header and Coefficients are its two parts.
	Words, Header, Coefficients      []busWord
	Identity, Control, Status, Count busWord
	AddressBits                      int
	// Builder is nil unless the detector is loadable in every back end.
	Builder *imageBuilder
}

type busWord struct {
	datapath.BusWord
	Index, Address int
	Content        int64
	// Hex is the Content as the bus reads it.
	Hex string
}

// newBusMap returns nil for a core without a bus. Without values, the words hold those of the reset.
func newBusMap(name string, core *datapath.Core, values []int64) *busMap {
	if core.Bank == nil {
		return nil
	}
	m := &busMap{Name: name, Bus: core.Bus, AddressBits: core.Bank.AddressBits()}
	for i, w := range core.Bank.Words {
		content := w.Value
		if values != nil {
			content = values[i]
		}
		m.Words = append(m.Words, busWord{w, i, i * datapath.BusBytes, content, fmt.Sprintf("%08x", uint32(content))})
	}
	m.Header, m.Coefficients = m.Words[:datapath.FirstCoefficientWord], m.Words[datapath.FirstCoefficientWord:]
	m.Identity, m.Control = m.Words[datapath.IdentityWord], m.Words[datapath.ControlWord]
	m.Status, m.Count = m.Words[datapath.StatusWord], m.Words[datapath.CountWord]
	return m
}

// APB tells the two buses apart.
func (m *busMap) APB() bool { return m.Bus == datapath.APB }

// First returns the first coefficient word.
func (m *busMap) First() busWord { return m.Coefficients[0] }

// End returns the address after the last word.
func (m *busMap) End() int { return len(m.Words) * datapath.BusBytes }

// HasGap reports whether the address port reaches beyond the last word.
func (m *busMap) HasGap() bool { return m.End() < 1<<m.AddressBits }

// runs sums the coefficients up, one line for each kind.
func (m *busMap) runs(registers []datapath.Register) (lines []string) {
	words := m.Coefficients
	var last int
	for first := 0; first < len(words); first = last + 1 {
		r := registers[words[first].Register]
		for last = first; last+1 < len(words) && registers[words[last+1].Register].Kind == r.Kind; {
			last++
		}
		lines = append(lines, runLine("0x%02x", words[first].Address, words[last].Address, words[first].Name, words[last].Name, r.Format))
	}
	return lines
}

// bankProof names what the formal properties read of the shadow bank.
type bankProof struct {
	Commit, Now, Waiting, BetweenFrames, Changed, Live string
	// Shadows and Active are all the bits of the two banks.
	Shadows, Active string
	Bits            int
	Words           []provedWord
}

// provedWord is bits High to Low of a bank.
type provedWord struct {
	busWord
	High, Low int
}

func newBankProof(core *datapath.Core, p *printer) *bankProof {
	b := core.Bank
	if b == nil {
		return nil
	}
	wires := func(words ...circuit.Word) string { return p.wires(core.Concat(words...), "") }
	v := &bankProof{
		Commit: wires(b.Commit), Now: wires(b.Now), Waiting: wires(b.Waiting), BetweenFrames: wires(b.BetweenFrames), Changed: wires(b.Changed),
		Live: wires(b.Live.Slice(1, core.Stages)), Shadows: wires(b.Shadows...), Active: wires(b.Active...),
	}
	for _, w := range newBusMap("", core, nil).Coefficients {
		v.Words = append(v.Words, provedWord{w, v.Bits + w.Width - 1, v.Bits})
		v.Bits += w.Width
	}
	return v
}
