package vector

import "slices"

// Lanes is the number of runs that a Program makes at once, and BlockSteps the
// most steps that it makes in one call.
const (
	Lanes      = 16
	BlockSteps = 8
)

// Row holds one value for each lane.
type Row [Lanes]int64

const rowBytes = 8 * Lanes

// Block holds one input of a Program, by step and lane.
type Block [BlockSteps][Lanes]int32

const blockBytes = 4 * Lanes * BlockSteps

// Transpose fills each lane of b with the values of src from that lane's start.
func (b *Block) Transpose(src []int32, starts *[Lanes]int) {
	for _, start := range starts {
		_ = (*[BlockSteps]int32)(src[start:])
	}
	active.transpose(b, src, starts)
}

func transposeGo(dst *Block, src []int32, starts *[Lanes]int) {
	for lane, start := range starts {
		for step, v := range (*[BlockSteps]int32)(src[start:]) {
			dst[step][lane] = v
		}
	}
}

// Register names a Row of a Program.
type Register int32

// Zero is the register that holds 0. It must not be written.
const Zero Register = 0

// opcode is numbered as the assembly dispatches it.
type opcode int32

const (
	opEnd opcode = iota
	opAffine
	opFunnel
	opChoose
	opLoad
	opLookup
	opProduct
	opBound
	opGather
	// opOperand follows opChoose or opBound, once for each further operand.
	opOperand
)

// instruction holds registers as offsets in bytes.
type instruction struct {
	op                  opcode
	dst, a, x, y, table int32
	k, c                int64
}

// Program is one step of a search, as operations on whole rows. Sums wrap
// modulo 2⁶⁴, and a product takes the low 32 bits of each factor, signed. A result
// may overwrite an operand. The zero value is an empty program.
type Program struct {
	code   []instruction
	tables []int32
	// last is the highest register, and inputs the number of Blocks that are read.
	last   Register
	inputs int
}

// NewRegister returns a register that no operation has used yet.
func (p *Program) NewRegister() Register {
	p.last++
	return p.last
}

// NewRows returns the memory for the registers so far, all 0.
func (p *Program) NewRows() []Row { return make([]Row, p.last+1) }

func (p *Program) add(i instruction, dst, a, x, y Register) {
	if min(dst, a, x, y) < 0 || max(dst, a, x, y) > p.last {
		panic("vector: a register of another program")
	}
	i.dst, i.a, i.x, i.y = int32(dst)*rowBytes, int32(a)*rowBytes, int32(x)*rowBytes, int32(y)*rowBytes
	p.code = append(p.code[:max(len(p.code)-1, 0)], i, instruction{op: opEnd})
}

// Load sets dst to this step's value of an input.
func (p *Program) Load(dst Register, input uint8) {
	p.inputs = max(p.inputs, int(input)+1)
	p.add(instruction{op: opLoad, table: int32(input) * blockBytes}, dst, Zero, Zero, Zero)
}

// Affine sets dst = a + x·k + c.
func (p *Program) Affine(dst, a, x Register, k int32, c int64) {
	p.add(instruction{op: opAffine, k: int64(k), c: c}, dst, a, x, Zero)
}

// Product sets dst = a + x·y.
func (p *Program) Product(dst, a, x, y Register) { p.add(instruction{op: opProduct}, dst, a, x, y) }

// Funnel sets dst = high<<left | low>>right. Zeros come in on both sides.
func (p *Program) Funnel(dst, high Register, left int, low Register, right int) {
	p.add(instruction{op: opFunnel, k: int64(left), c: int64(right)}, dst, high, low, Zero)
}

// SmallTable is the length up to which a Lookup costs no more than a sum.
const SmallTable = 16

// Lookup sets dst = a + table[(index>>shift) mod len(table)]·y. The length of the
// table is a power of two.
func (p *Program) Lookup(dst, a Register, table []int32, index Register, shift int, y Register) {
	i := instruction{op: opGather, table: int32(4 * len(p.tables)), k: int64(shift), c: int64(len(table) - 1)}
	if len(table) <= SmallTable {
		i.op, table = opLookup, slices.Repeat(table, SmallTable/len(table))
	} else {
		table = append(slices.Clip(table), make([]int32, SmallTable)...) // a gather reads 64 bits
	}
	p.tables = append(p.tables, table...)
	p.add(i, dst, a, index, y)
}

// Candidate is a value that competes, and the bits Payload | Tag that go with it.
type Candidate struct {
	Value, Payload Register
	Tag            int64
}

// Choose gives value and payload those of the first of the least candidates. One
// value is less than another if their difference, wrapped, is negative.
func (p *Program) Choose(value, payload Register, candidates []Candidate) {
	op := opChoose
	for _, c := range candidates {
		p.add(instruction{op: op, k: c.Tag}, value, c.Value, c.Payload, payload)
		op = opOperand
	}
}

// Bound sets dst to the least of a + b − floor over the pairs {a, b}, clamped
// from low to high.
func (p *Program) Bound(dst Register, pairs [][2]Register, floor Register, low, high int64) {
	p.add(instruction{op: opBound, k: low, c: high}, dst, Zero, Zero, floor)
	for _, pair := range pairs {
		p.add(instruction{op: opOperand}, dst, pair[0], pair[1], floor)
	}
}

// Run makes from 1 to BlockSteps steps.
func (p *Program) Run(rows []Row, inputs []Block, steps int) {
	if len(p.code) == 0 || len(rows) <= int(p.last) || len(inputs) < p.inputs || steps < 1 || steps > BlockSteps {
		panic("vector: the rows, inputs or steps do not fit the program")
	}
	active.run(p.code, p.tables, rows, inputs, steps)
}
