package golang

import (
	"github.com/dave/jennifer/jen"
)

// frames adds what the frame calls need to know of a design.
func (s *source) frames(f *jen.File) {
	s.beginFrame(f)
	s.spare(f)
	if s.steered() {
		s.steeringValues(f)
	}
}

func (s *source) beginFrame(f *jen.File) {
	detectorMethod(f, "beginFrame", "beginFrame puts the detector at the start of a frame.").
		Params(jen.Id("periods").Int(), jen.Id("prior").Index().Int8()).BlockFunc(func(g *jen.Group) {
		g.Id("d").Dot("Reset").Call()
		if s.steered() {
			g.Add(selector("d", "steering", "begin")).Call(jen.Id("periods"), jen.Id("prior"))
		}
	})
}

func (s *source) spare(f *jen.File) {
	all := func(field string) jen.Code { return selector("s", field).Index(jen.Empty(), jen.Empty()) }
	declare(f, "spare is room for the outputs of Latency symbol periods.").Type().Id("spare").StructFunc(func(g *jen.Group) {
		g.Id("decisions").Index(jen.Id("Latency")).Uint8()
		if s.soft() {
			g.Id("llr").Index(times("Latency", "Ratios")).Int8()
		}
	})
	declare(f, "like returns buffers for those outputs that out takes.").
		Func().Params(pointer("s", "spare")).Id("like").Params(jen.Id("out").Id("outputs")).Id("outputs").BlockFunc(func(g *jen.Group) {
		g.Add(selector("out", "decisions")).Op("=").Add(all("decisions"))
		if s.soft() {
			g.If(wantsLLRs()).Block(selector("out", "llr").Op("=").Add(all("llr")))
		}
		g.Return(jen.Id("out"))
	})
	declare(f, "copyFrom copies the outputs of count symbol periods.").
		Func().Params(jen.Id("out").Id("outputs")).Id("copyFrom").Params(jen.Id("from").Id("outputs"), jen.Id("count").Int()).BlockFunc(func(g *jen.Group) {
		g.Copy(selector("out", "decisions"), selector("from", "decisions").Index(jen.Empty(), jen.Id("count")))
		if s.soft() {
			g.If(wantsLLRs()).Block(jen.Copy(selector("out", "llr"), selector("from", "llr").Index(jen.Empty(), times("count", "Ratios"))))
		}
	})
}

func (s *source) steeringValues(f *jen.File) {
	d := s.Detector
	declare(f, "head and tail are the symbols that each frame starts and ends with.").
		Var().List(jen.Id("head"), jen.Id("tail")).Op("=").List(byteArray(d.Head), byteArray(d.Tail))
	declare(f, "forbidden is a cost that no path with a wrong known symbol can make up for.").
		Const().Id("forbidden").Op("=").Add(literal(s.Steering.Forbidden))
	if d.Priors {
		declare(f, "priorUnit is the cost of one unit of a prior.").Const().Id("priorUnit").Op("=").Add(literal(s.Steering.PriorUnit))
		declare(f, "labels holds the bits of each symbol.").Var().Id("labels").Op("=").Add(byteArray(s.Steering.Labels))
	}
}

func byteArray[T uint8 | int64](values []T) jen.Code {
	return jen.Index(jen.Lit(len(values))).Uint8().ValuesFunc(func(g *jen.Group) {
		for _, v := range values {
			g.Lit(int(v))
		}
	})
}

// steer adds the calls that fill the penalties of the steps [from, to).
func (s *source) steer(g *jen.Group, from, to jen.Code) {
	g.Add(selector("d", "steering", "fill")).Call(from, to)
	if s.Detector.Priors {
		g.Add(selector("d", "steering", "addPriors")).Call(from, to)
	}
}
