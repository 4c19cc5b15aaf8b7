package sigmf

import (
	"strings"
	"testing"
)

var refused = map[string]string{
	"{\n\"global\": {,}}": "line 2 is not JSON",
	`[]`:                  "not the metadata",
	`{"global": {}}`:      "core:datatype",
	`{"global": {"core:datatype": "cf16_le"}}`:     "core:datatype",
	`{"global": {"core:sample_rate": "1e6"}}`:      "core:sample_rate cannot be this string",
	`{"global": {"core:num_channels": 0}}`:         "core:num_channels",
	`{"global": {"core:dataset": "../rx.bin"}}`:    "same folder",
	`{"captures": [{}, {"core:header_bytes": 4}]}`: "only for the first capture",
}

const sound = "\uFEFF" + `{"global": {"core:datatype": "cu16_be", "core:sample_rate": 2.4e6}, "captures": [{"core:header_bytes": 4}]}`

func TestParse(t *testing.T) {
	m, err := Parse([]byte(sound))
	if err != nil {
		t.Fatal(err)
	}
	v := make([]float64, 1)
	if m.Type.Decode(v, []byte{0x80, 1}); v[0] != 0x8001 || !m.Type.Complex || m.Rate != 2.4e6 || m.Channels != 1 || m.HeaderBytes != 4 {
		t.Errorf("got %+v and the value %g", m, v[0])
	}
	for text, want := range refused {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sound)
	for text := range refused {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := Parse([]byte(text)); err == nil && (m.Channels < 1 || m.Type.Size < 1 || m.Rate < 0 || strings.Contains(m.Dataset, "/")) {
			t.Errorf("got %+v", m)
		}
	})
}
