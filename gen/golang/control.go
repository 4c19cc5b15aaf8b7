package golang

import (
	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// control adds the functions through which the fixed code reaches the features
// of a design. Each is a list of calls, to which a feature adds its own.
func (s *source) control(f *jen.File) {
	s.reset(f)
	s.searchBlock(f)
	s.search(f)
	s.finish(f)
	s.outputsAfter(f)
}

func (s *source) reset(f *jen.File) {
	detectorMethod(f, "Reset", "Reset returns the detector to the start of a stream.").Params().BlockFunc(func(g *jen.Group) {
		g.List(selector("d", "trellis"), selector("d", "pending")).Op("=").List(jen.Id("trellis").Values(), jen.Lit(0))
		g.Clear(selector("d", "codes").Index(jen.Empty(), jen.Id("history")))
		if s.soft() {
			g.Id("d").Dot("age").Op("=").Lit(0)
		}
		if s.seeded() {
			g.List(selector("d", "trellis", plan.Paths), selector("d", "start")).Op("=").List(jen.Id(initialPaths), jen.Lit(0))
		}
		if s.Detector.Precoding {
			g.Id("d").Dot("precoder").Op("=").Lit(0)
		}
		if s.looksBack() {
			g.Id("d").Dot("clearLookback").Call()
		}
	})
}

func (s *source) searchBlock(f *jen.File) {
	out, count := jen.Id("out"), jen.Id("count")
	detectorMethod(f, "searchBlock",
		"searchBlock decides count samples: as many as it can in vector lanes, and the",
		"rest serially.",
	).Params(jen.Id("out").Id("outputs"), jen.Id("count").Int()).BlockFunc(func(g *jen.Group) {
		from := jen.Lit(0)
		if s.soft() {
			g.Id("from").Op(":=").Id("d").Dot("searchStart").Call(out, count)
			from = jen.Id("from")
		}
		g.Id("done").Op(":=").Id("d").Dot("vectorSearch").Call(out, from, count)
		g.Id("d").Dot("search").Call(address(selector("d", "trellis")), out, jen.Id("done"), count)
		if s.looksBack() {
			g.Id("d").Dot("keepLookback").Call(count)
		}
	})
}

func (s *source) search(f *jen.File) {
	t, from, to := jen.Id("t"), jen.Id("from"), jen.Id("to")
	detectorMethod(f, "search", "search steps t serially through the samples [from, to) of the block.").
		Params(pointer("t", "trellis"), jen.Id("out").Id("outputs"), jen.List(from, to).Int()).BlockFunc(func(g *jen.Group) {
		steps := func(g *jen.Group, from, to jen.Code) {
			g.Id("d").Dot("advance").Call(t, selector("out", "decisions").Index(from, to), from)
			if s.soft() {
				g.Id("d").Dot("searchSoft").Call(t, selector("out", "llr"), from, to)
			}
		}
		if !s.storesCosts() {
			steps(g, from, to)
			return
		}
		g.Comment("The LLRs of a step take up its costs before the next step stores its own.")
		g.For(jen.Id("n").Op(":=").Add(from), jen.Id("n").Op("<").Add(to), jen.Id("n").Op("++")).
			BlockFunc(func(g *jen.Group) { steps(g, jen.Id("n"), jen.Id("n").Op("+").Lit(1)) })
	})
}

func (s *source) finish(f *jen.File) {
	decisions := jen.Id("decisions")
	detectorMethod(f, "finish", "finish turns the next decisions of the trellis into outputs, where the two differ.").
		Params(jen.Id("decisions").Index().Uint8()).BlockFunc(func(g *jen.Group) {
		if s.seeded() {
			g.Add(selector("d", "start", "apply")).Call(decisions)
		}
		if s.Detector.Precoding {
			g.Add(selector("d", "precoder", "undo")).Call(decisions)
		}
	})
}

func (s *source) outputsAfter(f *jen.File) {
	skip := func(field string, count jen.Code) jen.Code {
		return selector("out", field).Op("=").Add(selector("out", field)).Index(count, jen.Empty())
	}
	declare(f, "after returns the buffers that follow the outputs of count symbol periods.").
		Func().Params(jen.Id("out").Id("outputs")).Id("after").Params(jen.Id("count").Int()).Id("outputs").BlockFunc(func(g *jen.Group) {
		g.Add(skip("decisions", jen.Id("count")))
		if s.soft() {
			g.If(wantsLLRs()).Block(skip("llr", times("count", "Ratios")))
		}
		g.Return(jen.Id("out"))
	})
}

func wantsLLRs() jen.Code { return selector("out", "llr").Op("!=").Nil() }
