package recordings

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

// An export is a made-up recording, to be written in a program's layout with tabs between its cells.
type export struct {
	channels, rows int
	rate           float64
	unit           string
}

func (e export) name(c int) string     { return fmt.Sprint("Left muscle ", c+1) }
func (e export) value(c, i int) string { return fmt.Sprintf("%g", float64((7*i+13*c)%101-50)/8) }
func (e export) time(i int) string     { return fmt.Sprintf("%.7f", float64(i)/e.rate) }

// each joins a cell for each channel.
func (e export) each(separator string, cell func(c int) string) string {
	cells := make([]string, e.channels)
	for c := range cells {
		cells[c] = cell(c)
	}
	return strings.Join(cells, separator)
}

func (e export) same(cell string) string { return e.each("\t", func(int) string { return cell }) }

// body returns the rows, each after what lead gives for it.
func (e export) body(lead func(i int) string) string {
	var text strings.Builder
	for i := range e.rows {
		text.WriteString(lead(i) + e.each("\t", func(c int) string { return e.value(c, i) }) + "\n")
	}
	return text.String()
}

func (e export) timed(i int) string { return e.time(i) + "\t" }
func bare(int) string               { return "" }

var layouts = map[string]func(e export) string{
	"labchart": func(e export) string {
		return fmt.Sprintf(
			"Interval=\t%.9g ms\nTimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\t%s\nRange=\t%s\n",
			1000/e.rate, e.each("\t", e.name), e.same("5.000 "+e.unit)) + e.body(e.timed)
	},
	"labchart without times": func(e export) string {
		return fmt.Sprintf("Interval=\t%.9g s\nChannelTitle=\t%s\nRange=\t%s\nUnitName=\t%s\n",
			1/e.rate, e.each("\t", e.name), e.same("10.000 V"), e.same(e.unit)) + e.body(bare)
	},
	"labchart with dates": func(e export) string {
		return fmt.Sprintf("Interval=\t%.9g s\nChannelTitle=\t%s\nRange=\t%s\n", 1/e.rate, e.each("\t", e.name),
			e.same("2 "+e.unit)) +
			e.body(func(i int) string { return "9:00:0" + e.time(i) + "\t1/31/2020\t" })
	},
	"biopac": func(e export) string { return biopac(e, "", "") + e.body(bare) },
	"biopac with times": func(e export) string {
		return biopac(e, "min\t", "\t") +
			e.body(func(i int) string { return fmt.Sprintf("%.6g\t", float64(i)/e.rate/60) })
	},
	"emgworks": func(e export) string {
		text := e.each("", func(c int) string {
			return fmt.Sprintf("Label: %s Sampling frequency: %e Number of points: %d start: 0.000000e+000 Unit: %s "+
				"Domain Unit: s\n", e.name(c), e.rate, e.rows, e.unit)
		}) + e.each("\t", func(c int) string { return "X[s]\t" + e.name(c) }) + "\n"
		for i := range e.rows {
			text += e.each("\t", func(c int) string { return e.timed(i) + e.value(c, i) }) + "\n"
		}
		return text
	},
	"trigno": func(e export) string {
		return "Application:\tTrigno Discover (1.6.2)\nCollection Length (seconds):\t" + e.time(e.rows) + "\n" +
			e.each("\t", func(c int) string { return e.name(c) + " (10001)" }) + "\n" + e.same("sensor mode: 40") +
			"\n" +
			e.same("EMG 1 ("+e.unit+")") + "\n" + e.same(fmt.Sprint(e.rate, " Hz")) + "\n" + e.body(bare)
	},
	"vicon": func(e export) string {
		const markers = "Trajectories\n100\n\t\tS:HEEL\nFrame\tSub Frame\tX\n\t\tmm\n1\t0\t498.5\n\n"
		return markers + fmt.Sprintf("Devices\n%g\n\t\tEMG - Voltage\nFrame\tSub Frame\t%s\n\t\t%s\n", e.rate,
			e.each("\t", e.name), e.same(e.unit)) +
			e.body(func(i int) string { return fmt.Sprintf("%d\t%d\t", 1+i/10, i%10) }) + "\n" + markers
	},
	"qualisys": func(e export) string { return qualisys(e) + e.body(bare) },
	"qualisys with times": func(e export) string {
		return qualisys(e) + "SAMPLE\tTIME\t" + e.each("\t", e.name) + "\n" +
			e.body(func(i int) string { return fmt.Sprint(i+1, "\t", e.timed(i)) })
	},
	"bts": func(e export) string {
		return fmt.Sprintf("BTS ASCII format\n\nMeasure unit: \t%s\nFrequency: \t%g Hz\nFrames: \t%d\n\n"+
			" Frame\t Time\t%s\t\n", e.unit, e.rate, e.rows, e.each("\t", e.name)) +
			e.body(func(i int) string { return fmt.Sprintf("%6d\t%6.3f\t", i, float64(i)/e.rate) })
	},
	"noraxon": func(e export) string {
		return fmt.Sprintf(
			"type\tbegin_time\tfrequency\tcount\nrecord\t0.00000\t%g\t%d\n\ntime\tActivity\tMarker\t%s\n",
			e.rate, e.rows, e.each("\t", func(c int) string { return e.name(c) + " (" + e.unit + ")" })) +
			e.body(func(i int) string { return e.time(i) + "\t\t" + map[int]string{5: "1", 9: "stop"}[i] + "\t" })
	},
}

func biopac(e export, timeHeading, timeCount string) string {
	return fmt.Sprintf("a.acq\n%.9g msec/sample\n%d channels\n", 1000/e.rate, e.channels) +
		e.each("", func(c int) string { return e.name(c) + "\n" + e.unit + "\n" }) +
		timeHeading + e.each("\t", func(c int) string { return fmt.Sprint("CH", c+1) }) + "\t\n" + timeCount +
		e.same(fmt.Sprint(e.rows)) + "\t\n"
}

func qualisys(e export) string {
	return fmt.Sprintf("NO_OF_SAMPLES\t%d\nFREQUENCY\t%g\nCHANNEL_NAMES\t%s\nCHANNEL_UNITS\t%s\nCHANNEL_GAIN\t%s\n",
		e.rows, e.rate, e.each("\t", e.name), e.same(e.unit), e.same("1"))
}

var decimalPoint = regexp.MustCompile(`(\d)\.(\d)`)

// savings are the ways in which an export may be set up, or saved again.
var savings = map[string]func(string) string{
	"tabs":           func(text string) string { return text },
	"commas":         strings.NewReplacer("\t", ", ", "\n", "\r\n").Replace,
	"decimal commas": func(text string) string { return decimalPoint.ReplaceAllString(text, "$1,$2") },
	"semicolons": func(text string) string {
		return strings.ReplaceAll(decimalPoint.ReplaceAllString(text, "$1,$2"), "\t", ";")
	},
	"title and trailing tabs": func(text string) string {
		return "Session of May\n\n" +
			strings.ReplaceAll(text, "\n", "\t\t\n")
	},
	"UTF-16": func(text string) string {
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		return text
	},
}

func TestEachLayoutWithOtherRatesUnitsAndChannels(t *testing.T) {
	path := filetest.Write(t, "a.txt", "")
	exports := []export{{1, 60, 2048, "µV"}, {2, 45, 1259.259, "V"}, {12, 50, 500, "mV"}}
	if testing.Short() {
		exports = exports[:1]
	}
	for name, write := range layouts {
		for _, e := range exports {
			for saving, save := range savings {
				file, err := Read(filetest.Beside(t, path, "a.txt", save(write(e))), Options{})
				if err != nil {
					t.Errorf("%s, %s, %v: %v", name, saving, e, err)
				} else if fault := e.differs(file); fault != "" || file.Layout != strings.Fields(name)[0] {
					t.Errorf("%s, %s, %v is read as %q: %s", name, saving, e, file.Layout, fault)
				}
			}
		}
	}
}

func (e export) differs(file *File) string {
	if len(file.Channels) != e.channels || len(file.Warnings) > 0 {
		return fmt.Sprint(outline(file.Channels), file.Warnings)
	}
	for c, got := range file.Channels {
		if !strings.HasPrefix(got.Name, e.name(c)) || got.Unit != e.unit || math.Abs(got.Rate/e.rate-1) > 1e-7 ||
			len(got.Samples) != e.rows {
			return outline(file.Channels[c:])
		}
		for i, value := range got.Samples {
			if fmt.Sprint(value) != e.value(c, i) {
				return fmt.Sprintf("sample %d of %s is %g", i, got.Name, value)
			}
		}
	}
	return ""
}

// A cell that is no number must not shift the header, or end the rows, in silence.
func TestEachLayoutNamesABadCell(t *testing.T) {
	e := export{3, 40, 1000, "mV"}
	for name, write := range layouts {
		for _, row := range []int{0, 20} {
			text := strings.Replace(write(e), "\t"+e.value(2, row)+"\n", "\toops\n", 1)
			_, err := Read(filetest.Write(t, "a.txt", text), Options{})
			if err == nil || !strings.Contains(err.Error(), `"oops" is not a number`) {
				t.Errorf("%s, row %d: %v", name, row, err)
			}
		}
	}
}

func TestLayoutsCanBeStreamed(t *testing.T) {
	e := export{2, 100, 1000, "mV"}
	for _, name := range []string{"labchart", "biopac", "emgworks", "trigno", "bts", "noraxon"} {
		stream, err := NewStream(strings.NewReader(layouts[name](e)), name, Options{})
		filetest.Check(t, err)
		channels := slices.Clone(stream.Channels())
		for frame, err := stream.Next(); err != io.EOF; frame, err = stream.Next() {
			filetest.Check(t, err)
			for c, value := range frame {
				channels[c].Samples = append(channels[c].Samples, value)
			}
		}
		file := &File{Warnings: stream.Warnings()}
		file.Channels = channels
		if e.differs(file) != "" {
			t.Errorf("%s: %s", name, e.differs(file))
		}
	}
	_, err := NewStream(bytes.NewReader(unpacked(t, "testdata/lab/anc.anc.gz")), "a", Options{})
	filetest.WantError(t, err, "cannot be streamed")
}

func TestQuirksOfLayouts(t *testing.T) {
	const block = "Interval=\t0.5 s\nChannelTitle=\ta\nRange=\t%s\n0\t%s\n0.5\t%s\n"
	const trigno = "Application:, Trigno Discover (2.1)\nCollection Length (seconds):, 1\nArm (1), , , , Leg (2)\n" +
		"sensor mode: 65, , , , sensor mode: 40\n"
	const natus = "[1 - Test]\nMaster Anatomy=TA\nChannel number=%d\nSampling Frequency(kHz)=48,0\n" +
		"Subsampled(kHz)=1,5\nSweep Duration(ms)=2\n"
	for _, c := range []struct{ name, text, channels, annotations, warning string }{
		{"comments", fmt.Sprintf(block, "2 mV", "1\t#* go #2 hold ", "NaN"), "a|mV|2|[1 NaN]", "[{0 0 go} {0 0 hold}]",
			""},
		{"blocks in two ranges", fmt.Sprintf(block+block, "2 mV", "1", "2", "1 V", "3", "4\t#* end"),
			"a|mV|2|[1 2 3000 4000]", "[{0 1 block 1} {1 1 block 2} {1.5 0 end}]", "2 blocks are joined"},
		{"a block at another rate",
			fmt.Sprintf(block+strings.ReplaceAll(block, "0.5", "0.1"), "2 mV", "1", "2", "2 mV", "3", "4"),
			"a|mV|2|[1 2]", "[{0 1 block 1}]", "1 of the 2 blocks differ"},
		{"Trigno's times and events", trigno +
			"EMG 1 Time Series (s), EMG 1 (mV), ACC X Time Series (s), ACC X (G), EMG 1 Time Series (s), EMG 1 (mV)\n" +
			", 4 Hz, , 2 Hz, , 4 Hz\n, 0.25 s, , 0.5 s, , 0.25 s, , Type, Name, Label, Time (s)\n" +
			"0, 1, 0, 7, 0, 5, , General, E1, kick, 0.6\n0.25, 2, 0.5, 8, 0.25, 6\n0.5, 3, , , 0.5, 7\n" +
			"0.75, 4, , , 0.75, 9\n",
			"Arm: EMG 1|mV|4|[1 2 3 4]; Arm: ACC X|G|2|[7 8]; Leg: EMG 1|mV|4|[5 6 7 9]", "[{0.6 0 kick}]", ""},
		{"EMGworks fills with zeros",
			"Label: a Sampling frequency: 4.0e+000 Number of points: 4 start: 0 Unit: V Domain Unit: s\n" +
				"Label: b Sampling frequency: 2.0e+000 Number of points: 2 start: 0 Unit: g Domain Unit: s\n" +
				"X[s],a,X[s],b\n0,1,0,5\n0.25,2,0.5,6\n0.5,3,0,0\n" +
				"0.75,4,0,0\n", "a|V|4|[1 2 3 4]; b|g|2|[5 6]", "[]", ""},
		{"Vicon's events", "Events\n2\nSubject,Context,Name,Time (s),Description\nS,Left,Foot Strike,5.5,\n\n" +
			"Devices\n4\n,,EMG\nFrame,Sub Frame,a\n,,V\n11,0,1\n11,1,2\n12,0,3\n" +
			"12,1,4\n", "a|V|4|[1 2 3 4]", "[{0.5 0 Left Foot Strike}]", ""},
		{"a row of dashes", "BTS ASCII format\nMeasure unit:\tV\nFrame\tTime\ta\n-\ts\t-\n0\t0\t1\n1\t0.5\t2\n",
			"a|V|2|[1 2]", "[]", ""},
		{"Biopac's blank unit", "a.acq\n500 msec/sample\n2 channels\na\n\nb\nmV\nCH1\tCH2\n3\t3\n1\t5\n2\t6\n",
			"a||2|[1 2]; b|mV|2|[5 6]", "[]", "claims 3 samples and the file holds 2"},
		{"Natus with decimal commas", fmt.Sprintf(natus+"Sweep  Data(mV)<3>=0,5,-1,25,/\n"+
			"2,00\n"+natus+"Sweep  Data(µV)<3>=1,0,2,0,3,0\nLongTrace Data(mV)<1>=9,0\n", 1, 2),
			"TA Channel 1|mV|1500|[0.5 -1.25 2]; TA Channel 2|µV|1500|[1 2 3]", "[]", ""},
		{"Spike2's keys", "\"Time\"\t\"1 EMG\"\t\"31 Keyboard\"\n0\t1.5\t0\n0.01\t2\t1\n0.02\t3\t0\n",
			"1 EMG||100|[1.5 2 3]", "[{0.01 0 31 Keyboard 1}]", ""},
		{"OpenBCI's Ganglion",
			"%OpenBCI Raw EEG Data\n%Sample Rate = 200.0 Hz\n0, 1, 2, 3, 4, 0, 0, 0.5, 09:00:00.000\n",
			"EXG Channel 0|µV|200|[1]; EXG Channel 1|µV|200|[2]; EXG Channel 2|µV|200|[3]; EXG Channel 3|µV|200|[4]; " +
				"Accel Channel 0|g|200|[0]; Accel Channel 1|g|200|[0]; Accel Channel 2|g|200|[0.5]", "[]", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := read(t, filetest.Write(t, "a.txt", c.text), Options{})
			wantChannels(t, file.Channels, c.channels)
			wantAnnotations(t, file, c.annotations)
			wantWarning(t, file, c.warning)
		})
	}
}

func TestTextThatOnlyStartsLikeALayout(t *testing.T) {
	path := filetest.Write(t, "a.txt", "[1 - Notes]\nside=left\na,b\n1.5,2\n3,4\n5,6\n")
	_, err := Read(path, Options{})
	filetest.WantError(t, err, "read as Natus")
	file := read(t, path, Options{Format: "text"})
	wantChannels(t, file.Channels, "a||0|[1.5 3 5]; b||0|[2 4 6]")
	wantWarning(t, file, "starts as Natus does")
}

func TestOneBlockCanBeChosen(t *testing.T) {
	const path = "testdata/lab/labchart-blocks.txt.gz"
	file := read(t, path, Options{Trial: 2, Channels: []string{"Biceps"}})
	if got := outline(file.Channels); got != "1: Biceps|mV|1000|400|-0.03929|-0.08286" {
		t.Error(got)
	}
	wantWarning(t, file, "")
	_, err := Read(path, Options{Trial: 3})
	filetest.WantError(t, err, "no trial 3")
	// The only block of an export is its first trial, and no row of its variables.
	const single = "testdata/lab/labchart-mat.mat.gz"
	wantChannels(t, read(t, single, Options{Trial: 1}).Channels, spell(read(t, single, Options{}).Channels))
	if joined := read(t, path, Options{}); joined.SettledBy[joined.Warnings[0]] != SettingTrial {
		t.Error(joined.SettledBy)
	}
}
