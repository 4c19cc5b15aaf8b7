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

func TestTheRateOfRoundedTimes(t *testing.T) {
	text := []byte("time (ns),v\n")
	for n := range 4099 {
		text = fmt.Appendf(text, "%.3g,%d\n", float64(n)*0.025, n%5)
	}
	// The first and the last time alone are 4,400 ppm off.
	got, err := ReadRecording(strings.NewReader(string(text)), "rx.csv", Options{})
	if ppm := 1e6 * (got.SampleRate/40e9 - 1); err != nil || math.Abs(ppm) > 100 {
		t.Errorf("the rate is %.0f ppm off (%v)", ppm, err)
	}
}

func TestSettingsAboveSamples(t *testing.T) {
	for _, count := range []int{8, 3 * headRows} {
		values := strings.Repeat("0.1\n-0.5\n1\n0.3\n", count/4)
		for above, rate := range map[string]float64{"-1e-9\n%d\n4e10\n": 4e10, "4e10\n%d\n": 4e10, "0\n%d\n2.5e-11\n": 4e10, "%d\n": 0} {
			text := fmt.Sprintf(above, count) + values
			r, err := ReadRecording(strings.NewReader(text), "f", Options{})
			if err != nil || r.Len() != count || r.Max != 1 || math.Abs(r.SampleRate-rate) > 1e-9*rate {
				t.Fatalf("%.30q: got the rate %g and the notes %q, %v", text, r.SampleRate, r.Notes, err)
			}
			// A pipe cannot be read twice.
			if got, err := stream(text, "f", Options{}); rate > 0 && (err != nil || len(got) != count) {
				t.Errorf("%.30q: streamed %d values, %v", text, len(got), err)
			}
		}
		if _, err := ReadRecording(strings.NewReader("0\n5000\n4e10\n"+values), "f", Options{}); err == nil || !strings.Contains(err.Error(), "a count of 5000") {
			t.Errorf("a wrong count gave %v", err)
		}
		// A converter's first code may be far off.
		r, err := ReadRecording(strings.NewReader("32767\n"+values), "f", Options{})
		if err != nil || r.Len() != count+1 || !strings.Contains(strings.Join(r.Notes, " "), "far larger") {
			t.Errorf("a large first sample gave %q, %v", r.Notes, err)
		}
	}
}
