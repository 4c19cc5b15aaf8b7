// The driver runs a script of calls from standard input on the detectors in
// designs.go, with the kernel in its argument or, given "mixed", with all in
// turn. Its buffers are misaligned, and end at a page that cannot be touched.
package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"os"
	"syscall"
	"unsafe"
)

type detector interface {
	UseKernel(string) bool
	Detect([]uint8, []int16) int
	Flush([]uint8) int
	DetectFrame([]uint8, []int16) int
	DetectFrames([]uint8, []int16, int) int
	Counters() (blocks, redone int)
}

type softDetector interface {
	DetectSoft([]uint8, []int8, []int16) int
	FlushSoft([]uint8, []int8) int
	DetectFrameSoft(dst []uint8, llr, prior []int8, src []int16) int
}

type loadableDetector interface{ LoadWords([]int64) error }

const (
	flushCall = 1 + iota
	frameCall
	priorsCall
	loadCall
	batchCall
)

type design struct {
	name string
	detector
	kernels                       []string
	codesPerSymbol, depth, ratios int
}

const untouched = 0xff

type arena []byte

func newArena() arena {
	const size = 1 << 24
	memory, err := syscall.Mmap(-1, 0, size+os.Getpagesize(), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	check(err)
	check(syscall.Mprotect(memory[size:], syscall.PROT_NONE))
	return memory[:size]
}

// take returns size bytes that end gap bytes before the end, and a check that
// nothing but the first used ones was written.
func (a arena) take(size, gap int) (buffer []byte, verify func(used int)) {
	const margin = 64
	around := a[len(a)-gap-size-margin:]
	for i := range around {
		around[i] = untouched
	}
	return around[margin:][:size:size], func(used int) {
		for _, part := range [][]byte{around[:margin], around[margin+used:]} {
			if bytes.Count(part, []byte{untouched}) != len(part) {
				log.Fatal("a call wrote outside its outputs")
			}
		}
	}
}

func view[T int8 | int16](b []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(T(0))))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	codes, priors, decisions, ratios := newArena(), newArena(), newArena(), newArena()
	for call := 0; ; call++ {
		var h struct{ Design, Kind, Soft, Offset, Codes int32 }
		err := binary.Read(in, binary.LittleEndian, &h)
		if err == io.EOF {
			break
		}
		check(err)
		d := designs[h.Design]
		if !d.UseKernel(os.Args[1]) {
			d.UseKernel(d.kernels[call%len(d.kernels)])
		}

		if h.Kind == loadCall {
			words, refused := make([]int64, h.Codes/4), int32(0)
			check(binary.Read(in, binary.LittleEndian, words))
			if d.detector.(loadableDetector).LoadWords(words) != nil {
				refused = 1
			}
			check(binary.Write(out, binary.LittleEndian, refused))
			continue
		}

		gap := int(h.Offset) * (call % 2)
		room := (int(h.Codes) + d.codesPerSymbol - 1) / d.codesPerSymbol
		if h.Kind == flushCall {
			room = d.depth
		} else if h.Kind != 0 {
			room = int(h.Codes) / d.codesPerSymbol
		}
		src, _ := codes.take(2*int(h.Codes), 2*gap)
		dst, verifyDst := decisions.take(room, gap)
		llr, verifyLLR := ratios.take(room*d.ratios, gap)
		_, err = io.ReadFull(in, src)
		check(err)
		var prior []byte
		if h.Kind == priorsCall {
			prior, _ = priors.take(room*d.ratios, gap)
			_, err = io.ReadFull(in, prior)
			check(err)
		}

		var count int
		switch soft, _ := d.detector.(softDetector); {
		case h.Kind == batchCall:
			var periods int32
			check(binary.Read(in, binary.LittleEndian, &periods))
			count = d.DetectFrames(dst, view[int16](src), int(periods))
		case h.Kind >= frameCall && h.Soft == 1:
			count = soft.DetectFrameSoft(dst, view[int8](llr), view[int8](prior), view[int16](src))
		case h.Kind == frameCall:
			count = d.DetectFrame(dst, view[int16](src))
		case h.Kind == flushCall && h.Soft == 1:
			count = soft.FlushSoft(dst, view[int8](llr))
		case h.Kind == flushCall:
			count = d.Flush(dst)
		case h.Soft == 1:
			count = soft.DetectSoft(dst, view[int8](llr), view[int16](src))
		default:
			count = d.Detect(dst, view[int16](src))
		}
		llr = llr[:count*d.ratios*int(h.Soft)]
		verifyDst(count)
		verifyLLR(len(llr))
		check(binary.Write(out, binary.LittleEndian, int32(count)))
		out.Write(dst[:count])
		out.Write(llr)
	}
	check(out.Flush())
	for _, d := range designs {
		blocks, redone := d.Counters()
		fmt.Fprintln(os.Stderr, "USAGE", d.name, blocks, redone, d.kernels[0])
	}
}
