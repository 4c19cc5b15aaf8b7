//go:build go1.21 && gc && !purego

package fixed

// vectorKernels lists the kernels that the processor and the system allow.
func vectorKernels() []string {
	if hasAVX512 {
		return []string{"avx512", "avx2"}
	}
	if hasAVX2 {
		return []string{"avx2"}
	}
	return nil
}

var hasAVX2, hasAVX512 = probeProcessor()

func probeProcessor() (avx2, avx512 bool) {
	const (
		osxsaveAndAVX = 1<<27 | 1<<28         // leaf 1, ECX
		avx2Flag      = 1 << 5                // leaf 7, EBX
		avx512Flags   = 1<<16 | 1<<30 | 1<<31 // leaf 7, EBX: F, BW and VL
		ymmSaved      = 0x06                  // XCR0
		zmmSaved      = 0xe6                  // XCR0
	)
	leaves, _, _ := cpuid(0)
	if _, _, features := cpuid(1); leaves < 7 || features&osxsaveAndAVX != osxsaveAndAVX {
		return false, false
	}
	_, extensions, _ := cpuid(7)
	saved := xcr0()
	avx2 = extensions&avx2Flag != 0 && saved&ymmSaved == ymmSaved
	return avx2, avx2 && extensions&avx512Flags == avx512Flags && saved&zmmSaved == zmmSaved
}

func cpuid(leaf uint32) (eax, ebx, ecx uint32)

func xcr0() (eax uint32)
