package plan

import (
	"fmt"
	"slices"

	"github.com/cse-gen/cse-gen/gen/internal/sw/ir"
)

// Choices writes an element of one of the Tables as choices[index], where each
// lane has its own index.
func (l *Lanes) Choices(x ir.Element) (choices []int64, index ir.Expr, err error) {
	at := slices.IndexFunc(l.Tables, func(t ir.Table) bool { return t.Name == x.Array.Name })
	if at < 0 {
		return nil, nil, fmt.Errorf("the kernels have no array %s", x.Array.Name)
	}
	table := l.Tables[at].Values
	stride, index, first := affine(x.Index)
	if stride < 1 || first < 0 || first >= len(table) || len(table)-first > stride*MaxLookup {
		return nil, nil, fmt.Errorf("lanes cannot pick among the elements %v of %s", x.Index, x.Array.Name)
	}
	for i := first; i < len(table); i += stride {
		choices = append(choices, table[i])
	}
	return choices, index, nil
}

// affine writes an index as stride·variable + first.
func affine(index ir.Expr) (stride int, variable ir.Expr, first int) {
	if sum, ok := index.(ir.Binary); ok && sum.Op == ir.Plus {
		if k, ok := sum.B.(ir.Const); ok {
			index, first = sum.A, int(k)
		}
	}
	if product, ok := index.(ir.Binary); ok && product.Op == ir.Times {
		if k, ok := product.A.(ir.Const); ok {
			return int(k), product.B, first
		}
	}
	return 1, index, first
}
