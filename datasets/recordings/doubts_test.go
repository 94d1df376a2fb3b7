package recordings

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
)

// rows returns a header and 200 rows.
func rows(header string, row func(i int) string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for i := range 200 {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

func noise(i int) float64 { return float64(7*i%101-50) / 8 }

func TestOnlySignalsAreChannels(t *testing.T) {
	level := func(i int) int { return i / 150 }
	counting := func(i int) int { return i % 64 }
	for _, c := range []struct {
		heading string
		value   func(i int) int
		isSpare bool
	}{
		{"label", level, true}, {"Status", level, true}, {"Marker 2", level, true}, {"class_id", level, true},
		{"restimulus", level, true}, {"subject", level, true}, {"Event (V)", level, true}, {"trigger", level, true},
		{"pkt", counting, true}, {"Sample", counting, true},
		{"trigger (uV)", func(i int) int { return 7 * i % 101 }, false}, // a needle
		{"y", func(i int) int { return 7 * i % 101 }, false},
		{"flat", func(int) int { return 0 }, false},
	} {
		text := rows(c.heading+",emg", func(i int) string { return fmt.Sprint(c.value(i), ",", noise(i)) })
		file := read(t, filetest.Write(t, "a.csv", text), Options{})
		if isSpare := len(file.Channels) == 1; isSpare != c.isSpare || isSpare != (len(file.Spare) == 1) {
			t.Errorf("%s: %d channels, and the spare ones %q", c.heading, len(file.Channels), file.Spare)
		}
		wantWarning(t, file, "")
	}
	text := rows("grp,emg", func(i int) string { return fmt.Sprint(level(i), ",", noise(i)) })
	wantWarning(t, read(t, filetest.Write(t, "a.csv", text), Options{}), "grp holds whole numbers that seldom change")
}

func TestStatusIsNoChannelInAnyFormat(t *testing.T) {
	recording := sample(300)
	recording.Annotations = nil
	recording.Channels[1] = electrode.Channel{Name: "Status", Rate: 1000, Samples: make([]float64, 300)}
	recording.Channels[1].Samples[100] = 12
	for _, extension := range writtenExtensions {
		path := filepath.Join(t.TempDir(), "a"+extension)
		filetest.Check(t, Write(path, recording))
		file := read(t, path, Options{})
		if len(file.Channels) != 1 || !slices.Equal(file.Spare, []string{"Status"}) {
			t.Errorf("%s: %s", extension, outline(file.Channels))
		}
		wantAnnotations(t, file, "[{0.1 0 Status 12}]")
		if named := read(t, path, Options{Channels: []string{"status"}}).Channels[0]; named.Samples[100] != 12 {
			t.Errorf("%s: Status cannot be named", extension)
		}
	}
}

func TestSourcesOfTheRateAreWeighed(t *testing.T) {
	for _, c := range []struct {
		header  string
		step    float64 // of the times, if there are any
		rate    float64
		warning string
	}{
		{"Sampling rate: 1000 Hz\ntime_s\temg", 0.0005, 2000,
			"the header gives a rate of 1000 Hz, and the time column 2000 Hz"},
		{"Sampling rate: 2048 Hz\ntime_s\temg", 0.0005, 2000, "2048 Hz, and the time column 2000 Hz"},
		{"Sampling rate: 250 Hz\ntime\temg", 4, 250, ""},
		{"Sampling rate: 250 Hz\ntime\temg", 0.5, 250, "steps of 0.5, which in no unit fit the 250 Hz"},
		{"Sampling rate: 10,000 Hz\nTime (h)\temg", 1e-4 / 3600, 10000, ""},
		{"Sampling rate: 2.000 Hz\ntime_ms\temg", 0.5, 2000, ""},
		{"Sampling rate: 2.000 Hz\nemg", 0, 0, "may be 2 or 2000 Hz"},
		{"Sampling rate: 2 048 Hz\nemg", 0, 2048, ""},
		{"Sampling rate: 2,048 kHz\nemg", 0, 2048, ""},
		{"Frequency: 30 Hz\nSampling rate: 2 kHz\nemg", 0, 2000, "30 Hz, and another 2000 Hz"},
		{"Frequency: 30 Hz\nemg", 0, 30, "a frequency of 30 Hz, which is taken for the sampling rate"},
		{"time\temg", 0.001 / 86400, 0, "no unit, so it gives no rate"},
	} {
		t.Run(c.header, func(t *testing.T) {
			path := filetest.Write(t, "a.txt", rows(c.header, func(i int) string {
				if c.step == 0 {
					return fmt.Sprint(noise(i))
				}
				return fmt.Sprint(float64(i)*c.step, "\t", noise(i))
			}))
			file := read(t, path, Options{})
			if file.Channels[0].Rate != c.rate {
				t.Error(outline(file.Channels))
			}
			wantWarning(t, file, c.warning)
			if c.rate != 0 {
				wantWarning(t, read(t, path, Options{Rate: c.rate}), "")
			}
		})
	}
}

func TestTimesThatPauseOrStartAgain(t *testing.T) {
	for _, c := range []struct {
		time                 func(i int) string
		annotations, warning string
	}{
		{func(i int) string { return fmt.Sprint(float64(i+500*(i/120)) / 1000) }, "[{0.12 0 pause of 0.5 s}]",
			"jumps in 1 places"},
		{func(i int) string { return fmt.Sprint(float64(i%120) / 1000) }, "[{0.12 0 block 2}]",
			"starts again at line 122"},
		{func(i int) string { return map[bool]string{true: fmt.Sprint(float64(i) / 1000)}[i != 0 && i != 50] }, "[]",
			""},
		{func(i int) string {
			if i < 100 {
				return fmt.Sprintf("2024-05-01 23:59:59.%03d+02:00", 900+i)
			}
			return fmt.Sprintf("2024-05-02 00:00:00.%03d+02:00", i-100)
		}, "[]", ""},
	} {
		file := read(t, filetest.Write(t, "a.csv",
			rows("time_s,emg", func(i int) string { return fmt.Sprint(c.time(i), ",", noise(i)) })), Options{})
		if got := outline(file.Channels); got != "1: emg||1000|200|-6.25|3.75" {
			t.Errorf("%s: %s", c.time(1), got)
		}
		wantAnnotations(t, file, c.annotations)
		wantWarning(t, file, c.warning)
	}
}

func TestCommentsAndWordsAreKept(t *testing.T) {
	file := read(t, filetest.Write(t, "a.csv", "emg,phase\n1,rest\n2,rest\n# electrode moved\n3,grip\n4,grip\n"),
		Options{Rate: 2})
	wantAnnotations(t, file, "[{0 0 rest} {1 0 electrode moved} {1 0 grip}]")
}

func TestFirstRowWithABadTimeIsNoHeader(t *testing.T) {
	for _, top := range []string{"time_s,emg\nabout 0,1", "Zeit;emg\ns;mV\nstart;1", "about 0,1",
		"Interval=,1 ms\nChannelTitle=,a\nabout 0,1"} {
		separator := string(top[len(top)-2])
		text := rows(top, func(i int) string { return fmt.Sprint(float64(i+1)/1000, separator, noise(i)) })
		_, err := Read(filetest.Write(t, "a.csv", text), Options{})
		filetest.WantError(t, err, fmt.Sprint("line ", 1+strings.Count(top, "\n"), ", column 1"), "is not a number")
	}
}

func TestUnitReplacesOneThatIsNotRecognised(t *testing.T) {
	file := read(t, "testdata/lab/edf-unit.edf.gz", Options{Unit: "uV"})
	if got := outline(file.Channels); got != "1: Needle|µV|10000|20000|-173|9" {
		t.Error(got)
	}
	wantWarning(t, file, "")
	for units, want := range map[string]string{"mikro\tN": "µV N", "?V\tbar": "µV bar", "mV\tbar": "µV bar",
		"counts\tN": "µV N"} {
		path := filetest.Write(t, "a.txt", "NO_OF_SAMPLES\t1\nCHANNEL_NAMES\ta\tb\nCHANNEL_UNITS\t"+units+"\n1\t2\n")
		if c := read(t, path, Options{Unit: "uV"}).Channels; c[0].Unit+" "+c[1].Unit != want {
			t.Errorf("%q: %s", units, spell(c))
		}
	}
}

func encoded(t *testing.T, codePage, text string) string {
	encoding, err := htmlindex.Get(codePage)
	filetest.Check(t, err)
	text, err = encoding.NewEncoder().String(text)
	filetest.Check(t, err)
	return text
}

func TestCodePagesKeepTheirNames(t *testing.T) {
	for codePages, headers := range map[string][]string{
		"windows-1252": {"t (s);señal (µV);Bíceps (µV)", "t (s);Flexão (µV);Rücken (µV)", "t (s);a (µV);é (µV)"},
		"windows-1251 koi8-r ibm866": {
			"Время, с;Бицепс (мкВ);Трицепс (мкВ)", "t (s);Дельтовидная (uV);Икроножная (uV)", "t (s);Канал 1 " +
				"(uV);Канал 2 (uV)",
		},
		"gbk":              {"时间(秒);肱二头肌(μV);胫骨前肌(μV)", "t (s);通道1 (uV);通道2 (uV)"},
		"big5":             {"時間(秒);肱二頭肌(μV);脛骨前肌(μV)"},
		"shift_jis euc-jp": {"時間(秒);上腕二頭筋(μV);前脛骨筋(μV)", "t (s);チャンネル1 (uV);ヒラメ筋 (uV)"},
		"euc-kr":           {"시간(초);이두근(μV);전경골근(μV)", "t (s);채널1 (uV);가자미근 (uV)"},
	} {
		for codePage := range strings.FieldsSeq(codePages) {
			for _, header := range headers {
				const body = "\n0;1;2\n0,5;3;4\n"
				want := spell(read(t, filetest.Write(t, "a.csv", header+body), Options{}).Channels)
				file := read(t, filetest.Write(t, "a.csv", encoded(t, codePage, header)+body), Options{})
				got := spell(file.Channels)
				if got != want || strings.Count(want, "|µV|2|") != 2 ||
					len(file.Warnings) > 0 {
					t.Errorf("%s in %s: %s %q", header, codePage, got, file.Warnings)
				}
			}
		}
	}
}

func TestEncodingSettlesWhatCannotBeTold(t *testing.T) {
	for codePage, name := range map[string]string{"euc-kr": "값", "gbk": "啊", "windows-1253": "Δικέφαλος",
		"windows-1250": "Łydka źś"} {
		path := filetest.Write(t, "a.csv", encoded(t, codePage, name)+",b\n1,2\n3,4\n5,6\n")
		if file := read(t, path, Options{}); file.Channels[0].Name != name {
			wantWarning(t, file, "the text is not UTF-8")
		}
		file := read(t, path, Options{Encoding: codePage})
		wantChannels(t, file.Channels[:1], name+"||0|[1 3 5]")
		wantWarning(t, file, "")
	}
	edf := strings.Replace(edfFile("EDF+C", "1", "+0\x14\x14"), "EMG   ", encoded(t, "windows-1251", "Бицепс"), 1)
	wantChannels(t, read(t, filetest.Write(t, "a.edf", edf), Options{}).Channels, "Бицепс|µV|4|[0 -10]")
	filetest.WantError(t, Options{Encoding: "shift-jiss"}.Validate(), "did you mean shift_jis")
}

func TestLargeFileIsRefusedFromItsFirstBytes(t *testing.T) {
	const size = 3 << 30 // which takes no room on the disk
	if runtime.GOOS == "windows" {
		t.Skip("files are not sparse here")
	}
	for _, c := range [][4]string{
		{"a.dat", "\x01\x02\x03", "", "in no format"},
		{"a.dat", "", "int16le", "past the limit"},
		{"a.log", strings.Repeat("Nothing but words.\n", 60_000), "", "no rows of numbers"},
		{"a.csv", "a,b\n" + strings.Repeat("1,2\n", 300) + strings.Repeat("3,x\n", 300_000), "", "line 302"},
		{"a.csv", "a,b\n" + strings.Repeat("1,2\n", 300_000), "", "goes on as binary data"},
		{"a.dat", "", "card", "frame"},
		{"a.xlsx", "PK\x03\x04", "", "ZIP"},
		{"a.edf", "", "", "EDF header"},
		{"a.mat", strings.Repeat(" ", 124) + "\x00\x01IM", "", "damaged"},
		{"a.npy", "", "", "header is damaged"},
		{"a.wav", "RIFF....WAVE", "", "lacks its format"},
		{"a.c3d", "", "", "not a C3D file"},
		{"a.arrow", "ARROW1", "", "truncated"},
		{"a.hea", "", "", "not a WFDB header"},
	} {
		path := filetest.Write(t, c[0], c[1])
		if os.Truncate(path, size) != nil {
			t.Skip("the disk has no sparse files")
		}
		var err error
		if allocated := filetest.Allocated(func() { _, err = Read(path, Options{Format: c[2]}) }); allocated > 30<<20 {
			t.Errorf("%s: %d MB were allocated", c[0], allocated>>20)
		}
		filetest.WantError(t, err, c[3])
		os.Remove(path)
	}
}

func TestDocsListEveryFormat(t *testing.T) {
	docs := string(filetest.Read(t, "../../docs/formats.md"))
	for _, format := range Formats() {
		row := fmt.Sprintf("| %s | `%s` | %s |", format.Title, format.Name,
			map[bool]string{true: "yes", false: "no"}[format.RealFile])
		if format.Name == "raw" {
			row = "| " + format.Title + " |"
		}
		if !strings.Contains(docs, "\n"+row) {
			t.Errorf("docs/formats.md lacks the row %s", row)
		}
		if format.Extension != "" && !strings.Contains(docs, "\n| `"+format.Extension+"`") {
			t.Errorf("docs/formats.md does not say what %s keeps", format.Extension)
		}
	}
}
