package pdnp

import "gonum.org/v1/gonum/floats"

// Data is a run of equalized samples. Z[n] aims at Symbols[n] and those before it.
type Data struct {
	Z       []float64
	Symbols []uint8
}

func (d Data) slice(from, to int) Data { return Data{d.Z[from:to], d.Symbols[from:to]} }

// halves returns the first half of the data, and the second.
func (d Data) halves() [2]Data {
	return [2]Data{d.slice(0, len(d.Z)/2), d.slice(len(d.Z)/2, len(d.Z))}
}

// matrix is symmetric. Only the entries [i][j] with j ≤ i are kept up.
type matrix = [MaxPredictor + 1]vector

// moment sums 1, v and v·vᵀ over the vectors v of samples under one pattern.
type moment struct {
	count    float64
	sum      vector
	products matrix
}

// add adds a multiple of another moment.
func (m *moment) add(other *moment, times float64) {
	m.count += times * other.count
	for i := range m.sum {
		m.sum[i] += times * other.sum[i]
		for j := range i + 1 {
			m.products[i][j] += times * other.products[i][j]
		}
	}
}

// moments holds a moment for each pattern of one length: all that a fit needs of the data.
type moments []moment

func momentsOf(d Data, symbols, length int) moments {
	all := make(moments, Count(symbols, length))
	var v vector
	b := 0
	for n, z := range d.Z {
		copy(v[1:], v[:])
		v[0], b = z, (b*symbols+int(d.Symbols[n]))%len(all)
		if n < max(length-1, MaxPredictor) {
			continue
		}
		m := &all[b]
		m.count++
		for i, x := range v {
			m.sum[i] += x
			for j, y := range v[:i+1] {
				m.products[i][j] += x * y
			}
		}
	}
	return all
}

// merged returns the moments of that many shorter patterns, over several runs of data.
func merged(patterns int, runs ...moments) moments {
	all := make(moments, patterns)
	for _, run := range runs {
		for b := range run {
			all[b%patterns].add(&run[b], 1)
		}
	}
	return all
}

// mirrored returns the moments of the data together with its negative.
func (m moments) mirrored() moments {
	all := merged(len(m), m)
	for b := range all {
		negative := m[len(m)-1-b]
		floats.Scale(-1, negative.sum[:])
		all[b].add(&negative, 1)
	}
	return all
}

// cost returns the sum of a table's costs over the data: twice the negative log
// of its likelihood, but for a constant.
func (m moments) cost(t *Table) float64 {
	total := 0.0
	for b, filter := range t.Filters {
		total += m[b].count * (t.Means[b]*t.Means[b] + t.Offsets[b])
		for i, tap := range filter {
			total += tap * (tap*m[b].products[i][i] - 2*t.Means[b]*m[b].sum[i])
			for j, other := range filter[:i] {
				total += 2 * tap * other * m[b].products[i][j]
			}
		}
	}
	return total
}
