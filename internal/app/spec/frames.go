package spec

import (
	"fmt"

	"gopkg.in/yaml.v3"

	"github.com/cse-gen/cse-gen/quant"
)

// Frame lists the symbols that each frame starts and ends with.
type Frame struct{ Head, Tail []int }

func knownSymbols() codec[[]int] { return list(integer(0, 15), 0, quant.MaxKnownSymbols, "[0, 0, 0]") }

// blockLength keeps 0 for no blocks, so auto needs a value of its own.
func blockLength() codec[int] {
	length := integer(0, quant.MaxBlockLength)
	return codec[int]{
		read: func(n *yaml.Node) (int, error) {
			if isWord(n, auto) {
				return quant.AutoBlocks, nil
			}
			v, err := length.read(n)
			if err != nil {
				err = fmt.Errorf("%w (auto is also accepted)", err)
			}
			return v, err
		},
		write: func(v int) any {
			if v == quant.AutoBlocks {
				return auto
			}
			return v
		},
		schema: anyOf(length.schema, schema{Enum: []any{auto}}),
	}
}

// Framed reports whether frames bring known symbols or priors.
func (s *Spec) Framed() bool { return len(s.Frame.Head)+len(s.Frame.Tail) > 0 || s.Detector.Priors }

func (s *Spec) finishFrames() error {
	d := &s.Detector
	if d.BlockOverlap != nil && d.BlockLength == 0 {
		return s.errorf("detector.block_overlap", "there are no blocks; give detector.block_length too")
	}
	if d.Coefficients == LoadableCoefficients {
		if s.Given("verilog.coefficients") && s.Verilog.Coefficients != LoadableCoefficients {
			return s.errorf("verilog.coefficients", "detector.coefficients makes every back end loadable; remove this key")
		}
		s.Verilog.Coefficients = LoadableCoefficients
	}
	if s.Framed() {
		if s.Given("verilog.framing") && !s.Verilog.Framing {
			return s.errorf("verilog.framing", "frame.head, frame.tail and detector.priors need frames in every back end; remove this key")
		}
		s.Verilog.Framing = true
	}
	return nil
}
