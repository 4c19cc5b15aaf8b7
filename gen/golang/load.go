package golang

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/quant"
)

// loading adds Designed and Load, for a loadable detector.
func (s *source) loading(f *jen.File) {
	s.designed(f)
	s.limits(f)
	s.load(f)
	declare(f, "tables holds what Load derives from the coefficients.").Type().Id("tables").StructFunc(func(g *jen.Group) {
		for _, field := range s.Loader.Fields {
			g.Id(field.Name).Index(jen.Lit(field.Length)).Id(string(field.Type)).Comment(field.Doc)
		}
	})
}

// goFields names the field of Coefficients that holds each of the plan's parts.
var goFields = map[string]string{plan.Taps: "Taps", plan.Bias: "Bias", plan.Target: "Target"}

func (s *source) designed(f *jen.File) {
	d := s.Detector
	declare(f, "LevelScale is the rms of the levels. For symbols of unit power, a response h in",
		"units of z is the euclidean target h / LevelScale.").Const().Id("LevelScale").Op("=").Lit(sixDigits(plan.LevelScale(d)))
	declare(f, "Designed returns a copy of the coefficients that a new detector has.").
		Func().Id("Designed").Params().Id("Coefficients").Block(jen.Return(jen.Id("Coefficients").CustomFunc(multiline, func(g *jen.Group) {
		for _, part := range plan.Parts(d) {
			g.Id(goFields[part.Name]).Op(":").Index().Int32().Custom(multiline, tableLines(part.Designed)...)
		}
		g.Id("Shift").Op(":").Lit(d.Shift)
		g.Id("Energy").Op(":").Add(literal(d.Energy))
	})))
}

func (s *source) limits(f *jen.File) {
	d := s.Detector
	declare(f).Var().Id("limits").Op("=").Id("loadLimits").CustomFunc(multiline, func(g *jen.Group) {
		row := func(field, name string, length int, v quant.Interval) {
			g.Id(field).Op(":").Id("limit").Values(jen.Lit(name), jen.Lit(length), literal(v.Min), literal(v.Max))
		}
		for _, part := range plan.Parts(d) {
			row(part.Name, goFields[part.Name], len(part.Designed), part.Limit)
		}
		row("shift", "Shift", 1, d.LoadLimits().Shift)
		row("energy", "Energy", 1, d.LoadLimits().Energy)
		if plan.RealLag(d) {
			g.Id("realLag").Op(":").True()
		}
	})
}

func (s *source) load(f *jen.File) {
	doc := []string{
		"Load replaces the coefficients and resets the detector. It allocates nothing. If a",
		"length or a value is outside these limits, it returns an error and changes nothing.", "//",
	}
	for _, row := range plan.LoadSheet(s.Detector) {
		doc = append(doc, "//\t"+row)
	}
	c := jen.Id("c")
	detectorMethod(f, "Load", doc...).Params(jen.Id("c").Id("Coefficients")).Error().Block(
		jen.If(jen.Err().Op(":=").Id("limits").Dot("check").Call(c), jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Err())),
		jen.Id("d").Dot("take").Call(c),
		selector("d", "begun").Op("=").True(),
		jen.Id("d").Dot("Reset").Call(),
		jen.Return(jen.Nil()),
	)
	detectorMethod(f, "take", "take builds the tables from coefficients that are within the limits.").Params(jen.Id("c").Id("Coefficients")).Block(
		jen.Id("d").Dot("tabulate").CallFunc(func(g *jen.Group) {
			for _, part := range plan.Parts(s.Detector) {
				g.Parens(partType(part)).Call(selector("c", goFields[part.Name]))
			}
			g.Id(string(ir.Sum)).Call(selector("c", "Shift"))
			g.Id(string(ir.Metric)).Call(selector("c", "Energy"))
		}),
	)
}

func partType(part plan.Part) jen.Code { return jen.Op("*").Index(jen.Lit(len(part.Designed))).Int32() }

func addTabulate(f *jen.File, s *plan.Scalar) {
	detectorMethod(f, "tabulate", fmt.Sprintf("tabulate derives the tables of the FFE and of the %s metric.", s.Detector.Metric)).ParamsFunc(func(g *jen.Group) {
		for _, part := range plan.Parts(s.Detector) {
			g.Id(part.Name).Add(partType(part))
		}
		g.Id(string(plan.Shift)).Id(string(ir.Sum))
		g.Id(string(plan.Energy)).Id(string(ir.Metric))
	}).Block(statements(s.Loader.Code)...)
}
