package suggest

import "testing"

func TestNearest(t *testing.T) {
	choices := []string{"noise", "units", "electrode", "n0"}
	for name, want := range map[string]string{
		"nosie": "noise", "UNIT": "units", "elektrod": "electrode", "no": "n0", "banana": "",
	} {
		if got, _ := Nearest(name, choices); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}
