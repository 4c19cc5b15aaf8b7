package golang

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// arithmetic adds the portable FFE, add-compare-select and LLRs.
func (s *source) arithmetic(f *jen.File) {
	addFilter(f, s.Scalar)
	addAdvance(f, s.Scalar, s.paired)
	if s.soft() {
		addMaxLog(f, s.Scalar)
	}
	if s.Loader != nil {
		addTabulate(f, s.Scalar)
	}
	for _, table := range s.Tables {
		addTable(f, table)
	}
	if s.seeded() {
		addInitialPaths(f, s.Scalar)
	}
}

const initialPaths = "initialPaths"

func addInitialPaths(f *jen.File, s *plan.Scalar) {
	declare(f, initialPaths+" holds the survivors at the start: the lowest symbol of each class of a state.").
		Var().Id(initialPaths).Op("=").Index(jen.Id("pathWords")).Index(jen.Id("states")).Id(string(ir.Survivor)).
		CustomFunc(multiline, func(g *jen.Group) {
			for _, word := range s.Survivors.Initial(s.Detector) {
				g.Custom(multiline, tableLines(word)...)
			}
		})
}

func addFilter(f *jen.File, s *plan.Scalar) {
	n := func() *jen.Statement { return jen.Id(string(plan.N)) }
	span := func() *jen.Statement { return jen.Id("history").Op("+").Id("CodesPerSymbol") }
	slide := []jen.Code{
		jen.Id(plan.Window).Op(":=").Parens(jen.Op("*").Index(span()).Int16()).Call(jen.Id("codes")),
		jen.Id("codes").Op("=").Id("codes").Index(jen.Id("CodesPerSymbol"), jen.Empty()),
	}
	detectorMethod(f, "filter",
		"filter is the FFE: it turns the codes of count symbol periods into samples. The",
		"tests of the loop let the compiler drop every bounds check.",
	).Params(jen.Id("count").Int()).Block(
		jen.Id("codes").Op(":=").Id("d").Dot("codes").Index(jen.Empty(), jen.Id("history").Op("+").Id("count").Op("*").Id("CodesPerSymbol")),
		jen.For(n().Op(":=").Lit(0), n().Op("<").Id("block").Op("&&").Len(jen.Id("codes")).Op(">=").Add(span()), n().Op("++")).
			Block(append(slide, statements(s.Filter.Code())...)...),
	)
}

func addAdvance(f *jen.File, s *plan.Scalar, paired []ir.Stmt) {
	step, begin := s.Step, jen.List(jen.Id("t"), jen.Op("&").Id("d").Dot("next"))
	end := jen.Id("t").Dot("normalize").Call(jen.Id(plan.Cur))
	if paired != nil {
		step, begin = paired, jen.Id("d").Dot("pack").Call(jen.Id("t"))
		end = jen.Id("t").Dot("unpack").Call(jen.Id(plan.Cur), jen.Len(jen.Id(plan.Decisions)))
	}
	detectorMethod(f, "advance",
		"advance makes one add-compare-select step of t for each element of dst, starting",
		"at a sample of the block. A tie goes to the lowest branch, and then to the",
		"lowest state.",
	).Params(pointer("t", "trellis"), jen.Id(plan.Decisions).Index().Uint8(), jen.Id("from").Int()).BlockFunc(func(g *jen.Group) {
		if plan.Reach(s.Detector) > 0 {
			sliceSamples(g, s, jen.Id("from"), jen.Id("lookback").Op("+").Len(jen.Id(plan.Decisions)))
		} else {
			sliceSamples(g, s, jen.Id("lookback").Op("+").Id("from"), jen.Len(jen.Id(plan.Decisions)))
		}
		if s.Steering != nil {
			slicePenalties(g, jen.Id("lookback").Op("+").Id("from"), jen.Len(jen.Id(plan.Decisions)))
		}
		g.List(jen.Id(plan.Cur), jen.Id(plan.Next)).Op(":=").Add(begin)
		swap := jen.List(jen.Id(plan.Cur), jen.Id(plan.Next)).Op("=").List(jen.Id(plan.Next), jen.Id(plan.Cur))
		g.For(jen.Id(string(plan.N)).Op(":=").Range().Id(plan.Decisions)).Block(append(statements(step), swap)...)
		g.Add(end)
	})
}

func addMaxLog(f *jen.File, s *plan.Scalar) {
	stored, doc := plan.StoresCosts(s.Detector), []string{
		"maxLog gives the max-log LLRs of the oldest symbol of one step, from the samples",
		fmt.Sprintf("[at, at+%s). Past the end of the stream, a %s of 0 makes that step cost nothing.", plan.Live, plan.Gate),
	}
	if stored {
		doc = []string{
			fmt.Sprintf("maxLog gives the max-log LLRs of the oldest symbol of one step, from the first %s", plan.Live),
			"rows of stored costs, and then drops the first. Past the end of the stream they are 0.",
		}
	}
	detectorMethod(f, "maxLog", doc...).Params(
		pointer(plan.Cur, "trellis"), jen.Id(plan.LLRs).Op("*").Index(jen.Id("Ratios")).Int8(),
		jen.List(jen.Id("at"), jen.Id(string(plan.Live))).Int(), jen.Id(string(plan.Gate)).Id(string(ir.Metric)),
	).BlockFunc(func(g *jen.Group) {
		if !stored {
			sliceSamples(g, s, jen.Id("at"), jen.Id(string(plan.Live)))
		}
		if plan.ReplaysPenalties(s.Detector) {
			slicePenalties(g, jen.Id("at"), jen.Id(string(plan.Live)))
		}
		if s.Detector.Priors {
			g.Id(plan.Prior).Op(":=").Add(selector("d", "steering", "ownPrior")).Call(jen.Id("at"))
		}
		for _, line := range statements(s.SoftOutput) {
			g.Add(line)
		}
		if stored {
			g.Line().Copy(selector(plan.Cur, plan.Costs).Index(jen.Empty(), jen.Empty()), selector(plan.Cur, plan.Costs).Index(jen.Lit(1), jen.Empty()))
			g.Clear(selector(plan.Cur, plan.Costs).Index(jen.Id("lag"), jen.Empty()))
		}
	})
}

func sliceSamples(g *jen.Group, s *plan.Scalar, from, length jen.Code) {
	for _, axis := range s.Reads {
		g.Id(axis.Name).Op(":=").Id("d").Dot("samples").Index(jen.Lit(axis.Index)).Index(from, jen.Empty()).Index(jen.Empty(), length)
	}
}

func slicePenalties(g *jen.Group, from, length jen.Code) {
	g.Id(plan.Penalties).Op(":=").Add(selector("d", "steering", "from")).Call(from).Index(jen.Empty(), length)
}

func tableLines(all []int64) []jen.Code {
	const perLine = 16
	var lines []jen.Code
	for values := range slices.Chunk(all, perLine) {
		lines = append(lines, jen.ListFunc(func(g *jen.Group) {
			for _, v := range values {
				g.Add(literal(v))
			}
		}))
	}
	return lines
}

func addTable(f *jen.File, table ir.Table) {
	declare(f, fmt.Sprintf("%s holds %s.", table.Name, table.Doc)).
		Var().Id(table.Name).Op("=").Index(jen.Lit(len(table.Values))).Id(string(ir.Metric)).Custom(multiline, tableLines(table.Values)...)
}
