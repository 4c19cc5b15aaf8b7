package synth

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Files in the scratch folder.
const (
	sourceFile  = "core.v"
	countsFile  = "counts.txt"
	netlistFile = "netlist.v"
	cellsFile   = "cells.json"
)

var (
	cellCount   = regexp.MustCompile(`(?m)^ +(?:([A-Za-z$][\w$]*) +(\d+)|(\d+) {2,}([A-Za-z$][\w$]*))\s*?$`) // the order differs between releases
	longestPath = regexp.MustCompile(`Longest topological path in \S+ \(length=(\d+)\)`)
)

// yosys reads the source, refuses a latch, and runs the commands. It returns
// what they wrote to countsFile.
func (j job) yosys(ctx context.Context, commands ...string) (string, error) {
	script := append([]string{"read_verilog " + sourceFile, "proc", "select -assert-none t:$*latch*"}, commands...)
	if _, err := j.run(ctx, "synthesizing", nil, "yosys", "-q", "-p", strings.Join(script, "; ")); err != nil {
		return "", err
	}
	counts, err := os.ReadFile(filepath.Join(j.dir.Path, countsFile))
	return string(counts), err
}

// noted makes a command's output part of countsFile.
func noted(command string) string { return "tee -q -a " + countsFile + " " + command }

func (j job) synthesize(ctx context.Context) (Report, error) {
	// The last step of synthesis only renames cells, and is slow on large designs.
	script := []string{families[j.Family].command + " -top " + j.top + " -run :check", "check -assert", noted("stat")}
	if j.Netlist {
		script = append(script, "splitnets", "opt_clean -purge", "write_verilog -noattr "+netlistFile)
	}
	if j.Family == ICE40 {
		script = append(script,
			noted("ltp "+j.top+"/t:SB_LUT4 "+j.top+"/t:SB_CARRY "+j.top+"/w:*"),
			// The data ports of a wide core outnumber the pins, and inside a chip they need none.
			"delete -port "+j.top+"/w:*_tdata "+j.top+"/w:*_tuser", "blackbox =A:whitebox", "write_json "+cellsFile)
	}
	counts, err := j.yosys(ctx, script...)
	if err != nil {
		return Report{}, err
	}
	report, err := parseCounts(counts, j.Family)
	if err == nil && j.Netlist {
		report.Netlist, err = os.ReadFile(filepath.Join(j.dir.Path, netlistFile))
	}
	return report, err
}

func parseCensus(text string) census {
	cells := census{}
	for _, m := range cellCount.FindAllStringSubmatch(text, -1) {
		cells[m[1]+m[4]], _ = strconv.Atoi(m[2] + m[3])
	}
	return cells
}

func parseCounts(text string, family Family) (Report, error) {
	cells, f := parseCensus(text), families[family]
	report := Report{
		LUTs: cells.count(f.luts), Carries: cells.count(f.carries), FlipFlops: cells.count(f.flipFlops),
		LUTRAMs: cells.count(f.lutRAMs), BlockRAMs: cells.count(f.blockRAMs), Multipliers: cells.count(f.multipliers),
	}
	path := longestPath.FindStringSubmatch(text)
	if path == nil && family == ICE40 || report.FlipFlops == 0 {
		return Report{}, errors.New("yosys printed no cell counts or no longest path")
	}
	if path != nil {
		report.LogicDepth, _ = strconv.Atoi(path[1])
	}
	return report, nil
}
