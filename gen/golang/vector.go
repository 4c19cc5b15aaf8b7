package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/gen/internal/sw/simd"
)

func (s *source) whyNoKernels(f *jen.File) {
	declare(f, "This design has no vector kernels, because", s.noKernels+".").Line()
}

// metricFields lists the fields of a trellis that hold a metric for each state.
func (s *source) metricFields() []string {
	if s.soft() {
		return []string{plan.Metrics, plan.Lagging}
	}
	return []string{plan.Metrics}
}

// firstRow names the constant that finds a field of a trellis in lanes.
func firstRow(field string) string { return field + "Row" }

// laneLayout adds the types and sizes of the data that the kernels work on.
func (s *source) laneLayout(f *jen.File) {
	k := s.kernels
	declare(f, "A lane is the narrowest word that holds every value which a step compares.").Type().Id("lane").Op("=").Add(signedType(k.Bits))
	declare(f).Type().Id("unsignedLane").Op("=").Add(unsignedType(k.Bits))
	declare(f).Const().DefsFunc(func(g *jen.Group) {
		g.Id("widest").Op("=").Lit(512).Op("/").Lit(k.Bits).Comment("lanes in the widest vector")
		constant(g, "warmUp", k.WarmUp).Comment("steps that a lane makes before its segment")
		constant(g, "survivorLength", plan.SurvivorLength(s.Detector)).Comment("symbols of a survivor that later steps read")
		constant(g, "laneWords", k.Survivors.Words).Comment("words in a survivor").Line()
		g.Comment("A trellis in lanes has one row for each value. Its path metrics count from")
		g.Comment("the floor, and its survivors are packed like those of a trellis.")
		for _, field := range slices.Concat([]string{plan.Floor}, s.metricFields(), []string{plan.Paths}) {
			constant(g, firstRow(field), k.FirstRow[field])
		}
		if s.storesCosts() {
			constant(g, firstRow(plan.Costs), k.FirstRow[plan.Costs])
		}
		constant(g, "trellisRows", k.Rows)
	})
	declare(f,
		"workspace holds a block with one row for each step. Each field is a whole",
		"number of cache lines.",
	).Type().Id("workspace").StructFunc(func(g *jen.Group) {
		g.Id("samples").Index(jen.Id("axes")).Index(jen.Id("cells")).Id("lane")
		g.Id("decisions").Index(jen.Id("cells")).Id("lane")
		if s.soft() {
			g.Id("llr").Index(times("cells", "Ratios")).Id("lane")
		}
		if s.barred() {
			g.Id(plan.Bars).Index(times("symbols", "widest")).Id("lane")
		}
		if s.Loader != nil {
			rows, _ := k.FieldRows()
			g.Id("loaded").Index(jen.Lit(rows).Op("*").Id("widest")).Id("lane").Comment("each entry of the tables, in every lane")
		}
		g.Id("trellises").Index(jen.Lit(3)).Id("laneTrellis")
	})
}

// kernelCalls adds the functions that hand each kernel the buffers of this design.
func (s *source) kernelCalls(f *jen.File) {
	count, stride, rows, at, zero := jen.Id("count"), jen.Id("stride"), jen.Id("rows"), jen.Id("at"), jen.Lit(0)
	samples := func(owner *jen.Statement, axis int, index jen.Code) jen.Code {
		return address(owner.Dot("samples").Index(jen.Lit(axis)).Index(index))
	}
	work := func(field string, index jen.Code) jen.Code { return address(selector("v", "work", field).Index(index)) }

	detectorMethod(f, "filterCodes", "filterCodes runs the FFE's kernel on count symbol periods, whose samples start at an index.").
		Params(jen.List(at, count).Int()).Block(
		selector("d", "vector", "filter").CallFunc(func(g *jen.Group) {
			for axis := range s.Filter.Axes {
				g.Add(samples(jen.Id("d"), axis, at))
			}
			g.Add(address(selector("d", "codes").Index(zero)))
			if s.Loader != nil {
				weights, starts, scaling := s.Filter.Fields()
				for _, field := range append(weights, starts, scaling) {
					g.Add(address(selector("d", field).Index(zero)))
				}
			}
			g.Add(count)
		}),
	)
	detectorMethod(f, "spreadSamples", "spreadSamples gives lane i the samples for the steps from + i*stride + [0, rows).").
		Params(identifiers("from", "stride", "rows").Int()).BlockFunc(func(g *jen.Group) {
		for _, axis := range s.Reads {
			g.Id("d").Dot("vector").Dot("spread").Call(samples(selector("d", "vector", "work"), axis.Index, zero),
				samples(jen.Id("d"), axis.Index, jen.Id("from")), stride, jen.Id("lookback").Op("+").Add(rows))
		}
	})
	vectorMethod(f, "stepRows", "stepRows makes count steps, on the rows that start at a cell of the workspace.").
		Params(identifiers("cur", "next").Op("*").Id("laneTrellis"), jen.List(at, count).Int()).Block(
		selector("v", "step").CallFunc(func(g *jen.Group) {
			g.List(address(jen.Id("cur").Index(zero)), address(jen.Id("next").Index(zero)))
			for _, axis := range s.Reads {
				g.Add(samples(selector("v", "work"), axis.Index, at))
			}
			g.Add(work("decisions", at))
			if s.soft() {
				g.Add(work("llr", times("at", "Ratios")))
			}
			s.loadedArgument(g)
			g.Add(count)
		}),
	)
	vectorMethod(f, "collectOutputs", "collectOutputs copies the outputs of all lanes to out, in the order of time.").
		Params(jen.Id("out").Id("outputs"), jen.List(stride, rows).Int()).BlockFunc(func(g *jen.Group) {
		g.Id("v").Dot("collect").Call(address(selector("out", "decisions").Index(zero)), work("decisions", zero), stride, rows)
		if s.soft() {
			asBytes := jen.Parens(jen.Op("*").Uint8()).Call(jen.Qual("unsafe", "Pointer").Call(address(selector("out", "llr").Index(zero))))
			g.If(wantsLLRs()).Block(selector("v", "collect").Call(asBytes, work("llr", zero), times("stride", "Ratios"), times("rows", "Ratios")))
		}
	})
}

// loadedArgument adds the pointer to the tables in lanes, for a step that reads them.
func (s *source) loadedArgument(g *jen.Group) {
	if s.Loader != nil {
		g.Add(address(selector("v", "work", "loaded").Index(jen.Lit(0))))
	}
}

// startLanes adds what the lanes need before their first step.
func (s *source) startLanes(f *jen.File) {
	detectorMethod(f, "startLanes", "startLanes gives the first lane of a trellis the state of the search, and the others a guess.").
		Params(pointer("to", "laneTrellis")).BlockFunc(func(g *jen.Group) {
		g.Add(selector("d", "vector", "load")).Call(jen.Id("to"), address(selector("d", "trellis")))
		_, first := s.kernels.FieldRows()
		for _, field := range s.kernels.Fields {
			g.Add(selector("d", "vector", "repeat")).Call(
				selector("d", "vector", "work", "loaded").Index(jen.Empty(), jen.Empty()), jen.Lit(first[field.Name]),
				selector("d", field.Name).Index(jen.Empty(), jen.Lit(field.Length)))
		}
	})
}

// laneTransfers adds the copies between a trellis and a lane.
func (s *source) laneTransfers(f *jen.File) {
	t, to, from, i := jen.Id("t"), jen.Id("to"), jen.Id("from"), jen.Id("i")
	costs := selector("t", plan.Costs).Index(jen.Empty(), jen.Id("lag"))
	s.startLanes(f)
	vectorMethod(f, "load", "load puts t in the first lane, and path metrics of 0 in the others.").
		Params(pointer("to", "laneTrellis"), pointer("t", "trellis")).BlockFunc(func(g *jen.Group) {
		g.Clear(jen.Id("to").Index(jen.Empty(), times("trellisRows", "v").Dot("lanes")))
		for _, field := range s.metricFields() {
			g.Id("v").Dot("loadMetrics").Call(to, jen.Id(firstRow(field)), address(selector("t", field)))
		}
		g.Id("v").Dot("loadSurvivors").Call(to, t)
		if s.seeded() {
			g.Id("v").Dot("seedLanes").Call(to)
		}
		if s.storesCosts() {
			g.Id("v").Dot("loadCosts").Call(to, jen.Id(firstRow(plan.Costs)), costs)
		}
	})
	vectorMethod(f, "store", "store copies lane i to t.").
		Params(pointer("t", "trellis"), pointer("from", "laneTrellis"), jen.Id("i").Int()).BlockFunc(func(g *jen.Group) {
		for _, field := range s.metricFields() {
			floor := jen.Lit(0)
			if field == plan.Metrics {
				floor = jen.Id("from").Index(times(firstRow(plan.Floor), "v").Dot("lanes").Op("+").Add(i))
			}
			g.Id("v").Dot("storeMetrics").Call(address(selector("t", field)), from, jen.Id(firstRow(field)), i, floor)
		}
		g.Id("v").Dot("storeSurvivors").Call(t, from, i)
		if s.storesCosts() {
			g.Id("v").Dot("storeCosts").Call(costs, from, jen.Id(firstRow(plan.Costs)), i)
		}
	})
}

// routines declares each assembly function, and a method that picks its
// instruction set.
func (s *source) routines(f *jen.File) {
	for _, r := range s.kernels.Routines {
		var parameters, arguments []jen.Code
		for _, p := range r.Params() {
			parameters, arguments = append(parameters, parameter(p)), append(arguments, jen.Id(p.Name))
		}
		narrow, wide := r.Name+"AVX2", r.Name+"AVX512"
		vectorMethod(f, r.Name, r.Doc...).Params(parameters...).Block(
			jen.If(selector("v", "lanes").Op("==").Id("widest")).Block(jen.Id(wide).Call(arguments...)).
				Else().Block(jen.Id(narrow).Call(arguments...)),
		)
		for _, name := range []string{narrow, wide} {
			declare(f, "//go:noescape").Func().Id(name).Params(parameters...)
		}
	}
}

func parameter(p simd.Param) jen.Code {
	if p.Pointer {
		return pointer(p.Name, p.Type)
	}
	return jen.Id(p.Name).Id(p.Type)
}
