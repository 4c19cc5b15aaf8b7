package swtest

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/quant"
)

// Outputs is what a run from reset gives: one decision for each symbol period,
// and the LLRs of each.
type Outputs struct{ Decisions, LLRs []int64 }

// Equalize interprets a plan's filter on codes that are in range. It returns
// the samples of each axis, behind Lookback zeros.
func Equalize(d *quant.Detector, f plan.Filter, input []int16) ([][]int64, error) {
	codes, periods := make([]int64, f.History), len(input)/f.Stride
	for _, code := range input {
		codes = append(codes, int64(code))
	}
	m, z, code := newMachine(f.SumBits, 0, 0), grid(d.Axes(), plan.Lookback(d)+periods), f.Code()
	if err := m.bindFields(d); err != nil {
		return nil, err
	}
	m.bind("d", "samples", ir.Sample, z...)
	for n := range periods {
		m.bind("", plan.Window, ir.Sample, codes[n*f.Stride:][:f.History+f.Stride])
		if err := m.run(code, at(n)); err != nil {
			return nil, fmt.Errorf("period %d: %w", n, err)
		}
	}
	return z, nil
}

func grid(rows, columns int) [][]int64 {
	all := make([][]int64, rows)
	for i := range all {
		all[i] = make([]int64, columns)
	}
	return all
}

func at(n int) map[ir.Var]value { return map[ir.Var]value{plan.N: {int64(n), index}} }

// bindSamples gives the statements the samples [from, to).
func (m *machine) bindSamples(reads []plan.Axis, z [][]int64, from, to int) {
	for _, axis := range reads {
		m.bind("", axis.Name, ir.Sample, z[axis.Index][from:to])
	}
}

func scalarMachine(s *plan.Scalar) *machine {
	m := newMachine(s.Filter.SumBits, s.MetricBits, s.Survivors.WordBits)
	m.bindTables(s.Tables)
	return m
}

func (m *machine) bindTables(tables []ir.Table) {
	for _, table := range tables {
		m.bind("", table.Name, ir.Metric, table.Values)
	}
}

// Finish does to the decisions of a plan's steps what the code around them must.
func Finish(d *quant.Detector, decisions []int64) []int64 {
	outputs := slices.Clone(decisions)
	if plan.Seeded(d) {
		clear(outputs[:min(d.Depth, len(outputs))])
	}
	for n := len(outputs) - 1; n > 0 && d.Precoding; n-- {
		outputs[n] = (outputs[n] + outputs[n-1]) % int64(d.Symbols())
	}
	return outputs
}

// Decide interprets a scalar step on the result of Equalize, as one block. The
// type of its metrics is ir.Metric, or ir.Pair for a paired step.
func Decide(s *plan.Scalar, step []ir.Stmt, metric ir.Type, z [][]int64) ([]int64, error) {
	decisions, _, err := decide(s, step, metric, z)
	return Finish(s.Detector, decisions), err
}

// decide also returns the costs that the steps stored, between rows of zeros: Lag before and Depth after.
func decide(s *plan.Scalar, step []ir.Stmt, metric ir.Type, z [][]int64) (decisions []int64, costs [][]int64, err error) {
	d, m := s.Detector, scalarMachine(s)
	if err := m.bindFields(d); err != nil {
		return nil, nil, err
	}
	lookback, lag, states := plan.Lookback(d), plan.Lag(d), d.States()
	decisions = make([]int64, len(z[0])-lookback)
	if plan.StoresCosts(d) {
		costs = grid(lag+len(decisions)+d.Depth, d.Branches())
	}
	m.bind("", plan.Decisions, ir.Decision, decisions)
	m.bindSamples(s.Reads, z, lookback-plan.Reach(d), len(z[0]))
	metrics, paths := grid(2, states), [][][]int64{s.Survivors.Initial(d), grid(s.Survivors.Words, states)}
	if metric == ir.Pair {
		metrics[0] = slices.Repeat([]int64{1 << 31}, states)
	}
	for n := range decisions {
		for i, owner := range []string{plan.Cur, plan.Next} {
			m.bind(owner, plan.Metrics, metric, metrics[(n+i)%2])
			m.bind(owner, plan.Paths, ir.Survivor, paths[(n+i)%2]...)
		}
		if costs != nil {
			m.bind(plan.Cur, plan.Costs, ir.Metric, costs[n:][:lag+1]...)
		}
		if err := m.run(step, at(n)); err != nil {
			return nil, nil, fmt.Errorf("period %d: %w", n, err)
		}
	}
	return decisions, costs, nil
}

// SoftOutput interprets a plan's soft output on the result of Equalize. The LLRs
// of a flush follow those of the last period.
func SoftOutput(s *plan.Scalar, z [][]int64) ([]int64, error) {
	d, m, lag := s.Detector, scalarMachine(s), plan.Lag(s.Detector)
	alpha, end := make([]int64, d.States()), len(z[0])-plan.Lookback(d)+lag
	if err := m.bindFields(d); err != nil {
		return nil, err
	}
	var costs [][]int64
	if plan.StoresCosts(d) {
		var err error
		if _, costs, err = decide(s, s.Step, ir.Metric, z); err != nil {
			return nil, err
		}
	}
	m.bind(plan.Cur, plan.Lagging, ir.Metric, alpha)
	if s.Looped {
		m.bind("d", "scratch", ir.Metric, grid(2, d.States())...)
	}
	var llrs []int64
	for n := range end - lag + d.Depth {
		live, gate, from := min(lag+1, end-n), int64(1), n
		if live <= 0 {
			live, gate, from = 1, 0, 0
		}
		llr := make([]int64, d.Ratios())
		m.bind("", plan.LLRs, ir.LLR, llr)
		if costs != nil {
			m.bind(plan.Cur, plan.Costs, ir.Metric, costs[n:][:live]...)
		} else {
			m.bindSamples(s.Reads, z, from, from+live)
		}
		if err := m.run(s.SoftOutput, map[ir.Var]value{plan.Live: {int64(live), index}, plan.Gate: {gate, ir.Metric}}); err != nil {
			return nil, fmt.Errorf("period %d: %w", n, err)
		}
		if n < lag {
			clear(alpha)
		}
		if n < d.Depth {
			clear(llr)
		}
		llrs = append(llrs, llr...)
	}
	return llrs, nil
}

// Lane interprets the step of one lane.
type Lane struct {
	*plan.Lanes
	// Trellis holds the rows that the last step left, as plan.Lanes.Rows lays them out.
	Trellis []int64
	Outputs
	machine *machine
}

// NewLane returns a lane at the start of a stream.
func NewLane(l *plan.Lanes) *Lane {
	rows, first := l.Rows()
	m := newMachine(0, l.Bits, l.Bits)
	m.bindTables(l.Tables)
	m.modular = true
	trellis := make([]int64, rows)
	copy(trellis[first[plan.Paths]:], slices.Concat(l.Survivors.Initial(l.Detector)...))
	return &Lane{Lanes: l, Trellis: trellis, machine: m}
}

// Advance makes the next step on the result of Equalize, and adds to Outputs.
func (l *Lane) Advance(z [][]int64) error {
	m, n, lookback := l.machine, len(l.Decisions), plan.Lookback(l.Detector)
	if n == 0 {
		if err := m.bindFields(l.Detector); err != nil {
			return err
		}
	}
	next, decisions, llr := make([]int64, len(l.Trellis)), make([]int64, lookback+1), make([]int64, l.Detector.Ratios())
	l.bindTrellis(plan.Cur, l.Trellis)
	l.bindTrellis(plan.Next, next)
	m.bindSamples(l.Reads, z, n, n+lookback+1)
	m.bind("", plan.Decisions, ir.Decision, decisions)
	m.bind("", plan.LLRs, ir.LLR, llr)
	if err := m.run(l.Step, at(lookback)); err != nil {
		return fmt.Errorf("period %d: %w", n, err)
	}
	l.Trellis, l.Decisions, l.LLRs = next, append(l.Decisions, decisions[lookback]), append(l.LLRs, llr...)
	return nil
}

func (l *Lane) bindTrellis(owner string, rows []int64) {
	_, first := l.Rows()
	states := l.Detector.States()
	for field, row := range first {
		switch field {
		case plan.Floor:
			l.machine.bind(owner, field, ir.Metric, rows[row:][:1])
		case plan.Paths:
			l.machine.bind(owner, field, ir.Survivor, slices.Collect(slices.Chunk(rows[row:][:l.Survivors.Words*states], states))...)
		case plan.Costs:
			l.machine.bind(owner, field, ir.Metric, slices.Collect(slices.Chunk(rows[row:], l.Detector.Branches()))...)
		default:
			l.machine.bind(owner, field, ir.Metric, rows[row:][:states])
		}
	}
}

// Differ returns an error for the first place at which got is not want.
func Differ(got, want []int64) error {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Errorf("value %d is %d, want %d", i, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		return fmt.Errorf("there are %d values, want %d", len(got), len(want))
	}
	return nil
}
