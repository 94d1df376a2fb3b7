package recordings

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/testenv"
)

// agrees reports whether a value rounds to a printed one.
func agrees(value float64, printed string) bool {
	want, _ := strconv.ParseFloat(printed, 64)
	digits, exponent, _ := strings.Cut(printed, "e")
	_, decimals, _ := strings.Cut(digits, ".")
	power, _ := strconv.Atoi(exponent)
	return math.Abs(value-want) <= 0.501*math.Pow10(power-len(decimals))
}

// The check values are those that come with each set of public recordings.
func TestPublicRecordings(t *testing.T) {
	testenv.SkipIfHurried(t)
	for _, c := range []struct {
		path, channel, unit string
		rate                float64
		samples             int
		first, mean         string
	}{
		{"algiers-needle/EMG_001_01_RD_Hea.asc.gz", "1", "", 0, 163841, "651.6 655.5 661.7", "-52.0538"},
		{"algiers-needle/EMG_101_01_RD_Myo.asc.gz", "1", "", 0, 163841, "-182.8 -189.1 -191.4", "-60.8084"},
		{"algiers-needle/EMG_351_48_RB_Neu.asc.gz", "1", "", 0, 163840, "-419.5 -414.1 -407.8", "-27.7018"},
		{"device-exports/biosppy_emg.txt", "EMG", "", 1000, 100000, "2055 2056 2055", "2053.65815"},
		{"device-exports/biosppy_emg_1.txt", "EMG", "", 1000, 63880, "2034 2011 2004", "2040.03640"},
		{"device-exports/opensignals_bitalino.txt", "1", "", 1000, 24150, "505 505 507", "506.09789"},
		{"device-exports/opensignals_plux_3ch.txt", "CH1", "", 1000, 6600, "32936 32924 32932", "32787.46303"},
		{
			"device-exports/vicon_delsys_analogs.csv", "EMG1", "V", 2000,
			11600, "-2.61e-05 -2.54e-05 -2.46e-05", "-1.93825e-05",
		},
		{"device-exports/delsys_api_head.csv", "EMG 1", "", 1925.926, 8000, "0 0 0", "-0.015583"},
		{"device-exports/delsys_api_head.csv", "ACC X", "", 148.148, 5672, "", ""},
		{"device-exports/openbci_gui_v6_head.txt", "EXG Channel 0", "µV", 250, 2500, "61379.36 60973.46 61433.45",
			"64537.36557"},
		{"device-exports/backyardbrains_amp_on_baseline.wav", "1", "", 44100, 60928, "26 -17 -20", "-0.00071"},
		{"device-exports/backyardbrains_pulse_1.wav", "1", "", 44100, 94208, "-10 -10 -9", "-0.01057"},
		{"device-exports/backyardbrains_pulse_max.wav", "1", "", 44100, 70144, "4 13 2", "-42.93138"},
		{"emg-reaction-time/EMGRT.mat", "1", "", 0, 1281, "-18.223572 -19.263847 -20.565523", ""},
		{"emg-reaction-time/EMGRT.mat", "rts", "", 0, 200, "", "454.4775"},
		{"emg-reaction-time/emg4TKEO.mat", "1", "", 512, 1281, "59.18904 57.84231 57.46825", "26.3489"},
		{
			"emggo-bursts/sample_data.mat", "EMG.channelData", "", 250,
			137420, "121.475882 121.502525 89.789168", "-0.494181",
		},
		{"emglab-n2001/N2001A01BB01.npy", "1", "", 0, 262124, "144.1978 145.3422 144.7318", "-3.10379"},
		{"emglab-n2001/N2001A01BB02.npy", "1", "", 0, 262124, "-5.4170 0.3052 -2.8992", "-3.04383"},
		{"emglab-n2001/N2001C01BB51.npy", "1", "", 0, 262124, "0.0763 1.0681 -5.6458", "4.54864"},
		{"emglab-n2001/N2001C01BB55.npy", "1", "", 0, 262124, "13.2753 10.3761 10.9865", "5.55414"},
		{"emglab-r00108/R00108.hea", "1", "mV", 10000, 100000, "-0.170 -0.192 -0.194", "-0.09432738"},
		{"force-levels/recording_force_v2.mat", "1", "", 0, 20158, "-11 -11 18", ""},
		{"force-levels/recording_force_v2.mat", "Force", "", 0, 20158, "", "105.6139"},
		{"force-levels/recording_force_v7.mat", "emg:1", "", 0, 12680, "-1 1 -3", ""},
		{"force-levels/recording_force_v7.mat", "Force", "", 0, 12680, "", "184.7123"},
		{"format-edf/test_generator.edf", "squarewave", "µV", 200, 120000, "99.9924 99.9924 99.9924", "0.0153"},
		{"format-edf/test_generator.bdf", "sine 5Hz", "µV", 1000, 30000, "31.4106 62.7903 94.1082", "0.0000"},
		{
			"format-edf/test_generator_datarec_generator_0_5.bdf", "sine 10Hz",
			"µV", 2000, 60000, "31.4106 62.7903 94.1082", "0.0000",
		},
		{
			"format-edf/test_generator_datarec_generator_2.bdf", "sine 2.5Hz",
			"µV", 500, 15000, "31.4106 62.7903 94.1082", "0.0000",
		},
		{"format-edf/test_subsecond.edf", "Fp1", "µV", 128, 89344, "6.2473 7.5765 10.2349", "-0.2999"},
		{"format-edf/test_utf8.edf", "Fp1", "µV", 128, 89344, "6.2473 7.5765 10.2349", "-0.2999"},
		{"format-edf/mne_test.edf", "A1", "µV", 512, 3072, "-15 -3 -3", "-2.4043"},
		{"format-edf/short_psg.edf", "EEG Fpz-Cz", "µV", 100, 30000, "5.0168 -2.5788 1.3597", "0.1929"},
		{"format-edf/short_psg.bdf", "EEG Fpz-Cz", "µV", 100, 30000, "5.0168 -2.5788 1.3597", "0.1929"},
		{"format-edf/short_psg.edf", "EMG submental", "µV", 1, 300, "", ""},
		{"format-wfdb/100-no-len.hea", "MLII", "mV", 360, 650000, "-0.145", ""},
		{"myonset-rt/example_data.bdf", "EXG1", "µV", 2048, 118784, "-43141.780 -43142.811 -43147.280", "-42036.791"},
		{"myonset-rt/example_data.edf", "EXG1", "µV", 2048, 118784, "-0.250 -1.250 -5.750", "35.174"},
		{"ninapro-db1/S1_A1_E1.mat", "1", "", 0, 101014, "0.0684 0.0586 0.0562", ""},
		{"physionet-emgdb/emg_healthy.hea", "EMG", "mV", 4000, 50860, "-0.0333 -0.0350 -0.0350", "0.00019983"},
		{"physionet-emgdb/emg_myopathy.dat", "EMG", "mV", 4000, 110337, "-0.0050 -0.0100 -0.0050", "0.00035059"},
		{"physionet-emgdb/emg_neuropathy", "EMG", "mV", 4000, 147858, "0.0900 0.0767 0.0767", "0.00497553"},
		{"physionet-emgdb/emg_healthy.txt", "1", "", 4000, 50860, "-0.0333 -0.0350 -0.0350", "0.00019983"},
		{"physionet-emgdb/emg_neuropathy.txt", "1", "", 4000, 147858, "0.0900 0.0767 0.0767", ""},
		{"uci-gestures/1_raw_data_13-12_22.03.16.txt", "channel1", "", 0, 63196, "1e-05 1e-05 -1e-05", "-7.87455e-06"},
		{
			"uci-gestures/2_raw_data_13-13_22.03.16.txt", "channel1",
			"", 0, 57974, "-1e-05 -1e-05 -1e-05", "-7.85559e-06",
		},
		{"uci-lower-limb/1Nmar.txt", "RF", "mV", 1000, 5681, "0.0007 -0.0008 -0.0008", "0.00042401"},
		{"uci-lower-limb/1Nsen.txt", "1", "mV", 1000, 15300, "0.0007 -0.0008 -0.0008", "0.00038088"},
		{"uci-lower-limb/1Amar.txt", "1", "mV", 0, 12973, "-0.0548 0.0795 0.084", "-0.00013866"},
	} {
		t.Run(c.path, func(t *testing.T) {
			// A WFDB record may be named without its extension, so only the folder has to exist.
			file := filepath.Join(testenv.Path(t, "data/"+filepath.Dir(c.path)), filepath.Base(c.path))
			channel := read(t, file, Options{Channels: []string{c.channel}}).Channels[0]
			if channel.Unit != c.unit || channel.Rate != c.rate || len(channel.Samples) != c.samples {
				t.Fatalf("%d samples of %q at %g Hz", len(channel.Samples), channel.Unit, channel.Rate)
			}
			for i, want := range strings.Fields(c.first) {
				if !agrees(channel.Samples[i], want) {
					t.Errorf("sample %d is %g, want %s", i, channel.Samples[i], want)
				}
			}
			if mean := stat.Mean(channel.Samples, nil); c.mean != "" && !agrees(mean, c.mean) {
				t.Errorf("the mean is %.10g, want %s", mean, c.mean)
			}
		})
	}
}

func TestPublicMatrices(t *testing.T) {
	testenv.SkipIfHurried(t)
	grasp := Options{Channels: []string{"cyl_ch1"}}
	for _, c := range []struct {
		path     string
		options  Options
		channels int
		mean     string // of them all
	}{
		{"emg-reaction-time/EMGRT.mat", Options{}, 200, "22.179329"},
		{"ninapro-db1/S1_A1_E1.mat", Options{}, 10, "0.060060"},
		{"myo-armband/Female0/training0/classe_0.dat", Options{Format: "int16le:8"}, 8, "-1.028933"},
		{"sapsanis-hand/female_1.mat", grasp, 30, "0.141348"},
		{"sapsanis-hand/female_2.mat", grasp, 30, "0.143381"},
		{"sapsanis-hand/female_3.mat", grasp, 30, "0.142056"},
		{"sapsanis-hand/male_1.mat", grasp, 30, "0.140797"},
		{"sapsanis-hand/male_2.mat", grasp, 30, "0.144239"},
	} {
		channels, mean := read(t, testenv.Path(t, "data/"+c.path), c.options).Channels, 0.0
		for _, channel := range channels {
			mean += stat.Mean(channel.Samples, nil) / float64(len(channels))
		}
		if len(channels) != c.channels || !agrees(mean, c.mean) {
			t.Errorf("%s: %d channels with a mean of %g", c.path, len(channels), mean)
		}
	}
	grasp.Trial = 1
	trial := read(t, testenv.Path(t, "data/sapsanis-hand/female_1.mat"), grasp).Channels[0].Samples
	if got := fmt.Sprintf("%d %.6f", len(trial), trial[:3]); got != "3000 [0.072198 0.276211 0.429221]" {
		t.Errorf("trial 1: %s", got)
	}
}

func TestPublicAnnotations(t *testing.T) {
	for name, want := range map[string]int{
		"test_generator.edf":     2,
		"test_generator.bdf":     0,
		"test_subsecond.edf":     4,
		"test_utf8.edf":          5,
		"mne_test.edf":           5,
		"SC4001EC-Hypnogram.edf": 154,
	} {
		file, err := Read(testenv.Path(t, "data/format-edf/"+name), Options{})
		if !errors.Is(err, ErrNoSamples) {
			filetest.Check(t, err)
		}
		if len(file.Annotations) != want {
			t.Errorf("%s has %d annotations, want %d", name, len(file.Annotations), want)
		}
		// Onsets count from the first sample, which here follows the header's time.
		chinese := func(a electrode.Annotation) bool {
			return agrees(a.Onset, "119.6054688") && strings.HasPrefix(a.Text, "中文")
		}
		if name == "test_utf8.edf" && !slices.ContainsFunc(file.Annotations, chinese) {
			t.Errorf("%s: %v", name, file.Annotations)
		}
	}
}

// Each record is set beside the output of PhysioNet's rdsamp, as physical = (printed − zero) / gain.
func TestPublicWFDBAgreesWithRdsamp(t *testing.T) {
	for _, c := range []struct {
		printed, record, channels string
		from, rows                int
		zero, gain                float64
	}{
		{"1a", "test01_00s", "1-4", 0, 4000, 0, 100},
		{"1b", "a103l", "3,1", 12500, 27500, 0, 1},
		{"1d", "3000003_0003", "2", 125, 875, 0, 1},
		{"1f.gz", "binformats", "1-10", 0, 499, 0, 200},
		{"2b", "100", "2", 1, 10799, 1024, 200},
		{"2c", "100_3chan", "1-3", 0, 999, 0, 1},
		{"2d", "310derive", "1-2", 2, 1024, 0, 200},
		{"2e", "311derive", "1", 1, 977, 0, 1},
		{"4d", "test01_00s_skewframe", "1-3", 0, 7994, 0, 1},
	} {
		file := read(t, testenv.Path(t, "data/format-wfdb/"+c.record+".hea"),
			Options{Channels: strings.Split(c.channels, ",")})
		wantWarning(t, file, "")
		text, err := input.Read(testenv.Path(t, "data/format-wfdb/record-"+c.printed))
		filetest.Check(t, err)
		cells, width, fastest := strings.Fields(string(text)), len(file.Channels), 0.0
		for _, channel := range file.Channels {
			fastest = max(fastest, channel.Rate)
		}
		if len(cells) != c.rows*width {
			t.Fatalf("%s: %d values for %d channels", c.record, len(cells), width)
		}
		for i, cell := range cells {
			channel := file.Channels[i%width]
			got := channel.Samples[(c.from+i/width)/int(fastest/channel.Rate)]*c.gain + c.zero
			if want, _ := strconv.ParseFloat(cell, 64); !(math.Abs(got-want) < 1e-6) {
				t.Fatalf("%s, row %d, %s: got %g, want %s", c.record, i/width, channel.Name, got, cell)
			}
		}
	}
}

func TestPublicMATFiles(t *testing.T) {
	const ramp, matrix = "[0 0.785 1.57 2.36 3.14 3.93 4.71 5.5 6.28]", "[1 2 3 4 5][2 0 0 0 0][3 0 0 0 0]"
	want := map[string]string{
		"testdouble": "testdouble=" + ramp, "testhdf5": "testdouble=" + ramp, "testmatrix": "testmatrix=" + matrix,
		"testmulti": "a=" + matrix + " theta=" + ramp,
		"testminus": "testminus=[-1]", "testbool": "testbools=[1 0]",
		"testsparse": "testsparse=sparse", "testcomplex": "testcomplex=complex",
		"test3dmatrix": "test3dmatrix=[1 7 13 19 2 8 14 20][3 9 15 21 4 10 16 22][5 11 17 23 6 12 18 24]",
		"teststring":   "teststring=text", "testunicode": "testunicode=text",
		"testcell": "testcell.2=[1] testcell.3=[1 2] testcell.4=[1 2 3] testcell.1=text",
		"testcellnest": "testcellnest.1=[1] testcellnest.2.1=[2] " +
			"testcellnest.2.2=[3] testcellnest.2.3.1=[4] testcellnest.2.3.2=[5]",
		"testemptycell": "testemptycell.1=[1] testemptycell.2=[2] " +
			"testemptycell.5=[3] testemptycell.3=empty testemptycell.4=empty",
		"testscalarcell": "testscalarcell.1=[1]", "testsimplecell": "s.mycell.1=text s.mycell.2=text s.mycell.3=text",
		"teststruct": "teststruct.doublefield=[1.41 2.72 3.14] " +
			"teststruct.complexfield=complex teststruct.stringfield=text",
		"teststructarr": "teststructarr.1.one=[1] teststructarr.1.two=[2] " +
			"teststructarr.2.one=text teststructarr.2.two=text",
		"teststructnest": "teststructnest.one=[1] teststructnest.two.three=text",
		"big":            "floats=[2 3][3 4] strings.1=text strings.2=text",
		"little":         "floats=[2 3][3 4] strings.1=text strings.2=text",
		"test":           "first=100 × 100 second=text",
	}
	paths, _ := filepath.Glob(testenv.Path(t, "data/format-mat/*.mat"))
	if len(paths) != 46 {
		t.Errorf("%d files", len(paths))
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".mat")
		source, err := Open(path, "")
		version := map[string]string{"testdouble_4.2c_SOL2": "version 4",
			"testvec_4_GLNX86": "version 4"}[name]
		if version != "" {
			filetest.WantError(t, err, version, "'-v7'")
			continue
		}
		filetest.Check(t, err)
		var got []string
		for _, variable := range source.Variables() {
			file, err := source.Select(Options{Channels: []string{variable.Name}})
			if err == nil && len(file.Channels) < 10 {
				variable.Holds = ""
				for _, channel := range file.Channels {
					variable.Holds += fmt.Sprintf("%.3g", channel.Samples)
				}
			}
			got = append(got, variable.Name+"="+variable.Holds)
		}
		if stem, _, _ := strings.Cut(name, "_"); strings.Join(got, " ") != want[stem] {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestPublicFaultsAreNamed(t *testing.T) {
	for path, want := range map[string]string{
		"physionet-emgdb/emg_myopathy.txt": `emg_myopathy.txt: line 64468, column 2: ` +
			`"0.006750.0250" is not a number`,
		"myonset-rt/example_bva/example_data.vhdr": "a BrainVision file, a format that scanemg does not read",
		"myonset-rt/example_bva/example_data.dat":  "a BrainVision file",
		"emglab-r00108/R00108.eaf":                 "an XML file",
		"emglab-n2001/N2001A01BB01.hea":            "N2001A01BB01.bin: file does not exist",
		"myo-armband/Male0/Test0/classe_3.dat":     "such as int16le:8",
		"format-edf/SC4001EC-Hypnogram.edf":        "only annotations",
	} {
		_, err := Read(testenv.Path(t, "data/"+path), Options{})
		filetest.WantError(t, err, want)
	}
	for path, want := range map[string]string{
		"uci-lower-limb/1Nmar.txt":           "line 5690",
		"physionet-emgdb/emg_neuropathy.txt": "jumps in 11 places",
		"physionet-emgdb/emg_neuropathy.hea": "",
	} {
		wantWarning(t, read(t, testenv.Path(t, "data/"+path), Options{}), want)
	}
}
