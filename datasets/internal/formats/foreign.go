package formats

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

const export = "export the recording as text, EDF or MAT"

// foreignFormats are those that users are likely to bring, and that are not read.
var foreignFormats = []struct{ magic, extensions, name, remedy string }{
	{"Brain Vision", "vhdr vmrk", "a BrainVision file", export + ", or " + advice.ReadDataFile.String()},
	{"BrainVision", "", "a BrainVision file", export},
	{"\x89HDF", "h5 hdf5 nwb", "an HDF5 file", export},
	{"FEA1", "", "a Feather file of version 1", "save it as version 2"},
	{
		"\xff\xff\xff\xff", "", "an Arrow stream, or raw samples",
		"save it as an Arrow file (Feather), or " + advice.GiveLayout.String(),
	},
	{"\xd0\xcf\x11\xe0", "xls", "an old or encrypted Office file", "save it as .xlsx or CSV, without a password"},
	{
		"PK\x03\x04", "zip npz ods", "a ZIP archive (as .npz, .ods and a truncated .xlsx are)",
		"unpack it, or save one table or array as CSV, .xlsx or .npy",
	},
	{"GDF ", "gdf", "a GDF file", export},
	{"TDSm", "tdms", "a LabVIEW TDMS file", export},
	{"XDF:", "xdf", "an XDF file", export},
	{"RF64", "", "a 64-bit WAV file", "save it as plain WAV"},
	{"RIFX", "", "a big-endian WAV file", "save it as plain WAV"},
	{"fLaC", "flac mp3 ogg m4a", "compressed audio", "save it as WAV"},
	{"", "acq", "a BIOPAC AcqKnowledge file", export},
	{"", "smr smrx", "a Spike2 file", export},
	{"", "adicht", "a LabChart file", export},
	{"", "hpf", "a Delsys EMGworks file", export},
	{"", "otb otb+ otb4", "an OT Bioelettronica file", export},
	{"", "fif", "a FIF file", export},
	{"\x80\x04\x95", "pkl pickle", "a Python pickle", "save the array with numpy.save"},
	{"\x28\xb5\x2f\xfd", "zst xz bz2 7z rar", "a compressed file", "unpack it: only gzip is read"},
	{"%PDF", "", "a PDF document", export},
	{"\x89PNG", "png jpg jpeg", "an image", export},
	{"<?xml", "", "an XML file", export},
	{"<!DOCTYPE", "", "a web page", "download the file itself"},
	{"version https://git-lfs", "", "a Git LFS pointer", "fetch the file itself with git lfs pull"},
	{"{\"", "json", "a JSON file", export},
}

// foreign names a format that is not read, or returns nil.
func foreign(data []byte, path string) error {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	extension, isText := input.Extension(path), textable.IsText(data)
	if _, err := os.Stat(strings.TrimSuffix(path, filepath.Ext(path)) + ".vhdr"); err == nil && !isText {
		extension = "vhdr"
	}
	for _, format := range foreignFormats {
		if format.magic != "" && bytes.HasPrefix(data, []byte(format.magic)) ||
			extension != "" && strings.Contains(" "+format.extensions+" ", " "+extension+" ") &&
				(!isText || extension == "json") {
			return fmt.Errorf("this is %s, a format that scanemg does not read\n%s", format.name, format.remedy)
		}
	}
	return nil
}
