// Package numtext reads numbers from text as instruments, scripts and
// spreadsheets save it. It finds the encoding, the separator, the decimal mark
// and the header by itself, and refuses what it cannot tell apart.
package numtext

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	byteOrderMark = '\uFEFF'
	dosEndOfFile  = 0x1A
	sniffBytes    = 16
)

// Decode returns text as UTF-8 with LF line ends and no byte-order mark.
func Decode(data []byte) []byte {
	// Every stage replaces what it cannot decode, so there is no error.
	text, _, _ := transform.Bytes(decoder(data[:min(len(data), sniffBytes)]), data)
	return text
}

// NewReader is Decode for a stream.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(sniffBytes)
	if err != nil && err != io.EOF {
		return failedReader{err}
	}
	return transform.NewReader(buffered, decoder(start))
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }

func decoder(start []byte) transform.Transformer {
	if wide := wideEncoding(start); wide != nil {
		return transform.Chain(wide.NewDecoder(), &cleaner{})
	}
	return &cleaner{}
}

// wideEncoding tells UTF-16 and UTF-32 by their mark or, without one, by the
// zero half of each ASCII character.
func wideEncoding(start []byte) encoding.Encoding {
	has := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	most := max(len(start)/4, 1)
	switch {
	case has("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xFF\xFE"), zeros[0] == 0 && zeros[1] >= most:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case has("\xFE\xFF"), zeros[1] == 0 && zeros[0] >= most:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// cleaner passes UTF-8, reads any other byte as Windows-1252, and ends lines
// with LF. Digits are the same in all code pages, so a wrong guess can only
// garble a header or a comment.
type cleaner struct{ afterCR bool }

func (c *cleaner) Reset() { c.afterCR = false }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if !c.afterCR {
			if run := asciiRun(src[read:min(len(src), read+len(dst)-written)]); run > 0 {
				written += copy(dst[written:], src[read:read+run])
				read += run
				continue
			}
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[read])
			}
		}
		switch {
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		case r == '\n' && c.afterCR, r == byteOrderMark, r == dosEndOfFile:
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterCR = r == '\r'
		read += size
	}
	return written, read, nil
}

// asciiRun counts the bytes at the start of text that need no change.
func asciiRun(text []byte) int {
	for i, b := range text {
		if b >= utf8.RuneSelf || b == '\r' || b == dosEndOfFile {
			return i
		}
	}
	return len(text)
}

// LooksLikeText reports whether the start of a file is free of control characters.
func LooksLikeText(start []byte) bool {
	return !bytes.ContainsFunc(Decode(start), func(r rune) bool { return r != '\n' && isBinary(r) })
}
