package golang_test

import (
	"regexp"
	"strconv"
	"testing"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/golang"
	"github.com/cse-gen/cse-gen/gen/internal/sw/swtest"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
)

const stuckBenchmark = `package stuck

import "testing"

func BenchmarkStuck(b *testing.B) {
	src, dst := make([]int16, 1<<16), make([]uint8, 1<<16)
	for _, kernel := range Kernels() {
		b.Run(kernel, func(b *testing.B) {
			d := New()
			d.UseKernel(kernel)
			d.Detect(dst, []int16{30})
			for i := 0; i < b.N; i++ {
				d.Detect(dst, src)
			}
			if _, redone := d.vector.counters(); kernel != "portable" && redone == 0 {
				b.Fatal("the paths have merged")
			}
		})
	}
}
`

// BenchmarkNeverMerging reports each kernel's speed, as a share of the portable
// code's, on input where every lane has to be done again.
func BenchmarkNeverMerging(b *testing.B) {
	files, err := golang.Generate("stuck", swtest.Plain(b, 32, 0, 16, 16), nil)
	if err != nil {
		b.Fatal(err)
	}
	dir := fixture.Write(b, files, gen.Files{"go.mod": []byte(goMod), "stuck_test.go": []byte(stuckBenchmark)})
	fastest := map[string]float64{}
	for b.Loop() {
		output := swtest.Command(b, dir, isolated, "go", "test", "-vet=off", "-run=-", "-bench=Stuck", "-benchtime=5x", "-count=40")
		for _, row := range regexp.MustCompile(`Stuck/(\w+)\S*\s+\d+\s+(\d+) ns/op`).FindAllStringSubmatch(output, -1) {
			nanoseconds, _ := strconv.ParseFloat(row[2], 64)
			fastest[row[1]] = max(fastest[row[1]], 1/nanoseconds)
		}
	}
	for kernel, speed := range fastest {
		b.ReportMetric(speed/fastest["portable"], kernel+"/portable")
	}
}
