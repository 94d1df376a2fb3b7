package settings

import (
	"strings"
	"testing"
)

type example struct {
	Name  string `json:"name"`
	Inner struct {
		Count int     `json:"count"`
		Share float64 `json:"share"`
	} `json:"inner"`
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
	for text, want := range map[string]string{
		`{}`: "double brackets", `[{}]`: "no kind is named", `[{"kind": "plane"}]`: "plain",
	} {
		if _, err := r.DecodeList([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
