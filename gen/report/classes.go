package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/base/numfmt"
	"github.com/cse-gen/cse-gen/internal/trellis"
)

// Classes returns the symbols in each class, by age. It is nil for one state.
func (p *page) Classes() *table {
	classes := p.Detector.Classes
	if len(classes) == 0 {
		return nil
	}
	t := newTable("nnc", "Age", "Classes", "Symbol indices in each")
	for age, count := range trellis.Counts(classes) {
		members := make([][]string, count)
		for symbol, class := range classes[age] {
			members[class] = append(members[class], strconv.Itoa(symbol))
		}
		var sets []string
		for _, symbols := range members {
			sets = append(sets, fmt.Sprintf("{%s}", strings.Join(symbols, " ")))
		}
		t.add(strconv.Itoa(age), strconv.Itoa(count), strings.Join(sets, " "))
	}
	return t
}

// trellisSize gives the states, and says how many symbols come from survivors.
func (p *page) trellisSize() string {
	d := p.Detector
	text := numfmt.Count(d.States(), "state")
	if fedBack := d.History() - d.Trellis().KnownAges(); d.Classes != nil && fedBack > 0 {
		text += " with feedback of " + numfmt.Count(fedBack, "symbol")
	}
	return text
}
