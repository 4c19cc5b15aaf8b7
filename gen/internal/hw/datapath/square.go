package datapath

import (
	"fmt"

	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/quant"
)

// A square needs half the partial products of a multiplier, since each occurs twice:
//
//	x² = Σ x[i]·4^i + Σ x[i]·x[j]·2^(i+j+1), over i < j.
//
// The products with a sign bit are negative. They are inverted instead, which
// adds squareBias to the result.

// squareBias returns what square adds to the square of a word of that format.
func squareBias(f circuit.Format) int64 {
	if !f.Signed() {
		return 0
	}
	return (1<<(f.Width-1) - 1) << f.Width
}

// square returns (x² + squareBias) >> dropped, wrapped to limit bits. The low
// two bits of a square hold only x[0], and no more may be dropped. The adders
// are pipelined unless x is Static.
func (c *Core) square(name string, x circuit.Word, dropped, limit int) circuit.Word {
	return c.Instantiate(circuit.Part{
		Kind: "square", Variant: fmt.Sprint(dropped, limit), Name: name, Stage: x.Stage,
		Text: []string{
			fmt.Sprintf("(x*x + %d) >> %d. Each product of two bits is made once, at twice its weight.", squareBias(x.Format), dropped),
			"Products with a sign bit are inverted and not negated, which adds the constant.",
		},
		Inputs: []circuit.Port{{Name: "x", Words: []circuit.Word{x}}},
	}, func(in [][]circuit.Word) [][]circuit.Word {
		rows := c.packRows(c.partialProducts(in[0][0])[dropped:])
		sum := sumTerms(c.Circuit, "sum", rows, limit).word
		if _, constant := sum.Value(); !constant {
			sum = c.Wire("value", sum)
		}
		return [][]circuit.Word{{sum}}
	})[0][0]
}

// partialProducts returns the bits that add up to x² + squareBias, by weight.
func (c *Core) partialProducts(x circuit.Word) [][]circuit.Word {
	columns := make([][]circuit.Word, 2*x.Width)
	place := func(w circuit.Word, column int) {
		for i := range w.Width {
			columns[column+i] = append(columns[column+i], w.Slice(i, 1))
		}
	}
	bit := func(i int) circuit.Word { return x.Slice(i, 1) }
	low := x.Width
	if x.Signed() {
		low--
		place(bit(low), 2*low)
	}
	if x.Signed() && low > 0 {
		place(c.Invert("sign_row", c.SelectAs("sign_products", circuit.Raw(low), bit(low), x, zero)), x.Width)
	}
	for i := range low {
		if i == 0 {
			place(bit(0), 0)
		} else { // x[i] + x[i]·x[i−1] as two bits, which lowers the tallest column
			place(c.And(fmt.Sprintf("bit%d_alone", i), bit(i), c.Not(fmt.Sprintf("bit%d_clear", i-1), bit(i-1))), 2*i)
			place(c.And(fmt.Sprintf("bits%dand%d", i, i-1), bit(i), bit(i-1)), 2*i+1)
		}
		if above := low - i - 2; above > 0 {
			place(c.SelectAs(fmt.Sprint("row", i), circuit.Raw(above), bit(i), x.Slice(i+2, above), zero), 2*i+3)
		}
	}
	return columns
}

// packRows deals the bits of the columns out into as few numbers as the tallest has bits.
func (c *Core) packRows(columns [][]circuit.Word) (rows []term) {
	for row := 0; ; row++ {
		var bits []circuit.Word
		var most int64
		for weight, column := range columns {
			if bits = append(bits, zero); row < len(column) {
				bits[weight], most = column[row], most|1<<weight
			}
		}
		if most == 0 {
			return rows
		}
		rows = append(rows, term{word: c.Concat(bits...).As(circuit.Holding(quant.Interval{Max: most}))})
	}
}
