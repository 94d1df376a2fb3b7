package recordings

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
)

// drain reads a stream that arrives a byte at a time.
func drain(text string, options Options) ([]electrode.Channel, error) {
	stream, err := NewStream(iotest.OneByteReader(strings.NewReader(text)), "input", options)
	if err != nil {
		return nil, err
	}
	channels := stream.Channels()
	for {
		frame, err := stream.Next()
		if err == io.EOF {
			return channels, nil
		} else if err != nil {
			return nil, err
		}
		for i, value := range frame {
			channels[i].Samples = append(channels[i].Samples, value)
		}
	}
}

func TestStreamGivesWhatTheFileGives(t *testing.T) {
	rows := strings.Repeat("1,5;-2;7\r\n3;4,25;8\r\n", 20)
	for _, c := range []struct {
		text    string
		options Options
	}{
		{"# fs = 200\na (mV);b (mV);c\n" + rows + "\n# pause\n" + rows, Options{}},
		{"a;b;c\n" + rows, Options{Channels: []string{"c", "b-a"}, Rate: 50, Unit: "uV"}},
		{"\xff\xfe1\x00\n\x002\x00\n\x00", Options{}},
		{"ab" + rows, Options{Format: "int16be:5+2", Channels: []string{"2-3"}}},
		{string(cardFrames(20, "\r")), Options{Format: "card"}},
	} {
		got, err := drain(c.text, c.options)
		filetest.Check(t, err)
		wantChannels(t, got, spell(read(t, filetest.Write(t, "a", c.text), c.options).Channels))
	}
}

func TestFaultsOfStreams(t *testing.T) {
	for _, c := range [][3]string{
		{"", "", "empty"},
		{"", strings.Repeat("1.5,2\n", 30) + "1,x\n", `input: line 31, column 2: "x"`},
		{"", "\x01\x00\x02\x00", "such as int16le:8"},
		{"int16le:2", "123456", "2 bytes into a frame of 4"},
		{"edf", "0", "cannot be streamed"},
	} {
		_, err := drain(c[1], Options{Format: c[0]})
		filetest.WantError(t, err, c[2])
	}
}

func FuzzStream(f *testing.F) {
	f.Add("time_s,a,b\n0,1,2\n0.5,3,4\n", "", "a-b")
	f.Add(strings.Repeat("1;2,5\n", 20), "", "2")
	f.Add("12345678", "int16le:2+4", "1-2")
	f.Add(string(cardFrames(5, "\r\n")), "card", "1")
	f.Fuzz(func(t *testing.T, text, format, channel string) {
		channels, err := drain(text, Options{Format: format, Channels: strings.Fields(channel)})
		if err == nil && len(channels) == 0 {
			t.Error("a stream has no channels")
		}
	})
}
