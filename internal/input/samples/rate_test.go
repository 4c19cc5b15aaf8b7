package samples

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestSampleRate(t *testing.T) {
	rows := func(header string, step float64) string {
		for n := range 50 {
			header += fmt.Sprintf("%.8g,%g\n", float64(n-3)*step, float64(n%5)-1.5)
		}
		return header
	}
	for text, want := range map[string]float64{
		rows("time,v\n", 25e-12):     40e9,
		rows("", 25e-12):             40e9,
		rows("Time (ns),v\n", 0.025): 40e9,
		rows("time (s),v\n", 0.5):    2,
		rows("time,v\n", 0.5):        0,
		rows("time (UI),v\n", 0.5):   0,
		rows("index,v\n", 1):         0,
		"1\n2\n-1\n":                 0,
		rows("X,CH1,Start,Increment\nSequence,Volt,0,2e-9\n", 1): 500e6,
	} {
		got, err := ReadRecording(strings.NewReader(text), "rx.csv", Options{})
		if err != nil || math.Abs(got.SampleRate-want) > 1e-9*want {
			t.Errorf("%.40q: the rate is %g (%v), want %g", text, got.SampleRate, err, want)
		}
	}
}
