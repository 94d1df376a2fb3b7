package recordings_test

import (
	"fmt"
	"log"
	"os"

	"github.com/scanemg/scanemg/datasets/recordings"
)

func ExampleRead() {
	file, err := recordings.Read("testdata/scipy-plain.mat",
		recordings.Options{Channels: []string{"emg:2"}, Unit: "mV"})
	if err != nil {
		log.Fatal(err)
	}
	channel := file.Channels[0]
	recordings.ToMicrovolts(&channel)
	fmt.Println(file.Format, channel.Rate, "Hz", channel.Samples[:3], channel.Unit)
	// Output: mat 2000 Hz [-2000 -40000 60000] µV
}

func ExampleEncode() {
	file, err := recordings.Read("testdata/openpyxl.xlsx", recordings.Options{Channels: []string{"Left-Right"}})
	if err != nil {
		log.Fatal(err)
	}
	start, err := recordings.Excerpt(&file.Recording, 0, 0.001)
	if err != nil {
		log.Fatal(err)
	}
	if err := recordings.Encode(os.Stdout, "csv", start); err != nil {
		log.Fatal(err)
	}
	// Output:
	// time_s,Left-Right (mV)
	// 0,3
	// 0.0005,70
}
