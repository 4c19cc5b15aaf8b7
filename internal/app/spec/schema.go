package spec

import (
	"encoding/json"
	"slices"
	"strings"
)

// schema is the part of JSON Schema (draft 7, which editors know best) that
// the table of keys needs.
type schema struct {
	Draft            string   `json:"$schema,omitempty"`
	Title            string   `json:"title,omitempty"`
	Description      string   `json:"description,omitempty"`
	Type             string   `json:"type,omitempty"`
	Enum             []any    `json:"enum,omitempty"`
	Default          any      `json:"default,omitempty"`
	Pattern          string   `json:"pattern,omitempty"`
	MinLength        int      `json:"minLength,omitempty"`
	Minimum          *float64 `json:"minimum,omitempty"`
	ExclusiveMinimum *float64 `json:"exclusiveMinimum,omitempty"`
	Maximum          *float64 `json:"maximum,omitempty"`

	Items    *schema `json:"items,omitempty"`
	MinItems int     `json:"minItems,omitempty"`
	MaxItems int     `json:"maxItems,omitempty"`

	Properties object[schema] `json:"properties,omitempty"`
	Additional *bool          `json:"additionalProperties,omitempty"`
	Required   []string       `json:"required,omitempty"`

	AnyOf []schema `json:"anyOf,omitempty"`
	AllOf []schema `json:"allOf,omitempty"`
	Not   *schema  `json:"not,omitempty"`
	If    *schema  `json:"if,omitempty"`
	Then  *schema  `json:"then,omitempty"`
}

func anyOf(forms ...schema) schema { return schema{AnyOf: forms} }

func enum[T any](values []T) []any {
	words := make([]any, len(values))
	for i, v := range values {
		words[i] = v
	}
	return words
}

// Schema returns the JSON Schema of a spec written in lower case.
func Schema() ([]byte, error) {
	root := sectionSchema("")
	root.Draft, root.Title = "http://json-schema.org/draft-07/schema#", "cse-gen spec"
	root.AllOf = []schema{hasAny(sources), hasAny(append([]string{"channel.capture.samples", "noise.density"}, noiseLevels...))}
	for _, group := range exclusive {
		for i, name := range group[:len(group)-1] {
			alone := not(hasAny(group[i+1:]))
			if isTimings(group) {
				alone = anyOf(alone, hasAny(timedKeys))
			}
			root.AllOf = append(root.AllOf, implies(has(name, schema{}), alone))
		}
	}
	for _, k := range keys {
		if k.when.on == "" {
			continue
		}
		var value schema
		if k.when.presetAlways {
			value = not(schema{Enum: []any{presetValue(k)}})
		}
		root.AllOf = append(root.AllOf, implies(has(k.name, value), k.when.schema(k.when.implies)))
		if slices.Contains(required, k.name) {
			root.AllOf = append(root.AllOf, implies(k.when.schema(false), has(k.name, schema{})))
		}
	}
	text, err := json.MarshalIndent(root, "", "  ")
	return append(text, '\n'), err
}

func sectionSchema(section string) schema {
	s := schema{Type: "object", Additional: new(false)}
	for _, name := range children(section) {
		k, isKey := findKey(join(section, name))
		property := k.schema
		if isKey {
			property.Description, property.Default = k.doc, presetValue(k)
		} else {
			property = sectionSchema(join(section, name))
		}
		s.Properties = append(s.Properties, member[schema]{name, property})
	}
	return s
}

func presetValue(k key) any {
	var s Spec
	if n := presetNode(k); n == nil || k.read(&s, n) != nil {
		return nil
	}
	return k.write(&s)
}

// schema matches a spec in which the condition holds, or with orAbsent also
// one that leaves out the key that it names.
func (c condition) schema(orAbsent bool) schema {
	holds := has(c.on, schema{Enum: enum(c.values)})
	if orAbsent || slices.Contains(c.values, "") {
		holds = anyOf(holds, not(has(c.on, schema{})))
	}
	if on, _ := findKey(c.on); on.when.on != "" {
		holds = schema{AllOf: []schema{on.when.schema(false), holds}}
	}
	if c.or != "" {
		return anyOf(holds, has(c.or, schema{}))
	}
	return holds
}

// has matches a spec that gives the dotted key a matching value.
func has(name string, value schema) schema {
	for _, part := range slices.Backward(strings.Split(name, ".")) {
		value = schema{Required: []string{part}, Properties: object[schema]{{part, value}}}
	}
	return value
}

func hasAny(names []string) schema {
	var s schema
	for _, name := range names {
		s.AnyOf = append(s.AnyOf, has(name, schema{}))
	}
	return s
}

func not(s schema) schema { return schema{Not: &s} }

func implies(premise, consequence schema) schema { return schema{If: &premise, Then: &consequence} }
