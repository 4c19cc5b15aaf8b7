package montecarlo

import (
	"math/bits"

	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
)

// WrongBits returns the number of label bits in which two symbols differ.
func WrongBits(s signal.Signal, sent, decided uint8) int {
	return bits.OnesCount(uint(s.Label(int(sent)) ^ s.Label(int(decided))))
}

// Unprecoded returns the data that a precoder turns into these symbols on the
// line: a[n] = (p[n] + p[n−1]) mod size, with p[−1] = 0. Equally likely and
// independent symbols on one side are so on the other.
func Unprecoded(line []uint8, size int) []uint8 {
	data := make([]uint8, len(line))
	var previous uint8
	for n, symbol := range line {
		sum := symbol + previous
		data[n], previous = min(sum, sum-uint8(size)), symbol // the difference wraps where it is negative
	}
	return data
}

// Data returns what symbols on a channel's line stand for: themselves, unless it has precoding.
func Data(ch channel.Channel, line []uint8, size int) []uint8 {
	if ch.Precoding {
		return Unprecoded(line, size)
	}
	return line
}
