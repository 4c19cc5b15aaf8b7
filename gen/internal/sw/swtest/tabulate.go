package swtest

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
	"github.com/cse-gen/cse-gen/gen/internal/sw/plan"
	"github.com/cse-gen/cse-gen/quant"
)

// Tabulate interprets the Loader of a loadable detector on its present
// coefficients, and returns the values of each Field.
func Tabulate(d *quant.Detector) (map[string][]int64, error) {
	m := newMachine(0, 0, 0)
	err := m.bindFields(d)
	fields := map[string][]int64{}
	for name, a := range m.arrays {
		fields[name.name] = a.rows[0]
	}
	return fields, err
}

// bindFields gives m the Fields of a detector, if it is loadable.
func (m *machine) bindFields(d *quant.Detector) error {
	if !d.Loadable {
		return nil
	}
	s, err := plan.NewScalar(d, 1)
	if err != nil {
		return err
	}
	loader := scalarMachine(s)
	for _, field := range s.Loader.Fields {
		values := make([]int64, field.Length)
		loader.bind(plan.Loaded, field.Name, field.Type, values)
		m.bind(plan.Loaded, field.Name, field.Type, values)
	}
	for _, part := range plan.Parts(d) {
		loader.bind("", part.Name, index, part.Designed)
	}
	if err := loader.run(s.Loader.Code, map[ir.Var]value{plan.Shift: {int64(d.Shift), ir.Sum}, plan.Energy: {d.Energy, ir.Metric}}); err != nil {
		return fmt.Errorf("load: %w", err)
	}
	return nil
}
