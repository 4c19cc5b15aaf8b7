package fec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

var kp4 = Code{544, 514, 10, 1}

func TestParse(t *testing.T) {
	for text, want := range map[string]Code{
		"KP4": kp4, "kr4": {528, 514, 10, 1}, "255, 239, 8": {255, 239, 8, 1},
		"": {}, "kp": {}, "544,514": {}, "514,544,10": {}, "544,514,8": {}, "544,0,10": {}, "4,2,64": {}, "1000,2,10": {}, "a,b,c": {},
	} {
		if got, err := Parse(text); got != want || (err != nil) != (want == Code{}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("7,3,3")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Parse(text)
		if err != nil {
			return
		}
		tally := NewTally(c, 3)
		for n := range int64(100) {
			tally.Add(n*n, 5)
		}
		if r := tally.Result(10_000); !(0 <= r.Low && r.Low <= r.Value && r.Value <= r.High && r.High <= 1) {
			t.Errorf("%v gives %+v", c, r)
		}
	})
}

func TestIndependentErrorsGiveTheKnownRatios(t *testing.T) {
	const errors = 100_000
	for ber, want := range map[float64]float64{1e-4: 1.36e-18, 2.4e-4: 8.17e-13, 2.92e-4: 1.45e-11} {
		for width, interleave := range map[int]int{1: 1, 2: 4} {
			code, random := kp4, rand.New(rand.NewPCG(1, 1))
			code.Interleave = interleave
			symbols, positions := int64(errors/ber)/int64(width), make([]int64, errors)
			for i := range positions {
				positions[i] = random.Int64N(symbols)
			}
			slices.Sort(positions)
			tally := NewTally(code, width)
			for _, position := range slices.Compact(positions) {
				tally.Add(position, 1<<random.IntN(width))
			}
			r := tally.Result(symbols)
			t.Logf("BER %g, %d bits a symbol: %.4g, from %.3g to %.3g", ber, width, r.Value, r.Low, r.High)
			if r.Method != FromBursts || math.Abs(r.Value/want-1) > 0.02 || r.Low > want || r.High < want {
				t.Errorf("BER %g: got %+v, want %g", ber, r, want)
			}
		}
	}
}

func TestCountingFollowsTheCode(t *testing.T) {
	for _, c := range []struct {
		name               string
		interleave         int
		from, step, errors int64
		failed             int64
	}{
		{"as many as it corrects", 1, 0, 5, 15, 0},
		{"one more", 1, 0, 5, 16, 1},
		{"errors that share code symbols", 1, 0, 1, 75, 0},
		{"the same, shifted into one more", 1, 1, 1, 75, 1},
		{"across two codewords", 1, 2720 - 40, 5, 16, 0},
		{"shared by two codewords", 2, 0, 5, 30, 0},
		{"too many for both", 2, 0, 5, 32, 2},
		{"all in one of the two", 2, 5, 10, 16, 1},
		{"in the last whole codeword", 1, 3 * 2720, 5, 16, 1},
		{"in the rest of the run", 1, 4 * 2720, 5, 16, 0},
	} {
		code := kp4
		code.Interleave = c.interleave
		tally := NewTally(code, 2)
		for i := range c.errors {
			tally.Add(c.from+i*c.step, 3)
		}
		if r := tally.Result(4*2720 + 100); r.Failed != c.failed || r.Codewords != 4 {
			t.Errorf("%s: %d of %d codewords fail", c.name, r.Failed, r.Codewords)
		}
	}
}

func TestARunWithoutErrorsGivesABound(t *testing.T) {
	if r := NewTally(kp4, 2).Result(2720 * 1000); r.Method != Counted || r.Value != 0 || math.Abs(r.High-3.68e-3) > 1e-5 || r.Model != nil {
		t.Errorf("got %+v", r)
	}
	if r := NewTally(kp4, 2).Result(100); r.High != 1 {
		t.Errorf("without a whole codeword: %+v", r)
	}
}

// chain is the errors of a pam4 DFE: a right symbol is followed by a wrong one with the
// chance start, and a wrong one with the chance goOn. Precoding leaves the changes between the two.
type chain struct {
	start, goOn float64
	precoded    bool
}

func (c chain) run(code Code, bursts int, seed uint64) Result {
	tally, random := NewTally(code, 2), rand.New(rand.NewPCG(seed, 2))
	wait := func(chance float64) int64 { return 1 + int64(random.ExpFloat64()/-math.Log1p(-chance)) }
	var at int64
	for range bursts {
		at += wait(c.start)
		length := wait(1 - c.goOn)
		for n := range length + 1 {
			if c.precoded && n%length == 0 || !c.precoded && n < length {
				tally.Add(at+n, 1)
			}
		}
		at += length
	}
	return tally.Result(at + 1)
}

// exact follows the chain symbol by symbol through one codeword.
func (c chain) exact(code Code) (chance float64) {
	// The indices are whether the last symbol is wrong, whether its code symbol is, and the count of those.
	type states [2][2][17]float64
	var now states
	now[1][0][0] = c.start / (c.start + 1 - c.goOn)
	now[0][0][0] = 1 - now[1][0][0]
	for n := range 5 * code.N * code.Interleave {
		var next states
		for i := range 2 * 2 * 17 * 2 {
			was, spoiled, count, is := i%2, i/2%2, i/4%17, i/68
			p := [2][2]float64{{1 - c.start, c.start}, {1 - c.goOn, c.goOn}}[was][is] * now[was][spoiled][count]
			if n%5 == 0 {
				spoiled = 0
			}
			if wrong := c.precoded && is != was || !c.precoded && is == 1; wrong && spoiled == 0 && n/5%code.Interleave == 0 {
				spoiled, count = 1, min(count+1, 16)
			}
			next[is][spoiled][count] += p
		}
		now = next
	}
	return now[0][0][16] + now[0][1][16] + now[1][0][16] + now[1][1][16]
}

func TestBurstsGiveTheRatioOfAChain(t *testing.T) {
	runs, chains := 5, []chain{{1e-3, 0.75, false}, {1e-4, 0.75, true}}
	if testenv.Thorough() {
		runs, chains = 40, append(chains, chain{1e-4, 0.75, false}, chain{1e-5, 0.75, false}, chain{1e-3, 0.75, true}, chain{1e-5, 0.75, true})
	}
	for _, c := range chains {
		for _, interleave := range []int{1, 4} {
			code := kp4
			code.Interleave = interleave
			want, missed := c.exact(code), 0
			var ratios []float64
			for seed := range runs {
				r := c.run(code, 20_000, uint64(seed))
				if ratios = append(ratios, r.Model.Value/want); r.Model.Low > want || r.Model.High < want {
					missed++
				}
			}
			slices.Sort(ratios)
			median := ratios[runs/2]
			t.Logf("%v, %d interleaved: %.2e; the estimate is %.2f times that (%.2f to %.2f), and %d of %d intervals miss it",
				c, interleave, want, median, ratios[runs/10], ratios[runs-1-runs/10], missed, runs)
			if missed > runs/5 || want > 1e-15 && (median < 0.5 || median > 2) {
				t.Error("that is too far off")
			}
		}
	}
}

func TestBurstLengths(t *testing.T) {
	for precoded, want := range map[bool][2]float64{false: {4, 4}, true: {5, 2}} {
		b := chain{1e-5, 0.75, precoded}.run(kp4, 20_000, 1).Bursts
		if math.Abs(b.MeanLength/want[0]-1) > 0.02 || math.Abs(b.MeanErrors/want[1]-1) > 0.02 || math.Abs(b.Share(1, int64(want[0])-3)-0.25) > 0.01 {
			t.Errorf("precoded %t: %+v", precoded, b)
		}
	}
}

func TestFewBurstsGiveALooseRatio(t *testing.T) {
	c := chain{1e-5, 0.75, false}
	if few, many := c.run(kp4, 50, 1), (chain{1e-4, 0.75, true}).run(kp4, 20_000, 1); !few.Loose || few.High < c.exact(kp4) || many.Loose {
		t.Errorf("50 bursts give %v, and 20,000 give %v", few.Ratio, many.Ratio)
	}
}
