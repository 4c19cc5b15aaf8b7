package replay_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/gen"
	"github.com/cse-gen/cse-gen/gen/c99"
	"github.com/cse-gen/cse-gen/gen/golang"
	"github.com/cse-gen/cse-gen/golden"
	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/internal/test/fixture"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
	"github.com/cse-gen/cse-gen/quant"
)

// language is a software back end, with the places where faults are planted.
type language struct {
	tool     string
	generate func(string, *quant.Detector, []gen.VectorSet) (gen.Files, error)
	replay   func(context.Context, string, string) (replay.Result, error)
	// stepFile has the comparisons, and normalFile the normalization of metrics.
	stepFile, normalFile string
	// wrap is the format of $0 wrapped to 32 − n bits.
	wrap string
}

var languages = map[string]language{
	"go": {"go", golang.Generate, replay.Go, "arithmetic.go", "detector.go", "($0) << %[1]d >> %[1]d"},
	"c":  {"cc", c99.Generate, replay.C, "c/link.c", "c/link.c", "(int32_t)((uint32_t)($0) << %[1]d) >> %[1]d"},
}

// softwareBench is a detector with its vectors, in one language.
type softwareBench struct {
	language
	*testing.T
	d    *quant.Detector
	sets []golden.Set
}

func eachLanguage(t *testing.T, test func(softwareBench)) {
	d, err := quant.New(quant.Integers{
		Signal: signal.BPSK, InputBits: 8, Taps: []quant.Int{{Re: -5}, {Re: 61}, {Re: 9}}, Shift: 6, SampleBits: 7,
		Target: []quant.Int{{Re: 16}, {Re: 9}, {Re: 4}}, Delay: 1, Depth: 12,
	})
	if err != nil {
		t.Fatal(err)
	}
	sets := fixture.Vectors(t, d, 1000)
	for name, l := range languages {
		t.Run(name, func(t *testing.T) {
			testenv.Tool(t, l.tool)
			test(softwareBench{l, t, d, sets})
		})
	}
}

// files returns the code of a detector with the vectors of the bench's own.
func (b softwareBench) files(d *quant.Detector) gen.Files {
	files, err := b.generate("link", d, golden.Names(b.sets))
	if err != nil {
		b.Fatal(err)
	}
	maps.Copy(files, golden.Files(b.d, b.sets))
	return files
}

func (b softwareBench) edited(file, pattern, replacement string) gen.Files {
	files := b.files(b.d)
	before := files[file]
	if files[file] = regexp.MustCompile(pattern).ReplaceAll(before, []byte(replacement)); bytes.Equal(files[file], before) {
		b.Fatalf("%s has no %s", file, pattern)
	}
	return files
}

func (b softwareBench) run(files gen.Files) (replay.Result, error) {
	return b.replay(b.Context(), fixture.Write(b.T, files), "link")
}

func (b softwareBench) mismatch(fault string, files gen.Files) replay.MismatchError {
	b.Helper()
	var mismatch *replay.MismatchError
	if _, err := b.run(files); !errors.As(err, &mismatch) {
		b.Fatalf("%s: got %v, want a mismatch", fault, err)
	}
	return *mismatch
}

func TestVectorsCatchFaultsInSoftware(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		integers := b.d.Integers
		integers.Taps = slices.Clone(integers.Taps)
		integers.Taps[2].Re++
		wrongTap, err := quant.New(integers)
		if err != nil {
			b.Fatal(err)
		}
		if m := b.mismatch("a tap off by one", b.files(wrongTap)); m.Signal != "equalized" {
			b.Errorf("a tap off by one shows first in %s", m.Signal)
		}
		b.mismatch("ties to the highest branch", b.edited(b.stepFile, `(from\d+\)?) < `, "$1 <= "))
		b.mismatch("ties to the highest state", b.edited(b.stepFile, ` < ((uint32\()?best)`, " <= $1"))

		const normalization = `(other\.|cur->)metrics\[s\] - least`
		spare := 32 - quant.Interval{Max: fixture.WidestSpread(b.d, b.sets)}.Bits()
		if _, err := b.run(b.edited(b.normalFile, normalization, fmt.Sprintf(b.wrap, spare))); err != nil {
			b.Errorf("metrics that are just wide enough: %v", err)
		}
		b.mismatch("metrics one bit too narrow", b.edited(b.normalFile, normalization, fmt.Sprintf(b.wrap, spare+1)))
	})
}

func TestVectorsCatchFaultsInEachKernel(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		if b.tool != "go" {
			return // The vector C has a test of its own.
		}
		result, err := b.run(b.files(b.d))
		if err != nil {
			b.Fatal(err)
		}
		// Each edit makes one state keep its dearest branch.
		for kernel, register := range map[string]string{"avx2": "Y", "avx512": "Z"} {
			if !slices.Contains(result.Kernels, kernel) {
				continue
			}
			step := `(?s)(TEXT ·step` + strings.ToUpper(kernel) + `.*?)VPMINSW( +` + register + `)`
			if m := b.mismatch(kernel, b.edited("kernels_amd64.s", step, "${1}VPMAXSW$2")); m.Backend != "go ("+kernel+")" {
				b.Errorf("a fault in %s was put down to %s", kernel, m.Backend)
			}
		}
	})
}

func TestSoftwareNamesDamagedVectors(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		const file = "golden/noisy/decisions.hex"
		flipped := slices.Clone(b.sets)
		flipped[0].Decisions = slices.Clone(flipped[0].Decisions)
		flipped[0].Decisions[777] ^= 1
		files := b.files(b.d)
		whole := files[file]
		files[file] = golden.Files(b.d, flipped)[file]
		m := b.mismatch("a flipped value", files)
		if got := fmt.Sprint(b.sets[0].Decisions[777]); m.Set != "noisy" || m.Signal != "decisions" || m.Index != 777 || m.Got != got || m.Want == got {
			b.Errorf("a flipped value at 777 gave %v", m)
		}

		for damage, text := range map[string][]byte{
			"missing": nil, "short": whole[:len(whole)-3], "long": slices.Concat(whole, []byte("01\n")),
			"garbled": slices.Concat(whole[:len(whole)-3], []byte("0g\n")),
		} {
			if files[file] = text; text == nil {
				delete(files, file)
			}
			if _, err := b.run(files); err == nil || !strings.Contains(filepath.ToSlash(err.Error()), file) {
				b.Errorf("a %s file gave %v", damage, err)
			}
		}
	})
}

func TestSoftwareIgnoresItsSurroundings(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		const folder = "-a b'$x/"
		files := gen.Files{
			"go.mod": []byte("module outer\n\ngo 1.99\n\nrequire example.invalid/gone v1.0.0\n"), "go.work": []byte("not a workspace"),
			folder + "mine.go": []byte("package link\n\nimport _ \"example.invalid/gone\"\n"),
		}
		for name, text := range b.files(b.d) {
			files[folder+name] = text
		}
		files["my tmp/keep"] = []byte{}
		root := fixture.Write(b.T, files)
		b.Chdir(root)
		b.Setenv("TMPDIR", "my tmp")
		for name, value := range map[string]string{"GOOS": "plan9", "GOFLAGS": "-mod=vendor", "GO111MODULE": "off", "CC": "false"} {
			b.Setenv(name, value)
		}
		if _, err := b.replay(b.Context(), folder, "link"); err != nil {
			b.Fatal(err)
		}
		err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && files[path] == nil {
				b.Errorf("%s was left behind", path)
			}
			return err
		})
		if err != nil {
			b.Fatal(err)
		}
	})
}

func TestSoftwareThatDidNotRunIsNotVerified(t *testing.T) {
	eachLanguage(t, func(b softwareBench) {
		b.sets = nil
		if _, err := b.run(b.files(b.d)); err == nil || !strings.Contains(err.Error(), "no golden vectors") {
			b.Errorf("no vectors gave %v", err)
		}
		b.Setenv("PATH", b.TempDir())
		var missing *replay.MissingToolError
		if _, err := b.run(b.files(b.d)); !errors.As(err, &missing) {
			b.Errorf("no compiler gave %v", err)
		}
	})
}
