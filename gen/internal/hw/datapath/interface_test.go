package datapath_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/datapath"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

func drawInterface(t *rapid.T, loadable bool) datapath.Interface {
	i := datapath.Interface{NoBackPressure: rapid.Bool().Draw(t, "no back-pressure"), ResetAsync: rapid.Bool().Draw(t, "rst_n")}
	if loadable {
		i.Bus = rapid.SampledFrom([]datapath.Bus{datapath.APB, datapath.AXILite, datapath.PlainPort}).Draw(t, "bus")
	}
	return i
}

func TestInterfaceReachesEveryRegister(t *testing.T) {
	fixture.Check(t, 20, func(t *rapid.T) {
		d := fixture.Detector(t, fixture.Limits{MaxBranches: 8, MaxDepth: 6, MaxTaps: 3})
		core := build(t, d, datapath.Options{Lanes: rapid.IntRange(1, 2).Draw(t, "lanes"), Loadable: rapid.Bool().Draw(t, "loadable")})
		for _, m := range core.Modules() {
			for _, n := range m.Nodes {
				if n.Dead {
					continue
				}
				if n.Op == circuit.Delay && (n.Enable.Node == 0) != core.NoBackPressure {
					t.Errorf("%s has the enable %v", n.Name, n.Enable)
				}
				if want := core.ResetAsync && (n.Op == circuit.State || n.Op == circuit.Control); (n.AsyncReset.Node != 0) != want {
					t.Errorf("%s has the asynchronous reset %v", n.Name, n.AsyncReset)
				}
			}
		}
	})
}
