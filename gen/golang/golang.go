// Package golang generates a detector as a Go package that needs only the
// standard library: portable code, AVX2 and AVX-512 kernels that give the same
// output, and a test that replays the golden vectors through each of them.
//
// What depends on the design is built with jennifer. The rest is the ordinary Go
// of package internal/fixed, which is copied unchanged.
package golang

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/simd"
	"github.com/cse-gen/cse-gen/quant"
)

// portableBlock is the symbols filtered at a time by a detector without kernels.
const portableBlock = 1024

// stretch is the most steps of one serial pass in a Framed or Loadable detector.
// It limits the rows of penalties, and often keeps wide costs in 32-bit metrics.
const stretch = 256

// source is a planned package.
type source struct {
	*plan.Scalar
	name string
	sets []gen.VectorSet
	// block is the symbol periods that are filtered at a time.
	block int
	// paired replaces Step, unless it is nil.
	paired []ir.Stmt
	// kernels is nil if the design has none, and noKernels then says why.
	kernels   *simd.Kernels
	noKernels string
}

// Generate returns the files of package name, which belong at the top of the
// output folder. Its test reads the sets from golden/.
func Generate(name string, d *quant.Detector, sets []gen.VectorSet) (gen.Files, error) {
	s, err := newSource(name, d, sets)
	if err != nil {
		return nil, err
	}
	return s.render(s.files())
}

func newSource(name string, d *quant.Detector, sets []gen.VectorSet) (*source, error) {
	if err := gen.CheckName(name); err != nil {
		return nil, err
	}
	lanes, reason := plan.NewLanes(d)
	s := &source{name: name, sets: sets, block: portableBlock, noKernels: reason}
	var err error
	if lanes != nil {
		if s.kernels, err = simd.Compile(lanes); err != nil {
			return nil, err
		}
		s.block = lanes.Block
	}
	steps := s.block
	if inStretches(d) {
		steps = stretch
	}
	if s.Scalar, err = plan.NewScalar(d, steps); err != nil {
		return nil, err
	}
	s.paired = s.PairedStep()
	return s, nil
}

func inStretches(d *quant.Detector) bool { return d.Framed() || d.Loadable }

func (s *source) soft() bool { return s.Detector.SoftBits > 0 }

// looksBack reports whether a step reads samples from before its own.
func (s *source) looksBack() bool { return plan.Lookback(s.Detector) > 0 }

func (s *source) seeded() bool { return plan.Seeded(s.Detector) }

// startsAsZeros reports whether the zero Detector is already a reset one.
func (s *source) startsAsZeros() bool { return !s.seeded() && s.Loader == nil }

func (s *source) storesCosts() bool { return plan.StoresCosts(s.Detector) }

func (s *source) steered() bool { return s.Steering != nil }

func (s *source) restarts() bool { return s.Detector.BlockLength > 0 }

// files says what each Go file is made of. A feature adds parts and no file, so
// that it cannot clash with a file that the user keeps in the folder.
func (s *source) files() []file {
	const withAssembly, withoutAssembly = "gc && !purego", "!amd64 || !gc || purego"
	files := []file{
		{name: "detector.go", doc: s.packageDoc(), parts: []part{
			generated(s.constants), generated(s.types),
			fixed("detector.go"), only(s.soft(), fixed("soft.go")), generated(s.control),
			only(s.seeded(), fixed("start.go")), only(s.Detector.Precoding, fixed("precoding.go")),
			only(s.looksBack(), fixed("lookback.go")), fixed("trellis.go"), only(s.paired != nil, fixed("paired.go")),
			fixed("frame.go"), only(s.soft(), fixed("framesoft.go")), generated(s.frames), fixed("batch.go"),
			only(s.steered(), fixed("steering.go")), only(s.Detector.Priors, fixed("priors.go")),
			only(s.Loader != nil, fixed("load.go")), only(s.Loader != nil, generated(s.loading)), only(s.restarts(), fixed("restarts.go")),
		}},
		{name: "arithmetic.go", parts: []part{generated(s.arithmetic)}},
		{name: "detector_test.go", parts: []part{
			generated(s.replayTables), fixed("replay_test.go"), only(s.soft(), fixed("soft_test.go")), fixed("vectors_test.go"),
			fixed("frames_test.go"), fixed("batch_test.go"), only(s.Loader != nil, fixed("load_test.go")),
		}},
	}
	if s.kernels == nil {
		return append(files, file{name: "vector_other.go", parts: []part{generated(s.whyNoKernels), fixed("vector_other.go")}})
	}
	return append(files,
		file{name: "vector_other.go", constraint: withoutAssembly, parts: []part{fixed("vector_other.go")}},
		file{name: "vector_amd64.go", constraint: withAssembly, parts: []part{
			generated(s.laneLayout), fixed("vector_amd64.go"), generated(s.kernelCalls),
			fixed("seams_amd64.go"), generated(s.laneTransfers), fixed("lanes_amd64.go"),
			only(s.seeded(), fixed("seeds_amd64.go")), only(s.storesCosts(), fixed("costs_amd64.go")),
			only(s.Loader != nil, fixed("repeat_amd64.go")),
			fixed("batch_amd64.go"), generated(s.batchCalls), only(s.barred(), fixed("known_amd64.go")),
		}},
		file{name: "kernels_amd64.go", constraint: withAssembly, parts: []part{fixed("cpu_amd64.go"), generated(s.routines)}},
	)
}

// render returns the text of the files, and the assembly that goes with them.
func (s *source) render(files []file) (gen.Files, error) {
	texts := gen.Files{}
	for _, f := range files {
		text, err := f.render(s.name)
		if err != nil {
			return nil, fmt.Errorf("generate %s: %w", f.name, err)
		}
		texts[f.name] = text
	}
	if s.kernels != nil {
		texts["kernels_amd64.s"] = s.kernels.Assembly
	}
	return texts, nil
}
