package sweep

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"
)

const paper = "../../../examples/paper.yaml"

func TestParseAxes(t *testing.T) {
	for assignment, want := range map[string]string{
		"target.length=2:5":               "2|3|4|5",
		"Target.Length=1,4:5, auto":       "1|4|5|auto",
		"noise.snr_db=-0.3:0.1:0.1":       "-0.3|-0.2|-0.1|0|0.1",
		"noise.snr_db=14:9:-2":            "14|12|10",
		"target.taps=pr4,[1,2,1],[1, -1]": "pr4|[1,2,1]|[1, -1]",
		`channel.file=C:/a.s2p,"b,c.s2p"`: `C:/a.s2p|"b,c.s2p"`,
	} {
		if axes, err := ParseAxes([]string{assignment}); err != nil || strings.Join(axes[0].Values, "|") != want {
			t.Errorf("%s gives %v, %v", assignment, axes, err)
		}
	}
	for _, bad := range []string{
		"target.length", "target.length=", "target.length=2,,3", "target.length=6:2", "target.length=2:", "target.length=1:2:0",
		"target.length=1:2:3:4", "target.length=1:inf", "target.length=nan:1", "golden.seed=1:1e18", "lenght=1",
		"signal=bpsk signal=pam4", "golden.seed=1:200 noise.sigma=1:200",
	} {
		if _, err := ParseAxes(strings.Fields(bad)); err == nil || !strings.HasPrefix(err.Error(), "--vary") {
			t.Errorf("%s gives %v", bad, err)
		}
	}
}

func TestFront(t *testing.T) {
	points := []Point{
		{Cost: 1, DesignLossdB: 3, PredictedSER: 3},
		{Cost: 2, DesignLossdB: 1, FixedLossdB: 1, PredictedSER: 4},
		{Cost: 2, DesignLossdB: 2, PredictedSER: 4},
		{Cost: 3, DesignLossdB: 2, PredictedSER: 1},
		{Err: errors.New("failed")},
	}
	for measure, want := range map[Measure][]bool{
		Loss:      {true, true, true, false, false},
		ErrorRate: {true, false, false, true, false},
	} {
		markFront(points, measure)
		for i, p := range points {
			if p.Pareto != want[i] {
				t.Errorf("%s: point %d is marked %v", measure, i, p.Pareto)
			}
		}
	}
}

func TestRunKeepsTheOrderOfTheAxes(t *testing.T) {
	axes := []Axis{{"target.length", []string{"2", "3"}}, {"target.method", []string{"monic", "unit-energy"}}}
	result, err := Sweep{Path: paper, Axes: axes, Front: Loss}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range result.Points {
		if want := []string{axes[0].Values[i/2], axes[1].Values[i%2]}; p.Err != nil || !reflect.DeepEqual(p.Values, want) || p.States != 2<<(i/2) {
			t.Errorf("point %d is %+v", i, p)
		}
	}
	if short, long := result.Points[0], result.Points[2]; long.LossdB() >= short.LossdB() || long.PredictedSER >= short.PredictedSER {
		t.Errorf("a longer target gains nothing: %+v, %+v", short, long)
	}
}

func TestInterruptKeepsFinishedPoints(t *testing.T) {
	axes, err := ParseAxes([]string{"golden.seed=1:1000"})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := Sweep{Path: paper, Axes: axes, Progress: func(int, int) { cancel() }}.Run(ctx)
	if n := len(result.Points); !errors.Is(err, context.Canceled) || n == 0 || n == 1000 || result.Points[0].Err != nil {
		t.Errorf("%d points, %v", n, err)
	}
}
