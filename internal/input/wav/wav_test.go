package wav

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"testing"
)

func le(values ...any) string {
	var b []byte
	for _, v := range values {
		b, _ = binary.Append(b, little, v)
	}
	return string(b)
}

func chunk(id, body string) string { return id + le(uint32(len(body))) + body + "\x00"[:len(body)%2] }

func format(encoding, channels, bits uint16) string {
	return le(encoding, channels, uint32(8000), uint32(0), channels*bits/8, bits)
}

func riff(chunks string) string { return chunk("RIFF", "WAVE"+chunks) }

var stereo = chunk("fmt ", format(integers, 2, 16))

// frames gives what each header states.
var frames = map[string]int64{
	riff(chunk("LIST", "odd") + stereo + chunk("data", "12345678")):                                                                 2,
	riff(chunk("fmt ", format(extensible, 1, 32)+le(uint16(22), uint16(32), uint32(0), [8]uint16{floats})) + chunk("data", "1234")): 1,
	riff(stereo + chunk("data", "") + chunk("LIST", "INFO")):                                                                        0,
	riff(stereo+chunk("data", "")) + "1234":                                                                                         -1,
	riff(stereo + "data" + le(uint32(math.MaxUint32))):                                                                              -1,
	"RF64\xff\xff\xff\xffWAVE" + chunk("ds64", le([3]uint64{0, 1 << 34})) + stereo + "data\xff\xff\xff\xff":                         1 << 32,
}

func TestFrames(t *testing.T) {
	for file, want := range frames {
		if h, err := ReadHeader(strings.NewReader(file)); err != nil || h.Frames != want || h.Rate != 8000 {
			t.Errorf("%q: got %+v, %v; want %d frames", file, h, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for file, want := range map[string]string{
		riff(chunk("fmt ", format(7, 1, 8)) + chunk("data", "12")): "compressed",
		riff(chunk("fmt ", format(integers, 0, 16))):               "damaged",
		riff(chunk("data", "12")):                                  "damaged",
		riff(stereo + chunk("data", "123456")):                     "no whole number of frames",
	} {
		if _, err := ReadHeader(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func FuzzReadHeader(f *testing.F) {
	for file := range frames {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		h, err := ReadHeader(bytes.NewReader(file))
		if err != nil {
			return
		}
		if h.Type.Decode(make([]float64, 1), make([]byte, h.Type.Size)); h.Channels < 1 || h.Frames < -1 {
			t.Errorf("got %+v", h)
		}
	})
}
