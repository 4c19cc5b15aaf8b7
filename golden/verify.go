package golden

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cse-gen/cse-gen/golden/replay"
	"github.com/cse-gen/cse-gen/quant"
)

// VerifyModel runs quant's integer model, with its branch table and wrap-around
// metrics, on each set. The first output that differs is a *replay.MismatchError.
func VerifyModel(d *quant.Detector, sets []Set) error {
	for _, want := range sets {
		got := runModel(d, want.Input)
		mismatch := cmp.Or(
			compare("equalized", got.Equalized, want.Equalized),
			compare("decisions", got.Decisions, want.Decisions),
			compare("llr", got.LLR, want.LLR),
			compare("flush", got.Flush, want.Flush),
			compare("flush_llr", got.FlushLLR, want.FlushLLR),
		)
		if mismatch != nil {
			mismatch.Backend, mismatch.Set = "integer model", want.Name
			return mismatch
		}
	}
	return nil
}

func runModel(d *quant.Detector, input []int16) Set {
	var set Set
	model := d.NewModel()
	for codes := range slices.Chunk(input[:len(input)-len(input)%d.CodesPerSymbol()], d.CodesPerSymbol()) {
		z, decision, llr := model.Step(codes)
		set.Equalized = append(set.Equalized, []int32{int32(z.Re), int32(z.Im)}[:d.Axes()]...)
		set.Decisions = append(set.Decisions, decision)
		set.LLR = append(set.LLR, llr...)
	}
	set.Flush, set.FlushLLR = model.Flush()
	return set
}

func compare[T word](signal string, got, want []T) *replay.MismatchError {
	text := func(values []T, i int) string {
		if i >= len(values) {
			return "missing"
		}
		return strconv.Itoa(int(values[i]))
	}
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) || got[i] != want[i] {
			return &replay.MismatchError{Signal: signal, Index: i, Got: text(got, i), Want: text(want, i)}
		}
	}
	return nil
}
