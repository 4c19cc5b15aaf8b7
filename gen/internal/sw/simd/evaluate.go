package simd

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// term is a vector, or if that is nil a constant.
type term struct {
	vector *value
	known  int64
	// unsigned is set for a survivor, which a signed comparison would misread.
	unsigned bool
}

// evaluator runs statements on whole vectors, unrolling their loops. After a
// refusal it goes on with zeros, and the unit keeps the first error.
type evaluator struct {
	lanes
	arrays    map[arrayName]array
	plan      *plan.Lanes
	variables map[ir.Var]term
}

type arrayName struct{ owner, name string }

// array says where the elements of an array of the plan lie. Each is one vector.
type array struct {
	// pointer is the parameter, and first the vector behind it that holds the
	// element [0][lowest].
	pointer string
	first   int
	// Indices run from lowest to highest. rows is 0 where there is one index.
	lowest, highest, rows int
	// An array is either read or written, so that a load may be put off or repeated.
	written bool
}

func (k *Kernels) newEvaluator(f *function) *evaluator {
	now, states := plan.Lookback(k.Detector), k.Detector.States()
	arrays := map[arrayName]array{
		{name: plan.Decisions}: {pointer: plan.Decisions, lowest: now, highest: now, written: true},
		{name: plan.LLRs}:      {pointer: plan.LLRs, highest: k.Detector.Ratios() - 1, written: true},
		{name: plan.Rest}:      {pointer: plan.Rest, highest: k.Detector.Depth - 1, written: true},
		{name: plan.Bars}:      {pointer: plan.Bars, highest: k.Detector.Symbols() - 1},
	}
	for _, axis := range k.Reads {
		arrays[arrayName{name: axis.Name}] = array{pointer: axis.Name, highest: now}
	}
	_, fieldRows := k.FieldRows()
	for _, field := range k.Fields {
		arrays[arrayName{plan.Loaded, field.Name}] = array{pointer: loadedRows, first: fieldRows[field.Name], highest: field.Length - 1}
	}
	for field, first := range k.FirstRow {
		for _, owner := range []string{plan.Cur, plan.Next} {
			a := array{pointer: owner, first: first, highest: states - 1, written: owner == plan.Next}
			switch field {
			case plan.Floor:
				a.highest = 0
			case plan.Paths:
				a.rows = k.Survivors.Words
			case plan.Costs:
				a.rows, a.highest = plan.Lag(k.Detector), k.Detector.Branches()-1
			}
			arrays[arrayName{owner, field}] = a
		}
	}
	return &evaluator{f.newBlock().lanes(k.Bits), arrays, k.Lanes, map[ir.Var]term{plan.N: {known: int64(now)}}}
}

func (e *evaluator) execute(list []ir.Stmt) {
	for _, s := range list {
		switch s := s.(type) {
		case ir.Comment:
			e.then(func() { e.f.fn.AddComment(string(s)) })
		case ir.Let:
			e.variables[s.Name] = e.convert(s.Type, e.evaluate(s.X))
		case ir.Set:
			e.assign(s.Target, e.evaluate(s.X))
		case ir.IfLess:
			e.choose(s)
		case ir.For:
			from, to := e.fixed(e.evaluate(s.From), "a loop's start"), e.fixed(e.evaluate(s.To), "a loop's end")
			for i := from; i < to; i++ {
				e.variables[s.Index] = term{known: i}
				if s.Down {
					e.variables[s.Index] = term{known: from + to - 1 - i}
				}
				e.execute(s.Body)
			}
		default:
			e.f.refuse("there is no vector form of the statement %T", s)
		}
	}
}

func (e *evaluator) assign(target ir.Expr, x term) {
	switch target := target.(type) {
	case ir.Var:
		x.unsigned = e.evaluate(target).unsigned
		e.variables[target] = x
	case ir.Element:
		e.store(e.vector(x), e.locate(target, true))
	default:
		e.f.refuse("a %T cannot be assigned to", target)
	}
}

func (e *evaluator) choose(s ir.IfLess) {
	a, b := e.signed(s.A), e.signed(s.B)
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
			result = pick(e.vector(e.evaluate(set.X)), e.vector(e.evaluate(set.Target)))
		}
		e.assign(set.Target, term{vector: result})
	}
}

// signed returns one side of a comparison.
func (e *evaluator) signed(x ir.Expr) *value {
	t := e.evaluate(x)
	if t.unsigned {
		e.f.refuse("lanes compare only signed values, and %v is unsigned", x)
	}
	return e.vector(t)
}

func (e *evaluator) vector(x term) *value {
	if x.vector == nil {
		return e.constant(x.known)
	}
	return x.vector
}

// fixed returns a term that must be the same in all lanes and at all steps.
func (e *evaluator) fixed(x term, role string) int64 {
	if x.vector != nil {
		e.f.refuse("%s must be a constant", role)
	}
	return x.known
}

func (e *evaluator) locate(x ir.Element, write bool) operand.Mem {
	a, exists := e.arrays[arrayName{x.Array.Owner, x.Array.Name}]
	index, row := int(e.fixed(e.evaluate(x.Index), "an index")), 0
	if x.Array.Row != nil {
		row = int(e.fixed(e.evaluate(x.Array.Row), "an index"))
	}
	switch {
	case !exists:
		e.f.refuse("the kernels have no array %s", x.Array.Name)
	case write != a.written:
		e.f.refuse("a step may not both read and write %s", a.pointer)
	case index < a.lowest || index > a.highest || row < 0 || row >= max(a.rows, 1) || (x.Array.Row != nil) != (a.rows > 0):
		e.f.refuse("%s has no element %d in row %d", x.Array.Name, index, row)
	default:
		return e.f.at(a.pointer, (a.first+row*(a.highest+1)+index-a.lowest)*e.f.bytes)
	}
	return e.f.at(plan.Cur, 0)
}

func (e *evaluator) evaluate(x ir.Expr) term {
	switch x := x.(type) {
	case ir.Const:
		return term{known: int64(x)}
	case ir.Var:
		t, declared := e.variables[x]
		if !declared {
			e.f.refuse("%s is not declared", x)
		}
		return t
	case ir.Element:
		if x.Array.Static {
			return e.entry(x)
		}
		return term{vector: load(e.locate(x, false)), unsigned: x.Array.Name == plan.Paths}
	case ir.Cast:
		return e.cast(x)
	case ir.Binary:
		a, b := e.evaluate(x.A), e.evaluate(x.B)
		result := e.combine(x.Op, a, b)
		result.unsigned = a.unsigned || b.unsigned
		return result
	}
	e.f.refuse("there is no vector form of the expression %T", x)
	return term{}
}

// cast clears all but the low byte of an output, as collect needs.
func (e *evaluator) cast(x ir.Cast) term {
	inner := e.evaluate(x.X)
	if x.Type != ir.Decision && x.Type != ir.LLR {
		return e.convert(x.Type, inner)
	}
	if e.bits == 8 || isByte(x.X) {
		return inner
	}
	return term{vector: e.masked(e.vector(inner), 0xff), unsigned: true}
}

// isByte reports whether x is masked to a value from 0 to 255.
func isByte(x ir.Expr) bool {
	masked, _ := x.(ir.Binary)
	mask, constant := masked.B.(ir.Const)
	return masked.Op == ir.Mask && constant && mask&^0xff == 0
}

// convert gives a term one of the two types that are as wide as a lane.
func (e *evaluator) convert(t ir.Type, x term) term {
	if t != ir.Metric && t != ir.Survivor {
		e.f.refuse("a lane cannot hold the type %s", t)
	}
	x.unsigned = t == ir.Survivor
	return x
}

func (e *evaluator) combine(op ir.Op, a, b term) term {
	switch op {
	case ir.Plus:
		if a.vector == nil && b.vector == nil {
			return term{known: a.known + b.known}
		}
		return term{vector: e.plus(e.vector(a), e.vector(b))}
	case ir.Minus:
		if a.vector == nil && b.vector == nil {
			return term{known: a.known - b.known}
		}
		return term{vector: e.minus(e.vector(a), e.vector(b))}
	case ir.Times:
		return e.multiplied(a, b)
	case ir.Left:
		return e.multiplied(term{known: 1 << e.shiftCount(b)}, a)
	case ir.Right:
		return term{vector: e.shiftRight(e.vector(a), e.shiftCount(b))}
	case ir.Mask:
		return term{vector: e.either(e.f.and, e.vector(a), e.vector(b))}
	}
	e.f.refuse("there is no vector form of the operator %s", op)
	return term{}
}

func (e *evaluator) multiplied(a, b term) term {
	switch {
	case a.vector == nil && b.vector == nil:
		return term{known: a.known * b.known}
	case a.vector == nil:
		return term{vector: e.times(a.known, b.vector)}
	case b.vector == nil:
		return term{vector: e.times(b.known, a.vector)}
	}
	return term{vector: e.product(a.vector, b.vector)}
}

func (e *evaluator) shiftCount(x term) int {
	count := e.fixed(x, "the count of a shift")
	if count < 0 || count >= int64(e.bits) {
		e.f.refuse("a lane of %d bits cannot be shifted by %d", e.bits, count)
		return 0
	}
	return int(count)
}
