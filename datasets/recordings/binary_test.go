package recordings

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

// The two channels of each file in testdata.
const left, right = "[1 30 -50 7 -90 11]", "[-2 -40 60 8 100 -12]"

func TestFilesFromPython(t *testing.T) {
	for pattern, want := range map[string]string{
		"numpy-*.npy":      "1||0|%s; 2||0|%s",
		"scipy-*.wav":      "1||2000|%s; 2||2000|%s",
		"scipy-plain.mat":  "emg:1||2000|%s; emg:2||2000|%s",
		"scipy-packed.mat": "data:1||2000|%s; data:2||2000|%s",
		"scipy-struct.mat": "rec.signal:1||2000|%s; rec.signal:2||2000|%s",
		"scipy-cells.mat":  "runs.1||2000|%s; runs.2||2000|%s",
		"openpyxl.xlsx":    "Left|mV|2000|%s; Right|mV|2000|%s",
	} {
		paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
		if len(paths) == 0 {
			t.Errorf("no file is %s", pattern)
		}
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) {
				wantChannels(t, read(t, path, Options{}).Channels, fmt.Sprintf(want, left, right))
				// The content tells the format, also through gzip and under a misleading name.
				disguised := filetest.Write(t, "a.csv", filetest.Gzip(filetest.Read(t, path)))
				file := read(t, disguised, Options{})
				if spell(file.Channels) != fmt.Sprintf(want, left, right) || "."+file.Format != filepath.Ext(path) {
					t.Errorf("gzipped: %s, %s", file.Format, spell(file.Channels))
				}
			})
		}
	}
}

func TestTrialsAreRows(t *testing.T) {
	source, err := Open("testdata/trials.mat", "")
	filetest.Check(t, err)
	if n, err := source.Trials([]string{"a", "b"}); n != 2 || err != nil {
		t.Errorf("%d trials; error %v", n, err)
	}
	file, err := source.Select(Options{Trial: 2, Rate: 500})
	filetest.Check(t, err)
	wantChannels(t, file.Channels, "a||500|"+left+"; b||500|"+right)
	_, err = source.Select(Options{Trial: 3})
	filetest.WantError(t, err, "no trial 3", "2 rows")
	_, err = Read("testdata/scipy-int16.wav", Options{Trial: 1})
	filetest.WantError(t, err, "leave out the trial")
}

func TestRawLayouts(t *testing.T) {
	for _, c := range [][3]string{
		{"int16le:2", "\x01\x00\xfe\xff\x00\x80\xff\x7f", "1||0|[1 -32768]; 2||0|[-2 32767]"},
		{"INT16BE", "\x00\x01\xff\xfe", "1||0|[1 -2]"},
		{"uint8+2", "ab\x00\xff", "1||0|[0 255]"},
		{"int24le", "\xff\xff\xff\x00\x00\x80", "1||0|[-1 -8388608]"},
		{"uint16be", "\xff\xfe", "1||0|[65534]"},
		{"float32be", "\x3f\xc0\x00\x00\x7f\x80\x00\x00", "1||0|[1.5 NaN]"},
	} {
		wantChannels(t, read(t, filetest.Write(t, "a.bin", c[1]), Options{Format: c[0]}).Channels, c[2])
	}
	for format, want := range map[string]string{
		"int16:2":   "byte order",
		"int12le":   "no such type",
		"int8:0":    "1 to 10000 channels",
		"int16le:2": "not a whole number of frames",
		"int8+6":    "nothing is left",
		"edff":      "did you mean edf",
	} {
		_, err := Read(filetest.Write(t, "a.bin", "123456"), Options{Format: format})
		filetest.WantError(t, err, want)
	}
}

// SciPy writes neither 24 bits nor the extensible header.
func TestExtensibleWAV(t *testing.T) {
	format := "\xfe\xff\x02\x00\xe8\x03\x00\x00\x70\x17\x00\x00\x06\x00\x18\x00" + "\x16\x00\x18\x00\x03\x00\x00\x00" +
		"\x01\x00\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"
	chunk := func(id, body string) string {
		return id + string(binary.LittleEndian.AppendUint32(nil, uint32(len(body)))) +
			body + strings.Repeat("\x00", len(body)%2)
	}
	wav := chunk("RIFF", "WAVE"+chunk("fmt ", format)+chunk("LIST",
		"odd")+chunk("data", "\x01\x00\x00\xff\xff\xff\xff\xff\x7f\x00\x00\x80"))
	wantChannels(t, read(t, filetest.Write(t, "a.wav", wav), Options{}).Channels,
		"1||1000|[1 8388607]; 2||1000|[-1 -8388608]")
	_, err := Read(filetest.Write(t, "a.wav", strings.Replace(wav, "\xfe\xff", "\x55\x00", 1)), Options{})
	filetest.WantError(t, err, "compressed")
}

func TestWFDBHeaders(t *testing.T) {
	for _, c := range [][4]string{
		{"a 1 23437.5\ra.bin 16+2 2.0/uV\r", "xx\x04\x00\x00\x80\xfe\xff", "1|µV|23437.5|[2 NaN -1]", ""},
		{"a 1 100 2\na.bin 61 10(5)/mv 16 0 15 40 0 left arm\n", "\x00\x0f\x00\x19", "left arm|mV|100|[1 2]", ""},
		{"a 1 100 2\na.bin 61 10(5)/mV 16 0 15 41 0 x\n", "\x00\x0f\x00\x19", "x|mV|100|[1 2]", "fails its checksum"},
		{"# note\na 2 50\na.bin 80 1\na.bin 80 1/V 8 2\n", "\x81\x82\x00\x83", "1|mV|50|[1 NaN]; 2|V|50|[0 1]", ""},
		{"a 1 50\na.bin 212 1\n", "\xff\x8f\x00\x02\x00", "1|mV|50|[-1 NaN 2]", ""},
		{"a 2 50 2\na.bin 80 1\na.bin 80:1 1\n", "\x81\x82\x83\x84", "1|mV|50|[1 3]; 2|mV|50|[4 NaN]", ""},
	} {
		header := filetest.Write(t, "a.hea", c[0])
		filetest.Beside(t, header, "a.bin.gz", filetest.Gzip([]byte(c[1])))
		file := read(t, header, Options{})
		wantChannels(t, file.Channels, c[2])
		wantWarning(t, file, c[3])
	}
	for text, want := range map[string]string{
		"a 1 100 3\na.bin 16\n":           "claims 3 samples, and a.bin holds 2",
		"a 1 100 99999999999\na.bin 16\n": "claims 99999999999 samples",
		"a 2 100\na.bin 16\n":             "1 of its 2 signals",
		"a 1 0\na.bin 16\n":               "not a sampling rate",
		"a 1 100\na.bin 516\n":            "format 516",
		"a 1 100\n../a.bin 16\n":          "outside the header's folder",
		"a/2 1 100\nb 10\nc 10\n":         "segments",
	} {
		header := filetest.Write(t, "a.hea", text)
		filetest.Beside(t, header, "a.bin", "\x01\x00\x02\x00")
		_, err := Read(header, Options{})
		filetest.WantError(t, err, want)
	}
}

// edfFile has one channel of two samples in each record of half a second, and annotations.
func edfFile(kind, records string, lists ...string) string {
	file := fmt.Sprintf("%-168s01.01.2412.00.00%-8d%-44s%-8s%-8s%-4d", "0", 768, kind, records, "0.5", 2) +
		fmt.Sprintf("%-16s%-176s%-16s%-8d%-8d%-8d%-8d", "EMG", "EDF Annotations", "uV", 100, -1, -100, 1) +
		fmt.Sprintf("%-8d%-8d%-8d%-168d%-8d%-72d", -10, -32768, 10, 32767, 2, 20)
	for i, list := range lists {
		file += string([]byte{byte(2 * i), 0, byte(2*i + 1), 0}) + list + strings.Repeat("\x00", 40-len(list))
	}
	return file
}

func TestEDFPausesAndAnnotations(t *testing.T) {
	lists := []string{"+0.25\x14\x14\x00+0.75\x150.5\x14grip\x14ñ\x14", "+1.25\x14\x14"}
	file := read(t, filetest.Write(t, "a", edfFile("EDF+D", "2", lists...)), Options{})
	wantChannels(t, file.Channels, "EMG|µV|4|[0 -10 NaN NaN -20 -30]")
	if got := fmt.Sprint(file.Annotations); got != "[{0.5 0.5 grip} {0.5 0.5 ñ}]" {
		t.Errorf("annotations: %s", got)
	}
	wantChannels(t, read(t, filetest.Write(t, "a", edfFile("EDF+C", "-1", lists...)), Options{}).Channels,
		"EMG|µV|4|[0 -10 -20 -30]")
	wantWarning(t, read(t, filetest.Write(t, "a", edfFile("EDF+C", "1", lists...)), Options{}), "the rest is left out")

	// A pause of days is not held sample for sample.
	file = read(t, filetest.Write(t, "a",
		edfFile("EDF+D", "2", "+0\x14\x14", "+999000.5\x14\x14\x00+999000.75\x14go\x14")), Options{})
	wantChannels(t, file.Channels, "EMG|µV|4|[0 -10 NaN NaN -20 -30]")
	wantAnnotations(t, file, "[{0.5 0.5 pause of 999000 s} {1.25 0 go}]")
	wantWarning(t, file, "the pauses are shortened")
}

func TestEDFThatWasCutShortGivesItsWholeRecords(t *testing.T) {
	whole := edfFile("EDF+C", "3", "+0\x14\x14", "+0.5\x14\x14", "+1\x14\x14")
	file := read(t, filetest.Write(t, "a", whole[:len(whole)-1]), Options{})
	wantChannels(t, file.Channels, "EMG|µV|4|[0 -10 -20 -30]")
	wantWarning(t, file, "claims 3 records and the file holds 2, so it is truncated: the last 33.3% is missing")
}

// cardFrames has 0D and 0A among its values.
func cardFrames(n int, ending string) (frames []byte) {
	for i := range n {
		frames = append(append(frames, 0x0d, byte(i), 0x00, 0x0d, 0x0a, 0x0d, 0x0d, 0x0a), ending...)
	}
	return frames
}

func TestCardFrames(t *testing.T) {
	for _, ending := range []string{"\r", "\r\n"} {
		frames := cardFrames(30, ending)
		size := len(frames) / 30
		for name, text := range map[string]string{
			"bytes": string(frames), "hex": fmt.Sprintf("%X", frames), "spaced hex": fmt.Sprintf("% x\r\n", frames),
		} {
			file := read(t, filetest.Write(t, "capture.txt", text), Options{})
			c := file.Channels
			if file.Format != "card" || len(c[0].Samples) != 30 ||
				fmt.Sprint(c[0].Samples[29], c[1].Samples[0], c[2].Samples[0], c[3].Samples[0]) != "3357 13 2573 3338" {
				t.Errorf("%s ending in %q: %.200s", name, ending, spell(c))
			}
		}
		// Whichever byte is lost, time is kept and no value is wrong.
		for lost := 15 * size; lost < 16*size; lost++ {
			file := read(t, filetest.Write(t, "capture", string(frames[:lost])+string(frames[lost+1:])), Options{})
			wantWarning(t, file, "missing samples")
			for i, channel := range file.Channels {
				for frame, value := range channel.Samples {
					want := []float64{float64(0x0d00 + frame), 13, 2573, 3338}[i]
					if value != want && (!math.IsNaN(value) || frame < 14 || frame > 16) || len(channel.Samples) != 30 {
						t.Fatalf("byte %d of a frame ending in %q is lost: %s", lost%size, ending, spell(file.Channels))
					}
				}
			}
		}
	}
}

func TestWAVOfEightBitsIsCentred(t *testing.T) {
	const wav = "RIFF\x28\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x40\x1f\x00\x00\x40\x1f\x00\x00" +
		"\x01\x00\x08\x00data\x04\x00\x00\x00\x00\x80\x81\xff"
	wantChannels(t, read(t, filetest.Write(t, "a.wav", wav), Options{}).Channels, "1||8000|[-128 0 1 127]")
}
