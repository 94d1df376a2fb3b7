package textable

import (
	"bytes"
	"errors"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrNotText reports a file that holds binary data.
var ErrNotText = errors.New("the file is not text")

// Decode returns text as UTF-8 without a mark, with \n in place of each bare \r.
// It takes over data, and may change it.
func Decode(data []byte) ([]byte, error) {
	text, _, err := DecodeAs(data, CodePage{})
	return text, err
}

// DecodeAs is Decode for text in a code page, unless it is marked as Unicode. It also returns the code page used.
func DecodeAs(data []byte, page CodePage) (text []byte, used CodePage, err error) {
	const mark = "\ufeff"
	if !IsText(data) {
		return nil, used, ErrNotText
	}
	text = data
	if wide := wideEncoding(data); wide != nil {
		text, err = wide.NewDecoder().Bytes(data)
		if err != nil {
			return nil, used, err
		}
		page = CodePage{}
	}
	for bytes.HasPrefix(text, []byte(mark)) {
		text, page = text[len(mark):], CodePage{}
	}
	used = page.For(text)
	if used.encoding != nil {
		text = used.Decode(text)
	}
	for rest := text; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 {
			return bytes.TrimRight(text, "\x00\x1a"), used, nil
		}
		rest = rest[i:]
		if !bytes.HasPrefix(rest, []byte("\r\n")) && !bytes.HasPrefix(rest, []byte("\r\r\n")) {
			rest[0] = '\n'
		}
		rest = rest[1:]
	}
}

// wideEncoding returns UTF-16 or UTF-32 if data has its mark, or looks like UTF-16 without one.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	head := data[:min(len(data), 1024)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(head) * 2 / 5; {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || zeros[1] > most && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || zeros[0] > most && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// IsText reports whether data starts like text, in any encoding that Decode takes.
func IsText(data []byte) bool {
	head := data[:min(len(data), 4096)]
	if wide := wideEncoding(head); wide != nil {
		head, _ = wide.NewDecoder().Bytes(head)
	}
	if trimmed := bytes.TrimRight(head, "\x00\x1a"); len(trimmed) > 0 {
		head = trimmed
	}
	for _, c := range head {
		if c < ' ' && (c < '\t' || c > '\r') {
			return false
		}
	}
	return true
}
