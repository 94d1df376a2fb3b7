package potentials

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
)

var testAnnotations = []Annotation{
	{1, []Train{{ID: 2, Discharges: []float64{0.00451, 0.3}}, {ID: 5, Discharges: []float64{0.1}}}},
	{3, []Train{{ID: 1, Discharges: []float64{0.2}}}},
}

func eafOf(header, events string) string {
	return "<emglab_annotation_file><emglab_spike_header>" + header + "</emglab_spike_header><emglab_spike_events>" +
		events + "</emglab_spike_events></emglab_annotation_file>"
}

func TestEAFIsReadAsWrittenAndAsOthersSaveIt(t *testing.T) {
	var written strings.Builder
	if err := WriteEAF(&written, testAnnotations); err != nil {
		t.Fatal(err)
	}
	text := written.String()
	for name, text := range map[string]string{
		"as written": text, "CR": strings.ReplaceAll(text, "\n", "\r"), "CRLF": strings.ReplaceAll(text, "\n", "\r\n"),
		"a mark":  "\ufeff" + text,
		"Latin-1": strings.Replace(text, "<emglab_version>", "<!-- Mu\xf1oz --><emglab_version>", 1),
		"other columns": eafOf("<chan/><instance/><unit/><time/>",
			"1\t1 2 3e-1\n 1 2 5 0.1\n\n3 1 1 0.2\n1 3 0 0.25\n1 4 2.0 0.00451"),
	} {
		if got, err := ReadEAF(strings.NewReader(text)); err != nil || !reflect.DeepEqual(got, testAnnotations) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestABadEAFIsRefusedWithItsFault(t *testing.T) {
	const header = "<time/><unit/>"
	for text, want := range map[string]string{
		"":                              "not a whole EMGLAB",
		eafOf(header, "0.1 1")[:90]:     "not a whole EMGLAB",
		"<emglab_annotation_file/>":     "no emglab_spike_events",
		eafOf("<time/>", "0.1"):         "with a time and a unit",
		eafOf(header, "0.1 1\n0.2 1 1"): "spike event 2: it has 3 values",
		eafOf(header, "NaN 1"):          `"NaN" is no time`,
		eafOf(header, "0.1 1.5"):        `"1.5" is no unit`,
	} {
		if _, err := ReadEAF(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

func FuzzReadEAF(f *testing.F) {
	f.Add([]byte(eafOf("<time/><unit/><chan/>", "0.1 1 1\n0.2 2 1")))
	f.Fuzz(func(t *testing.T, data []byte) {
		annotations, err := ReadEAF(bytes.NewReader(data))
		if err != nil {
			return
		}
		var written bytes.Buffer
		if err := WriteEAF(&written, annotations); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadEAF(&written); err != nil {
			t.Fatal(err)
		}
	})
}
