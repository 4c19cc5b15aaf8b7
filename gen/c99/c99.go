// Package c99 generates a detector as freestanding C99: one source file and one
// header, with no heap, no floating point and no behaviour that the standard
// leaves open, and a hosted program that replays the golden vectors.
package c99

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/quant"
	"github.com/cse-gen/cse-gen/templates"
)

// block is the symbols filtered at a time. Its buffers are part of the state,
// so it is small. Flushing needs it to be above the trellis's memory.
const block = 16

// loadableBlock takes its place where the state holds tables in any case.
const loadableBlock = 64

// source is what the templates see. Statements come as indented lines.
type source struct {
	*plan.Scalar
	Name                 string
	Sheet                []string
	Sets                 []gen.VectorSet
	Lookback, Lag, Reach int
	StoresCosts          bool
	// InitialRows holds the survivors at the start, or nil if they are 0.
	InitialRows                       [][]string
	InputStep, LLRScale, LevelScale   string
	FilterLines, StepLines, SoftLines string
	TableRows                         []table
	// fast is set where the vector C borrows a template.
	fast *fastSource
}

type table struct {
	ir.Table
	Rows []string
}

// Generate returns c/<name>.h, c/<name>.c and c/<name>_test.c. The test program
// reads the sets from golden/.
func Generate(name string, d *quant.Detector, sets []gen.VectorSet) (gen.Files, error) {
	if err := gen.CheckName(name); err != nil {
		return nil, err
	}
	periods := block
	if d.Loadable {
		periods = loadableBlock
	}
	s, err := plan.NewScalar(d, periods)
	if err != nil {
		return nil, err
	}
	p := newPrinter(name)
	src := source{
		Scalar: s, Name: name, Sheet: plan.DataSheet(d), Sets: sets,
		Lookback: plan.Lookback(d), Lag: plan.Lag(d), Reach: plan.Reach(d), StoresCosts: plan.StoresCosts(d),
		InputStep: numfmt.Exact(d.InputStep), LLRScale: numfmt.Digits(d.LLRScale, 6), LevelScale: numfmt.Digits(plan.LevelScale(d), 6),
		FilterLines: lines(p, s.Filter.LoopedCode(), 2), StepLines: lines(p, s.Step, 2), SoftLines: lines(p, s.SoftOutput, 1),
	}
	for _, t := range s.Tables {
		src.TableRows = append(src.TableRows, table{t, rows(t.Values)})
	}
	if plan.Seeded(d) {
		for _, word := range s.Survivors.Initial(d) {
			src.InitialRows = append(src.InitialRows, rows(word))
		}
	}
	files := gen.Files{}
	for _, ending := range []string{".h", ".c", "_test.c"} {
		if files["c/"+name+ending], err = templates.Render("c/detector"+ending+".tmpl", src); err != nil {
			return nil, err
		}
	}
	return files, addFast(files, src)
}

func rows(values []int64) []string {
	const perRow = 12
	var rows []string
	for chunk := range slices.Chunk(values, perRow) {
		words := make([]string, len(chunk))
		for i, v := range chunk {
			words[i] = strconv.FormatInt(v, 10)
		}
		rows = append(rows, strings.Join(words, ", "))
	}
	return rows
}
