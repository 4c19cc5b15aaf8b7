package golang

import (
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/internal/base/numfmt"
)

// kernelSlack is the symbol periods by which a kernel may overrun a block.
const kernelSlack = 64

func (s *source) packageDoc() []string {
	doc := []string{"Package " + s.name + " is a fixed-point Viterbi detector (MLSE) with its", "feed-forward equalizer (FFE).", "//"}
	for _, row := range plan.DataSheet(s.Detector) {
		doc = append(doc, "//\t"+row)
	}
	return append(doc, "//",
		"Its output depends only on the stream of ADC codes: not on how that is cut",
		"into calls, nor on the kernel that runs. It needs Go 1.21 or later.")
}

func (s *source) constants(f *jen.File) {
	d := s.Detector
	declare(f).Const().DefsFunc(func(g *jen.Group) {
		g.Comment("Latency is the delay of the decisions: output n decides symbol n - Latency.")
		constant(g, "Latency", d.Latency)
		g.Comment("Depth is the traceback depth, the part of Latency that is spent in the trellis.")
		constant(g, "Depth", d.Depth)
		g.Comment("InputBits is the signed width of an ADC code. Larger codes saturate.")
		constant(g, "InputBits", d.InputBits)
		g.Comment("InputStep is the ADC's LSB: a sample becomes the code floor(sample/InputStep + 1/2).")
		g.Id("InputStep").Float64().Op("=").Lit(d.InputStep)
		g.Comment("CodesPerSymbol is the codes in one symbol period, I and Q counted apart.")
		constant(g, "CodesPerSymbol", d.CodesPerSymbol())
		if s.soft() {
			g.Comment("Ratios is the number of log-likelihood ratios (LLRs) that come with each decision.")
			constant(g, "Ratios", d.Ratios())
			g.Comment("LLRScale is the nats in one unit of an LLR.")
			g.Id("LLRScale").Float64().Op("=").Lit(sixDigits(d.LLRScale))
		}
		if d.Loadable {
			g.Comment("TapBits and TargetBits are the signed widths of the taps and the target that Load takes.")
			constant(g, "TapBits", d.CoefficientBits)
			constant(g, "TargetBits", d.TargetBits)
		}
	})
	declare(f).Const().DefsFunc(func(g *jen.Group) {
		g.Id("packageName").Op("=").Lit(s.name).Line()
		constant(g, "axes", d.Axes()).Comment("1 for real samples, 2 for I and Q")
		constant(g, "states", d.States())
		if d.Precoding || s.steered() {
			constant(g, "symbols", d.Symbols())
		}
		if s.storesCosts() {
			constant(g, "branches", d.Branches())
		}
		constant(g, "block", s.block).Comment("symbol periods filtered at a time")
		if inStretches(d) {
			constant(g, "stretch", stretch).Comment("steps of one serial pass")
		}
		constant(g, "history", s.Filter.History).Comment("codes that the FFE needs from before a block")
		constant(g, "lookback", plan.Lookback(d)).Comment("samples that the trellis needs from before a block")
		if s.soft() {
			constant(g, "lag", plan.Lag(d)).Comment("earlier steps that the LLRs of a step go back over")
			g.Id("takesPriors").Op("=").Lit(d.Priors)
		}
		if s.restarts() {
			constant(g, "blockLength", d.BlockLength).Comment("symbols that one search decides")
			constant(g, "blockOverlap", d.BlockOverlap).Comment("periods by which it starts before them")
		}
		if s.kernels != nil {
			constant(g, "slack", kernelSlack).Comment("symbol periods by which a kernel may overrun a block")
		}
		constant(g, "pathWords", s.Survivors.Words).Comment("words in a survivor")
		constant(g, "digitBits", s.Survivors.DigitBits).Comment("bits of a symbol in those words")
	})
}

// sixDigits drops the last bits of a float, which differ between processors.
func sixDigits(x float64) float64 {
	rounded, err := strconv.ParseFloat(numfmt.Digits(x, 6), 64)
	if err != nil {
		return x
	}
	return rounded
}

// stateMetrics is the type of a metric for each state.
func stateMetrics() *jen.Statement { return jen.Index(jen.Id("states")).Id(string(ir.Metric)) }

func (s *source) types(f *jen.File) {
	declare(f, "These widths hold for every input.").Type().Defs(
		jen.Id(string(ir.Sum)).Op("=").Add(signedType(s.Filter.SumBits)),
		jen.Id(string(ir.Metric)).Op("=").Add(signedType(s.MetricBits)),
		jen.Id(string(ir.Survivor)).Op("=").Add(unsignedType(s.Survivors.WordBits)),
	)
	declare(f, "trellis holds the path metric and the survivor of each state.").Type().Id("trellis").StructFunc(func(g *jen.Group) {
		g.Id(plan.Metrics).Add(stateMetrics())
		g.Comment("The symbol of age a is digit a/pathWords of paths[a%pathWords].")
		g.Id(plan.Paths).Index(jen.Id("pathWords")).Index(jen.Id("states")).Id(string(ir.Survivor))
		if s.soft() {
			g.Comment("The forward metrics of the LLRs are the path metrics of lag steps ago.")
			g.Id(plan.Lagging).Add(stateMetrics())
		}
		if s.storesCosts() {
			g.Comment("The branch costs of those steps, oldest first. The last row is 0 between steps.")
			g.Id(plan.Costs).Index(jen.Id("lag").Op("+").Lit(1)).Index(jen.Id("branches")).Id(string(ir.Metric))
		}
	})
	declare(f, "Detector detects one stream. It is not safe for concurrent use.").Type().Id("Detector").StructFunc(s.detectorFields)
	declare(f, "outputs holds the caller's buffers.").Type().Id("outputs").StructFunc(func(g *jen.Group) {
		g.Id("decisions").Index().Uint8()
		if s.soft() {
			g.Id("llr").Index().Int8().Comment("nil if no LLRs are wanted")
		}
	})
}

func (s *source) detectorFields(g *jen.Group) {
	const alternate = "steps alternate between two buffers"
	g.Id("trellis").Id("trellis")
	if s.paired != nil {
		g.Id("packed").Index(jen.Lit(2)).Id("pairs").Comment(alternate)
	} else {
		g.Id("next").Id("trellis").Comment(alternate)
	}
	g.Id("pending").Int().Comment("codes of an incomplete symbol period")
	if s.soft() {
		g.Id("age").Int().Comment("steps since the start, up to Depth")
		if s.Looped {
			g.Id("scratch").Index(jen.Lit(2)).Add(stateMetrics()).Comment("for the recursions of maxLog")
		}
	}
	if !s.startsAsZeros() {
		g.Id("begun").Bool().Comment("false until the first reset, which the zero Detector has not had")
	}
	if s.seeded() {
		g.Id("start").Id("startMask")
	}
	if s.Detector.Precoding {
		g.Id("precoder").Id("precoder")
	}
	g.Id("edge").Id("spare").Comment("for the outputs at the ends of a frame")
	if s.steered() {
		g.Id("steering").Id("steering")
	}
	if s.restarts() {
		g.Id("restarts").Id("restarts")
	}
	if s.Loader != nil {
		g.Id("tables")
	}
	g.Id("vector").Id("vectorUnit")
	periods, factor := jen.Id("block"), jen.Id("block")
	if s.kernels != nil {
		factor = jen.Parens(periods.Op("+").Id("slack"))
	}
	g.Id("codes").Index(jen.Id("history").Op("+").Add(factor).Op("*").Id("CodesPerSymbol")).Int16().Comment("the FFE's input")
	g.Id("samples").Index(jen.Id("axes")).Index(jen.Id("lookback").Op("+").Add(periods)).Int16().Comment("the FFE's output")
}
