package golden

import (
	"strconv"

	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/quant"
)

// VerifyModel runs quant's integer model, with its branch table and wrap-around
// metrics, on each set. The first output that differs is a *replay.MismatchError.
func VerifyModel(d *quant.Detector, sets []Set) error {
	for _, set := range sets {
		got, err := set.play(d, &model{d.NewModel(), d.Axes()})
		if err != nil {
			return err
		}
		want := set.outputs(d)
		for i, output := range got.outputs(d) {
			if mismatch := compare(output, want[i]); mismatch != nil {
				mismatch.Backend, mismatch.Set = "integer model", set.Name
				return mismatch
			}
		}
	}
	return nil
}

// model is quant's integer model as a runner.
type model struct {
	*quant.Model
	axes int
}

func (m *model) period(out *Set, codes []int16) {
	z, decision, llr := m.Step(codes)
	out.Equalized = append(out.Equalized, []int32{int32(z.Re), int32(z.Im)}[:m.axes]...)
	out.Decisions = append(out.Decisions, decision)
	out.LLR = append(out.LLR, llr...)
}

func (m *model) flush(out *Set) {
	decisions, llr := m.Flush()
	out.Flush, out.FlushLLR = append(out.Flush, decisions...), append(out.FlushLLR, llr...)
}

func (m *model) frame(out *Set, codes []int16, priors []int8) {
	decisions, llr := m.Frame(codes, priors)
	out.Decisions, out.LLR = append(out.Decisions, decisions...), append(out.LLR, llr...)
}

func (m *model) load(d *quant.Detector) { m.Model = d.NewModel() }

func compare(got, want stream) *replay.MismatchError {
	text := func(s stream, i int) string {
		if i >= s.length {
			return "missing"
		}
		return strconv.FormatInt(s.word(i), 10)
	}
	for i := range max(got.length, want.length) {
		if i >= got.length || i >= want.length || got.word(i) != want.word(i) {
			return &replay.MismatchError{Signal: want.name, Index: i, Got: text(got, i), Want: text(want, i)}
		}
	}
	return nil
}
