package verilog

import (
	"bytes"
	"regexp"
)

// renameNamesake adds _signal to a signal that has its module's name, which
// Verilator would take for hiding the module. Comments keep their words.
func renameNamesake(name string, core, bench []byte) (newCore, newBench []byte) {
	declaration := regexp.MustCompile(`(?m)^ +(?:wire|reg|integer)\b[^=;]*[ \]]` + name + `\b`)
	if !declaration.Match(core) {
		return core, bench
	}
	word, renamed := regexp.MustCompile(`\b`+name+`\b`), []byte(name+"_signal")
	for line := range bytes.Lines(core) {
		code, _, _ := bytes.Cut(line, []byte("//"))
		comment := line[len(code):]
		if !bytes.HasPrefix(code, []byte("module ")) {
			code = word.ReplaceAll(code, renamed)
		}
		newCore = append(append(newCore, code...), comment...)
	}
	return newCore, regexp.MustCompile(`\bdut\.`+name+`\b`).ReplaceAll(bench, append([]byte("dut."), renamed...))
}
