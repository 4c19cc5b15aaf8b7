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

// appendDigits writes four lines at a time while the indices are below 8, and
// returns the decisions that are left.
func appendDigits(text []byte, decisions []uint8) ([]byte, []uint8) {
	const lines = 0x0a300a300a300a30 // "0\n", four times
	text = slices.Grow(text, 2*len(decisions))
	free := text[len(text):cap(text)]
	for ; len(decisions) >= 4 && len(free) >= 8; decisions, free = decisions[4:], free[8:] {
		four := uint64(binary.LittleEndian.Uint32(decisions))
		if four&^0x07070707 != 0 {
			break
		}
		// Each byte moves to the low half of a 16-bit field.
		four = (four | four<<16) & 0x0000ffff0000ffff
		binary.LittleEndian.PutUint64(free, (four|four<<8)&0x00ff00ff00ff00ff|lines)
	}
	return text[:cap(text)-len(free)], decisions
}
