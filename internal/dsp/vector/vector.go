// Package vector holds the kernels of the tool's own engine: filters, the ADC,
// Gaussian noise, and a small machine that runs a trellis in 16 lanes. Each has
// an AVX2 and an AVX-512 form and a twin in Go, and all three give the same bits.
// No product is fused with a sum, so the twins agree on other processors too.
package vector

//go:generate go run ./asm kernels_amd64.s

// kernels is one implementation. Its lengths are multiples of batch.
type kernels struct {
	name      string
	sum       func(dst []float64, constant float64, terms []Term)
	round     func(dst []int32, src []float64, q *Quantizer)
	filter    func(dst []int32, taps []Tap, s *Scaler)
	normal    func(dst []float64, n *Noise, c *boxMuller)
	transpose func(dst *Block, src []int32, starts *[Lanes]int)
	run       func(code []instruction, tables []int32, rows []Row, inputs []Block, steps int)
	levels    func(dst []float64, symbols []uint8, table *[16]float64)
	// exchange goes by the words in a survivor.
	exchange [2]exchangeKernel
}

type exchangeKernel func(e *Exchange, decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int)

// batch is the values that a kernel handles in one pass of its loop.
const batch = 128

var portable = kernels{
	name:   "go",
	sum:    func(dst []float64, constant float64, terms []Term) { sumGo(dst, 0, constant, terms) },
	filter: func(dst []int32, taps []Tap, s *Scaler) { filterGo(dst, 0, taps, s) },
	round:  roundGo, normal: normalGo, transpose: transposeGo, run: runGo,
	levels: levelsGo, exchange: [2]exchangeKernel{exchangeGo, exchangeGo},
}

// available lists what this processor can run, the fastest first.
var available = append(assembly(), portable)

var active = available[0]

// Kernel returns the name of the kernels in use: avx512, avx2 or go.
func Kernel() string { return active.name }

// Accelerated reports whether the kernels in use are vector code.
func Accelerated() bool { return active.name != portable.name }

// EachKernel calls f with each implementation that this processor can run. It is
// for tests, and nothing else may use the package meanwhile.
func EachKernel(f func()) {
	defer func() { active = available[0] }()
	for _, active = range available {
		f()
	}
}
