package detect

import (
	"encoding/binary"
	"io"
	"slices"
	"strconv"
)

// Printer returns a Sink that writes one symbol index a line, and with soft its LLRs after it.
func Printer(w io.Writer, soft bool) Sink {
	var text []byte
	return func(decisions []uint8, llr []int8) error {
		text = text[:0]
		if !soft {
			text, decisions = appendDigits(text, decisions)
		}
		for i, decision := range decisions {
			text = strconv.AppendUint(text, uint64(decision), 10)
			if soft {
				bits := len(llr) / len(decisions)
				for _, value := range llr[i*bits:][:bits] {
					text = strconv.AppendInt(append(text, ' '), int64(value), 10)
				}
			}
			text = append(text, '\n')
		}
		_, err := w.Write(text)
		return err
	}
}

// appendDigits writes eight lines at a time while the indices are below 8, and
// returns the decisions that are left.
func appendDigits(text []byte, decisions []uint8) ([]byte, []uint8) {
	// lines moves each of four bytes to the low half of a 16-bit field, as in "0\n".
	lines := func(four uint64) uint64 {
		four = (four | four<<16) & 0x0000ffff0000ffff
		return (four|four<<8)&0x00ff00ff00ff00ff | 0x0a300a300a300a30
	}
	start, n := len(text), 0
	text = slices.Grow(text, 2*len(decisions))
	for free := text[start:cap(text)]; n+8 <= len(decisions); n += 8 {
		eight := binary.LittleEndian.Uint64(decisions[n : n+8])
		if eight&^0x0707070707070707 != 0 {
			break
		}
		room := (*[16]byte)(free[2*n : 2*n+16])
		binary.LittleEndian.PutUint64(room[:], lines(uint64(uint32(eight))))
		binary.LittleEndian.PutUint64(room[8:], lines(eight>>32))
	}
	return text[:start+2*n], decisions[n:]
}
