package textable

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/scanemg/scanemg/internal/suggest"
)

// A CodePage turns bytes into text. Its zero value is one that is yet to be told from the text.
type CodePage struct {
	Name string
	// Rival, unless empty, names a code page that fits the text nearly as well as this one, which was guessed.
	Rival    string
	encoding encoding.Encoding
}

// windowsNames are Windows' names for the code pages that the web knows by others.
var windowsNames = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "utf16": "utf-16",
}

// CodePageNames lists the code pages that GuessCodePage tells apart.
func CodePageNames() []string {
	var names []string
	for _, script := range scripts {
		names = append(names, script.codePage)
	}
	return names
}

// ParseCodePage returns the code page of a name in the WHATWG Encoding Standard. The name may be empty.
func ParseCodePage(name string) (CodePage, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	if key == "" {
		return CodePage{}, nil
	}
	for _, key := range []string{cmp.Or(windowsNames[key], key), strings.ReplaceAll(key, "_", "-")} {
		named, err := htmlindex.Get(key)
		if err == nil && named != encoding.Replacement {
			return CodePage{Name: key, encoding: named}, nil
		}
	}
	return CodePage{}, suggest.Unknown("encoding", name, append(CodePageNames(), "windows-1250", "utf-8"))
}

// For returns the code page itself if it was named, and otherwise the one that the text seems to be in.
func (p CodePage) For(text []byte) CodePage {
	if p.encoding != nil || utf8.Valid(text) {
		return p
	}
	return guessCodePage(text)
}

// Decode returns text as UTF-8, which may share memory with it.
func (p CodePage) Decode(text []byte) []byte {
	// In a table of numbers only the top needs work. A character's last byte may look like ASCII.
	end := len(text)
	for end > 0 && text[end-1] < utf8.RuneSelf {
		end--
	}
	if end == 0 || p.encoding == nil {
		return text
	}
	end = min(end+1, len(text))
	if p.encoding == charmap.Windows1252 {
		return append(mendLegacyBytes(text[:end]), text[end:]...)
	}
	top, _ := p.encoding.NewDecoder().Bytes(text[:end]) // which replaces what it cannot decode
	return append(top, text[end:]...)
}

// mendLegacyBytes reads each byte that is not UTF-8 as Windows-1252, which also serves files that mix the two.
func mendLegacyBytes(data []byte) []byte {
	text := make([]byte, 0, len(data)+len(data)/64)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

// guessCodePage returns the code page in which the words that are not ASCII are the least surprising.
func guessCodePage(text []byte) CodePage {
	const (
		clearLead   = 5 // nats by which the best must beat the next
		mostPerByte = 5 // nats; more than this is no language that is known here
	)
	type reading struct {
		page     CodePage
		surprise float64
	}
	words, size := foreignWords(text)
	var readings []reading
	for _, script := range scripts {
		page, _ := ParseCodePage(script.codePage)
		r := reading{page, script.rarity}
		for _, word := range words {
			r.surprise += script.surprise(page, string(page.Decode(word)))
		}
		readings = append(readings, r)
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.surprise, b.surprise) })
	best, next := readings[0], readings[1]
	unlikely := best.surprise > mostPerByte*float64(size)
	if next.surprise-best.surprise < clearLead || unlikely {
		best.page.Rival = next.page.Name
	}
	return best.page
}

// foreignWords returns the first distinct words that are not ASCII, and how many of their bytes are not.
func foreignWords(text []byte) (words [][]byte, size int) {
	const enoughWords, longestWord = 200, 200
	// No code page uses these bytes inside a character.
	parts := func(c byte) bool { return c < '@' }
	for i := 0; i < len(text) && len(words) < enoughWords; i++ {
		if text[i] < utf8.RuneSelf {
			continue
		}
		start, foreign := i, 0
		for start > 0 && i-start < longestWord && !parts(text[start-1]) && text[start-1] < utf8.RuneSelf {
			start--
		}
		for ; i < len(text) && !parts(text[i]); i++ {
			foreign += int(text[i] >> 7)
		}
		word := text[start:i]
		isKnown := func(other []byte) bool { return bytes.Equal(other, word) }
		if len(word) <= longestWord && !slices.ContainsFunc(words, isKnown) {
			words, size = append(words, word), size+foreign
		}
	}
	return words, size
}
