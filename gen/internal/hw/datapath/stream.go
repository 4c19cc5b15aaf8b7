package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Stream is the AXI-Stream ports and the control between them. The note of a
// port's node says what it carries. Without back-pressure, InReady, OutReady and
// Advance are the constant 1, and SkidValid is 0.
type Stream struct {
	Clock, Reset             circuit.Word
	InData, InValid, InReady circuit.Word
	OutValid, OutReady       circuit.Word
	// Payload is the ports of the output beat: the decisions, then any LLRs.
	Payload []Payload
	// CodeField is the bits that a code takes up in InData.
	CodeField int

	// Advance is set in the clocks in which the pipeline moves.
	Advance circuit.Word
	// Bit n of Valid is set while stage n holds a beat. Stage 0 is the input.
	Valid circuit.Word
	// SkidValid is set while the skid buffer holds a beat.
	SkidValid circuit.Word

	// section holds the control of the pipeline, ahead of all that it controls.
	section int
}

// Payload is the port m_axis_t<Field>.
type Payload struct {
	Field string
	Port  circuit.Word
}

func (c *Core) inputPort(name string, width, stage int, meaning string) circuit.Word {
	w := c.Input(name, width, stage)
	c.Nodes[w.Bits[0].Node].Note = meaning
	return w
}

func (c *Core) outputPort(name string, width int, meaning string) circuit.Word {
	w := c.Control(name, circuit.Raw(width), 0)
	c.Nodes[w.Bits[0].Node].Note = meaning
	c.Output(w)
	return w
}

// declareStream makes the ports, in the order of the data sheet.
func (c *Core) declareStream() {
	d, s := c.Detector, &c.Stream
	if s.CodeField = 8; d.InputBits > s.CodeField {
		s.CodeField = 16
	}
	codes := c.Lanes * d.CodesPerSymbol()
	layout := fmt.Sprintf("%s of %d bits", fields(codes, s.CodeField, "signed code", "signed codes"), d.InputBits)
	if c.Lanes*d.Oversampling > 1 {
		layout += ", earliest lowest"
	}
	if d.Complex {
		layout += ", I below Q"
	}
	payload := func(field string, count int, one, many string) {
		s.Payload = append(s.Payload, Payload{field, c.outputPort("m_axis_t"+field, count*FieldBits, fields(count, FieldBits, one, many))})
	}

	s.Clock = c.inputPort("clk", 1, circuit.Static, "clock, rising edge")
	s.Reset = c.resetPort()
	s.InData = c.inputPort("s_axis_tdata", codes*s.CodeField, 0, layout)
	s.InValid = c.inputPort("s_axis_tvalid", 1, circuit.Static, "a beat is offered")
	if !c.NoBackPressure {
		s.InReady = c.outputPort("s_axis_tready", 1, "the core takes it; registered")
	}
	payload("data", c.Lanes, "symbol index", "symbol indices, earliest lowest")
	if d.SoftBits > 0 {
		payload("user", c.Lanes*d.Ratios(), "signed LLR", "signed LLRs, earliest symbol and label bit 0 lowest")
	}
	s.OutValid = c.outputPort("m_axis_tvalid", 1, "a beat is offered; registered")
	if c.NoBackPressure {
		always := circuit.Constant(1)
		s.InReady, s.OutReady, s.Advance, s.SkidValid = always, always, always, circuit.Constant(0)
		s.section = c.Begin("Pipeline control",
			"The pipeline moves in every clock. valid[n] is set while stage n + 1 holds a beat.")
		return
	}
	s.OutReady = c.inputPort("m_axis_tready", 1, circuit.Static, "the receiver takes it")

	s.section = c.Begin("Pipeline control",
		"The pipeline moves as a whole, and stops only while the skid buffer is full.",
		"valid[n] is set while stage n + 1 holds a beat.")
	s.Advance = c.Wire("advance", s.InReady)
	c.Keep(s.Advance)
}

func fields(count, width int, one, many string) string {
	if count == 1 {
		return fmt.Sprintf("one %d-bit field: a %s", width, one)
	}
	return fmt.Sprintf("%d %d-bit fields: %s", count, width, many)
}

// closeStream builds the valid chain, and sends the results in the last stage
// to the Payload ports.
func (c *Core) closeStream(results []circuit.Word) {
	s := &c.Stream
	for i, w := range results {
		results[i] = c.At(w, c.Stages).Now()
	}
	c.Resume(s.section)
	valid := c.Control("valid", circuit.Raw(c.Stages), 0)
	s.Valid = c.Concat(s.InValid, valid)
	c.Load(valid, s.Advance, s.Valid)
	results = c.decideCommit(results)
	if c.NoBackPressure {
		c.outputRegister(results)
	} else {
		c.skidBuffer(results)
	}
}

func (c *Core) outputRegister(results []circuit.Word) {
	s := &c.Stream
	c.Begin("Output register")
	result := s.Valid.Slice(c.Stages, 1)
	c.Load(s.OutValid, s.Advance, result)
	for i, p := range s.Payload {
		c.Load(p.Port, result, c.Wire("result_"+p.Field, results[i]))
	}
}

func (c *Core) skidBuffer(results []circuit.Word) {
	s := &c.Stream
	c.Begin("Output register and skid buffer",
		"The skid buffer catches the beat that leaves the pipeline in the clock in which",
		"a stall begins, so m_axis_tready reaches only these registers.")
	s.SkidValid = c.Control("skid_valid", circuit.Raw(1), 0)
	result := c.And("result_valid", s.Advance, s.Valid.Slice(c.Stages, 1))
	free := c.Or("output_free", s.OutReady, c.Not("output_empty", s.OutValid))
	offer := c.Or("beat_waits", s.SkidValid, result)
	load := c.And("output_loads", free, offer)
	catch := c.And("skid_loads", result, c.Not("output_held", free))
	changes := c.Or("skid_changes", free, result)

	c.Load(s.InReady, changes, free)
	c.Load(s.SkidValid, changes, c.Not("skid_fills", free))
	c.Load(s.OutValid, free, offer)
	for i, p := range s.Payload {
		value := c.Wire("result_"+p.Field, results[i])
		skid := c.Control("skid_"+p.Field, p.Port.Format, 0)
		c.Load(skid, catch, value)
		c.Load(p.Port, load, c.Select("next_"+p.Field, s.SkidValid, skid, value))
	}
}
