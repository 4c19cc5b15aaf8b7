package samples

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var (
	symbolSpaced = TapGrid{Limit: 64}
	halfSpaced   = TapGrid{Limit: 64, Oversampling: 2}
)

func TestTapsLieWhereTheFileSays(t *testing.T) {
	three, sparse := []complex128{0.12, 1, 0.72}, []complex128{1, 0, 0.5, 0, 0, 0.25}
	for _, c := range []struct {
		text string
		grid TapGrid
		want []complex128
	}{
		{"h = [0.12 1 0.72];", symbolSpaced, three},
		{"taps,0.12,1,0.72", symbolSpaced, three},
		{"n,tap\n-,-\n0,0.12\n1,1\n2,0.72", symbolSpaced, three},
		{"k,loss 20 dB\n-1,0.12\n0,1\n1,0.72", symbolSpaced, three},
		{"t (UI),ch_12dB\n0,0.12\n0.5,1\n1,0.72", halfSpaced, three},
		{"t (ps),h\n0,0.12\n100,1\n200,0.72", symbolSpaced, three},
		{"0,0.12\n1e-10,1\n2e-10,0.72", symbolSpaced, three},
		{"delay,gain\n0,1\n5,0.5\n10,0.25", symbolSpaced, []complex128{0: 1, 5: 0.5, 10: 0.25}},
		{"path,delay,gain\n1,0,1\n2,2,0.5\n3,5,0.25", symbolSpaced, sparse},
		{"gain,lag\n1,3\n0.5,5\n0.25,8", symbolSpaced, sparse},
		{"delay (UI),gain\n0,1\n1,0.5\n2.5,0.25", halfSpaced, sparse},
		{"delay (samples),gain\n0,1\n2,0.5\n5,0.25", halfSpaced, sparse},
		{"Path delay [symbols],gain\n0,1\n2,0.5\n5,0.25", symbolSpaced, sparse},
	} {
		if s, err := ReadTaps(strings.NewReader(c.text), "f", Options{}, c.grid); err != nil || !slices.Equal(s.Values, c.want) || s.Warnings != nil {
			t.Errorf("%q: got %+v, %v", c.text, s, err)
		}
	}
}

func TestTapsThatMeanSomethingElseAreRefused(t *testing.T) {
	for _, c := range []struct {
		text string
		grid TapGrid
		want string
	}{
		{"n,tap\n0,1\n7,0.5", symbolSpaced, `steps by 7, not by one tap; list every tap once, zeros too, or name the column "delay"`},
		{"delay,gain\n0,\n5,\n10,", symbolSpaced, "which is a time or an index"},
		{"taps,NaN,1,0.72", symbolSpaced, "f:1: "},
		{"0,1\n5,0.5\n10,0.25", symbolSpaced, "steps by 5"},
		{"t (UI),h\n0,1\n0.5,0.5\n1,0.25", symbolSpaced, "0.5 of a symbol apart"},
		{"delay,gain\n0,1\n5,0.5", halfSpaced, "the delays need a unit"},
		{"delay (ns),gain\n0,1\n5,0.5", symbolSpaced, "give them in symbols"},
		{"delay,gain\n0,1\n1.4,0.5", symbolSpaced, "not a whole number"},
		{"delay,gain\n0,1\n2,0.5\n2,0.1", symbolSpaced, "the same tap"},
		{"delay,gain\n0,1\n1e15,0.5", symbolSpaced, "the limit is 64"},
		{"n,gain (dB)\n0,0\n1,-3\n2,-10", symbolSpaced, `"gain (dB)" is in dB`},
		{"n,gain\n-,dBm\n0,0\n1,-3\n2,-10", symbolSpaced, "is in dBm"},
		{"# S21_dB\n0\n-3\n-10", symbolSpaced, "is in dB"},
		{"pathGaindB = [0 -3 -10];", symbolSpaced, "is in dB"},
		{"h0 (dB),h1 (dB)\n0,-3", symbolSpaced, "is in dB"},
		{"f (GHz),gain\n0,1\n1,0.5", symbolSpaced, "is a frequency"},
		{"4e10\n0.1\n1\n0.3", symbolSpaced, "f:1: 4e+10, among the first values"},
		{"0\n9\n4e10\n0.1\n1\n0.3", symbolSpaced, "among the first values"},
	} {
		if s, err := ReadTaps(strings.NewReader(c.text), "f", Options{}, c.grid); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, %v; want %q", c.text, s.Values, err, c.want)
		}
	}
	for _, header := range []string{"magnitude,phase", "h,x (deg)"} {
		if _, err := ReadTaps(strings.NewReader(header+"\n1,0\n0.5,90"), "f", pairs, symbolSpaced); err == nil || !strings.Contains(err.Error(), "is an angle") {
			t.Errorf("%s: got %v", header, err)
		}
	}
}

func TestSettingsAboveAColumnAreNotValues(t *testing.T) {
	const values = "\n0\n.1\n.5\n1\n.6\n.3\n.1\n0"
	for settings, step := range map[string]float64{"-1e-9\n8\n4e10": 25e-12, "0\n2.5e-11\n8": 25e-12, "4e10\n8": 25e-12, "8": 0} {
		s, err := ReadResponse(strings.NewReader(settings+values), "f", Options{})
		if err != nil || !slices.Equal(s.Values, []complex128{0, .1, .5, 1, .6, .3, .1, 0}) || len(s.Notes) != 1 || (s.Times == nil) != (step == 0) {
			t.Errorf("%q: got %+v, %v", settings, s, err)
		} else if step > 0 && fmt.Sprintf("%.4g", s.Times[7]-s.Times[6]) != fmt.Sprint(step) {
			t.Errorf("%q: the times are %v", settings, s.Times)
		}
	}
	for text, warnings := range map[string]int{"128" + values: 1, "1\n0.001\n0.0001": 0, "500\n130\n0\n-141": 0, "1e12\n0\n0\n0": 0, "8\n7\n6\n5\n4\n3\n2\n1\n0": 0} {
		if s, err := ReadResponse(strings.NewReader(text), "f", Options{}); err != nil || len(s.Warnings) != warnings || len(s.Values) != len(strings.Fields(text)) {
			t.Errorf("%q: got %+v, %v", text, s, err)
		}
	}
}

func TestAScopesTwoHeaderRows(t *testing.T) {
	const two = "X,CH1,CH2,Start,Increment,\nSequence,Volt,Watt,-1e-3,5e-6,\n0,0.02,1,\n1,0.02,2,\n2,0.04,4,\n"
	for _, c := range []struct{ text, column string }{
		{two, "CH2"}, {two, "watt"}, {two, "CH2 (Watt)"}, {two, "3"},
		{"X,CH1,Start,Increment,\nSequence,Volt,-1e-3,5e-6\n0,1\n1,2\n2,4", ""},
		{"CH1,CH2,Start,Increment,\nVolt,Volt,-1e-3,5e-6,\n0.1,1\n0.2,2\n0.7,4", "ch2"},
	} {
		o := Options{Column: c.column}
		s, err := ReadResponse(strings.NewReader(c.text), "f", o)
		if err != nil || !slices.Equal(s.Values, []complex128{1, 2, 4}) || s.TimeUnit != "s" || !floats.EqualApprox(s.Times, []float64{-1e-3, -0.995e-3, -0.99e-3}, 1e-12) {
			t.Errorf("%q in %q: got %+v, %v", c.column, c.text, s, err)
		}
		if got, err := stream(c.text, "f", o); err != nil || !slices.Equal(got, []float64{1, 2, 4}) {
			t.Errorf("%q in %q: streamed %v, %v", c.column, c.text, got, err)
		}
		if r, err := ReadRecording(strings.NewReader(c.text), "f", o); err != nil || r.Len() != 3 || r.At(2) != 4 {
			t.Errorf("%q in %q: recorded %+v, %v", c.column, c.text, r, err)
		}
	}
}

func TestAnEmptyFirstCellIsNoted(t *testing.T) {
	if s, err := ReadTaps(strings.NewReader("tap\n\n1\n0.5"), "f", Options{}, symbolSpaced); err != nil || !strings.Contains(strings.Join(s.Notes, " "), "the first on line 2") {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestALoneDashIsAUnit(t *testing.T) {
	for _, text := range []string{"tap\n-\n1\n0.5\n", "n,tap\n-,\n0,1\n1,0.5\n"} {
		s, err := ReadTaps(strings.NewReader(text), "f", Options{}, TapGrid{Limit: 9})
		if err != nil || !slices.Equal(s.Values, []complex128{1, 0.5}) || !slices.Contains(s.Notes, "The dash on line 2 was taken as a unit, and not as a zero.") {
			t.Errorf("%q: got %+v, %v", text, s, err)
		}
	}
}
