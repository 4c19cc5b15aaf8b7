package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Tolerance is how far a float may move, as a share of its vector's largest
// magnitude. Processors differ in the last bits, and a design magnifies that.
const Tolerance = 1e-6

// leaf is one value of a JSON document.
type leaf struct {
	// path reads "fixed.weights[3][0]".
	path  string
	value json.Token
	// end is the offset just past the value.
	end int64
}

func (l leaf) String() string {
	text, _ := json.Marshal(l.value) // a token that was just decoded
	return string(text)
}

// vector is the path of the list that holds the leaf, or of the leaf itself.
func (l leaf) vector() string {
	path := l.path
	for strings.HasSuffix(path, "]") && strings.Contains(path, "[") {
		path = path[:strings.LastIndexByte(path, '[')]
	}
	return path
}

func flatten(text []byte) ([]leaf, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var leaves []leaf
	var walk func(path string, depth int) error
	walk = func(path string, depth int) error {
		const deepest = 8
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		opening, nested := token.(json.Delim)
		if !nested {
			leaves = append(leaves, leaf{strings.TrimPrefix(path, "."), token, decoder.InputOffset()})
			return nil
		}
		if depth > deepest {
			return errors.New("lists or objects are nested too deeply")
		}
		for i := 0; decoder.More(); i++ {
			step := "[" + strconv.Itoa(i) + "]"
			if opening == '{' {
				name, err := decoder.Token()
				if err != nil {
					return err
				}
				step = fmt.Sprint(".", name)
			}
			if err := walk(path+step, depth+1); err != nil {
				return err
			}
		}
		_, err = decoder.Token()
		return err
	}
	err := walk("", 0)
	return leaves, err
}

// mismatch has the two sides of a difference. One that is missing is nil.
type mismatch struct{ stored, wanted *leaf }

// firstMismatch compares two documents in all but the paths that skip accepts.
func firstMismatch(stored, wanted []leaf, skip func(path string) bool) (mismatch, bool) {
	unseen := map[string]*leaf{}
	scales := map[string]float64{}
	for i, l := range wanted {
		unseen[l.path] = &wanted[i]
		scales[l.vector()] = max(scales[l.vector()], math.Abs(l.float()))
	}
	for i, l := range stored {
		other := unseen[l.path]
		delete(unseen, l.path)
		if !skip(l.path) && (other == nil || !l.agrees(*other, scaleOf(l.vector(), scales))) {
			return mismatch{&stored[i], other}, true
		}
	}
	for _, l := range wanted {
		if other := unseen[l.path]; other != nil && !skip(l.path) {
			return mismatch{nil, other}, true
		}
	}
	return mismatch{}, false
}

// scaleOf gives a value that may be next to zero the scale of its kind.
func scaleOf(vector string, scales map[string]float64) float64 {
	scale := scales[vector]
	switch {
	case strings.HasPrefix(vector, "spec."):
		return 0
	case strings.HasPrefix(vector, "fixed.") && !strings.HasPrefix(vector, "fixed.budget.") && !strings.HasSuffix(vector, "_scale"):
		return 0
	case strings.HasSuffix(vector, "_db"), strings.HasSuffix(vector, ".share"):
		return max(scale, 1)
	case vector == "design.energy_term", vector == "design.mse":
		return max(scale, scales["design.lambda"])
	case vector == "channel.offset":
		return max(scale, scales["channel.taps"])
	}
	return scale
}

func (l leaf) float() float64 {
	number, _ := l.value.(json.Number)
	v, _ := number.Float64() // 0 for what is not a number
	return v
}

func (l leaf) agrees(other leaf, scale float64) bool {
	a, isNumber := l.value.(json.Number)
	b, otherIsNumber := other.value.(json.Number)
	if !isNumber || !otherIsNumber {
		return l.value == other.value
	}
	if !strings.ContainsAny(string(a+b), ".eE") {
		return a == b || l.float() == 0 && other.float() == 0
	}
	return math.Abs(l.float()-other.float()) <= Tolerance*scale
}

// Drift describes the first difference between two manifests, or is empty. It
// ignores the tool's version and the last digits of floats.
func Drift(stored, wanted []byte) string {
	return DriftIn(stored, wanted, func(key string) bool { return !describesTheFile(key) })
}

// DriftIn is Drift among some keys, which read "fixed.taps[3]".
func DriftIn(stored, wanted []byte, among func(key string) bool) string {
	stored = withoutBOM(stored)
	storedLeaves, err := flatten(stored)
	wantedLeaves, wantedErr := flatten(wanted)
	if err != nil || wantedErr != nil || !json.Valid(stored) {
		return "it is not valid JSON"
	}
	m, found := firstMismatch(storedLeaves, wantedLeaves, func(path string) bool { return !among(path) })
	switch {
	case !found:
		return ""
	case m.stored == nil:
		return m.wanted.path + " is missing"
	case m.wanted == nil:
		return m.stored.path + " should not be there"
	case strings.HasPrefix(m.stored.path, "files."):
		return "the checksum of " + strings.TrimPrefix(m.stored.path, "files.")
	}
	return fmt.Sprintf("%s is %s and should be %s", m.stored.path, m.stored, m.wanted)
}
