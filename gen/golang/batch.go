package golang

import (
	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// barred reports whether the kernels have a step for known symbols.
func (s *source) barred() bool { return s.kernels != nil && s.kernels.BarredStep != nil }

// batchCalls adds what frames in lanes need to know of a design.
func (s *source) batchCalls(f *jen.File) {
	cur, next, at, zero := jen.Id("cur"), jen.Id("next"), jen.Id("at"), jen.Lit(0)
	trellises := identifiers("cur", "next").Op("*").Id("laneTrellis")
	run, steps := selector("v", "run").Call(cur, next, zero, jen.Id("rows")), identifiers("_", "rows", "_")
	if s.barred() {
		steps = identifiers("from", "rows", "periods")
		run = selector("v", "runKnown").Call(cur, next, steps)
		declare(f, "ages is the steps in which any state leads to every other.").Const().Id("ages").Op("=").Lit(s.Detector.Trellis().Ages())
		vectorMethod(f, "barredRow", "barredRow makes one step past the bars, on the row that starts at a cell of the workspace.").
			Params(trellises, jen.Id("at").Int()).Block(
			selector("v", "barredStep").CallFunc(func(g *jen.Group) {
				g.List(address(jen.Id("cur").Index(zero)), address(jen.Id("next").Index(zero)))
				for _, axis := range s.Reads {
					g.Add(address(selector("v", "work", "samples").Index(jen.Lit(axis.Index)).Index(at)))
				}
				g.List(address(selector("v", "work", "decisions").Index(at)), address(selector("v", "work", plan.Bars).Index(zero)))
				s.loadedArgument(g)
			}),
		)
	}
	vectorMethod(f, "runFrames", "runFrames is run for a block of rows of frames.").
		Params(trellises, jen.Add(steps).Int()).Params(identifiers("newer", "older").Op("*").Id("laneTrellis")).Block(jen.Return(run))

	declare(f, "finishFrame turns the decisions on a frame into outputs, where the two differ.").
		Func().Id("finishFrame").Params(jen.Id("decisions").Index().Uint8(), jen.Id("previous").Uint8()).BlockFunc(func(g *jen.Group) {
		if !s.Detector.Precoding {
			g.Comment(noDifference)
			return
		}
		g.Id("p").Op(":=").Id("precoder").Call(jen.Id("previous"))
		g.Add(selector("p", "undo")).Call(jen.Id("decisions"))
	})
}
