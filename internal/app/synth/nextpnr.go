package synth

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

const nextpnr = "nextpnr-ice40"

var (
	deviceFlags = []string{"--hx8k", "--package", "ct256", "--json", cellsFile, "--pcf-allow-unconstrained"}
	packedCells = regexp.MustCompile(`ICESTORM_LC:\s+(\d+)/`)
	maxClock    = regexp.MustCompile(`Max frequency for clock .*: ([\d.]+) MHz`)
	routerStep  = regexp.MustCompile(`^Info:\s+(\d+) \|`)
	noRoom      = regexp.MustCompile(`Unable to (place|find (a|legal) placement)|[Ff]ailed to (expand region|place|find a route|route)`)
)

// place adds the logic cells and, if the design fits, the clock.
func (j job) place(ctx context.Context, report *Report) error {
	if j.Family != ICE40 {
		report.NotPlaced = "only iCE40 is placed and routed"
		return nil
	}
	output, err := j.run(ctx, "packing", nil, nextpnr, append(slices.Clone(deviceFlags), "--pack-only")...)
	if missing := (*MissingToolError)(nil); errors.As(err, &missing) {
		report.NotPlaced = missing.Error()
		return nil
	}
	packed := packedCells.FindStringSubmatch(output)
	if packed == nil {
		return errors.Join(errors.New(nextpnr+" printed no cell count"), err)
	}
	report.LogicCells, _ = strconv.Atoi(packed[1])
	switch {
	case report.LogicCells > DeviceCells:
		report.NotPlaced = fmt.Sprintf("the device has %d logic cells", DeviceCells)
		return nil
	case report.BlockRAMs > DeviceRAMs:
		report.NotPlaced = fmt.Sprintf("the device has %d block RAMs", DeviceRAMs)
		return nil
	case j.CountOnly:
		report.NotPlaced = "only the counts were asked for"
		return nil
	}

	var clocks []float64
	for i := range max(j.Placements, 1) {
		clock, err := j.route(ctx, j.Seed+i, report.LogicCells)
		if errors.Is(err, errRouterStuck) || errors.Is(err, errTooFull) {
			report.NotPlaced = err.Error()
			return nil
		} else if err != nil {
			return err
		}
		clocks = append(clocks, clock)
	}
	slices.Sort(clocks)
	report.ClockMHz = clocks[len(clocks)/2]
	return nil
}

// route places and routes once, and returns the clock in MHz.
func (j job) route(ctx context.Context, seed int32, cells int) (float64, error) {
	flags := append(slices.Clone(deviceFlags), "--freq", "100", "--timing-allow-fail", "--seed", fmt.Sprint(seed))
	output, err := j.run(ctx, "placing and routing", routerWatch(cells), nextpnr, flags...)
	clocks := maxClock.FindAllStringSubmatch(output, -1)
	switch {
	case errors.Is(err, errRouterStuck):
		return 0, err
	case err != nil && noRoom.MatchString(output):
		return 0, errTooFull
	case err != nil || clocks == nil:
		return 0, errors.Join(errors.New(nextpnr+" gave no clock"), err)
	}
	return strconv.ParseFloat(clocks[len(clocks)-1][1], 64) // the last is after routing
}

var errTooFull = errors.New("the device is too full to place and route")

var errRouterStuck = errors.New("the router does not converge; try another seed")

// routerSteps is the router's allowance for each logic cell. It takes about five.
const routerSteps = 300

// routerWatch gives up on a router that would otherwise run for ever.
func routerWatch(cells int) func(line string) error {
	return func(line string) error {
		if m := routerStep.FindStringSubmatch(line); m != nil {
			if steps, _ := strconv.Atoi(m[1]); steps > routerSteps*cells {
				return errRouterStuck
			}
		}
		return nil
	}
}
