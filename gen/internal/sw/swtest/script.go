package swtest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"github.com/cse-gen/cse-gen/golden"
)

// header starts a call, and Codes codes follow it. All is little-endian. The
// reply is an int32 count, the decisions and, if Soft is set, the LLRs.
type header struct {
	Design, Kind, Soft int32
	// Offset is how many elements the driver must misalign its buffers by.
	Offset, Codes int32
}

// The kinds of call, beside 0 for a piece of a stream.
const (
	flushCall = 1 + iota
	frameCall
	// priorsCall is a frame whose priors follow its codes.
	priorsCall
	// loadCall has the 64-bit words of the coefficients in place of codes, and
	// Codes counts their 16-bit pieces. Its reply is 0, or 1 for a refusal.
	loadCall
	// batchCall is many frames. Their periods follow the codes, as an int32.
	batchCall
)

// Script is a list of calls and the replies that they must get.
type Script struct {
	calls   bytes.Buffer
	replies []reply
}

type reply struct {
	where string
	bytes []byte
}

// NewScript cuts each input of each design into calls in several ways. It mixes
// hard calls in among the soft ones.
func NewScript(t testing.TB, designs []Design) *Script {
	t.Helper()
	s, r := new(Script), rand.New(rand.NewPCG(1, 2))
	for i, design := range designs {
		for k, input := range design.Inputs {
			want, err := golden.Reference(design.Detector, input)
			if err != nil {
				t.Fatalf("%s: %v", design.Name, err)
			}
			want.Name, want.Input = fmt.Sprintf("%s, input %d", design.Name, k), input
			s.Add(i, design, want, r, func() int { return len(input) })
			s.Add(i, design, want, r, func() int { return r.IntN(1 << r.IntN(14)) })
			if len(input) < 200 {
				for _, size := range []int{1, 5, 10, 11} {
					s.Add(i, design, want, r, func() int { return size })
				}
			}
		}
		s.addBatches(t, i, design)
		for _, set := range design.Frames {
			s.addFrames(t, i, design, set, r)
		}
	}
	return s
}

// Add appends one stream, in calls of the lengths that chunk gives, and a flush.
func (s *Script) Add(index int, design Design, want golden.Set, r *rand.Rand, chunk func() int) {
	perSymbol, llrs := design.Detector.CodesPerSymbol(), design.Detector.Ratios()
	call := func(h header, codes []int16, where string, decisions []uint8, llr []int8) {
		h.Design, h.Offset, h.Codes = int32(index), r.Int32N(32), int32(len(codes))
		if whole := len(codes) == len(want.Input); llrs > 0 && (whole || r.IntN(4) > 0) {
			h.Soft = 1
		} else {
			llr = nil
		}
		s.calls.Write(encode(h, codes))
		s.replies = append(s.replies, reply{want.Name + ": " + where, encode(int32(len(decisions)), decisions, llr)})
	}
	for at := 0; at < len(want.Input); {
		end := min(at+chunk(), len(want.Input))
		from, to := at/perSymbol, end/perSymbol
		call(header{}, want.Input[at:end], fmt.Sprintf("codes %d to %d", at, end), want.Decisions[from:to], want.LLR[from*llrs:to*llrs])
		at = end
	}
	// A flush drops an incomplete symbol period.
	call(header{}, slices.Repeat([]int16{1}, r.IntN(perSymbol)), "incomplete period", nil, nil)
	call(header{Kind: flushCall}, nil, "flush", want.Flush, want.FlushLLR)
}

func encode(values ...any) []byte {
	var out []byte
	for _, v := range values {
		var err error
		if out, err = binary.Append(out, binary.LittleEndian, v); err != nil {
			panic(err) // All values have a fixed size.
		}
	}
	return out
}

// Run gives the script to a driver. It returns what that wrote to standard
// error, and an error for the first wrong reply.
func (s *Script) Run(command ...string) (log string, err error) {
	var stderr bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(s.calls.Bytes()), &stderr
	got, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", command, err, &stderr)
	}
	for _, want := range s.replies {
		for i, b := range want.bytes {
			if i >= len(got) || got[i] != b {
				return "", fmt.Errorf("%s: byte %d of the reply differs from the reference", want.where, i)
			}
		}
		got = got[len(want.bytes):]
	}
	if len(got) > 0 {
		return "", fmt.Errorf("%d bytes follow the last reply", len(got))
	}
	return stderr.String(), nil
}

// Command runs a program in a folder and returns all that it printed.
func Command(t testing.TB, dir string, env []string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, output)
	}
	return string(output)
}
