package simd_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// processor interprets the text of the kernels, so that they are checked on any
// machine. It follows Intel's manual, with operands in Go's order, and panics at
// an unknown instruction or an access outside a buffer.
type processor struct {
	routines map[string]*routine
	buffers  []*buffer
	symbols  map[string]*buffer
	scalars  map[string]int64
	vectors  [32][64]byte
	mask     uint64
	// greater is the outcome of the last comparison or subtraction.
	greater bool
}

type routine struct {
	requires     []string
	frame        int
	instructions []instruction
	// loop is the place of the routine's one label.
	loop int
}

type instruction struct {
	name     string
	operands []operand
}

// operand is an immediate, a register or an address.
type operand struct {
	kind operandKind
	// n is the immediate, the number of a vector register, or the displacement.
	n int64
	// name is a scalar register, or the base of an address.
	name, symbol, index string
	// size is the bytes of a vector register, or the scale of an index.
	size int
}

type operandKind int

const (
	immediate operandKind = iota
	scalar
	vector
	memory
)

var (
	textLine     = regexp.MustCompile(`^TEXT ·(\w+)\(SB\), \$(\d+)`)
	dataLine     = regexp.MustCompile(`^DATA (\w+)<>\+\d+\(SB\)/(\d), \$(\w+)`)
	vectorSyntax = regexp.MustCompile(`^([XYZ])(\d+)$`)
	memorySyntax = regexp.MustCompile(`^([A-Za-z]\w*)?(?:<>)?([-+]?\d+)?\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
)

func number(text string) int64 {
	if n, err := strconv.ParseUint(text, 0, 64); err == nil || text == "" {
		return int64(n)
	}
	n, err := strconv.ParseInt(text, 0, 64)
	if err != nil {
		panic(err)
	}
	return n
}

func parseOperand(text string) operand {
	if digits, ok := strings.CutPrefix(text, "$"); ok {
		return operand{kind: immediate, n: number(digits)}
	}
	if m := vectorSyntax.FindStringSubmatch(text); m != nil {
		return operand{kind: vector, n: number(m[2]), size: 16 << strings.Index("XYZ", m[1])}
	}
	if m := memorySyntax.FindStringSubmatch(text); m != nil {
		return operand{kind: memory, symbol: m[1], n: number(m[2]), name: m[3], index: m[4], size: int(number(m[5]))}
	}
	return operand{kind: scalar, name: text}
}

func newProcessor(assembly string) *processor {
	p := &processor{routines: map[string]*routine{}, symbols: map[string]*buffer{}}
	r, parsed := new(routine), map[string]operand{}
	var requires []string
	for line := range strings.Lines(assembly) {
		fields := strings.Fields(strings.ReplaceAll(line, ",", ""))
		switch {
		case strings.HasPrefix(line, "// Requires:"):
			requires = fields[2:]
		case len(fields) == 0 || fields[0] == "//":
		case fields[0] == "TEXT":
			m := textLine.FindStringSubmatch(line)
			r = &routine{requires: requires, frame: int(number(m[2]))}
			p.routines[m[1]] = r
		case fields[0] == "DATA":
			m := dataLine.FindStringSubmatch(line)
			if p.symbols[m[1]] == nil {
				p.symbols[m[1]] = p.allocate(0)
			}
			p.symbols[m[1]].bytes = append(p.symbols[m[1]].bytes, pack(int(number(m[2])), number(m[3]))...)
		case fields[0] == "loop:":
			r.loop = len(r.instructions)
		case line[0] == '\t':
			in := instruction{name: fields[0]}
			for _, text := range fields[1:] {
				if _, known := parsed[text]; !known {
					parsed[text] = parseOperand(text)
				}
				in.operands = append(in.operands, parsed[text])
			}
			r.instructions = append(r.instructions, in)
		}
	}
	return p
}

// buffer is memory of its own. The upper half of an address selects it.
type buffer struct {
	address int64
	bytes   []byte
}

// misalignment keeps every buffer off the boundaries of vectors, as Go may.
const misalignment = 8

// allocate returns a buffer full of rubbish.
func (p *processor) allocate(size int) *buffer {
	b := &buffer{int64(len(p.buffers))<<32 + misalignment, slices.Repeat([]byte{0xa5}, size)}
	p.buffers = append(p.buffers, b)
	return b
}

// holding returns a buffer of elements that are width bytes wide.
func (p *processor) holding(width int, elements ...int64) *buffer {
	b := p.allocate(0)
	b.bytes = pack(width, elements...)
	return b
}

func (p *processor) address(o operand) int64 {
	if o.name == "SB" {
		return p.symbols[o.symbol].address + o.n
	}
	return p.scalars[o.name] + o.n + p.scalars[o.index]*int64(o.size)
}

// bytes returns the storage of a vector register, or size bytes of memory.
func (p *processor) bytes(o operand, size int) []byte {
	if o.kind == vector {
		return p.vectors[o.n][:o.size]
	}
	address := p.address(o)
	all := p.buffers[address>>32].bytes
	return slices.Clip(all)[address&(1<<32-1)-misalignment:][:size]
}

func (p *processor) integer(o operand) int64 {
	switch o.kind {
	case immediate:
		return o.n
	case memory:
		return unpack(8, p.bytes(o, 8))[0]
	}
	return p.scalars[o.name]
}

// call runs a routine, and returns any fault.
func (p *processor) call(name string, arguments ...int64) (err error) {
	r, next := p.routines[name], 0
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%s in %s: %v", r.instructions[next-1].name, name, fault)
		}
	}()
	p.scalars = map[string]int64{"FP": p.holding(8, arguments...).address, "SP": p.allocate(r.frame).address}
	for i := range p.vectors {
		copy(p.vectors[i][:], slices.Repeat([]byte{0x5a}, 64))
	}
	for {
		in := r.instructions[next]
		next++
		switch {
		case in.name == "RET":
			return nil
		case in.name == "VZEROUPPER":
		case in.name == "JG":
			if p.greater {
				next = r.loop
			}
		case in.name[0] == 'V':
			p.executeVector(in)
		default:
			p.executeScalar(in)
		}
	}
}

func (p *processor) executeScalar(in instruction) {
	o := in.operands
	target := o[len(o)-1].name
	if in.name == "LEAQ" {
		p.scalars[target] = p.address(o[0])
		return
	}
	x, y := p.integer(o[0]), p.integer(o[1])
	switch in.name {
	case "MOVQ":
		y = x
	case "ADDQ":
		y += x
	case "SUBQ":
		y, p.greater = y-x, y > x
	case "XORQ":
		y ^= x
	case "ANDQ":
		y &= x
	case "SHLQ":
		y <<= x
	case "IMUL3Q":
		y *= x
	case "CMPQ":
		p.greater = x > y
	case "CMOVQGT":
		if p.greater {
			y = x
		}
	default:
		panic("unknown instruction")
	}
	p.scalars[target] = y
}

// pack returns the low width bytes of each element, the lowest first.
func pack(width int, elements ...int64) []byte {
	bytes := make([]byte, 0, width*len(elements))
	for _, v := range elements {
		for i := range width {
			bytes = append(bytes, byte(v>>(8*i)))
		}
	}
	return bytes
}

// unpack reads signed elements of width bytes.
func unpack(width int, bytes []byte) []int64 {
	elements := make([]int64, len(bytes)/width)
	for i := range elements {
		v := int64(int8(bytes[(i+1)*width-1]))
		for k := width - 2; k >= 0; k-- {
			v = v<<8 | int64(bytes[i*width+k])
		}
		elements[i] = v
	}
	return elements
}
