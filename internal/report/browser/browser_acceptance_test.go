//go:build acceptance

package browser

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A page that is spoiled on purpose shows that each check can fail.
func TestFaultsAreFound(t *testing.T) {
	b, err := Start(t.Context(), t.TempDir())
	if errors.Is(err, ErrNotInstalled) && os.Getenv("CI") == "" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()

	spoiled := `<body><img src="` + server.URL + `/logo.png"><p style="width:900px">NaN</p><figure></figure>
<figure><svg role="img" width="200" height="100"><path d="M0 0L9 9"/>
<text x="10" y="30">one</text><text x="15" y="32">two</text>
<text x="190" y="70">three</text><image href="data:image/png;base64,AAAA"/></svg></figure>`
	for _, head := range []string{"", `<meta http-equiv="Content-Security-Policy" content="img-src data:">`} {
		path := filepath.Join(t.TempDir(), "spoiled.html")
		if err := os.WriteFile(path, []byte("<!DOCTYPE html>"+head+spoiled), 0o644); err != nil {
			t.Fatal(err)
		}
		page, err := b.Open(path, 400)
		if err != nil || page.Figures != 2 {
			t.Fatalf("got %d figures, and %v", page.Figures, err)
		}
		for _, want := range []string{
			server.URL, "wider than the window", "holds NaN", "no caption", "no plot shows",
			`"two" overlaps "one"`, `"three" is cut off`, "image is broken",
		} {
			if !strings.Contains(strings.Join(page.Faults, "\n"), want) {
				t.Errorf("%q is not among %q", want, page.Faults)
			}
		}
	}
}
