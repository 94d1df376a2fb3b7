package recordings

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/internal/testenv"
)

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const clean = "time_s,left_µV,right_µV\n0,1.5,-2\n0.001,0.25,1000.5\n0.002,-3,4.125\n0.003,7,0.5\n"
	for name, data := range filetest.Forms(t, clean) {
		t.Run(name, func(t *testing.T) {
			file := read(t, filetest.Write(t, "a.csv", data), Options{})
			wantChannels(t, file.Channels, "left|µV|1000|[1.5 0.25 -3 7]; right|µV|1000|[-2 1000.5 4.125 0.5]")
			wantWarning(t, file, "")
		})
	}
}

func TestLayoutsOfText(t *testing.T) {
	for _, c := range [][2]string{
		{"1.5\n2\n3\n", "1||0|[1.5 2 3]"},
		{"1.5 2 3 4", "1||0|[1.5 2 3 4]"},
		{"1,5;2,5;3\n4;5;6\n", "1||0|[1.5 2.5 3]; 2||0|[4 5 6]"},
		{"1,5\n2\n-0,25\n", "1||0|[1.5 2 -0.25]"},
		{"EMG left (mV)\n1,5\n2,5\n", "EMG left|mV|0|[1.5 2.5]"},
		{"TIME [ms], Biceps (\u03bcV)\n0,1\n0.5,2\n1,3\n", "Biceps|µV|2000|[1 2 3]"},
		{"Time (s)  EMG (mV)\n0  1\n0.5  2\n1  3\n", "EMG|mV|2|[1 2 3]"},
		{"t,a\ns,mV\n0,1\n0.1,2\n0.2,3\n", "a|mV|10|[1 2 3]"},
		{"time,a\n0,1\n1,2\n2,3\n", "a||0|[1 2 3]"},
		{"0.001 5\n0.002 3\n0.003 4\n0.004 1\n0.005 2\n", "1||1000|[5 3 4 1 2]"},
		{"# Sampling rate: 2 kHz\n# Unit: mV\n1\n2\n", "1|mV|2000|[1 2]"},
		{"# a b\n1 5\n3 4\n2 1\n", "a||0|[1 3 2]; b||0|[5 4 1]"},
		{",a,b\n0,9,8\n1,7,6\n2,5,4\n3,3,2\n4,1,0\n", "a||0|[9 7 5 3 1]; b||0|[8 6 4 2 0]"},
		{",a,b\n0,9,8\n1,7,6\n2,5,4\n", "a||0|[9 7 5]; b||0|[8 6 4]"},
		{"0,1,2\n4,0.5,6\n1,2,3\n3,2,1\n", "1||0|[4 1 3]; 2||0|[0.5 2 2]; 3||0|[6 3 1]"},
		{"X[s],a,X[s],b\n0,1,0,4\n0.1,2,0.2,5\n0.2,3,,\n", "a||10|[1 2 3]; b||5|[4 5]"},
		{"a,class,note\n1,0,rest\n2,1,fist\n3,1,fist\n", "a||0|[1 2 3]"},
		{"a,b\n1,NaN\n,2\n#N/A,inf\n4,5\n", "a||0|[1 NaN NaN 4]; b||0|[NaN 2 NaN 5]"},
		{"a;b\n1.234,5;\u22121\n2.000,25;1e-3\n", "a||0|[1234.5 2000.25]; b||0|[-1 0.001]"},
		{"a,a\n1,2\n3,4\na,a\n5,6\n", "a||0|[1 3 5]; a_2||0|[2 4 6]"},
		{"time_s,a (mV),b\ns,-,V\n0,1,2\n0.5,3,4\n1,5,6\n", "a|mV|2|[1 3 5]; b|V|2|[2 4 6]"},
		{"Time,a\n13:05:59.998,1\n13:05:59.999,2\n13:06:00.000,3\n", "a||1000|[1 2 3]"},
		{"a;timestamp\n1;2024-05-01T13:05:07,5Z\n2;2024-05-01T13:05:07,75Z\n", "a||4|[1 2]"},
		{"a \uff08mV\uff09\n\uff0d\uff11.5\n2\n", "a|mV|0|[-1.5 2]"},
		{"t,a,event\n0,1,start\n0.01,2,\n0.02,3,\n0.03,4,\n", "a||100|[1 2 3 4]"},
		{"a,event,b\n1,,5\n2,,6\n3,,7\n4,grip,8\n", "a||0|[1 2 3 4]; b||0|[5 6 7 8]"},
		{"ch1,2\n1,2\n3,4\n5,6\n", "ch1||0|[1 3 5]; 2||0|[2 4 6]"},
		{"time_ms,1,2\n0,1,2\n1,3,4\n2,5,6\n", "1||1000|[1 3 5]; 2||1000|[2 4 6]"},
	} {
		t.Run(c[0], func(t *testing.T) {
			wantChannels(t, read(t, filetest.Write(t, "a.txt", c[0]), Options{}).Channels, c[1])
		})
	}
}

func TestFaultsOfText(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "empty",
		"a,b\n":                                "no rows of numbers",
		"a,b\n1,2\n3,x\n5,6\n7,8":              `line 3, column 2: "x" is not a number`,
		"a,b\n1,x\n3,4\n5,6\n7,8":              `line 2, column 2: "x"`,
		"a,b\n1,2\n3,4\n5,6\n7":                "line 5: the last row lacks",
		"a,b\n1,2\n3\n5,6\n7,8":                "line 3: the row has fewer",
		"a,b\n1,2\n3,4,5\n5,6\n7,8\n9,1":       "line 3: there are more",
		"a,b,c\nx,1,2\n3,4,5\n6,7,8\n9,1,2":    `line 2, column 1: "x"`,
		"a,b\n1.5,2\n3,(4)\n5,(6)\n7,(8)\n9,1": `line 3, column 2: "(4)"`,
		"1\n2\noops\n4\n5\n6\n":                "line 3",
		"12,5\n13,25\n14,1\n":                  "format decimal-comma",
		"a\tb\n1,234\t5\n2,345\t6\n":           "format decimal-comma",
	} {
		t.Run(text, func(t *testing.T) {
			path := filetest.Write(t, "a.csv", text)
			_, err := Read(path, Options{})
			filetest.WantError(t, err, path+": ", want)
		})
	}
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,2 mV\n3,4 mV\n5,6 mV\n":           `column 2 holds text such as "2 mV"`,
		"a,b\n1.5,2\n3,4\n5,6\nEnd of export\n":   "from line 5 on",
		"a,b\n1.5,\n3,\n5,\n":                     "the column b has no values",
		"t,a\n0,1\n0.002,2\n0.001,3\n":            "runs backward at line 4",
		"a,b,c\n1,2,3\n4,5,6\n7,8,9\n,,1V\n,,2\n": "line 5: its only cell",
	} {
		wantWarning(t, read(t, filetest.Write(t, "a.csv", text), Options{}), want)
	}
}

func TestFormatSettlesLoneCommas(t *testing.T) {
	path := filetest.Write(t, "a.csv", "12,5\n13,25\n14,1\n")
	wantChannels(t, read(t, path, Options{Format: "decimal-comma"}).Channels, "1||0|[12.5 13.25 14.1]")
	wantChannels(t, read(t, path, Options{Format: "decimal-point"}).Channels, "1||0|[12 13 14]; 2||0|[5 25 1]")
}

func TestLineOfManyMegabytes(t *testing.T) {
	testenv.SkipIfHurried(t)
	const n = 500_000
	for _, cell := range []string{"-123.45 ", "-123.45,", "-123,45;"} {
		channels := read(t, filetest.Write(t, "a.txt", strings.Repeat(cell, n)), Options{}).Channels
		if len(channels) != 1 || len(channels[0].Samples) != n || channels[0].Samples[n-1] != -123.45 {
			t.Errorf("%q: %.100s", cell, spell(channels[:1]))
		}
	}
}

func TestRateFromRoundedTimes(t *testing.T) {
	for _, c := range []struct {
		rate   float64
		digits int
	}{{2048, 6}, {2048, 4}, {1925.926, 7}, {44100, 6}, {512, 3}, {2000, 3}} {
		var text strings.Builder
		text.WriteString("time (s),a\n")
		for i := range 20_000 {
			fmt.Fprintf(&text, "%.*f,%d\n", c.digits, 100+float64(i)/c.rate, i%7)
		}
		if got := read(t, filetest.Write(t, "a.csv", text.String()), Options{}).Channels[0].Rate; got != c.rate {
			t.Errorf("%g Hz with %d decimals gives %.10g Hz", c.rate, c.digits, got)
		}
	}
}

func TestOptions(t *testing.T) {
	path := filetest.Write(t, "a.csv", "index,time_s,A (mV),B (mV),Force (N)\n7,0,1,4,9\n8,0.5,2,6,9\n")
	for channels, want := range map[string]string{
		"b,1":   "B|mV|2|[4 6]; A|mV|2|[1 2]",
		"2-3":   "B|mV|2|[4 6]; Force|N|2|[9 9]",
		"B-A":   "B-A|mV|2|[3 4]",
		"index": "index||2|[7 8]",
	} {
		wantChannels(t, read(t, path, Options{Channels: strings.Split(channels, ",")}).Channels, want)
	}
	file := read(t, path, Options{Channels: []string{"A", "Force"}, Rate: 10, Unit: "uv"})
	wantChannels(t, file.Channels, "A|µV|10|[1 2]; Force|N|10|[9 9]")
	wantWarning(t, file, "a rate of 2 Hz")
	wantWarning(t, file, "the unit mV")
	for want, options := range map[string]Options{
		"did you mean Force":   {Channels: []string{"Forse"}},
		"numbered from 1 to 3": {Channels: []string{"0"}},
		"cannot subtract":      {Channels: []string{"A-Force"}},
		"above 0":              {Rate: -1},
		`unknown unit "kg"`:    {Unit: "kg"},
	} {
		_, err := Read(path, options)
		filetest.WantError(t, err, want)
	}
}
