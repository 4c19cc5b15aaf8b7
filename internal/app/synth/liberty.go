package synth

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// LibraryReport is the size and speed of a module in a library of standard
// cells, before placing: wires have no area and no delay. Memories become flip-flops.
type LibraryReport struct {
	// Area is in the library's unit, which is µm² in most.
	Area      float64 `json:"area"`
	Cells     int     `json:"cells"`
	FlipFlops int     `json:"flip_flops"`
	// LongestPathNs is the slowest logic between registers or ports, without the
	// registers' own delay and setup time.
	LongestPathNs float64 `json:"longest_path_ns"`
}

// Library is the text of a Liberty file.
type Library []byte

var (
	libraryHead = regexp.MustCompile(`(?m)^\s*library\s*\(`)
	flipFlop    = regexp.MustCompile(`\bff\s*\(`)
	chipArea    = regexp.MustCompile(`Chip area for (?:top )?module .*: ([\d.]+)`)
	pathDelay   = regexp.MustCompile(`Delay\s*=\s*([\d.]+) ps`)
)

// ReadLibrary reads a Liberty file, and refuses one that no core can be mapped to.
func ReadLibrary(path string) (Library, error) {
	text, err := os.ReadFile(path)
	switch {
	case err != nil:
		return nil, err
	case !libraryHead.Match(text):
		return nil, fmt.Errorf("%s has no library group; give the .lib text of a cell library, not compressed and not a .db", path)
	case !flipFlop.Match(text):
		return nil, fmt.Errorf("%s has no flip-flop; give a library with both gates and flip-flops", path)
	}
	return text, nil
}

const (
	libraryFile = "cells.lib"
	mappingFile = "mapping.abc"
	// mapping maps for the least delay, buffers every net of high fan-out, sizes the gates and times them.
	mapping = "strash\nmap\ntopo\nbuffer -p\nupsize\ndnsize\nstime -p\n"
)

// RunLibrary maps the module top to a library. Of the Options it reads only Progress.
func RunLibrary(ctx context.Context, top string, source []byte, library Library, o Options) (LibraryReport, error) {
	j, err := newJob(top, source, o)
	if err != nil {
		return LibraryReport{}, err
	}
	defer j.dir.Close()
	if err := errors.Join(j.write(libraryFile, library), j.write(mappingFile, []byte(mapping))); err != nil {
		return LibraryReport{}, err
	}
	const gatesFollow = "gates:"
	counts, err := j.yosys(ctx,
		// Each clocked module is turned into gates once, which is many times faster for a wide core.
		// Those of pure logic are flattened first, so that their adders merge with those around them.
		"setattr -mod -set keep_hierarchy 1 i:clk %m", "synth -flatten -noabc -noshare -top "+top+" -run :check",
		"setattr -mod -unset keep_hierarchy", "flatten", "opt_expr", "opt_merge", "opt_dff -nodffe -nosdff", "opt_clean",
		"check -assert", noted("stat t:$_*DFF*"), noted("log "+gatesFollow),
		"dfflibmap -liberty "+libraryFile, noted("abc -liberty "+libraryFile+" -script "+mappingFile), "opt_clean",
		noted("stat"), noted("stat -liberty "+libraryFile))
	if err != nil {
		return LibraryReport{}, err
	}
	before, after, _ := strings.Cut(counts, gatesFollow)
	cells, area, delay := parseCensus(after), chipArea.FindStringSubmatch(after), pathDelay.FindStringSubmatch(after)
	const generic = `\$_.*` // Yosys's own gates
	if cells.count(generic) > 0 || area == nil || delay == nil {
		return LibraryReport{}, errors.New("the library gave no area or no delay; it needs gates, buffers and flip-flops with areas and timing tables")
	}
	r := LibraryReport{Cells: cells.count(`[^$].*`), FlipFlops: parseCensus(before).count(generic)}
	r.Area, _ = strconv.ParseFloat(area[1], 64)
	picoseconds, _ := strconv.ParseFloat(delay[1], 64)
	r.LongestPathNs = math.Round(picoseconds) / 1000
	return r, nil
}
