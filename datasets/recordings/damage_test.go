package recordings

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

func TestForeignFormatsAreNamed(t *testing.T) {
	for name, want := range map[string]string{
		"unread.npz": "a ZIP archive", "unread-complex.npy": "complex", "unread-version4.mat": "version 4",
	} {
		_, err := Read(filepath.Join("testdata", name), Options{})
		filetest.WantError(t, err, name, want)
	}
	for _, c := range [][3]string{
		{"a.dat", "\x89HDF\r\n\x1a\n", "HDF5"},
		{"a.c3d", "\x02\x50\x00\x01", "C3D"},
		{"a.xls", "\xd0\xcf\x11\xe0\x00", "save it as .xlsx"},
		{"a.csv", "PAR1\x00", "Parquet"},
		{"a.vhdr", "Brain Vision Data Exchange Header File Version 1.0\n", "BrainVision"},
		{"a.edf", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
		{"a.mat", strings.Repeat(" ", 124) + "\x00\x02IM", "damaged or truncated"},
		{"a.dat", "\x01\x00\x02\x00\x03\x00", "such as int16le:8"},
	} {
		_, err := Read(filetest.Write(t, c[0], c[1]), Options{})
		filetest.WantError(t, err, c[2])
	}
	_, err := Read("testdata/scipy-plain.mat", Options{Channels: []string{"note"}})
	filetest.WantError(t, err, "note is text")
	_, err = Read("testdata", Options{})
	filetest.WantError(t, err, "folder")
}

func TestTruncatedFilesAreRefused(t *testing.T) {
	files := map[string][]byte{"a.csv.gz": filetest.Gzip([]byte("1\n2\n3\n"))}
	for _, name := range []string{"numpy-float64.npy", "scipy-int16.wav", "openpyxl.xlsx"} {
		files[name] = filetest.Read(t, filepath.Join("testdata", name))
	}
	for _, format := range []string{"edf", "wav", "arrow"} {
		var out bytes.Buffer
		filetest.Check(t, Encode(&out, format, sample(100)))
		files["a."+format] = out.Bytes()
	}
	// A MAT file that is cut between two variables is a sound file.
	files["a.mat"] = filetest.Read(t, "testdata/scipy-struct.mat")
	for name, data := range files {
		path := filetest.Write(t, name, data)
		for size := len(data) - 1; size > 0; size -= 1 + len(data)/60 {
			_, err := Read(filetest.Beside(t, path, name, data[:size]), Options{})
			if err == nil || size > 130 && !strings.Contains(err.Error(), "truncated") {
				t.Errorf("%s cut to %d of %d bytes: %v", name, size, len(data), err)
				break
			}
		}
	}
}

// Each of these small files claims, or unpacks to, far more than it holds.
func TestHugeClaimsAreRefusedBeforeAllocating(t *testing.T) {
	zeros := make([]byte, 40<<20)
	packed := filetest.Gzip(zeros)
	var mat, book bytes.Buffer
	matrix := zlib.NewWriter(&mat)
	matrix.Write(binary.LittleEndian.AppendUint32([]byte{14, 0, 0, 0}, uint32(len(zeros))))
	matrix.Write(zeros)
	matrix.Close()
	archive := zip.NewWriter(&book)
	part, _ := archive.Create("xl/workbook.xml")
	part.Write(zeros)
	archive.Close()
	matHeader := binary.LittleEndian.AppendUint32([]byte(strings.Repeat(" ", 124)+"\x00\x01IM\x0f\x00\x00\x00"),
		uint32(mat.Len()))
	patched := func(name, from, to string) []byte {
		return bytes.Replace(filetest.Read(t, filepath.Join("testdata", name)), []byte(from), []byte(to), 1)
	}
	for _, c := range []struct {
		name string
		data []byte
		want string
	}{
		{"a.csv.gz", packed, "unpacks to more than"},
		{"parts.gz", slices.Concat(packed, filetest.Gzip([]byte("1"))), "unpacks to more than"},
		{"a.mat", append(matHeader, mat.Bytes()...), "unpacks to more than"},
		{"a.xlsx", book.Bytes(), "unpacks to more than"},
		{"a.npy", patched("numpy-float64.npy", "(6, 2), }        ", "(200000000, 2), }"), "claims 400000000 values"},
		{
			"b.mat", patched("scipy-plain.mat", "\x06\x00\x00\x00\x02\x00\x00\x00", "\x00\x00\x00\x06\x02\x00\x00\x00"),
			"emg claims",
		},
		{
			"a.wav", patched("scipy-int16.wav", "data\x18\x00\x00\x00", "data\x00\x00\x00\x7f"),
			"claims 2130706432 bytes",
		},
		{"a.edf", []byte(edfFile("EDF+C", "99999999")), "truncated before the end of its first record"},
	} {
		path := filetest.Write(t, c.name, c.data)
		var err error
		if size := filetest.Allocated(func() { _, err = Read(path, Options{}) }); size > 4<<20 {
			t.Errorf("%s: %d MB were allocated", c.name, size>>20)
		}
		filetest.WantError(t, err, c.name, c.want)
	}
}
