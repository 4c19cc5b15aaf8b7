package circuit

import (
	"fmt"
	"maps"
	"slices"
)

// scope hands out names that differ from each other.
type scope map[string]int

// claim returns name if it is free, and otherwise name with a number.
func (s scope) claim(name string) string {
	unique := name
	for s[unique] > 0 {
		s[name]++
		unique = fmt.Sprintf("%s_n%d", name, s[name])
	}
	s[unique] = 1
	return unique
}

// Claim returns a name that nothing else in the module has, once Name has run.
func (m *Module) Claim(name string) string { return m.names.claim(name) }

// Name gives every module, signal and instance its final name. No signal takes
// that of a module, since linters take this for hiding it. The parts are named
// top__kind: a design's name has no double underscore, so the modules of two
// designs never collide. Nodes for which anonymous reports true get no name.
func (c *Circuit) Name(top string, anonymous func(*Module) []bool) {
	modules, global := c.Modules(), scope{}
	c.Module.Name = global.claim(top)
	for _, m := range modules[1:] {
		m.Name = global.claim(top + "__" + m.Name)
	}
	for _, m := range modules {
		m.names = maps.Clone(global)
		done := slices.Clone(anonymous(m))
		name := func(id int32) {
			if n := &m.Nodes[id]; !n.Dead && !done[id] {
				n.Name, done[id] = m.Claim(n.Name), true
			}
		}
		for _, ports := range [][]int32{m.Inputs, m.Outputs} {
			for _, id := range ports {
				name(id)
			}
		}
		for id := range m.Nodes {
			name(int32(id))
		}
	}
}
