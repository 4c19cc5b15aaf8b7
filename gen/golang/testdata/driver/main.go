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
	Counters() (blocks, redone int)
}

type softDetector interface {
	DetectSoft([]uint8, []int8, []int16) int
	FlushSoft([]uint8, []int8) int
}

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
	codes, decisions, ratios := newArena(), newArena(), newArena()
	for call := 0; ; call++ {
		var h struct{ Design, Flush, Soft, Offset, Codes int32 }
		err := binary.Read(in, binary.LittleEndian, &h)
		if err == io.EOF {
			break
		}
		check(err)
		d := designs[h.Design]
		if !d.UseKernel(os.Args[1]) {
			d.UseKernel(d.kernels[call%len(d.kernels)])
		}

		gap := int(h.Offset) * (call % 2)
		room := (int(h.Codes)+d.codesPerSymbol-1)/d.codesPerSymbol + int(h.Flush)*d.depth
		src, _ := codes.take(2*int(h.Codes), 2*gap)
		dst, verifyDst := decisions.take(room, gap)
		llr, verifyLLR := ratios.take(room*d.ratios, gap)
		_, err = io.ReadFull(in, src)
		check(err)

		var count int
		switch soft, _ := d.detector.(softDetector); {
		case h.Flush == 1 && h.Soft == 1:
			count = soft.FlushSoft(dst, view[int8](llr))
		case h.Flush == 1:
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
		fmt.Fprintln(os.Stderr, d.name, blocks, redone, d.kernels[0])
	}
}
