package tomlfile

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

type example struct {
	Name  string `json:"name"`
	Inner struct {
		Count int     `json:"count"`
		Share float64 `json:"share"`
	} `json:"inner"`
}

func TestDecodeKeepsDefaultsInAnyEncoding(t *testing.T) {
	const text = "name = 'Muñoz'\r\n[inner]\r\ncount = 3\r\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	legacy, _ := charmap.Windows1252.NewEncoder().String(text)
	for _, saved := range []string{text, "\ufeff" + text, wide, legacy, strings.ReplaceAll(text, "\n", "")} {
		var got example
		got.Inner.Share = 0.5
		err := Decode([]byte(saved), &got)
		if err != nil || got.Name != "Muñoz" || got.Inner.Count != 3 || got.Inner.Share != 0.5 {
			t.Errorf("%q gives %+v (%v)", saved, got, err)
		}
	}
}

func TestDecodeNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"[inner]\ncuont = 1":   `inner: unknown key "cuont"`,
		"[inner]\ncount = 1.5": "inner: count: found 1.5 where a whole number belongs",
		"[inner]\nshare = nan": "nan or inf",
		"name = 3":             "name: found 3 where text in quotes belongs",
		"inner = 3":            "inner: found 3 where a table belongs",
		"\nname = bare":        "line 2",
	} {
		if err := Decode([]byte(text), new(example)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
