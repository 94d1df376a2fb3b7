package textable

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

// FuzzNumber holds the fast parser to the standard library's, bit for bit.
func FuzzNumber(f *testing.F) {
	for _, seed := range strings.Fields("0 -0 +1.5 .5 5. " +
		"1e22 1e23 9007199254740993 0.1234567890123456789 18446744073709551617 4.9e-324 1e400 1e 1e+ - 1.2.3") {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := wholeNumber([]byte(text), '.')
		want, err := strconv.ParseFloat(text, 64)
		plain := strings.Trim(text, "0123456789.eE+-") == "" && err == nil
		if ok != plain || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%q gives %g, %t; want %g, %v", text, got, ok, want, err)
		}
	})
}

// FuzzCells checks that any text that is written stays text in a spreadsheet, and reads back.
func FuzzCells(f *testing.F) {
	for _, seed := range []string{
		"", "=1+1", "'=x", "@a", "-2", "a,b", "a \"b\"\nc", " x ", "#1", "//", "\u00a0x", "it's",
	} {
		f.Add(seed, "plain")
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		if !utf8.ValidString(first+" "+second) || strings.ContainsFunc(first+second,
			func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }) || len(first+second) > 1000 {
			return
		}
		var out bytes.Buffer
		w := NewWriter(&out)
		for _, row := range [][]string{{"first", "second", "n"}, {first, second, "1"}} {
			w.Text(row...)
			w.EndRow()
		}
		w.Flush()
		if _, body, _ := strings.Cut(out.String(), "\n"); strings.ContainsAny(strings.TrimPrefix(body, `"`)[:1], "=@") {
			t.Errorf("%q would run", body)
		}
		table, err := ParseTable(out.Bytes(), "first")
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for row := range table.Rows() {
			got = append(got, row.Text(0), row.Text(1))
		}
		if !slices.Equal(got, []string{first, second}) {
			t.Errorf("%q and %q read back as %q", first, second, got)
		}
	})
}

func TestSplitHeading(t *testing.T) {
	for heading, want := range map[string]string{
		"EMG (mV)":        "EMG|mV",
		"Force [N]":       "Force|N",
		"time_ms":         "time|ms",
		"y in mm":         "y|mm",
		"Biceps, \u03bcV": "Biceps|µV",
		"EMG (left)":      "EMG (left)|",
		"v":               "v|",
		"ch_1":            "ch_1|",
	} {
		if name, unit := SplitHeading(heading); name+"|"+unit != want {
			t.Errorf("%q splits into %q and %q", heading, name, unit)
		}
	}
}

func BenchmarkParseMatrix(b *testing.B) {
	var text []byte
	for i := range 800_000 {
		text = append(strconv.AppendFloat(text, 500*math.Sin(float64(i)), 'f', 3, 64), ",,,,,,,\n"[i%8])
	}
	b.Run("strconv", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			for cell := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == '\n' }) {
				strconv.ParseFloat(string(cell), 64)
			}
		}
	})
	b.Run("ours", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if _, err := ParseMatrix(text, DetectDecimal); err != nil {
				b.Fatal(err)
			}
		}
	})
}
