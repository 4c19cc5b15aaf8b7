package spec

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/gen"
)

// draft holds the keys as they were typed, before their values are read.
type draft struct {
	file   string
	values map[string]*yaml.Node
	// places has sections too.
	places map[string]place
	// overridden holds the keys that an override set, removed or displaced.
	overridden map[string]place
	displaced  []string
}

func newDraft(file string) *draft {
	return &draft{file: file, values: map[string]*yaml.Node{}, places: map[string]place{}, overridden: map[string]place{}}
}

func (d *draft) build(overrides []Override) (*Spec, error) {
	for _, o := range overrides {
		if err := d.override(o); err != nil {
			return nil, err
		}
	}
	s := &Spec{File: d.file, Name: gen.Identifier(d.file), given: d.places}
	if err := d.readValues(s); err != nil {
		return nil, err
	}
	if err := d.settleConditions(s); err != nil {
		return nil, err
	}
	s.Displaced = d.displaced
	if err := s.finish(); err != nil {
		return nil, err
	}
	return s, nil
}

// SplitAssignment returns the two sides of key=value, with the key checked and
// in lower case.
func SplitAssignment(o Override) (name, value string, err error) {
	at := place{origin: o.Flag, override: true}
	typed, value, ok := strings.Cut(o.Assignment, "=")
	if !ok {
		return "", "", at.errorf("", "%s has no \"=\"; write key=value, as in target.length=4", quote(o.Assignment))
	}
	name, err = knownName(at, typed)
	return name, value, err
}

func (d *draft) override(o Override) error {
	name, value, err := SplitAssignment(o)
	if err != nil {
		return err
	}
	at := place{origin: o.Flag, override: true}
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: value}
	// Only lists, blocks and quoted text are YAML, so that a path may hold "#" or ": ".
	if strings.IndexAny(strings.TrimSpace(value), `[{"'`) == 0 {
		if n, err = parseYAML(place{origin: o.Flag + " " + name, override: true}, []byte(value)); err != nil {
			return err
		}
	}
	for _, k := range keys {
		if within(k.name, name) {
			d.remove(k.name, at)
		}
	}
	if value == "" || value == "null" {
		return nil
	}
	if err := d.walk(at, name, n); err != nil {
		return err
	}
	for _, group := range exclusive {
		if bothTimings(group, func(name string) bool { return d.values[name] != nil }) {
			continue
		}
		for _, chosen := range group {
			if within(chosen, name) && d.values[chosen] != nil {
				d.displaceRivals(chosen, group)
			}
		}
	}
	if name == "target.taps" {
		d.displaceRivals(name, []string{"target.method", "target.length"})
	}
	return nil
}

func (d *draft) remove(name string, by place) {
	delete(d.values, name)
	delete(d.places, name)
	d.overridden[name] = by
}

// displaceRivals drops the keys of the file that cannot stand beside chosen.
func (d *draft) displaceRivals(chosen string, rivals []string) {
	for _, rival := range rivals {
		if d.values[rival] != nil && !d.places[rival].override {
			d.displace(rival, d.places[chosen])
		}
	}
}

func (d *draft) displace(name string, by place) {
	d.displaced = append(d.displaced, fmt.Sprintf("%s: %s is set aside by %s", d.places[name], name, by))
	d.remove(name, by)
}

func (d *draft) readValues(s *Spec) error {
	for _, k := range keys {
		n := d.values[k.name]
		if n == nil {
			if n = presetNode(k); n == nil {
				continue
			}
		}
		if err := k.read(s, n); err != nil {
			at := d.places[k.name]
			if item, ok := errors.AsType[*itemError](err); ok {
				at = at.of(item.node)
			}
			return at.errorf(k.name, "%w", err)
		}
		if k.when.implies && d.values[k.when.on] == nil {
			on, _ := findKey(k.when.on)
			if err := on.read(s, &yaml.Node{Kind: yaml.ScalarNode, Value: k.when.values[0]}); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleConditions clears the keys that do not apply. One that the user gave
// is refused, unless it is an override that took its meaning away.
func (d *draft) settleConditions(s *Spec) error {
	for _, k := range keys {
		unmet, ok := s.unmet(k.when)
		if !ok || k.when.presetAlways && s.isPreset(k) {
			continue
		}
		if d.values[k.name] != nil {
			by, overridden := d.overridden[unmet.on]
			if !overridden || d.places[k.name].override {
				return s.errorf(k.name, "%s", unmet.explain(k, s))
			}
			d.displace(k.name, by)
		}
		k.clear(s)
		if k.when.presetAlways {
			if err := k.read(s, presetNode(k)); err != nil {
				return err
			}
		}
	}
	// A section whose keys are all gone no longer counts as given.
	maps.DeleteFunc(d.places, func(section string, _ place) bool {
		return !slices.ContainsFunc(slices.Collect(maps.Keys(d.values)), func(name string) bool { return within(name, section) })
	})
	return nil
}

// unmet returns the outermost condition in c's chain that does not hold.
func (s *Spec) unmet(c condition) (condition, bool) {
	on, ok := findKey(c.on)
	if !ok || s.Given(c.or) {
		return condition{}, false
	}
	if outer, ok := s.unmet(on.when); ok {
		return outer, true
	}
	if c.values == nil {
		return c, s.word(on) == ""
	}
	return c, !slices.Contains(c.values, s.word(on))
}

// word returns a key's value as text, or "" if it has none.
func (s *Spec) word(k key) string {
	if v := k.write(s); v != nil {
		return fmt.Sprint(v)
	}
	return ""
}

func (s *Spec) isPreset(k key) bool { return s.word(k) == k.preset }

func (c condition) explain(k key, s *Spec) string {
	what := "the key"
	if k.when.presetAlways {
		what = s.word(k)
	}
	named := slices.DeleteFunc(slices.Clone(c.values), func(v string) bool { return v == "" })
	on, _ := findKey(c.on)
	switch {
	case c.or != "" && c.values == nil:
		return fmt.Sprintf("%s applies only with %s or %s, and neither is given", what, c.on, c.or)
	case c.values == nil:
		return fmt.Sprintf("%s applies only with %s, which is not given", what, c.on)
	case len(named) == 0:
		return fmt.Sprintf("%s applies only without %s; remove one of the two", what, c.on)
	case s.word(on) == "":
		return fmt.Sprintf("%s applies only where %s is %s; remove it", what, c.on, oneOf(named))
	}
	return fmt.Sprintf("%s applies only where %s is %s, and here it is %s; remove it or change %[2]s", what, c.on, oneOf(named), s.word(on))
}
