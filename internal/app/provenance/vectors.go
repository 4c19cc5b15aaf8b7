package provenance

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/app/pipeline"
)

// compareOutputs runs the job's integer model on each stored set that is not
// one of the job's own.
func (r *Report) compareOutputs(job *pipeline.Job, stored gen.Files) {
	differs := map[string]bool{}
	for name, text := range stored {
		if strings.HasPrefix(name, "golden/") {
			dir := path.Dir(name)
			differs[dir] = differs[dir] || !sameWords(text, job.Files[name])
		}
	}
	if len(differs) == 0 {
		r.find("it has no vectors")
		return
	}
	for _, dir := range slices.Sorted(maps.Keys(differs)) {
		if !differs[dir] {
			continue
		}
		set, err := readSet(stored, dir)
		if err == nil {
			err = golden.VerifyModel(job.Detector, []golden.Set{set})
		}
		if m, ok := errors.AsType[*replay.MismatchError](err); ok {
			err = fmt.Errorf("in set %s, %s[%d] is %s and would now be %s", m.Set, m.Signal, m.Index, m.Want, m.Got)
			if r.SameIntegers && len(r.Edited) == 0 {
				r.find("design.json may have been edited, since its integers do not give the stored vectors")
			}
		}
		if err != nil {
			r.find("%v", err)
			return
		}
	}
	r.SameOutputs = true
}

// afterComments returns the words of a hex file.
func afterComments(text []byte) []byte {
	for bytes.HasPrefix(text, []byte("//")) {
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
	return text
}

var comment = regexp.MustCompile(`[ \t]*//.*|\r`)

func sameWords(a, b []byte) bool {
	a, b = afterComments(a), afterComments(b)
	return bytes.Equal(a, b) || bytes.Equal(comment.ReplaceAll(a, nil), comment.ReplaceAll(b, nil))
}

func readSet(files gen.Files, dir string) (golden.Set, error) {
	set := golden.Set{Name: path.Base(dir)}
	var events []int32
	err := cmp.Or(
		readWords(files, dir+"/input.hex", &set.Input), readWords(files, dir+"/events.hex", &events),
		readWords(files, dir+"/equalized.hex", &set.Equalized), readWords(files, dir+"/decisions.hex", &set.Decisions),
		readWords(files, dir+"/llr.hex", &set.LLR),
		readWords(files, dir+"/flush.hex", &set.Flush), readWords(files, dir+"/flush_llr.hex", &set.FlushLLR),
	)
	for i := 0; i+1 < len(events); i += 2 {
		set.Events = append(set.Events, golden.Event{Period: int(events[i]), Kind: golden.EventKind(events[i+1])})
	}
	return set, err
}

var wordWidth = regexp.MustCompile(`words of ([1-9]|[12]\d|3[0-2]) bits`)

// readWords reads two's complement words. A file that is absent has none.
func readWords[T int8 | uint8 | int16 | int32](files gen.Files, name string, words *[]T) error {
	text, ok := files[name]
	if !ok {
		return nil
	}
	width := wordWidth.FindSubmatch(text)
	if width == nil {
		return fmt.Errorf("%s does not state the width of its words", name)
	}
	bits, _ := strconv.Atoi(string(width[1]))
	for field := range bytes.FieldsSeq(afterComments(text)) {
		word, err := strconv.ParseUint(string(field), 16, bits)
		if err != nil {
			return fmt.Errorf("word %d of %s is not a number of %d bits", len(*words), name, bits)
		}
		*words = append(*words, T(int64(word)<<(64-bits)>>(64-bits)))
	}
	return nil
}
