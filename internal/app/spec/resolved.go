package spec

import (
	"bytes"
	"encoding/json"
	"reflect"
)

// member is one entry of an object.
type member[T any] struct {
	name  string
	value T
}

// object is a JSON object that keeps the order of the table of keys.
type object[T any] []member[T]

func (o object[T]) MarshalJSON() ([]byte, error) {
	parts := make([][]byte, len(o))
	for i, m := range o {
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		parts[i] = append([]byte(`"`+m.name+`":`), value...)
	}
	return []byte("{" + string(bytes.Join(parts, []byte(","))) + "}"), nil
}

// MarshalJSON writes every key that applies, with its default where it was
// not given. Restore reads the result back.
func (s *Spec) MarshalJSON() ([]byte, error) { return s.section("").MarshalJSON() }

func (s *Spec) section(section string) object[any] {
	var members object[any]
	for _, name := range children(section) {
		k, isKey := findKey(join(section, name))
		if !isKey {
			if inner := s.section(join(section, name)); len(inner) > 0 {
				members = append(members, member[any]{name, inner})
			}
			continue
		}
		_, unmet := s.unmet(k.when)
		if value := k.write(s); value != nil && (!unmet || k.when.presetAlways) && !k.unused(value) {
			members = append(members, member[any]{name, value})
		}
	}
	return members
}

// unused reports whether an opt-in key has the value that it has when not given.
func (k key) unused(value any) bool {
	if !k.optIn {
		return false
	}
	var blank Spec
	if k.preset != "" {
		if node, err := parseYAML(place{}, []byte(k.preset)); err != nil || k.read(&blank, node) != nil {
			return false
		}
	}
	return reflect.DeepEqual(value, k.write(&blank))
}

// Restore reads the resolved spec that file holds and applies the overrides.
func Restore(file string, resolved json.RawMessage, overrides ...Override) (*Spec, error) {
	// Lines in resolved are not lines of the file, so places leave them out.
	at := place{origin: file + ": spec", lineless: true}
	var compact bytes.Buffer
	if err := json.Compact(&compact, resolved); err != nil {
		return nil, at.errorf("", "it is missing or not JSON")
	}
	root, err := parseYAML(at, compact.Bytes())
	if err != nil {
		return nil, err
	}
	d := newDraft(file)
	if err := d.walk(at, "", root); err != nil {
		return nil, err
	}
	return d.build(overrides)
}
