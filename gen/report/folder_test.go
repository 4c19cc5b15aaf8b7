package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/c99"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

func TestPageShowsFramesLoadsAndTheBus(t *testing.T) {
	plain := input(t, "binary")
	in := input(t, "pam4")
	n := in.Detector.Integers
	n.Head, n.Tail, n.Priors, n.Loadable = []uint8{3, 0}, []uint8{1}, true, true
	var err error
	if in.Detector, err = quant.New(n); err != nil {
		t.Fatal(err)
	}
	in.Verilog = &verilog.Options{Loadable: true, Bus: verilog.APB}
	frames := golden.Set{Name: "frames"}
	frames.AddFrame(in.Detector, nil, []int16{0, 0}, nil)
	in.Sets = []golden.Set{in.Sets[0], frames}

	with, without := render(t, in), render(t, plain)
	for _, text := range []string{"<dd>[3 0]</dd>", "<dd>[1]</dd>", "extrinsic", "llr, prior, codes", "d.Load(c)", "_load(", "APB4", "_regs.h", "events.hex"} {
		if !strings.Contains(with, text) || strings.Contains(without, text) {
			t.Errorf("%q should be on the page of a design with these features, and only there", text)
		}
	}

	for page, in := range map[string]Input{with: in, without: plain} {
		files, err := c99.Generate(in.Name, in.Detector, []gen.VectorSet{{Name: "noisy"}})
		if err != nil {
			t.Fatal(err)
		}
		header := string(files["c/"+in.Name+".h"])
		calls := regexp.MustCompile(in.Name + `_(detect|flush|load|designed)\w*\(`)
		for _, call := range calls.FindAllString(page, -1) {
			if !strings.Contains(header, call) {
				t.Errorf("the C header lacks %s)", call)
			}
		}
		if !strings.Contains(page, in.Name+"_detect_frames(") {
			t.Error("the page lacks the calls for frames")
		}
	}
}
