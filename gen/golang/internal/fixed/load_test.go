//go:build go1.21

package fixed

import "testing"

// loadWords loads the taps, bias, target, shift and energy that follow one another in words.
func loadWords(d *Detector, words []int64) error {
	c := Designed()
	for _, part := range [][]int32{c.Taps, c.Bias, c.Target} {
		for i := range part {
			part[i], words = int32(words[0]), words[1:]
		}
	}
	c.Shift, c.Energy = int(words[0]), words[1]
	return d.Load(c)
}

func TestLoadRefusesOtherLengths(t *testing.T) {
	d, c := New(), Designed()
	for _, part := range []*[]int32{&c.Taps, &c.Bias, &c.Target} {
		whole := *part
		for _, *part = range [][]int32{whole[1:], append(whole, 0)} {
			if d.Load(c) == nil {
				t.Errorf("Load took %+v", c)
			}
		}
		*part = whole
	}
}

func TestLoadAllocatesNothing(t *testing.T) {
	d, c := New(), Designed()
	var err error
	if count := testing.AllocsPerRun(2, func() { err = d.Load(c) }); count != 0 || err != nil {
		t.Errorf("Load allocates %v times a call, and returns %v", count, err)
	}
}
