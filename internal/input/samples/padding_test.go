package samples

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestNaNAtTheEndsIsPadding(t *testing.T) {
	// The padding is longer than what decides the layout and the columns.
	long := "time,v\n"
	for n := range 2 * headRows {
		long += fmt.Sprintf("%d,NaN\n", n)
	}
	nan := math.NaN()
	for _, f := range []file{
		{"NaN\nnan\n1\n-2\n0.5\n-nan(ind)\n", Options{}},
		{"NaN,1,-2,0.5,NaN", Options{}},
		{"t;v\n0;NaN\n1;1\n2;-2\n3;0,5\nNaN;NaN\n", Options{}},
		{"NaN + NaNi\n1\n-2\n0.5\n(nan+0.000e+00j)\n", Options{}},
		{"rx,tx\n7,1\n3,-2\nNaN,0.5\n5,NaN\n", Options{Column: "tx"}},
		{strings.Repeat("NaN NaN\n", 2*headRows) + "0 1\n1 -2\n2 0.5\n", Options{}},
		{long + "2000,1\n2001,-2\n2002,0.5\n", Options{}},
		{raw(nan, 1, -2, 0.5, nan, nan), Options{Format: "float64"}},
	} {
		got, err := stream(f.data, "f", f.options)
		s, _ := ReadResponse(strings.NewReader(f.data), "f", f.options)
		if err != nil || !slices.Equal(got, []float64{1, -2, 0.5}) || len(s.Values) != 3 || !strings.Contains(strings.Join(s.Notes, " "), "as padding") {
			t.Errorf("%.40q: got %v and the notes %q, %v", f.data, got, s.Notes, err)
		}
	}
	for text, want := range map[string]string{
		"1\nNaN\nNaN\n2\n":                          "f:2: NaN is not a finite number",
		"t,v\n0,1\nNaN,2\n2,3\n3,1":                 "f:3: the time or index",
		array("<f8", "False", "3,", raw(1, nan, 2)): "f: row 2: NaN is not",
	} {
		if _, err := stream(text, "f", Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	for text, want := range map[string]string{"tap\nNaN\n1\n0.25": "f:2: ", "1\n0.25\nNaN": "f:3: "} {
		if _, err := ReadTaps(strings.NewReader(text), "f", Options{}, TapGrid{Limit: 9}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("the taps %q: got %v, want %q", text, err, want)
		}
	}
}
