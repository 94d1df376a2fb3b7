package sweep

import (
	"strings"
	"testing"
)

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]string{
		"n0=1:9:2":                   "1 3 5 7 9",
		"n0=1:4":                     "1 2 3 4",
		"r0":                         "0.2 0.4 0.6 0.8 1",
		"y0":                         "-0.6 -0.4 -0.2 0 0.2 0.4 0.6",
		"v0=2.25:3:0.2":              "2.25 2.45 2.65 2.85",
		"noise=0:1":                  "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1",
		" Noise = 20, 0, 5":          "0 5 20",
		"needle_x=−1,1":              "-1 1",
		"tissue":                     "physiological published",
		"electrode=concentric,Point": "concentric point",
	} {
		axis, err := ParseAxis(text)
		if got := strings.Join(axis.texts(), " "); err != nil || got != want {
			t.Errorf("%s: got %s and %v, want %s", text, got, err, want)
		}
	}
}

func TestBadAxesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"nosie=1,2":             "did you mean noise?",
		"noise":                 "there are no values",
		"r0=":                   "there are no values",
		"r0=1:0.2:0.2":          "reversed",
		"r0=1:0.2":              "reversed",
		"r0=1:1":                "empty",
		"r0=0.2:1:0":            "step above zero",
		"r0=0.2:1:-0.1":         "step above zero",
		"n0=1:2:21":             "the order is FROM:TO:STEP",
		"r0=0:1:1e-9":           "the limit is 1000",
		"noise=-1e308:1e308":    "the limit is 1000",
		"r0=0,2:1:0,2":          "decimal points",
		"r0=1mm,2mm":            "no units",
		"r0=1,NaN":              "not a number",
		"r0=1:2:3:4":            "two or three numbers",
		"r0=0.4":                "2 to 1000 values",
		"r0=1,1":                "1 is given twice",
		"n0=0:4:2":              "must be 1 to",
		"n0=1:3:0.5":            "whole number",
		"electrode=pont,needle": "did you mean point?",
		"electrode=point,point": "given twice",
	} {
		if _, err := ParseAxis(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseAxis(f *testing.F) {
	for _, text := range []string{"n0=1:21:2", "noise=0,5", "tissue", "rate=1e-320:1e300", "step=0,1e-9"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		axis, err := ParseAxis(text)
		if err != nil {
			return
		}
		again, err := ParseAxis(axis.Setting + "=" + strings.Join(axis.texts(), ","))
		if err != nil || again.describe() != axis.describe() {
			t.Errorf("%v was read back as %v, %v", axis, again, err)
		}
		plan := testPlan(t, 1)
		plan.Vary = []Axis{axis}
		_ = plan.Validate() // it may refuse, but must not panic
	})
}
