package vector

import (
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func draw[T any](n int, f func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = f()
	}
	return values
}

// agree runs f with each implementation, and compares the results with want.
func agree[T comparable](t *testing.T, want []T, f func() []T) {
	t.Helper()
	EachKernel(func() {
		if !slices.Equal(f(), want) {
			t.Fatalf("%s differs on %d values", Kernel(), len(want))
		}
	})
}

func TestWhichKernelsRun(t *testing.T) {
	var names []string
	EachKernel(func() { names = append(names, Kernel()) })
	if t.Log(names); names[0] != Kernel() || names[len(names)-1] != "go" {
		t.Errorf("%s is in use", Kernel())
	}
}

func TestSumAddsInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		n := random.IntN(500)
		terms := draw(random.IntN(9), func() Term { return Term{draw(n, random.NormFloat64), random.NormFloat64()} })
		want := slices.Repeat([]float64{0.3}, n)
		for _, term := range terms {
			for i, v := range term.Values {
				want[i] += float64(term.Gain * v)
			}
		}
		agree(t, want, func() []float64 {
			got := make([]float64, n)
			Sum(got, 0.3, terms)
			return got
		})
	}
}

func TestRoundTakesHalvesUpAndClamps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, step := range []float64{1, 0.1, 1.0 / 3, 1e-300} {
		values := draw(700, func() float64 { return step * float64(random.IntN(600)-300) / 2 })
		values[3], values[4], values[5] = math.MaxFloat64, -math.MaxFloat64, math.Nextafter(step/2, 0)
		var want []int32
		for _, v := range values {
			want = append(want, int32(min(max(math.Floor(v/step+0.5), -128), 127)))
		}
		agree(t, want, func() []int32 {
			got := make([]int32, len(values))
			(&Quantizer{step, -128, 127}).Round(got, values)
			return got
		})
	}
}

func TestFilterIsExactAtAnyWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for round := range 60 {
		n, size := random.IntN(500), []int32{1 << 13, 1 << 15}[round%2]
		value := func() int32 { return random.Int32N(2*size) - size }
		taps := draw(random.IntN(20), func() Tap { return Tap{draw(n, value), value()} })
		s := &Scaler{Bias: int64(value()), Shift: random.Int64N(41), Low: -1 << 15, High: 1<<15 - 1, Narrow: round%2 == 0}
		want := make([]int32, n)
		for i := range want {
			sum := s.Bias
			for _, tap := range taps {
				sum += int64(tap.Gain) * int64(tap.Values[i])
			}
			want[i] = int32(min(max(sum>>s.Shift, s.Low), s.High))
		}
		agree(t, want, func() []int32 {
			got := make([]int32, n)
			s.Filter(got, taps)
			return got
		})
	}
}

func seeded(n int) []float64 {
	var source Noise
	source.Seed(rand.New(rand.NewPCG(1, 4)))
	values := make([]float64, n)
	source.Fill(values)
	return values
}

func TestNoiseIsTheSameEverywhere(t *testing.T) {
	want := seeded(100_000)
	agree(t, want, func() []float64 { return seeded(len(want)) })
	agree(t, want[:77], func() []float64 { return seeded(77) })
	// The sum was recorded on amd64, and holds other processors to the same bits.
	sum := crc32.NewIEEE()
	for _, v := range want {
		bits := math.Float32bits(float32(v))
		sum.Write([]byte{byte(bits), byte(bits >> 8), byte(bits >> 16), byte(bits >> 24)})
	}
	if got := sum.Sum32(); got != 0xe0df9409 {
		t.Errorf("the checksum of the noise is %#x", got)
	}
}

func TestTheTransformIsAccurateIntoTheTails(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	for round := range 50_000 {
		high, low, turn := random.Uint32()>>(round%33), random.Uint32()>>(round%34), random.Uint32()
		radius := math.Sqrt(-2 * math.Log((float64(high>>1)+float64(low>>1|1)*0x1p-31)*0x1p-31))
		sine, cosine := math.Sincos(float64(int32(turn<<1)) * math.Pi * 0x1p-32)
		x, y := transform.pair(high, low, turn)
		// A float32 near 1 blurs the smallest radii.
		if miss := math.Hypot(math.Abs(float64(x))-radius*cosine, float64(y)-radius*sine); !(miss < 5e-7*radius+1e-7/radius) {
			t.Fatalf("the words %#x, %#x, %#x give %g, %g, which is %g off", high, low, turn, x, y, miss)
		}
	}
	if x, y := transform.pair(math.MaxUint32, math.MaxUint32, 0); x != 0 || y != 0 {
		t.Errorf("the least radius gives %g, %g", x, y)
	}
}

func TestNoiseIsWhiteAndGaussian(t *testing.T) {
	values := seeded(1 << 22)
	n := float64(len(values))
	for _, level := range []float64{-4, -3, -2, -1, 0, 0.5, 1.5, 2.5, 3.5, 4.2} {
		count, p := 0.0, math.Erfc(level/math.Sqrt2)/2
		for _, v := range values {
			if v > level {
				count++
			}
		}
		if math.Abs(count-n*p) > 4*math.Sqrt(n*p*(1-p)) {
			t.Errorf("%g values lie above %g, want %.0f", count, level, n*p)
		}
	}
	for _, lag := range []int{1, 2, 16, noiseLanes, 2 * noiseLanes, 3 * noiseLanes, 4 * noiseLanes} {
		var linear, squares float64
		for i, v := range values[lag:] {
			linear, squares = linear+v*values[i], squares+(v*v-1)*(values[i]*values[i]-1)/2
		}
		if limit := 4 * math.Sqrt(n); math.Abs(linear) > limit || math.Abs(squares) > limit {
			t.Errorf("at lag %d the correlation is %.2g, and that of the squares %.2g", lag, linear/n, squares/n)
		}
	}
}

func TestTransposeGivesEachLaneItsStretch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 6))
	src := draw(300, random.Int32)
	starts := [Lanes]int(draw(Lanes, func() int { return random.IntN(len(src) - BlockSteps + 1) }))
	var want Block
	for step := range want {
		for lane, start := range starts {
			want[step][lane] = src[start+step]
		}
	}
	agree(t, want[:], func() [][Lanes]int32 {
		var got Block
		got.Transpose(src, &starts)
		return got[:]
	})
}

func TestLevelsFollowTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 8))
	table, symbols := [16]float64(draw(16, random.Float64)), draw(300, func() uint8 { return uint8(random.Uint32()) })
	var want []float64
	for _, index := range symbols {
		want = append(want, table[index%16])
	}
	agree(t, want, func() []float64 {
		got := make([]float64, len(symbols))
		Levels(got, symbols, &table)
		return got
	})
}

func randomProgram(random *rand.Rand) *Program {
	p := new(Program)
	registers := draw(12, p.NewRegister)
	r := func() Register { return registers[random.IntN(len(registers))] }
	signed := func() int32 { return int32(random.Uint32()) }
	for range 20 {
		switch random.IntN(7) {
		case 0:
			p.Load(r(), uint8(random.IntN(2)))
		case 1:
			p.Affine(r(), r(), r(), signed(), random.Int64())
		case 2:
			p.Product(r(), r(), r(), r())
		case 3:
			p.Funnel(r(), r(), random.IntN(65), r(), random.IntN(65))
		case 4:
			p.Lookup(r(), r(), draw(1<<random.IntN(8), signed), r(), random.IntN(64), r())
		case 5:
			p.Choose(r(), r(), draw(1+random.IntN(4), func() Candidate { return Candidate{r(), r(), random.Int64N(16)} }))
		case 6:
			p.Bound(r(), draw(random.IntN(4), func() [2]Register { return [2]Register{r(), r()} }), r(), -random.Int64(), random.Int64())
		}
	}
	return p
}

func TestAllMachinesRunRandomProgramsAlike(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 7))
	for range 300 {
		p, steps := randomProgram(random), 1+random.IntN(BlockSteps)
		start := draw(len(p.NewRows()), func() Row { return Row(draw(Lanes, func() int64 { return int64(random.Uint64()) })) })
		inputs := draw(2, func() Block {
			return Block(draw(BlockSteps, func() [Lanes]int32 { return [Lanes]int32(draw(Lanes, func() int32 { return -random.Int32() })) }))
		})
		want := slices.Clone(start)
		runGo(p.code, p.tables, want, inputs, steps)
		agree(t, want, func() []Row {
			rows := slices.Clone(start)
			p.Run(rows, inputs, steps)
			return rows
		})
	}
}

func BenchmarkNoise(b *testing.B) {
	EachKernel(func() {
		b.Run(Kernel(), func(b *testing.B) {
			var source Noise
			source.Seed(rand.New(rand.NewPCG(1, 1)))
			values := make([]float64, 4096)
			for b.Loop() {
				source.Fill(values)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(values)), "ns/value")
		})
	})
}
