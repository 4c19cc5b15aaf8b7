package berstudy

import (
	"encoding/csv"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
)

func TestParseSNRs(t *testing.T) {
	for text, want := range map[string][]float64{
		"6:14:2": {6, 8, 10, 12, 14}, "7": {7}, "-1:1, 9.5": {-1, 0, 1, 9.5}, "0:0.3:0.1": {0, 0.1, 0.2, 0.3}, "4:1:-2": {4, 2},
		"": nil, "x": nil, "1:": nil, "1:2:0": nil, "1:1:0": nil, "6:2:14": nil, "1:2:3:4": nil, "NaN": nil, "0:9:1e-9": nil,
	} {
		if got, err := ParseSNRs(text); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
}

func FuzzParseSNRs(f *testing.F) {
	f.Add("6:14:2,-3")
	f.Fuzz(func(t *testing.T, text string) {
		snrs, err := ParseSNRs(text)
		if err == nil && (len(snrs) == 0 || len(snrs) > maxSNRs || slices.ContainsFunc(snrs, math.IsNaN)) {
			t.Errorf("%q gives %v", text, snrs)
		}
	})
}

func run(t *testing.T, redesign bool, snrs []float64, names ...string) []Point {
	t.Helper()
	study := Study{Channel: channel.ProakisB(1).WithSNR(0), SNRs: snrs, Redesign: redesign, Symbols: 30_000}
	setup := Setup{Options: design.Options{Signal: signal.BPSK, Method: design.Monic, TargetLength: 2, EqualizerLength: 11}}
	for _, name := range names {
		c, err := setup.Contender(name)
		if err != nil {
			t.Fatal(err)
		}
		study.Contenders = append(study.Contenders, c)
	}
	points, err := study.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestEveryNameRuns(t *testing.T) {
	for _, p := range run(t, true, []float64{12}, append(Names(), "monic:3")...) {
		if p.SER > 0.4 || p.Low > p.SER || p.High <= p.SER || (p.Predicted == nil) != (p.Receiver == "dfe" || p.InformationRate != nil) {
			t.Errorf("%+v", p)
		}
	}
}

func TestOneDesignIsKeptUnlessAsked(t *testing.T) {
	kept, anew := run(t, false, []float64{12}, "float", "full"), run(t, true, []float64{12}, "float", "full")
	if kept[0].Low < anew[0].High {
		t.Errorf("the design for 0 dB has %.3g at 12 dB, and one for 12 dB %.3g", kept[0].SER, anew[0].SER)
	}
	if kept[1].Errors != anew[1].Errors {
		t.Errorf("the full detector makes %d and %d errors", kept[1].Errors, anew[1].Errors)
	}
}

func TestNoRateOfZeroWithoutItsBound(t *testing.T) {
	points := run(t, true, []float64{40}, "full")
	var table strings.Builder
	if err := TableWriter(&table, 2)(points); err != nil {
		t.Fatal(err)
	}
	if text := table.String(); strings.Contains(text, "0.00e") || strings.Count(text, "<"+rate(points[0].High)) != 2 {
		t.Errorf("the table reads\n%s", text)
	}
	if svg, err := Chart("", points).SVG(); err != nil || !strings.Contains(string(svg), "upper bound") {
		t.Errorf("the chart shows no bound: %v", err)
	}
}

func TestCSVHasTheKeysOfJSON(t *testing.T) {
	var text strings.Builder
	write := CSVWriter(&text)
	for range 2 {
		if err := write([]Point{{Receiver: `a,"b"`}}); err != nil {
			t.Fatal(err)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(text.String())).ReadAll()
	if err != nil || len(rows) != 3 || rows[2][1] != `a,"b"` {
		t.Fatalf("got %q, %v", rows, err)
	}
	var fields map[string]json.RawMessage
	encoded, _ := json.Marshal(Point{})
	if err := json.Unmarshal(encoded, &fields); err != nil {
		t.Fatal(err)
	}
	if keys := slices.Sorted(maps.Keys(fields)); !slices.Equal(keys, slices.Sorted(slices.Values(rows[0]))) {
		t.Errorf("CSV has %v, and JSON %v", rows[0], keys)
	}
}
