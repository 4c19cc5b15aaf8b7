package prbs

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
)

func TestSSPRQ(t *testing.T) {
	symbols := SSPRQ()
	var counts [4]int
	for _, s := range symbols {
		counts[s]++
	}
	if want := [4]int{15215, 17553, 17552, 15215}; counts != want {
		t.Errorf("the levels occur %v times, want %v", counts, want)
	}
	if sum := fmt.Sprintf("%x", sha256.Sum256(symbols)); !strings.HasPrefix(sum, "f17f5effb8e68863") {
		t.Errorf("the pattern starts %v, and its checksum is %s", symbols[:31], sum)
	}
}
