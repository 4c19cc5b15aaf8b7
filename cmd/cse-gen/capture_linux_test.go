package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/cse-gen/cse-gen/internal/input/npy"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func rawValue[T int8 | uint8 | int16 | float32 | float64](gain, offset float64) func([]byte, float64) []byte {
	return func(data []byte, v float64) []byte {
		data, _ = binary.Append(data, binary.LittleEndian, T(gain*v+offset))
		return data
	}
}

// writeRepeated writes a header and so many copies of a frame, and never holds them all.
func writeRepeated(t *testing.T, path string, header, frame []byte, copies int) {
	t.Helper()
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = file.Write(header)
	for ; copies > 0 && err == nil; copies-- {
		_, err = file.Write(frame)
	}
	if err := errors.Join(err, file.Close()); err != nil {
		t.Fatal(err)
	}
}

func TestLargestCaptureTakesUnderAGigabyte(t *testing.T) {
	testenv.Long(t)
	const fileBytes, limit, frameSymbols = 255 << 20, 1e9, 1 << 14
	// Whole numbers from 0 to 9 put the most samples into a text file.
	digit := func(data []byte, v float64) []byte { return fmt.Appendf(data, "%.0f\n", 2.5*v+4.5) }
	for name, c := range map[string]struct {
		format string
		value  func([]byte, float64) []byte
		pairs  bool
		// listed is set where the file of symbols is as long as the capture.
		listed bool
	}{
		"text":        {format: "text", value: digit},
		"npy":         {format: "npy", value: rawValue[int8](60, 0)},
		"int8":        {format: "int8", value: rawValue[int8](60, 0)},
		"int8_listed": {format: "int8", value: rawValue[int8](60, 0), listed: true},
		"uint8":       {format: "uint8", value: rawValue[uint8](60, 128)},
		"int16":       {format: "int16", value: rawValue[int16](9000, 0)},
		"float32":     {format: "float32", value: rawValue[float32](1, 0)},
		"float64":     {format: "float64", value: rawValue[float64](1, 0)},
		"complex64":   {format: "complex64", value: rawValue[float32](1, 0), pairs: true},
		"cint8":       {format: "cint8", value: rawValue[int8](60, 0), pairs: true},
		"cint16":      {format: "cint16", value: rawValue[int16](9000, 0), pairs: true},
	} {
		t.Run(name, func(t *testing.T) {
			rng, symbols := rand.New(rand.NewPCG(1, 1)), make([]byte, frameSymbols)
			for n := range symbols {
				symbols[n] = byte(rng.IntN(2))
			}
			var frame, header []byte
			for n, symbol := range symbols {
				v := 2*float64(symbol) + float64(symbols[(n+frameSymbols-1)%frameSymbols]) - 1.5
				if frame = c.value(frame, v+0.05*rng.NormFloat64()); c.pairs {
					frame = c.value(frame, -v/2+0.05*rng.NormFloat64())
				}
			}
			dir, copies, lists := t.TempDir(), fileBytes/len(frame), 1
			if c.format == "npy" {
				text := fmt.Sprintf("{'descr': '|i1', 'fortran_order': False, 'shape': (%d,), }\n", copies*len(frame))
				header = append(binary.LittleEndian.AppendUint16([]byte(npy.Magic+"\x01\x00"), uint16(len(text))), text...)
			}
			if c.listed {
				lists = copies
			}
			writeRepeated(t, filepath.Join(dir, "rx"), header, frame, copies)
			writeRepeated(t, filepath.Join(dir, "tx"), nil, symbols, lists)
			spec := fmt.Appendf(nil, "channel: {capture: {samples: rx, symbols: tx, format: %s}}\ntarget: {length: 3, method: monic}\n", c.format)
			writeRepeated(t, filepath.Join(dir, "link.yaml"), spec, nil, 0)

			cmd := exec.CommandContext(t.Context(), "cse-gen", filepath.Join(dir, "link.yaml"), "--no-verify", "-o", filepath.Join(dir, "out"))
			output, err := cmd.CombinedOutput()
			if err != nil || !regexp.MustCompile(`held out\s+0 errors`).Match(output) || bytes.Contains(output, []byte("outside the pattern")) {
				t.Fatalf("%v\n%.3000s", err, output)
			}
			peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024
			t.Logf("%.0f MB, %.0f s of CPU", peak/1e6, cmd.ProcessState.UserTime().Seconds())
			if peak >= limit {
				t.Errorf("the run took %.0f MB", peak/1e6)
			}
		})
	}
}
