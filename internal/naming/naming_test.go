package naming

import (
	"strings"
	"testing"
)

func TestIdentifiersAreToldFromFeatures(t *testing.T) {
	const identifiers = "id|ID|index|Unnamed: 0|Unnamed: 0.1|__index_level_0__|level_0|...1|column 1||row_nr|" +
		"PatientID|patient|subject_id|Subject No.|recording_id_x|trial|session.y|emg_id|timestamp|fold|mrn|row.names_id"
	for name := range strings.SplitSeq(identifiers, "|") {
		if !Identifier(name) {
			t.Errorf("%q is taken for a feature", name)
		}
	}
	const features = "f1|rms|fatigue_index|number_of_turns|rise_time|ch1.mav|age|width|mid|n0|x|turns_number|n|median"
	for name := range strings.SplitSeq(features, "|") {
		if Identifier(name) || Class(name) {
			t.Errorf("%q is not taken for a feature", name)
		}
	}
	for _, name := range []string{"label", "label_encoded", "trueLabel", "class_id", "Target", "y"} {
		if !Class(name) {
			t.Errorf("%q is not taken for a class", name)
		}
	}
}

func TestSubject(t *testing.T) {
	for columns, want := range map[string]int{
		"file|patient": 1, "Participant": 0, "id|subject_id": 1, "SubjectID": 0, "patient|Subject": 1,
		"id_paciente": 0, "subject_age|patient_weight|id": -1,
	} {
		if got := Subject(strings.Split(columns, "|")); got != want {
			t.Errorf("%s: column %d, not %d", columns, got, want)
		}
	}
}
