// Package golang generates a detector as a Go package that needs only the
// standard library: portable code, AVX2 and AVX-512 kernels that give the same
// output, and a test that replays the golden vectors through each of them.
package golang

import (
	"fmt"
	"go/format"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/simd"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
	"github.com/cse-gen/cse-gen/templates"
)

// portableBlock is the symbols filtered at a time by a detector without kernels.
const portableBlock = 1024

// source is what the templates see.
type source struct {
	*plan.Scalar
	Name      string
	Sheet     []string
	Sets      []gen.VectorSet
	Lookback  int
	InputStep string
	LLRScale  string
	// Paired replaces Step, unless it is nil.
	Paired []ir.Stmt
	// Vector is nil if the design has no kernels, and NoVector then says why.
	Vector   *simd.Kernels
	NoVector string
}

// Generate returns the files of package name, which belong at the top of the
// output folder. Its test reads the sets from golden/.
func Generate(name string, d *quant.Detector, sets []gen.VectorSet) (gen.Files, error) {
	if err := gen.CheckName(name); err != nil {
		return nil, err
	}
	src := source{
		Name: name, Sheet: plan.DataSheet(d), Sets: sets, Lookback: plan.Lookback(d),
		InputStep: numfmt.Exact(d.InputStep), LLRScale: numfmt.Digits(d.LLRScale, 6),
	}
	files := gen.Files{}
	texts := []string{"detector.go", "detector_test.go", "vector_other.go"}
	block := portableBlock
	lanes, reason := plan.NewLanes(d)
	src.NoVector = reason
	var err error
	if lanes != nil {
		if src.Vector, err = simd.Compile(lanes); err != nil {
			return nil, err
		}
		files["kernels_amd64.s"] = src.Vector.Assembly
		texts, block = append(texts, "kernels_amd64.go", "vector_amd64.go"), lanes.Block
	}
	if src.Scalar, err = plan.NewScalar(d, block); err != nil {
		return nil, err
	}
	src.Paired = src.PairedStep()
	if files["arithmetic.go"], err = arithmetic(src); err != nil {
		return nil, err
	}
	for _, file := range texts {
		text, err := templates.Render("golang/"+file+".tmpl", src)
		if err != nil {
			return nil, err
		}
		if files[file], err = format.Source(text); err != nil {
			return nil, fmt.Errorf("format %s: %w", file, err)
		}
	}
	return files, nil
}
