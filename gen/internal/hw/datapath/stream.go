package datapath

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
)

// Stream is the AXI-Stream ports and the control between them. The note of a
// port's node says what it carries. Without back-pressure, InReady, OutReady and
// Advance are the constant 1, and SkidValid is 0.
type Stream struct {
	Clock, Reset             circuit.Word
	InData, InValid, InReady circuit.Word
	OutValid, OutReady       circuit.Word
	// InLast is absent without Framing, and InPriors without priors.
	InLast, InPriors circuit.Word
	// Payload is the ports of the output beat: the decisions, then any LLRs, then any tlast.
	Payload []Payload
	// CodeField is the bits that a code takes up in InData.
	CodeField int

	// Advance is set in the clocks in which the pipeline moves.
	Advance circuit.Word
	// Bit n of Valid is set while stage n holds a beat. Stage 0 is the input, and Beat is its bit.
	Valid, Beat circuit.Word
	// Due is Valid without the beats that give no output.
	Due circuit.Word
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

// declareStream makes the ports, and opens the section of the pipeline's control.
func (c *Core) declareStream() {
	s := &c.Stream
	c.streamPorts()
	s.Beat = s.InValid
	if c.NoBackPressure {
		s.InReady, s.OutReady, s.Advance, s.SkidValid = everyClock, everyClock, everyClock, zero
	} else if c.Framing {
		c.Begin("Stall")
		s.Advance = c.noted(c.Control("advance", circuit.Raw(1), 0), "the skid buffer is empty")
	}
	if c.Framing {
		c.countFrames()
		c.takePriors()
	}
	if c.NoBackPressure {
		s.section = c.Begin("Pipeline control",
			"The pipeline moves in every clock. valid[n] is set while stage n + 1 holds a beat.")
		return
	}
	s.section = c.Begin("Pipeline control",
		"The pipeline moves as a whole, and stops only while the skid buffer is full.",
		"valid[n] is set while stage n + 1 holds a beat.")
	if !c.Framing {
		s.Advance = c.Wire("advance", s.InReady)
		c.Keep(s.Advance)
	}
}

// streamPorts makes the ports, in the order of the data sheet.
func (c *Core) streamPorts() {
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
	if d.Priors {
		s.InPriors = c.inputPort("s_axis_tuser", d.Ratios()*priorBits, 0, fields(d.Ratios(), priorBits, "signed prior", "signed priors, label bit 0 lowest"))
	}
	if c.Framing {
		s.InLast = c.inputPort("s_axis_tlast", 1, circuit.Static, "the last symbol period of a frame")
	}
	s.InValid = c.inputPort("s_axis_tvalid", 1, circuit.Static, "a beat is offered")
	if !c.NoBackPressure {
		s.InReady = c.outputPort("s_axis_tready", 1, "the core takes it; registered")
	}
	payload("data", c.Lanes, "symbol index", "symbol indices, earliest lowest")
	if d.SoftBits > 0 {
		payload("user", c.Lanes*d.Ratios(), "signed LLR", "signed LLRs, earliest symbol and label bit 0 lowest")
	}
	if c.Framing {
		s.Payload = append(s.Payload, Payload{"last", c.outputPort("m_axis_tlast", 1, "the last decision of a frame")})
	}
	s.OutValid = c.outputPort("m_axis_tvalid", 1, "a beat is offered; registered")
	if !c.NoBackPressure {
		s.OutReady = c.inputPort("m_axis_tready", 1, circuit.Static, "the receiver takes it")
	}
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
	results = slices.DeleteFunc(results, func(w circuit.Word) bool { return !w.Present() })
	for i, w := range results {
		results[i] = c.At(w, c.Stages).Now()
	}
	c.Resume(s.section)
	valid := c.Control("valid", circuit.Raw(c.Stages), 0)
	s.Valid = c.Concat(s.Beat, valid)
	c.Load(valid, s.Advance, s.Valid)
	var last []circuit.Word
	if s.Due = s.Valid; c.Framing {
		last = append(last, c.markBeats())
	}
	results = append(c.decideCommit(results), last...)
	if c.NoBackPressure {
		c.outputRegister(results)
	} else {
		c.skidBuffer(results)
	}
}

func (c *Core) outputRegister(results []circuit.Word) {
	s := &c.Stream
	c.Begin("Output register")
	result := s.Due.Slice(c.Stages, 1)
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
	result := c.And("result_valid", s.Advance, s.Due.Slice(c.Stages, 1))
	free := c.Or("output_free", s.OutReady, c.Not("output_empty", s.OutValid))
	offer := c.Or("beat_waits", s.SkidValid, result)
	load := c.And("output_loads", free, offer)
	catch := c.And("skid_loads", result, c.Not("output_held", free))
	changes := c.Or("skid_changes", free, result)

	if c.Framing {
		moves := c.Select("next_advance", changes, free, s.Advance)
		c.Load(s.Advance, everyClock, moves)
		c.Load(s.InReady, everyClock, c.And("next_ready", moves, c.takesBeats()))
	} else {
		c.Load(s.InReady, changes, free)
	}
	c.Load(s.SkidValid, changes, c.Not("skid_fills", free))
	c.Load(s.OutValid, free, offer)
	for i, p := range s.Payload {
		value := c.Wire("result_"+p.Field, results[i])
		skid := c.Control("skid_"+p.Field, p.Port.Format, 0)
		c.Load(skid, catch, value)
		c.Load(p.Port, load, c.Select("next_"+p.Field, s.SkidValid, skid, value))
	}
}
