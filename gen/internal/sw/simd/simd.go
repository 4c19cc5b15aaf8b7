// Package simd writes a planned detector as AVX2 and AVX-512 assembly for Go.
//
// It uses avo's instructions, passes and printer, but not avo's build package,
// which puts flags on the global flag set. It allocates the vector registers
// itself, because avo does not spill.
package simd

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/buildtags"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// Kernels is the assembly of a detector and what its Go side must know.
type Kernels struct {
	*plan.Lanes
	Assembly []byte
	// Routines exist once for each instruction set, with the suffix AVX2 or AVX512.
	Routines []Routine
	// Rows counts the vectors in a trellis, and FirstRow finds its fields.
	Rows     int
	FirstRow map[string]int
}

// Routine is an assembly function. Its parameters are pointers and counts.
type Routine struct {
	Name   string
	Doc    []string
	params []param
	body   func(*function)
}

type param struct{ name, goType string }

// Parameters returns the parameter list in Go.
func (r Routine) Parameters() string {
	return r.join(func(p param) string { return p.name + " " + p.goType })
}

// Param is a parameter of a Routine: an integer of a Go type, or a pointer to one.
type Param struct {
	Name, Type string
	Pointer    bool
}

// Params returns the parameters in order.
func (r Routine) Params() []Param {
	var params []Param
	for _, p := range r.params {
		element, pointer := strings.CutPrefix(p.goType, "*")
		params = append(params, Param{p.name, element, pointer})
	}
	return params
}

func (r Routine) join(format func(param) string) string {
	var parts []string
	for _, p := range r.params {
		parts = append(parts, format(p))
	}
	return strings.Join(parts, ", ")
}

// Compile returns the kernels of a detector. It refuses a step that it cannot
// translate exactly.
func Compile(l *plan.Lanes) (*Kernels, error) {
	k := &Kernels{Lanes: l}
	k.Rows, k.FirstRow = l.Rows()
	k.Routines = append([]Routine{k.saturate(), k.filter(), k.spread(), k.step(), k.collect()}, k.frameRoutines()...)

	constraint, err := buildtags.ParseConstraint("gc,!purego")
	if err != nil {
		return nil, err
	}
	u := &unit{file: ir.NewFile(), constants: ir.NewStaticGlobal("constants"), offsets: map[uint64]int{}}
	u.file.Constraints = constraint.ToConstraints()
	u.addProbes()
	for _, set := range []instructionSet{avx2, avx512} {
		for _, r := range k.Routines {
			u.addRoutine(r, set)
		}
	}
	u.addGlobal(u.constants)
	if u.vectors != nil {
		u.addGlobal(u.vectors)
	}
	if u.err != nil {
		return nil, fmt.Errorf("compile vector kernels: %w", u.err)
	}
	checks := pass.Concat(pass.Verify, pass.Func(pass.IncludeTextFlagHeader), pass.FunctionPass(pass.RequiredISAExtensions))
	if err := checks.Execute(u.file); err != nil {
		return nil, fmt.Errorf("check kernels: %w", err)
	}
	k.Assembly, err = printer.NewGoAsm(printer.Config{Name: "cse-gen"}).Print(u.file)
	return k, err
}

// laneType is the Go type of a pointer to rows of lanes.
func (k *Kernels) laneType() string { return fmt.Sprint("*int", k.Bits) }
