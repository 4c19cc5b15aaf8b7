// Package wav reads the header of a WAV file, so that its samples can be streamed.
package wav

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/input/npy"
)

// Header describes the samples, which come a frame of all channels at a time.
type Header struct {
	Type     npy.Type
	Channels int
	// Rate is in frames a second.
	Rate float64
	// Frames is negative if the writer did not know it, as when it wrote to a pipe.
	Frames int64
}

// The encodings of samples. An extensible header names one of the others further on.
const (
	integers   = 1
	floats     = 3
	extensible = 0xFFFE
)

var (
	little = binary.LittleEndian

	errDamaged = errors.New("the WAV header is damaged or cut short")

	// unknownSizes are what sox, arecord and ffmpeg write before they know the size.
	unknownSizes = []int64{0x7FFFF000, 0x7FFFFFFF, 0x80000000, math.MaxUint32}
)

// Sniff reports whether a file starts as WAV, or as RF64, its form for over 4 GiB.
func Sniff(start []byte) bool {
	return len(start) >= 12 && slices.Contains([]string{"RIFF", "RF64"}, string(start[:4])) && string(start[8:12]) == "WAVE"
}

// ReadHeader reads up to the first sample.
func ReadHeader(r io.Reader) (h Header, err error) {
	var start [12]byte
	if _, err := io.ReadFull(r, start[:]); err != nil || !Sniff(start[:]) {
		return h, errors.New("this is not a little-endian WAV file")
	}
	left, longSize := int64(little.Uint32(start[4:]))-4, int64(-1)
	for {
		var tag [8]byte
		if _, err := io.ReadFull(r, tag[:]); err != nil {
			return h, errDamaged
		}
		id, size := string(tag[:4]), int64(little.Uint32(tag[4:]))
		if left -= int64(len(tag)); id == "data" {
			switch {
			case size == math.MaxUint32 && longSize > 0:
				size = longSize
			// A size of 0 that no other chunk follows was never filled in.
			case size == 0 && left <= 0, slices.Contains(unknownSizes, size):
				size = -1
			}
			return h.withBytes(size)
		}
		body, err := readChunk(r, size)
		switch left -= size + size%2; {
		case err != nil:
			return h, errDamaged
		case id == "ds64" && len(body) >= 16:
			longSize = int64(little.Uint64(body[8:]))
		case id == "fmt ":
			if h, err = parseFormat(body); err != nil {
				return h, err
			}
		}
	}
}

// readChunk returns as much of a chunk as is ever needed, and passes over the rest.
func readChunk(r io.Reader, size int64) ([]byte, error) {
	body := make([]byte, min(size, 40))
	if _, err := io.ReadFull(r, body); err != nil {
		return nil, err
	}
	_, err := io.CopyN(io.Discard, r, size+size%2-int64(len(body)))
	return body, err
}

func (h Header) withBytes(size int64) (Header, error) {
	frame := int64(h.Channels * h.Type.Size)
	switch {
	case frame == 0:
		return h, errDamaged
	case size < 0:
		h.Frames = -1
	case size%frame != 0:
		return h, fmt.Errorf("the data has %d bytes, which is no whole number of frames of %d", size, frame)
	default:
		h.Frames = size / frame
	}
	return h, nil
}

func parseFormat(b []byte) (h Header, err error) {
	if len(b) < 16 {
		return h, errDamaged
	}
	encoding, frame := little.Uint16(b), int(little.Uint16(b[12:]))
	if encoding == extensible && len(b) >= 26 {
		encoding = little.Uint16(b[24:])
	}
	h.Channels, h.Rate = int(little.Uint16(b[2:])), float64(little.Uint32(b[4:]))
	switch size := frame / max(h.Channels, 1); {
	case encoding != integers && encoding != floats:
		err = fmt.Errorf("the samples are compressed (WAV format %#x); save them as PCM or as floats", encoding)
	case size == 0 || size*h.Channels != frame:
		err = errDamaged
	case encoding == floats:
		h.Type, err = npy.ParseType(fmt.Sprint("f", size))
	case size == 1:
		h.Type = npy.NewType(1, func(b []byte) float64 { return float64(b[0]) - 128 })
	case size == 3:
		h.Type = npy.NewType(3, func(b []byte) float64 { return float64(int32(int8(b[2]))<<16 | int32(little.Uint16(b))) })
	default:
		h.Type, err = npy.ParseType(fmt.Sprint("i", size))
	}
	return h, err
}
