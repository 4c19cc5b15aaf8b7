package golang

import "github.com/dave/jennifer/jen"

// replayTables tells the package's test which vectors there are, and which
// methods to replay them through.
func (s *source) replayTables(f *jen.File) {
	declare(f).Var().Id("goldenSets").Op("=").Index().Id("goldenSet").CustomFunc(multiline, func(g *jen.Group) {
		for _, set := range s.sets {
			g.Values(jen.Lit(set.Name), jen.Lit(set.Symbols))
		}
	})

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
