package settings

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

func TestFromTOMLKeepsDefaultsInAnyEncoding(t *testing.T) {
	const text = "name = 'Muñoz'\r\n[inner]\r\ncount = 3\r\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	legacy, _ := charmap.Windows1252.NewEncoder().String(text)
	for _, saved := range []string{text, "\ufeff" + text, wide, legacy, strings.ReplaceAll(text, "\n", "")} {
		var got example
		got.Inner.Share = 0.5
		if err := FromTOML([]byte(saved), &got); err != nil || got.Name != "Muñoz" || got.Inner.Count != 3 || got.Inner.Share != 0.5 {
			t.Errorf("%q gives %+v (%v)", saved, got, err)
		}
	}
}

func TestFromTOMLNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"[inner]\ncuont = 1":   `inner: unknown key "cuont"`,
		"[inner]\ncount = 1.5": "inner: count: found 1.5 where a whole number belongs",
		"[inner]\nshare = nan": "nan or inf",
		"name = 3":             "name: found 3 where text in quotes belongs",
		"inner = 3":            "inner: found 3 where a table belongs",
		"\nname = bare":        "line 2",
	} {
		if err := FromTOML([]byte(text), new(example)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestRegistryRoundTrip(t *testing.T) {
	r := Registry[*example]{Key: "kind"}
	r.Add("plain", func() *example { return &example{Name: "default"} })
	values, err := r.DecodeList([]byte(`[{"kind": "plain", "inner": {"count": 2}}]`))
	if err != nil {
		t.Fatal(err)
	}
	const want = `[{"inner":{"count":2,"share":0},"kind":"plain","name":"default"}]`
	if got, err := r.EncodeList(values); err != nil || string(got) != want {
		t.Errorf("got %s (%v)", got, err)
	}
	for text, want := range map[string]string{`{}`: "double brackets", `[{}]`: "no kind is named", `[{"kind": "plane"}]`: "plain"} {
		if _, err := r.DecodeList([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
