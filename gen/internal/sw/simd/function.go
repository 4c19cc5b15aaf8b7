package simd

import (
	"cmp"
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// unit is an assembly file under construction. It keeps the first error.
type unit struct {
	file      *ir.File
	constants *ir.Global
	vectors   *ir.Global // nil until a table needs it
	offsets   map[uint64]int
	err       error
}

// refuse records that something cannot be compiled.
func (u *unit) refuse(format string, args ...any) {
	u.err = cmp.Or(u.err, fmt.Errorf(format, args...))
}

func (u *unit) addGlobal(g *ir.Global) {
	g.Attributes = attr.RODATA | attr.NOPTR
	u.file.AddSection(g)
}

// pooled returns the address of eight constant bytes.
func (u *unit) pooled(pattern uint64) operand.Mem {
	offset, ok := u.offsets[pattern]
	if !ok {
		offset = u.constants.Size
		u.offsets[pattern] = offset
		u.constants.Append(operand.U64(pattern))
	}
	return u.constants.Base().Offset(offset)
}

// function is an assembly function under construction.
type function struct {
	*unit
	instructionSet
	fn *ir.Function
	// args holds each parameter in a register.
	args map[string]reg.GPPhysical
}

// Parameters go in argumentRegisters. The others are for a routine's own use.
var (
	argumentRegisters = []reg.GPPhysical{reg.RAX, reg.RCX, reg.RDX, reg.RBX, reg.RSI, reg.RDI, reg.R8, reg.R12}
	cursor, limit     = reg.R9, reg.R11
	spillBase         = reg.R10
)

func (u *unit) newFunction(name, signature string) *function {
	f := &function{unit: u, fn: ir.NewFunction(name), args: map[string]reg.GPPhysical{}}
	parsed, err := gotypes.ParseSignature(signature)
	if err != nil {
		panic(err) // Signatures are written in this package.
	}
	f.fn.SetSignature(parsed)
	u.file.AddSection(f.fn)
	return f
}

func (f *function) add(instruction *ir.Instruction, err error) {
	if f.err = cmp.Or(f.err, err); err == nil {
		f.fn.AddInstruction(instruction)
	}
}

func (f *function) address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err) // Every parameter is a pointer or an integer.
	}
	return basic.Addr
}

func (u *unit) addRoutine(r Routine, set instructionSet) {
	f := u.newFunction(r.Name+set.name, "func("+r.Parameters()+")")
	f.instructionSet = set
	if len(r.params) > len(argumentRegisters) {
		f.refuse("%s has %d parameters, and there are registers for %d", r.Name, len(r.params), len(argumentRegisters))
		return
	}
	for i, p := range r.params {
		f.args[p.name] = argumentRegisters[i]
		f.add(x86.MOVQ(f.address(f.fn.Signature.Params().At(i)), argumentRegisters[i]))
	}
	r.body(f)
	f.add(x86.VZEROUPPER())
	f.add(x86.RET())
}

// addProbes adds the functions that tell which kernels can run.
func (u *unit) addProbes() {
	f := u.newFunction("cpuid", "func(leaf uint32) (eax, ebx, ecx uint32)")
	f.add(x86.MOVL(f.address(f.fn.Signature.Params().At(0)), reg.EAX))
	f.add(x86.XORL(reg.ECX, reg.ECX))
	f.add(x86.CPUID())
	f.returns(reg.EAX, reg.EBX, reg.ECX)

	f = u.newFunction("xcr0", "func() (eax uint32)")
	f.add(x86.XORL(reg.ECX, reg.ECX))
	f.add(x86.XGETBV())
	f.returns(reg.EAX)
}

func (f *function) returns(results ...reg.Register) {
	for i, r := range results {
		f.add(x86.MOVL(r, f.address(f.fn.Signature.Results().At(i))))
	}
	f.add(x86.RET())
}

// at addresses memory through a pointer parameter.
func (f *function) at(name string, offset int) operand.Mem {
	return operand.Mem{Base: f.args[name], Disp: offset}
}

func (f *function) advance(name string, bytes int) {
	f.add(x86.ADDQ(operand.I32(bytes), f.args[name]))
}

// loop repeats a block, at least once, until it has done the parameter count's
// items at a rate of perPass. Between passes it runs next.
func (f *function) loop(b *block, perPass int, next func()) {
	a := newAllocator(b)
	a.prepare()
	f.fn.AddLabel("loop")
	a.run()
	next()
	f.add(x86.SUBQ(operand.I32(perPass), f.args["count"]))
	f.add(x86.JG(operand.LabelRef("loop")))
}
