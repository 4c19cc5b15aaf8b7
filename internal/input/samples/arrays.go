package samples

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/internal/input/npy"
)

// ErrVariable is wrapped by errors that another choice of array or sheet would mend.
var ErrVariable = errors.New("choose one by its name")

var (
	// arrayTime matches the name of a vector of times, with or without a unit.
	arrayTime = regexp.MustCompile(`(?i)^(?:t|times?)(?:_(?:[munpf]?s|ui))?$`)
	// rateName and stepName match the scalars in which programs and oscilloscopes save the sample rate.
	rateName = regexp.MustCompile(`(?i)^(?:fs|samp(?:le|ling)?_?(?:rate|freq|frequency))(?:_hz)?$`)
	stepName = regexp.MustCompile(`(?i)^(?:dt|xdelta|xinc|tinterval|sample_?interval)$`)
)

// openArrays makes a table of the chosen array, or of two vectors that are I and
// Q. A vector of times or a sample rate beside them is taken too.
func openArrays(all []npy.Array, name, variable string) (opened, error) {
	chosen, err := chooseArrays(all, variable)
	if err != nil {
		return opened{}, fmt.Errorf("%s: %w", name, err)
	}
	first := chosen[0]
	t := &arrayTable{name: fmt.Sprintf("%s[%s]", name, printable(first.Name))}
	if len(chosen) == 1 {
		t.notes = []string{fmt.Sprintf("The array is %s.", describeArray(first))}
	}
	if times := sibling(all, first, arrayTime, first.Count()); times != nil && isTimes(times) && sameVectors(first, times) && !slices.Contains(chosen, times) {
		chosen = slices.Insert(chosen, 0, times)
		t.notes = append(t.notes, fmt.Sprintf("Its times are in %s.", printable(times.Name)))
	}
	for _, a := range chosen {
		if err := t.add(a); err != nil {
			return opened{}, err
		}
		if len(chosen) > 1 {
			t.header = append(t.header, lastName(a))
		}
	}
	file := opened{table: t}
	if len(chosen) > 1 {
		// The arrays have settled what each column is.
		file.settled = &parts{axis: none, re: 0, im: none}
		if chosen[0] != first {
			file.settled.axis, file.settled.re = 0, 1
		}
		if last := len(chosen) - 1; last > file.settled.re {
			file.settled.im = last
		}
	}
	file.rate, file.rateSource = rateBeside(all, first)
	return file, nil
}

// chooseArrays returns one array, or two vectors of one length.
func chooseArrays(all []npy.Array, variable string) ([]*npy.Array, error) {
	if variable == "" {
		return onlyArrays(all)
	}
	names := []string{variable}
	if first, second, pair := strings.Cut(variable, ","); pair {
		names = []string{first, second}
	}
	var chosen []*npy.Array
	for _, name := range names {
		k := slices.IndexFunc(all, func(a npy.Array) bool { return a.Name == strings.TrimSpace(name) })
		switch {
		case k < 0:
			return nil, fmt.Errorf("there is no array %.40q among %s; %w", strings.TrimSpace(name), listArrays(all), ErrVariable)
		case all[k].Other != "":
			return nil, fmt.Errorf("%s is %s; save it as a plain array of numbers or, of the others, %w", printable(all[k].Name), all[k].Other, ErrVariable)
		}
		chosen = append(chosen, &all[k])
	}
	if len(chosen) == 2 && !sameVectors(chosen[0], chosen[1]) {
		return nil, fmt.Errorf("the arrays of I and Q must be vectors of one length, and the file has %s; %w", listArrays(all), ErrVariable)
	}
	return chosen, nil
}

// onlyArrays returns what a file holds besides times, settings and text, if that leaves no choice.
func onlyArrays(all []npy.Array) ([]*npy.Array, error) {
	var found []*npy.Array
	for k := range all {
		if a := &all[k]; a.Other == "" && (len(all) == 1 || a.Count() > 1 && !isTimes(a)) {
			found = append(found, a)
		}
	}
	isPair := func(re, im *npy.Array) bool {
		return sameVectors(re, im) && realName.MatchString(lastName(re)) && imagName.MatchString(lastName(im))
	}
	switch {
	case len(found) == 1, len(found) == 2 && isPair(found[0], found[1]):
		return found, nil
	case len(found) == 2 && isPair(found[1], found[0]):
		return []*npy.Array{found[1], found[0]}, nil
	case len(all) == 0:
		return nil, errors.New("the file holds no arrays")
	case !slices.ContainsFunc(all, func(a npy.Array) bool { return a.Other == "" }):
		return nil, fmt.Errorf("the file has only %s; save a plain array of numbers", listArrays(all))
	}
	return nil, fmt.Errorf("the file has %s; %w", listArrays(all), ErrVariable)
}

// isTimes goes by the name and by the first values, since t may also hold what was transmitted.
func isTimes(a *npy.Array) bool {
	const enough = 64
	for i := 1; i < int(min(a.Count(), enough)); i++ {
		if real(a.At(i)) < real(a.At(i-1)) {
			return false
		}
	}
	return len(a.Shape) == 1 && arrayTime.MatchString(lastName(a))
}

func sameVectors(a, b *npy.Array) bool { return len(a.Shape) == 1 && slices.Equal(a.Shape, b.Shape) }

// lastName leaves out the structures in which an array lies.
func lastName(a *npy.Array) string { return a.Name[strings.LastIndex(a.Name, ".")+1:] }

// sibling finds a real vector of count values, in the same structure as of.
func sibling(all []npy.Array, of *npy.Array, name *regexp.Regexp, count int64) *npy.Array {
	for k := range all {
		a := &all[k]
		if last, inside := strings.CutPrefix(a.Name, strings.TrimSuffix(of.Name, lastName(of))); inside && name.MatchString(last) &&
			a.Other == "" && !a.Complex() && len(a.Shape) <= 1 && a.Count() == count {
			return a
		}
	}
	return nil
}

// rateBeside returns the sample rate that a scalar beside an array gives, or 0, and that scalar's name.
func rateBeside(all []npy.Array, of *npy.Array) (rate float64, source string) {
	if a := sibling(all, of, rateName, 1); a != nil {
		rate, source = real(a.At(0)), a.Name
	} else if a := sibling(all, of, stepName, 1); a != nil {
		rate, source = 1/real(a.At(0)), a.Name
	}
	if !(rate > 0 && rate <= math.MaxFloat32) {
		return 0, ""
	}
	return rate, "The variable " + printable(source)
}

// listArrays names the longest arrays first, since a workspace may hold many settings.
func listArrays(all []npy.Array) string {
	sorted := slices.Clone(all)
	slices.SortStableFunc(sorted, func(a, b npy.Array) int { return int(min(b.Count(), 2) - min(a.Count(), 2)) })
	names := make([]string, len(sorted))
	for k := range sorted {
		names[k] = describeArray(&sorted[k])
	}
	return shortList(names)
}

func shortList(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func describeArray(a *npy.Array) string {
	if a.Other != "" {
		return fmt.Sprintf("%s (%s)", printable(a.Name), a.Other)
	}
	lengths := []string{"1"}
	for k, n := range a.Shape {
		lengths = append(lengths[:k], strconv.FormatInt(n, 10))
	}
	noun := "values"
	if a.Count() == 1 {
		noun = "value"
	}
	if a.Complex() {
		noun = "complex " + noun
	}
	return fmt.Sprintf("%s (%s %s)", printable(a.Name), strings.Join(lengths, "×"), noun)
}

var plainName = regexp.MustCompile(`^[\pL\d_.]{1,80}$`)

// printable quotes a name from a file, unless it is a plain word.
func printable(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return fmt.Sprintf("%.80q", name)
}

// arrayTable reads the rows of arrays in memory.
type arrayTable struct {
	name          string
	header, notes []string
	columns       []arrayColumn
	length, next  int
	row           []complex128
}

type arrayColumn struct {
	*npy.Array
	start, stride int
}

// add appends the columns of an array, whose longer axis runs along the samples.
func (t *arrayTable) add(a *npy.Array) error {
	width, interleaved, err := tableShape(a.Header)
	if err != nil {
		return fmt.Errorf("%s: %w", t.name, err)
	}
	t.length = int(a.Count()) / width
	for k := range width {
		if interleaved {
			t.columns = append(t.columns, arrayColumn{a, k, width})
		} else {
			t.columns = append(t.columns, arrayColumn{a, k * t.length, 1})
		}
	}
	return nil
}

// tableShape returns the columns of an array, and whether it is stored row after row.
func tableShape(h npy.Header) (width int, interleaved bool, err error) {
	if len(h.Shape) < 2 || h.Count() == 0 {
		return 1, true, nil
	}
	rows, columns := h.Shape[0], h.Shape[1]
	if len(h.Shape) > 2 || min(rows, columns) > maxColumns {
		return 0, false, fmt.Errorf("the array has the shape %v; save a vector or up to %d columns", h.Shape, maxColumns)
	}
	return int(min(rows, columns)), (rows >= columns) != h.ColumnMajor, nil
}

func (t *arrayTable) Row() int             { return t.next }
func (t *arrayTable) Place(row int) string { return fmt.Sprintf("%s: row %d", t.name, row) }
func (t *arrayTable) Width() int           { return len(t.columns) }
func (t *arrayTable) Position(k int) int   { return k + 1 }
func (t *arrayTable) Header() []string     { return t.header }
func (t *arrayTable) Notes() []string      { return t.notes }

func (t *arrayTable) Complex() bool {
	return slices.ContainsFunc(t.columns, func(c arrayColumn) bool { return c.Complex() })
}

func (t *arrayTable) Next() ([]complex128, error) {
	if t.next == t.length {
		return nil, io.EOF
	}
	t.row = t.row[:0]
	for _, c := range t.columns {
		t.row = append(t.row, c.At(c.start+t.next*c.stride))
	}
	t.next++
	return t.row, nil
}
