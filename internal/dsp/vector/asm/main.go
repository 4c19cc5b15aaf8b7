// Command asm writes the assembly of package vector, through avo, to the file
// that it is given. Offsets of fields come from the compiler's go_asm.h.
package main

import (
	"fmt"
	"os"

	"github.com/mmcloughlin/avo/buildtags"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: asm FILE")
		os.Exit(2)
	}
	text, err := generate()
	if err == nil {
		err = os.WriteFile(os.Args[1], text, 0o644)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "asm:", err)
		os.Exit(1)
	}
}

func generate() ([]byte, error) {
	constraint, err := buildtags.ParseConstraint("gc,!purego")
	if err != nil {
		return nil, err
	}
	file := ir.NewFile()
	file.Constraints, file.Includes = constraint.ToConstraints(), []string{"go_asm.h"}
	transpose(emitter{file: file, bytes: 32})
	for _, bytes := range []int{32, 64} {
		for _, kernel := range []func(emitter){sum, round, filter, levels, normal, run, exchange(1), exchange(2)} {
			kernel(emitter{file: file, bytes: bytes})
		}
	}
	checks := pass.Concat(pass.Verify, pass.Func(pass.IncludeTextFlagHeader), pass.FunctionPass(pass.RequiredISAExtensions))
	if err := checks.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "go generate"}).Print(file)
}
