package samples

import (
	"errors"
	"fmt"
	"io"
)

// Options says how to read samples.
type Options struct {
	// Format is one of Formats, or empty to go by the file.
	Format string
	// Complex asks for pairs. A single column of real numbers then alternates
	// between I and Q.
	Complex bool
	// Column is a name or a number from 1, or two of them joined by a comma.
	Column string
	// Variable names an array or a sheet, or two arrays joined by a comma.
	Variable string
	// HeaderBytes is the length of what precedes the numbers of a raw file.
	HeaderBytes int
}

// Reader streams samples in constant memory. It refuses a gap in their index or time.
type Reader struct {
	source *gapless
	// complex is set where pairs come out, and paired where a row gives a whole one.
	complex, paired bool
	// half is set between I and Q.
	half    bool
	pending float64
}

// NewReader reads the start of in. Errors begin with name.
func NewReader(in io.Reader, name string, o Options) (*Reader, error) {
	source, err := openSelection(in, name, o)
	if err != nil {
		return nil, err
	}
	if title := source.title(source.re); o.Complex && !source.stored() && o.Column == "" && realName.MatchString(title) && !imagName.MatchString(title) {
		return nil, fmt.Errorf("%s: column %s holds I, and no column holds Q; %w", name, source.describe(source.re), ErrColumn)
	}
	if err := source.takeSettings(); err != nil {
		return nil, err
	}
	return &Reader{source: newGapless(source), complex: o.Complex, paired: o.Complex && source.stored()}, nil
}

// Notes says which columns were used, and what was assumed in the rows so far.
func (r *Reader) Notes() []string {
	if r.complex && !r.paired {
		return append(r.source.notes(), "The values are real, and were taken as I and Q in turn.")
	}
	return r.source.notes()
}

// Read fills dst with finite values, I before Q, and returns how many. It
// returns fewer than len(dst) only with an error, which at the end is io.EOF.
func (r *Reader) Read(dst []float64) (int, error) {
	for n := 0; n < len(dst); n++ {
		if n += r.readBulk(dst[n:]); n == len(dst) {
			break
		}
		if r.half && r.paired {
			dst[n], r.half = r.pending, false
			continue
		}
		v, err := r.source.next()
		switch {
		case err != nil && r.half && errors.Is(err, io.EOF):
			return n, errorAt(r.source, "the file ends with an I that has no Q")
		case err != nil:
			return n, err
		case imag(v) != 0 && !r.paired:
			return n, errorAt(r.source, "the sample is complex, but the detector or the samples before it are real")
		}
		dst[n], r.pending, r.half = real(v), imag(v), r.complex && !r.half
	}
	return len(dst), nil
}
