package golang

import (
	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// control adds the functions through which the fixed code reaches the features
// of a design. Each is a list of calls, to which a feature adds its own.
func (s *source) control(f *jen.File) {
	s.reset(f)
	s.beginBlock(f)
	s.searchBlock(f)
	s.search(f)
	s.flush(f)
	s.finish(f)
	s.outputsAfter(f)
}

func (s *source) reset(f *jen.File) {
	doc := "Reset returns the detector to the start of a stream."
	if s.Loader != nil {
		doc += " It keeps what was loaded."
	}
	detectorMethod(f, "Reset", doc).Params().BlockFunc(func(g *jen.Group) {
		if s.Loader != nil {
			g.If(notBegun()).Block(selector("d", "take").Call(jen.Id("Designed").Call()))
		}
		if !s.startsAsZeros() {
			g.Add(selector("d", "begun")).Op("=").True()
		}
		g.Id("d").Dot("pending").Op("=").Lit(0)
		g.Clear(selector("d", "codes").Index(jen.Empty(), jen.Id("history")))
		g.Id("d").Dot("resetSearch").Call()
		if s.seeded() {
			g.Id("d").Dot("start").Op("=").Lit(0)
		}
		if s.Detector.Precoding {
			g.Id("d").Dot("precoder").Op("=").Lit(0)
		}
		if s.steered() {
			g.Add(selector("d", "steering", "begin")).Call(jen.Lit(0), jen.Nil())
		}
		if s.restarts() {
			g.Add(selector("d", "restarts", "position")).Op("=").Lit(0)
		}
	})
	detectorMethod(f, "resetSearch", "resetSearch makes the trellis forget all samples.").Params().BlockFunc(func(g *jen.Group) {
		g.Id("d").Dot("trellis").Op("=").Id("trellis").Values()
		if s.soft() {
			g.Id("d").Dot("age").Op("=").Lit(0)
		}
		if s.seeded() {
			g.Add(selector("d", "trellis", plan.Paths)).Op("=").Id(initialPaths)
		}
		if s.looksBack() {
			g.Id("d").Dot("clearLookback").Call()
		}
	})
}

func (s *source) beginBlock(f *jen.File) {
	periods := jen.Id("block")
	if s.restarts() {
		periods = jen.Min(periods, selector("d", "restarts", "prepare").Call(jen.Id("d")))
	}
	detectorMethod(f, "beginBlock", "beginBlock makes the detector ready for a block, and returns the most codes that it may have.").
		Params().Int().BlockFunc(func(g *jen.Group) {
		if !s.startsAsZeros() {
			g.If(notBegun()).Block(selector("d", "Reset").Call())
		}
		g.Return(periods.Op("*").Id("CodesPerSymbol").Op("-").Id("d").Dot("pending"))
	})
}

func notBegun() jen.Code { return jen.Op("!").Add(selector("d", "begun")) }

func (s *source) searchBlock(f *jen.File) {
	out, count, t := jen.Id("out"), jen.Id("count"), address(selector("d", "trellis"))
	detectorMethod(f, "searchBlock",
		"searchBlock decides count samples: as many as it can in vector lanes, and the",
		"rest serially.",
	).Params(jen.Id("out").Id("outputs"), jen.Id("count").Int()).BlockFunc(func(g *jen.Group) {
		from, to := jen.Lit(0), count
		if s.steered() {
			from, to = jen.Id("first"), jen.Id("last")
			g.List(from, to).Op(":=").Add(selector("d", "steering", "free")).Call(count)
			g.Id("d").Dot("search").Call(t, out, jen.Lit(0), from)
		}
		if s.soft() {
			g.Id("from").Op(":=").Id("d").Dot("searchStart").Call(out, from, to)
			from = jen.Id("from")
		}
		g.Id("done").Op(":=").Id("d").Dot("vectorSearch").Call(out, from, to)
		g.Id("d").Dot("search").Call(t, out, jen.Id("done"), count)
		if s.steered() {
			g.Add(selector("d", "steering", "pass")).Call(count)
		}
		if s.restarts() {
			g.Add(selector("d", "restarts", "keep")).Call(jen.Id("d"), count)
		}
		if s.looksBack() {
			g.Id("d").Dot("keepLookback").Call(count)
		}
	})
}

func (s *source) search(f *jen.File) {
	t, from, to := jen.Id("t"), jen.Id("from"), jen.Id("to")
	steps := func(g *jen.Group, from, to jen.Code) {
		g.Id("d").Dot("advance").Call(t, selector("out", "decisions").Index(from, to), from)
		if s.soft() {
			g.Id("d").Dot("searchSoft").Call(t, selector("out", "llr"), from, to)
		}
	}
	pass := func(g *jen.Group, to jen.Code) {
		if !s.storesCosts() {
			steps(g, from, to)
			return
		}
		g.Comment("The LLRs of a step take up its costs before the next step stores its own.")
		g.For(jen.Id("n").Op(":=").Add(from), jen.Id("n").Op("<").Add(to), jen.Id("n").Op("++")).
			BlockFunc(func(g *jen.Group) { steps(g, jen.Id("n"), jen.Id("n").Op("+").Lit(1)) })
	}
	detectorMethod(f, "search", "search steps t serially through the samples [from, to) of the block.").
		Params(pointer("t", "trellis"), jen.Id("out").Id("outputs"), jen.List(from, to).Int()).BlockFunc(func(g *jen.Group) {
		if !inStretches(s.Detector) {
			pass(g, to)
			return
		}
		g.For(jen.Empty(), jen.Add(from).Op("<").Add(to), jen.Add(from).Op("+=").Id("stretch")).BlockFunc(func(g *jen.Group) {
			g.Id("end").Op(":=").Min(jen.Add(from).Op("+").Id("stretch"), to)
			if s.steered() {
				s.steer(g, from, jen.Id("end"))
			}
			pass(g, jen.Id("end"))
		})
	})
}

func (s *source) flush(f *jen.File) {
	out := jen.Id("out")
	detectorMethod(f, "flush", "flush writes the last Depth outputs of a stream, and resets the detector.").
		Params(jen.Id("out").Id("outputs")).BlockFunc(func(g *jen.Group) {
		g.Id("d").Dot("drain").Call(out)
		if s.restarts() {
			g.Add(selector("d", "restarts", "drainNext")).Call(jen.Id("d"), out)
		}
		g.Id("d").Dot("finish").Call(selector("out", "decisions").Index(jen.Empty(), jen.Id("Depth")))
		g.Id("d").Dot("Reset").Call()
	})
	detectorMethod(f, "drain", "drain ends a search, and writes what it says of its last Depth symbols.").
		Params(jen.Id("out").Id("outputs")).BlockFunc(func(g *jen.Group) {
		if s.soft() {
			g.If(wantsLLRs()).BlockFunc(func(g *jen.Group) {
				if plan.ReplaysPenalties(s.Detector) {
					s.steer(g, jen.Lit(0), jen.Lit(0))
				}
				g.Id("d").Dot("drainSoft").Call(selector("out", "llr"))
			})
		}
		g.Add(selector("d", "trellis", "readBest")).Call(selector("out", "decisions"))
	})
}

// noDifference is the body of a function that the fixed code calls in any design.
const noDifference = "In this design they do not."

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
		if !s.seeded() && !s.Detector.Precoding {
			g.Comment(noDifference)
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
