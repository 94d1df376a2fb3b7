package recordings

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/testenv"
)

// outline gives the number of channels, and the first one's name, unit, rate, length, first value and last.
func outline(channels []electrode.Channel) string {
	c := channels[0]
	return fmt.Sprintf("%d: %s|%s|%.10g|%d|%.6g|%.6g", len(channels), c.Name, c.Unit, c.Rate, len(c.Samples),
		c.Samples[0], c.Samples[len(c.Samples)-1])
}

type labCase struct{ path, layout, outline, warning string }

func (c labCase) check(t *testing.T, path string) {
	file := read(t, path, Options{})
	if got := outline(file.Channels); got != c.outline || file.Layout != c.layout {
		t.Errorf("got  %s in the layout %q\nwant %s in %q", got, file.Layout, c.outline, c.layout)
	}
	wantWarning(t, file, c.warning)
}

func TestLaboratoryExports(t *testing.T) {
	for _, c := range []labCase{
		{"anc.anc", "anc", "4: SOL|mV|2000|700|-18.0054|-34.256", ""}, // counts × 2 × 2500 / 2¹⁶
		{"biopac-mat.mat", "biopac-mat", "2: Corrugator|mV|2000|900|0.0368|0.0241", ""},
		{"biopac-text.txt", "biopac", "2: Corrugator|mV|2000|800|-0.01276|-0.00142", ""},
		{"bts-unit.emt", "bts", "2: Right Soleus|mV|1000|600|0.009896|-0.017742", ""},
		{"c3d.c3d", "", "3: EMG.VL|V|2000|1200|5.32e-06|-9.8e-06", ""},
		{"edf-short.edf", "", "2: Chin|µV|1000|4000|184|-227", "claims 5 records and the file holds 4"},
		{"edf-unit.edf", "", "1: Needle|?V|10000|20000|-173|9", `the unit "?V" is not recognised`},
		{"emgworks-rates.csv", "emgworks", "2: Soleus: ACC.X 1|g|148.1481|74|0.0001|-0.00052", ""},
		{"labchart-blocks.txt", "labchart", "2: Biceps|mV|1000|900|0.01302|-0.08286", "2 blocks are joined"},
		{"labchart-comments.txt", "labchart", "2: Flexor|mV|1000|800|-0.02036|-0.04252", ""},
		{"labchart-header.txt", "labchart", "2: FDI|mV|2000|600|-0.04074|-0.06295", ""},
		{"labchart-mat.mat", "labchart-mat", "2: Flexor|V|2000|1000|-9.98e-06|1.46e-06", ""},
		{"mat-frequency.mat", "", "8: emg:1||200|400|3|1", ""},
		{"mat-time.mat", "", "2: data:2||2000|1000|-0.04428|0.01987", ""},
		{"mat73.mat", "", "2: emg:1||2000|1000|0.01025|-0.01022", ""},
		{"natus-text.txt", "natus", "1: Channel 1|mV|48000|2880|-0.03|-0.03", ""},
		{"noraxon-marker.csv", "noraxon", "1: BICEPS RT|µV|2000|800|-9.959|0.67", ""},
		{"openbci-old.txt", "openbci", "11: EXG Channel 0|µV|250|400|4.66|9", ""},
		{"otb-mat.mat", "otb-mat", "8: Grid (1)|mV|2048|700|0.00399|0.00489", ""},
		{"qualisys-tsv.tsv", "qualisys", "3: RF|V|1500|750|1.584e-05|9.7e-07", ""},
		{"rate-conflict.csv", "", "1: EMG|µV|2000|1200|-6.42|10.07", "30 Hz, and the time column 2000 Hz"},
		{"rate-thousands.txt", "", "1: EMG|µV|2048|1024|29.02|-7.62", ""},
		{"spike2-mat.mat", "spike2-mat", "3: Needle|mV|10000|2000|-0.06357|0.0498", ""},
		{"spike2-text.txt", "spike2", "3: 1 EMG||2000|800|-0.01046|0.01766", ""},
		{"time-minutes.csv", "", "1: EMG|mV|1000|900|0.02325|-0.0535", ""},
		{"trigno-discover.csv", "trigno", "2: Flexor: EMG 1|mV|2148.1481|640|-0.00042|-0.02198", ""},
		{"vicon-sections.csv", "vicon", "2: VL|V|1000|600|-1.352e-05|1.561e-05", ""},
	} {
		t.Run(c.path, func(t *testing.T) { c.check(t, "testdata/lab/"+c.path+".gz") })
	}
}

func TestPublicLaboratoryExports(t *testing.T) {
	for _, c := range []labCase{
		{"emgio_trigno.csv", "emgworks", "14: Mini sensor 10: EMG 10|V|1259.259|2519|0|0.000295583",
			"claims 81141 samples"},
		{"labchart_example.txt", "labchart", "9: PushSWE|V|100|36000|3.20251|3.2012", "6 blocks"},
		{"bts_one_track.emt", "bts", "1: Voltage:LDA~2|V|1000|33780|0|0.001", ""},
		{"pyomeca.c3d", "", "38: Voltage.1|V|2000|11600|-0.0220516|0", ""},
		{"otb_refsig.mat", "otb-mat", "2: acquired data|%(MVC)|2048|67584|0.0652432|0.204098", ""},
		{"spike2_int16.mat", "spike2-mat", "1: EEG|mV|17000|340000|-0.0484467|0.0585938", ""},
		{"opensim_emg_walk_raw.anc", "anc", "28: F1X|mV|2000|4780|0|-0.610352", ""},
		{"openbci_2016.txt", "openbci", "11: EXG Channel 0|µV|250|7765|0|0", ""},
		{"fieldtrip_raw_v73.mat", "fieldtrip", "61: GATE||1450|218|0.0198367|0.0167849", ""},
		{"fieldtrip_epoched_v73.mat", "fieldtrip", "125: 1||400|24|60.5927|-18.9667", "3 trials"},
	} {
		t.Run(c.path, func(t *testing.T) { c.check(t, testenv.Path(t, "data/lab-exports/"+c.path)) })
	}
}

// variablesOf spells all of a MAT file's variables, in the order of their names.
func variablesOf(t *testing.T, path string) (spelt []string) {
	source, err := Open(path, "")
	filetest.Check(t, err)
	for _, array := range source.content.Arrays {
		spelt = append(spelt, fmt.Sprint(array.Name, array.Shape(), array.Unit, array.Rate, array.Values))
	}
	for name, holds := range source.content.Unreadable {
		spelt = append(spelt, name+" "+holds)
	}
	slices.Sort(spelt)
	return spelt
}

func wantTwins(t *testing.T, path, twin string) {
	got, want := variablesOf(t, path), variablesOf(t, twin)
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || got[i] != want[i] {
			t.Fatalf("%s has %d variables and its twin %d; they part at %.100q", path, len(got), len(want),
				slices.Concat(got[i:], want[i:])[0])
		}
	}
}

func TestPublicVersion73AgreesWithVersion7(t *testing.T) {
	for _, name := range []string{"raw", "epoched"} {
		stem := "data/lab-exports/fieldtrip_" + name
		wantTwins(t, testenv.Path(t, stem+"_v73.mat"), testenv.Path(t, stem+"_v7.mat"))
	}
}

// wantWave holds channels to the pattern of testdata/make_lab.py.
func wantWave(t *testing.T, channels []electrode.Channel, count, length int, rate float64) {
	t.Helper()
	for c, channel := range channels {
		if len(channels) != count || len(channel.Samples) != length || channel.Rate != rate {
			t.Fatal(outline(channels))
		}
		for i, value := range channel.Samples {
			if want := float64(7*i%101 - 50 + 1000*c); value != want {
				t.Fatalf("sample %d of %s is %g, want %g", i, channel.Name, value, want)
			}
		}
	}
}

func glob(t *testing.T, pattern string, want int) []string {
	paths, _ := filepath.Glob(pattern)
	if len(paths) != want {
		t.Fatalf("%d files are %s", len(paths), pattern)
	}
	return paths
}

func TestVersion73FromH5py(t *testing.T) {
	for _, path := range glob(t, "testdata/v73/emg-*", 5) {
		t.Run(path, func(t *testing.T) { wantWave(t, read(t, path, Options{}).Channels, 3, 700, 1500) })
	}
	wantTwins(t, "testdata/v73/twin.mat.gz", "testdata/layouts/twin.mat")
	wantChannels(t, read(t, "testdata/v73/twin.mat.gz", Options{Channels: []string{"rec.alpha"}}).Channels,
		"rec.alpha||250|[-49 -42 -35 -28 -21]")
	_, err := Read("testdata/v73/unread-lzf.mat.gz", Options{})
	filetest.WantError(t, err, "HDF5 filter 32000", "'-v7'")
}

func TestDamagedChunkIsNoticed(t *testing.T) {
	data := unpacked(t, "testdata/v73/emg-shuffled.mat.gz")
	data[strings.LastIndex(string(data), "\x78\x5e")+20] ^= 1
	_, err := Read(filetest.Write(t, "a.mat", data), Options{})
	filetest.WantError(t, err, "damaged")
}

func TestC3DOfEachProcessor(t *testing.T) {
	for _, path := range glob(t, "testdata/c3d/*", 8) {
		t.Run(path, func(t *testing.T) {
			file := read(t, path, Options{})
			wantWave(t, file.Channels, 2, 12, 200)
			if c := file.Channels; c[0].Name+c[0].Unit+c[1].Name+c[1].Unit != "VLmVFzN" {
				t.Error(spell(c))
			}
			wantWarning(t, file, "")
		})
	}
	wantAnnotations(t, read(t, "testdata/c3d/ezc3d.c3d", Options{}), "[{0.04 0 Left Foot Strike}]")

	data := filetest.Read(t, "testdata/c3d/intel-integers.c3d")
	cut := read(t, filetest.Write(t, "a", data[:1024+2*24+5]), Options{})
	wantWave(t, cut.Channels, 2, 8, 200)
	wantWarning(t, cut, "claims 3 frames and the file holds 2")
	slow := strings.Replace(string(data), "\x00\x00\x48\x43", "\x00\x00\xc8\x42", 1)
	wantWarning(t, read(t, filetest.Write(t, "a", slow), Options{}),
		"ANALOG:RATE gives a rate of 100 Hz, and the header's 4 samples in each of 50 frames a second 200 Hz")
}

func TestLayoutsOfMAT(t *testing.T) {
	for _, c := range []struct{ name, channels, annotations, warning string }{
		{"labchart", "Flexor|mV|4|[1 1.5 2 2.5 7 8 9 10]; Force|N|2|[50 60 110 120]",
			"[{0 1 block 1} {1 1 block 2} {1.5 0 grip}]", "2 blocks"},
		{"spike2", "Needle|µV|4|[2 -1 4]; Force|N|2|[1 2]", "[{0.5 0 Keyboard g}]", ""},
		{"biopac", "Masséter|V|500|[-50 -43 -36]", "[]", ""},
		{"otb", "Grid (1)|µV|512|[-50 -43 -36]; AUX  Force|%(MVC)|512|[950 957 964]", "[]",
			"SamplingFrequency gives a rate of 2048 Hz, and the variable Time 512 Hz"},
		{"fieldtrip", "a||100|[-50 -43 50 43]; b||100|[950 957 -950 -957]; c||100|[1950 1957 -1950 -1957]",
			"[{0 0.02 trial 1} {0.02 0.02 trial 2}]", "2 trials"},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := read(t, "testdata/layouts/"+c.name+".mat", Options{})
			wantChannels(t, file.Channels, c.channels)
			wantAnnotations(t, file, c.annotations)
			wantWarning(t, file, c.warning)
		})
	}
	// A layout's variables can still be read as they are stored.
	wantChannels(t, read(t, "testdata/layouts/spike2.mat", Options{Channels: []string{"a_Ch1.values"}}).Channels,
		"a_Ch1.values||0|[2 -4 6]")
}

func TestVariablesThatAreNoSignals(t *testing.T) {
	for _, c := range []struct {
		name    string
		rate    float64
		warning string
	}{
		{"labels", 500, "grp holds whole numbers that seldom or never change"},
		{"conflict", 500, "the variable fs gives a rate of 1000 Hz, and the variable time 500 Hz, which is used"},
		{"two-rates", 0, "in srate and fs, gives a rate that may be 500 or 1000 Hz"},
		{"stimulus", 1000, "the variable frequency gives a rate of 30 Hz, and the variable fs 1000 Hz"},
	} {
		file := read(t, "testdata/layouts/"+c.name+".mat", Options{})
		wantWave(t, file.Channels, 1, 200, c.rate)
		wantWarning(t, file, c.warning)
	}
	if unit := read(t, "testdata/layouts/labels.mat", Options{}).Channels[0].Unit; unit != "mV" {
		t.Errorf("the unit is %q", unit)
	}
}

func TestArraysOfThreeDimensions(t *testing.T) {
	for path, names := range map[string][]string{"twin.mat": {"cube"}, "trials-first.npy": nil} {
		source, err := Open("testdata/layouts/"+path, "")
		filetest.Check(t, err)
		if trials, err := source.Trials(names); trials != 3 {
			t.Errorf("%s has %d trials: %v", path, trials, err)
		}
		first, err := source.Select(Options{Channels: names, Trial: 1})
		filetest.Check(t, err)
		wantWave(t, first.Channels, 2, 40, 0)
		wantWarning(t, first, "")

		all, err := source.Select(Options{Channels: names, Rate: 10})
		filetest.Check(t, err)
		if second := all.Channels[1].Samples; len(second) != 120 || second[40] != 2950 || second[80] != 4950 {
			t.Errorf("%s: %s", path, outline(all.Channels[1:]))
		}
		wantAnnotations(t, all, "[{0 0 trial 1} {4 0 trial 2} {8 0 trial 3}]")
		wantWarning(t, all, "3 trials of 2 channels and 40 samples")
		_, err = source.Select(Options{Channels: names, Trial: 4})
		filetest.WantError(t, err, "no trial 4")
	}
}

func TestRecordingsThatWentThroughOtherPrograms(t *testing.T) {
	for _, c := range []labCase{
		{"reordered.arrow", "", "3: c|mV|1000|1001|-40172|54928", ""},
		{"every-second-row.arrow", "", "1: EMG|µV|1000|3000|6.27909|-11.3146",
			"metadata gives a rate of 2000 Hz, and the time column 1000 Hz"},
		{"polars-lz4.arrow", "", "1: EMG|mV|1000|2000|-1.44142|-0.0875179", ""},
		{"timestamps.arrow", "", "1: EMG|mV|1000|2000|-1.44142|-0.0875179", ""},
		{"datetime.xlsx", "", "1: EMG|mV|1000|2000|-1.44142|-0.0875179", ""},
	} {
		t.Run(c.path, func(t *testing.T) { c.check(t, "testdata/round-trips/"+c.path) })
	}
	channels := read(t, "testdata/round-trips/reordered.arrow", Options{Channels: []string{"a", "b"}}).Channels
	if channels[0].Samples[0] != -18.87 || channels[1].Samples[0] != 0.649 {
		t.Errorf("a starts with %g and b with %g", channels[0].Samples[0], channels[1].Samples[0])
	}
}

func TestLongPauseKeepsTime(t *testing.T) {
	file := read(t, filetest.Write(t, "a", edfFile("EDF+D", "2", "+0\x14\x14", "+400\x14\x14")), Options{})
	if samples := file.Channels[0].Samples; len(samples) != 1602 || !math.IsNaN(samples[1599]) || samples[1600] != -20 {
		t.Error(outline(file.Channels))
	}
	wantWarning(t, file, "first at 0.5 s, of 399.5 s in all; those samples are missing")
}
