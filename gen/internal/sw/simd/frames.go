package simd

import (
	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
)

// frameRoutines returns those that serve one frame in each lane.
func (k *Kernels) frameRoutines() []Routine {
	routines := []Routine{
		k.once("drain", "drain writes the Depth symbols of each lane's best survivor, oldest first.", k.Drain, plan.Cur, plan.Rest),
	}
	if k.BarredStep == nil {
		return routines
	}
	pointers := []string{plan.Cur, plan.Next}
	for _, axis := range k.Reads {
		pointers = append(pointers, axis.Name)
	}
	if pointers = append(pointers, plan.Decisions, plan.Bars); k.Detector.Loadable {
		pointers = append(pointers, loadedRows)
	}
	const doc = "barredStep makes one step without LLRs, in which no path takes a barred symbol."
	return append(routines, k.once("barredStep", doc, k.BarredStep, pointers...))
}

// once returns a routine that runs statements once, on pointers to rows.
func (k *Kernels) once(name, doc string, code []ir.Stmt, pointers ...string) Routine {
	r := Routine{Name: name, Doc: []string{doc}, body: func(f *function) {
		e := k.newEvaluator(f)
		e.execute(code)
		a := newAllocator(e.block)
		a.prepare()
		a.run()
	}}
	for _, pointer := range pointers {
		r.params = append(r.params, param{pointer, k.laneType()})
	}
	return r
}
