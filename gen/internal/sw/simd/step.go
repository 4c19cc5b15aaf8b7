package simd

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

func (k *Kernels) step() Routine {
	// rows is how far each pointer moves in a step.
	type stream struct {
		name string
		rows int
	}
	var streams []stream
	for _, axis := range k.Reads {
		streams = append(streams, stream{axis.Name, 1})
	}
	streams = append(streams, stream{plan.Decisions, 1})
	if ratios := k.Detector.Ratios(); ratios > 0 {
		streams = append(streams, stream{plan.LLRs, ratios})
	}
	params := []param{{plan.Cur, k.laneType()}, {plan.Next, k.laneType()}}
	for _, s := range streams {
		params = append(params, param{s.name, k.laneType()})
	}
	return Routine{
		Name: "step",
		Doc: []string{
			"step makes count steps in every lane, from one trellis to the other and back.",
			"The samples begin lookback rows before the first step.",
		},
		params: append(params, param{"count", "int"}),
		body: func(f *function) {
			e := &evaluator{
				lanes: f.newBlock().lanes(k.Bits), kernels: k,
				variables: map[ir.Var]term{plan.N: {known: int64(plan.Lookback(k.Detector))}},
			}
			e.execute(k.Step)
			f.loop(e.block, 1, func() {
				f.add(x86.MOVQ(f.args[plan.Cur], cursor))
				f.add(x86.MOVQ(f.args[plan.Next], f.args[plan.Cur]))
				f.add(x86.MOVQ(cursor, f.args[plan.Next]))
				for _, s := range streams {
					f.advance(s.name, s.rows*f.bytes)
				}
			})
		},
	}
}

// term is a vector, or if that is nil a constant.
type term struct {
	vector *value
	known  int64
}

// evaluator runs statements on whole vectors, unrolling their loops.
type evaluator struct {
	lanes
	kernels   *Kernels
	variables map[ir.Var]term
}

func (e *evaluator) execute(list []ir.Stmt) {
	for _, s := range list {
		switch s := s.(type) {
		case ir.Comment:
			e.then(func() { e.f.fn.AddComment(string(s)) })
		case ir.Let:
			e.variables[s.Name] = e.evaluate(s.X)
		case ir.Set:
			e.assign(s.Target, e.evaluate(s.X))
		case ir.IfLess:
			e.choose(s)
		case ir.For:
			from, to := e.evaluate(s.From).known, e.evaluate(s.To).known
			for i := from; i < to; i++ {
				e.variables[s.Index] = term{known: i}
				if s.Down {
					e.variables[s.Index] = term{known: from + to - 1 - i}
				}
				e.execute(s.Body)
			}
		}
	}
}

func (e *evaluator) assign(target ir.Expr, x term) {
	switch target := target.(type) {
	case ir.Var:
		e.variables[target] = x
	case ir.Element:
		e.store(e.spell(x), e.locate(target))
	}
}

func (e *evaluator) choose(s ir.IfLess) {
	a, b := e.spell(e.evaluate(s.A)), e.spell(e.evaluate(s.B))
	var pick func(yes, no *value) *value
	for _, set := range s.Then {
		var result *value
		switch s.Extreme(set) {
		case "min":
			result = e.either(e.min, a, b)
		case "max":
			result = e.either(e.max, a, b)
		default:
			if pick == nil {
				pick = e.less(a, b)
			}
			result = pick(e.spell(e.evaluate(set.X)), e.spell(e.evaluate(set.Target)))
		}
		e.assign(set.Target, term{vector: result})
	}
}

// spell returns a term as a vector.
func (e *evaluator) spell(x term) *value {
	if x.vector == nil {
		return e.constant(x.known)
	}
	return x.vector
}

func (e *evaluator) locate(x ir.Element) operand.Mem {
	row := int(e.evaluate(x.Index).known)
	if x.Array.Name == plan.Decisions {
		row = 0
	}
	if x.Array.Owner == "" {
		return e.f.at(x.Array.Name, row*e.f.bytes)
	}
	if x.Array.Row != nil {
		row += int(e.evaluate(x.Array.Row).known) * e.kernels.Detector.States()
	}
	return e.f.at(x.Array.Owner, (e.kernels.FirstRow[x.Array.Name]+row)*e.f.bytes)
}

func (e *evaluator) evaluate(x ir.Expr) term {
	switch x := x.(type) {
	case ir.Const:
		return term{known: int64(x)}
	case ir.Var:
		return e.variables[x]
	case ir.Element:
		return term{vector: load(e.locate(x))}
	case ir.Cast:
		inner := e.evaluate(x.X)
		if x.Type == ir.LLR && e.bits > 8 {
			// collect needs the upper bytes clear.
			return term{vector: e.masked(e.spell(inner), 0xff)}
		}
		return inner
	case ir.Binary:
		return term{vector: e.combine(x.Op, e.evaluate(x.A), e.evaluate(x.B))}
	}
	panic(fmt.Sprintf("simd: unknown expression %T", x))
}

// combine needs a constant on the left of a product, and on the right of a
// shift or a mask.
func (e *evaluator) combine(op ir.Op, a, b term) *value {
	switch op {
	case ir.Plus:
		return e.plus(e.spell(a), e.spell(b))
	case ir.Minus:
		return e.minus(e.spell(a), e.spell(b))
	case ir.Times:
		return e.times(a.known, e.spell(b))
	case ir.Left:
		return e.times(1<<b.known, e.spell(a))
	case ir.Right:
		return e.shiftRight(e.spell(a), int(b.known))
	default:
		return e.masked(e.spell(a), b.known)
	}
}
