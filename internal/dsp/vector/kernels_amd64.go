//go:build gc && !purego

package vector

import "golang.org/x/sys/cpu"

func assembly() (all []kernels) {
	if cpu.X86.HasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		all = append(all, kernels{
			"avx512", sumAVX512, roundAVX512, filterAVX512, normalAVX512, transposeAVX2, runAVX512,
			levelsAVX512, [2]exchangeKernel{exchange32AVX512, exchange64AVX512},
		})
	}
	if cpu.X86.HasAVX2 {
		all = append(all, kernels{
			"avx2", sumAVX2, roundAVX2, filterAVX2, normalAVX2, transposeAVX2, runAVX2,
			levelsAVX2, [2]exchangeKernel{exchange32AVX2, exchange64AVX2},
		})
	}
	return all
}

func sumAVX2(dst []float64, constant float64, terms []Term)
func sumAVX512(dst []float64, constant float64, terms []Term)
func roundAVX2(dst []int32, src []float64, q *Quantizer)
func roundAVX512(dst []int32, src []float64, q *Quantizer)
func filterAVX2(dst []int32, taps []Tap, s *Scaler)
func filterAVX512(dst []int32, taps []Tap, s *Scaler)
func normalAVX2(dst []float64, n *Noise, c *boxMuller)
func normalAVX512(dst []float64, n *Noise, c *boxMuller)
func transposeAVX2(dst *Block, src []int32, starts *[Lanes]int)
func runAVX2(code []instruction, tables []int32, rows []Row, inputs []Block, steps int)
func runAVX512(code []instruction, tables []int32, rows []Row, inputs []Block, steps int)
func levelsAVX2(dst []float64, symbols []uint8, table *[16]float64)
func levelsAVX512(dst []float64, symbols []uint8, table *[16]float64)
func exchange32AVX2(e *Exchange, decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int)
func exchange32AVX512(e *Exchange, decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int)
func exchange64AVX2(e *Exchange, decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int)
func exchange64AVX512(e *Exchange, decisions []uint8, stride int, z []int32, starts *[Lanes]int, steps int)
