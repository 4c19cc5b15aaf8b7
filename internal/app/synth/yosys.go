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
	cellCount   = regexp.MustCompile(`(?m)^\s+(?:(SB_\w+)\s+(\d+)|(\d+)\s+(SB_\w+))\s*?$`) // the order differs between releases
	longestPath = regexp.MustCompile(`Longest topological path in \S+ \(length=(\d+)\)`)
)

func (j job) synthesize(ctx context.Context) (Report, error) {
	script := []string{
		"read_verilog " + sourceFile,
		"proc",
		"select -assert-none t:$*latch*",
		// The last step of synth_ice40 only renames cells, and is slow on large designs.
		"synth_ice40 -top " + j.top + " -run :check",
		"check -assert",
		"tee -q -o " + countsFile + " stat",
		"tee -q -a " + countsFile + " ltp " + j.top + "/t:SB_LUT4 " + j.top + "/t:SB_CARRY " + j.top + "/w:*",
	}
	if j.Netlist {
		script = append(script, "splitnets", "opt_clean -purge", "write_verilog -noattr "+netlistFile)
	}
	// The data ports of a wide core outnumber the pins, and inside a chip they need none.
	script = append(script, "delete -port "+j.top+"/w:*_tdata "+j.top+"/w:*_tuser", "blackbox =A:whitebox", "write_json "+cellsFile)
	if _, err := j.run(ctx, "synthesizing", nil, "yosys", "-q", "-p", strings.Join(script, "; ")); err != nil {
		return Report{}, err
	}
	counts, err := os.ReadFile(filepath.Join(j.dir.Path, countsFile))
	if err != nil {
		return Report{}, err
	}
	report, err := parseCounts(string(counts))
	if err == nil && j.Netlist {
		report.Netlist, err = os.ReadFile(filepath.Join(j.dir.Path, netlistFile))
	}
	return report, err
}

func parseCounts(text string) (Report, error) {
	var report Report
	for _, m := range cellCount.FindAllStringSubmatch(text, -1) {
		count, _ := strconv.Atoi(m[2] + m[3])
		switch cell := m[1] + m[4]; {
		case cell == "SB_LUT4":
			report.LUTs = count
		case cell == "SB_CARRY":
			report.Carries = count
		case strings.HasPrefix(cell, "SB_DFF"):
			report.FlipFlops += count
		}
	}
	path := longestPath.FindStringSubmatch(text)
	if path == nil || report.FlipFlops == 0 {
		return Report{}, errors.New("yosys printed no cell counts or no longest path")
	}
	report.LogicDepth, _ = strconv.Atoi(path[1])
	return report, nil
}
