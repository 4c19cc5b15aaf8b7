package frontend

import (
	"sync"
	"sync/atomic"
)

const (
	pageSamples = 1 << 14
	// keptValues bounds the memory of an output at 128 MiB. Pages beyond it are made again.
	keptValues = 1 << 25
)

// output is the samples of a chain, made a page at a time as they are read. It
// is safe for concurrent use.
type output struct {
	chain chain
	// lowPass, if there is one, leads from two samples a symbol to one.
	lowPass   *fir
	symbols   span
	perSymbol int
	pages     []atomic.Pointer[[]float32]

	mutex sync.Mutex
	// kept lists the pages that are held, the oldest first.
	kept []int
}

func newOutput(c chain, lowPass *fir) *output {
	o := &output{chain: c, lowPass: lowPass, symbols: c.recorded(), perSymbol: c.lanes}
	if lowPass != nil {
		o.perSymbol = 1
	}
	o.pages = make([]atomic.Pointer[[]float32], o.Len()/pageSamples+1)
	return o
}

func (o *output) Len() int { return o.symbols.length() * o.perSymbol }

func (o *output) Complex() bool { return o.chain.axes == 2 }

func (o *output) At(i int) complex128 {
	page := o.pages[i/pageSamples].Load()
	if page == nil {
		page = o.fill(i / pageSamples)
	}
	if i %= pageSamples; o.Complex() {
		return complex(float64((*page)[2*i]), float64((*page)[2*i+1]))
	}
	return complex(float64((*page)[i]), 0)
}

func (o *output) fill(index int) *[]float32 {
	from := o.symbols.from + index*pageSamples/o.perSymbol
	to := min(from+pageSamples/o.perSymbol, o.symbols.to)
	var values []float64
	if f := o.lowPass; f != nil {
		values = f.linear(o.chain.render(from-f.past, to+f.future))
	} else {
		values = o.chain.render(from, to)
	}
	page := make([]float32, len(values))
	for i, v := range values {
		page[i] = float32(v)
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.kept = append(o.kept, index); len(o.kept)*pageSamples*o.chain.axes > keptValues {
		o.pages[o.kept[0]].Store(nil)
		o.kept = o.kept[1:]
	}
	o.pages[index].Store(&page)
	return &page
}
