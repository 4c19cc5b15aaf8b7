package circuit_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/gen/internal/hw/sim"
	"github.com/cse-gen/cse-gen/quant"
)

const stages = 6

type words = [][]circuit.Word

// run wraps a function of a stream of bytes in a pipeline and returns its
// outputs, under random gaps and, if it can stall, random stalls.
func run(stalls bool, input []int64, f func(c *circuit.Circuit, x circuit.Word) circuit.Word) (c *circuit.Circuit, output []int64) {
	c = circuit.New()
	x, offered := c.Input("x", 8, 0), c.Input("offered", 1, circuit.Static)
	reset, ready := c.Input("rst", 1, circuit.Static), c.Input("ready", 1, circuit.Static)
	y := c.At(f(c, x.As(circuit.Holding(quant.Interval{Max: 255}))), stages)
	chain := c.Control("valid", circuit.Raw(stages), 0)
	valid, advance := c.Concat(offered, chain), circuit.Constant(1)
	if stalls {
		advance = ready
	}
	c.Keep(y)
	c.Load(chain, advance, valid)
	c.Stall(advance, valid)
	c.Reset(circuit.Control, reset)
	c.Reset(circuit.State, reset)
	c.Prune()
	c.PackDelays()

	r := rand.New(rand.NewPCG(1, 2))
	s := sim.New(c.Module, r)
	s.Set(reset, 1)
	s.Tick()
	s.Set(reset, 0)
	for sent := 0; len(output) < len(input); s.Tick() {
		s.Set(ready, r.Int64N(2))
		s.Set(offered, r.Int64N(2))
		s.Set(x, input[sent%len(input)])
		if s.Get(advance) == 1 {
			if sent += int(s.Get(offered)); s.Get(valid.Slice(stages, 1)) == 1 {
				output = append(output, s.Get(y))
			}
		}
	}
	return c, output
}

var input = []int64{3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8}

// pairSum is x[n] + x[n−1], as a module that holds a State and a Delay.
func pairSum(c *circuit.Circuit, x circuit.Word, built *int) circuit.Word {
	p := circuit.Part{Kind: "pair", Name: "pair", Stage: x.Stage, Inputs: []circuit.Port{{Name: "x", Words: []circuit.Word{x}}}}
	return c.Instantiate(p, func(in words) words {
		*built++
		x := in[0][0]
		return words{{c.Register("sum", c.Add("sum", x, c.Previous("x", x, 0), 8).As(x.Format))}}
	})[0][0]
}

func TestInstancesInTwoStagesShareAModule(t *testing.T) {
	for _, stalls := range []bool{true, false} {
		built := 0
		c, got := run(stalls, input, func(c *circuit.Circuit, x circuit.Word) circuit.Word {
			return pairSum(c, pairSum(c, c.At(x, 1), &built), &built)
		})
		if want := []int64{3, 7, 9, 10, 11, 20, 25, 19, 19, 19, 16, 21}; !slices.Equal(got, want) {
			t.Errorf("stalls %v: got %v, want %v", stalls, got, want)
		}
		want := circuit.Count{Adders: 2, FlipFlops: 8*(4+4) + stages}
		count := c.Count()
		if count.Cells = 0; built != 1 || len(c.Modules()) != 2 || count != want {
			t.Errorf("built %d times, %d modules, %+v", built, len(c.Modules()), count)
		}
	}
}

func TestConstantsAndRepeatsTakeNoPort(t *testing.T) {
	c, got := run(true, input, func(c *circuit.Circuit, x circuit.Word) circuit.Word {
		inputs := []circuit.Port{{Name: "a", Words: []circuit.Word{x, x.Shl(1), circuit.Constant(5), {}}}}
		return c.Instantiate(circuit.Part{Kind: "sum", Name: "sum", Inputs: inputs}, func(in words) words {
			return words{{c.Add("y", c.Add("x3", in[0][0], in[0][1], circuit.Unlimited), in[0][2], circuit.Unlimited)}}
		})[0][0]
	})
	if ports := len(c.Modules()[1].Inputs); ports != 1 || got[2] != 3*input[2]+5 {
		t.Errorf("%d inputs, and the outputs %v", ports, got)
	}
}

func TestMemoryReturnsWhatEarlierBeatsWrote(t *testing.T) {
	c, got := run(true, input, func(c *circuit.Circuit, x circuit.Word) circuit.Word {
		address := c.State("address", circuit.Raw(2), 0, 1)
		c.Drive(address, c.Add("next", address, circuit.Constant(1), 2))
		memory := c.Memory("ram", x.Format, 4)
		c.Write(memory, address, x)
		return c.Read("old", memory, address)
	})
	if !slices.Equal(got[4:], input[:len(input)-4]) || c.Count().MemoryBits != 32 {
		t.Errorf("got %v and %+v", got, c.Count())
	}
}

func TestArithmeticWithEveryConstant(t *testing.T) {
	for _, r := range []quant.Interval{{Min: -64, Max: 63}, {Min: -3, Max: 40}, {Max: 70}} {
		c, f := circuit.New(), circuit.Holding(r)
		x := c.Input("x", f.Width, circuit.Static).As(f)
		var above, less []circuit.Word
		for k := r.Min - 2; k <= r.Max+2; k++ {
			above, less = append(above, c.Exceeds("above", x, k)), append(less, c.SubFrom("less", k, x, circuit.Unlimited))
		}
		s := sim.New(c.Module, rand.New(rand.NewPCG(1, 2)))
		for value := r.Min; value <= r.Max; value++ {
			s.Set(x, value)
			for i := range above {
				if k := r.Min - 2 + int64(i); (s.Get(above[i]) == 1) != (value > k) || s.Get(less[i]) != k-value {
					t.Fatalf("%d exceeds %d: %d; their difference is %d", value, k, s.Get(above[i]), s.Get(less[i]))
				}
			}
		}
	}
}

func TestNamesDifferFromEachOtherAndFromModules(t *testing.T) {
	c := circuit.New()
	x := c.Input("x", 1, 0)
	for _, name := range []string{"top", "a", "a_n2", "a", "x"} {
		x = c.Not(name, x)
	}
	c.Output(x)
	c.Name("top", func(m *circuit.Module) []bool { return make([]bool, len(m.Nodes)) })
	var names []string
	for _, n := range c.Nodes[1:] {
		names = append(names, n.Name)
	}
	if got, want := fmt.Sprint(names), "[x top_n2 a a_n2 a_n3 x_n2]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
