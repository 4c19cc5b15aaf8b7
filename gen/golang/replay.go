package golang

import (
	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// replayTables tells the package's test which vectors there are, and which
// methods to replay them through.
func (s *source) replayTables(f *jen.File) {
	declare(f).Var().Id("goldenSets").Op("=").Index().Id("goldenSet").CustomFunc(multiline, func(g *jen.Group) {
		for _, set := range s.sets {
			if set.Script == nil {
				g.Values(jen.Lit(set.Name), jen.Lit(set.Symbols))
			}
		}
	})
	s.frameTables(f)

	declare(f, "outputFiles are in the order in which they are compared.").
		Var().Id("outputFiles").Op("=").Index().Id("vectorFile").CustomFunc(multiline, func(g *jen.Group) {
		row := func(signal string, bits int, length string, words jen.Code) {
			g.Values(jen.Id("signal").Op(":").Lit(signal), jen.Id("bits").Op(":").Lit(bits), jen.Id(length).Op(":").Add(words))
		}
		row("equalized", s.Detector.SampleBits, "perSymbol", jen.Id("axes"))
		row("decisions", 8, "perSymbol", jen.Lit(1))
		if s.soft() {
			row("llr", 8, "perSymbol", jen.Id("Ratios"))
		}
		row("flush", 8, "atEnd", jen.Id("Depth"))
		if s.soft() {
			row("flush_llr", 8, "atEnd", times("Depth", "Ratios"))
		}
	})

	declare(f, "callers make buffers for a number of symbol periods. The first gives all outputs.").
		Var().Id("callers").Op("=").Index().Func().Params(jen.Id("symbols").Int()).Id("caller").ValuesFunc(func(g *jen.Group) {
		if s.soft() {
			g.Id("newSoftCaller")
		}
		g.Id("newHardCaller")
	})
}

// frameTables does the same for the sets that are rows of frames.
func (s *source) frameTables(f *jen.File) {
	declare(f).Var().Id("frameSets").Op("=").Index().Id("frameSet").CustomFunc(multiline, func(g *jen.Group) {
		for _, set := range s.sets {
			if set.Script == nil {
				continue
			}
			fields := jen.Dict{jen.Id("goldenSet"): jen.Id("goldenSet").Values(jen.Lit(set.Name), jen.Lit(set.Symbols))}
			for name, count := range map[string]int{"frames": len(set.Script.Frames), "loads": plan.Loads(set.Script)} {
				fields[jen.Id(name)] = jen.Lit(count)
			}
			if set.Script.Priors {
				fields[jen.Id("priors")] = jen.Id("Ratios")
			}
			g.Values(fields)
		}
	})
	declare(f, "steered says whether known symbols make a frame differ from a stream.").
		Const().Id("steered").Op("=").Lit(len(s.Detector.Head)+len(s.Detector.Tail) > 0)
	loader := jen.Id("loader").Values()
	if s.Loader != nil {
		loader = jen.Id("loader").Values(jen.Lit(len(s.Detector.Words(s.Detector.Designed()))), jen.Id("loadWords"))
	}
	declare(f).Var().Id("loading").Op("=").Add(loader)
}
