package circuit

// Memory returns a RAM of depth words, with one write port and no reset.
func (c *Circuit) Memory(name string, f Format, depth int) Word {
	return c.node(Node{Op: Memory, Name: name, Format: f, Depth: depth}, Static)
}

// Buffer is a Memory whose user ignores what it reads from a word in the clock
// that writes it. A block RAM then needs no logic to settle that case.
func (c *Circuit) Buffer(name string, width, depth int) Word {
	return c.node(Node{Op: Memory, Name: name, Format: Raw(width), Depth: depth, Apart: true}, Static)
}

// Write makes each beat store data at an address below the memory's depth.
func (c *Circuit) Write(memory, address, data Word) {
	stage := max(Latest(address, data), 0)
	args := []Word{c.At(address, stage), c.At(data.As(memory.Format), stage)}
	n := &c.Nodes[memory.Bits[0].Node]
	n.Args, n.Stage = args, stage
}

// Read returns the word at an address, one stage later. A beat that reads in
// the stage of the Write sees what the beats before it wrote, and not its own.
func (c *Circuit) Read(name string, memory, address Word) Word {
	stage := max(address.Stage, 0) + 1
	return c.node(Node{Op: Read, Name: name, Format: memory.Format, Args: []Word{memory, address}, Stage: stage}, stage)
}
