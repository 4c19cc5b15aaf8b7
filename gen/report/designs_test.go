package report

import (
	"sync"
	"testing"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen/verilog"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/quant"
)

type recipe struct {
	channel channel.Channel
	design  design.Options
	quant   quant.Options
	core    verilog.Options
}

// ringing is as long and as rough as the channel fitted to a capture.
func ringing() channel.Channel {
	taps := []complex128{0.5, 3, 14, 22}
	for k := range 200 {
		taps = append(taps, 0.45*taps[len(taps)-1]+complex(float64(k*37%11-5)/float64(4+k), 0))
	}
	return channel.Channel{Taps: taps, Offset: 3.5, NoiseCorrelation: []complex128{1, 0.3, 0.1}}
}

var recipes = map[string]recipe{
	"binary": {
		channel: channel.Channel{Taps: []complex128{1, 0.61, 0.37, 0.22, 0.14, 0.08}}.WithSNR(12),
		design:  design.Options{Signal: signal.BPSK, EqualizerLength: 21},
	},
	"pam4": {
		channel: channel.Channel{Taps: []complex128{0.1, 0.5, 1, 0.9, 0.6, 0.4, 0.2, 0.1}, Oversampling: 2}.WithSNR(18),
		design:  design.Options{Signal: signal.PAM4, Method: design.Monic, TargetLength: 2, EqualizerLength: 16},
		quant:   quant.Options{Metric: quant.Correlation, SoftBits: 6},
		core:    verilog.Options{Loadable: true},
	},
	"radio": {
		channel: channel.Channel{Taps: []complex128{0.2i, 1, 0.5 - 0.4i, 0.1 + 0.2i}}.WithSNR(14),
		design:  design.Options{Signal: signal.QPSK, Method: design.Monic, TargetLength: 2, EqualizerLength: 11},
		core:    verilog.Options{SymbolsPerClock: 4},
	},
	"capture": {
		channel: ringing().WithSNR(13),
		design:  design.Options{Signal: signal.BPSK, Method: design.MaxSNR, EqualizerLength: 31},
	},
}

func (r recipe) input(name string) (Input, error) {
	in := Input{Name: name, Go: true, C: true, Coefficients: true, Verilog: &r.core}
	var err error
	if in.Design, err = design.New(r.channel, r.design); err != nil {
		return in, err
	}
	if in.Detector, in.Budget, err = quant.Quantize(in.Design, r.quant); err != nil {
		return in, err
	}
	in.Sets, err = golden.Vectors(in.Detector, r.channel, golden.Options{Symbols: 5000})
	return in, err
}

var inputs sync.Map

// input returns the named design, which all tests share and none may change.
func input(t testing.TB, name string) Input {
	t.Helper()
	once, _ := inputs.LoadOrStore(name, sync.OnceValues(func() (Input, error) { return recipes[name].input(name) }))
	in, err := once.(func() (Input, error))()
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func render(t testing.TB, in Input) string {
	t.Helper()
	files, err := Generate(in)
	if err != nil {
		t.Fatal(err)
	}
	return string(files["report.html"])
}
