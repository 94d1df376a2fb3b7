package formats

import (
	"bytes"
	"io"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
	"github.com/scanemg/scanemg/datasets/internal/c3d"
	"github.com/scanemg/scanemg/datasets/internal/card"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/delimited"
	"github.com/scanemg/scanemg/datasets/internal/edf"
	"github.com/scanemg/scanemg/datasets/internal/mat"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/datasets/internal/parquetfile"
	"github.com/scanemg/scanemg/datasets/internal/raw"
	"github.com/scanemg/scanemg/datasets/internal/tabular"
	"github.com/scanemg/scanemg/datasets/internal/wav"
	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/internal/textable"
)

// The formats with the surest marks come first, as a file is taken for the first that knows it.
func init() {
	register(Entry{
		Name: "text", Title: "Text and .xlsx", aliases: []string{"csv", "tsv", "txt", "xlsx"}, RealFile: true,
		container: &container{check: checkText, read: readText},
		Writer:    &Writer{Extensions: []string{"csv"}, Write: delimited.Write, DropsAnnotations: true},
	})
	register(Entry{
		Name: "arrow", Title: "Arrow", aliases: []string{"feather"}, RealFile: true,
		container: &container{is: startsWith(arrowfile.Magic), check: checkTable, read: readTable},
		Writer:    &Writer{Extensions: []string{"arrow", "feather"}, Write: tabular.Write},
	})
	register(Entry{
		Name: "parquet", Title: "Parquet", RealFile: true,
		container: &container{is: parquetfile.Starts, check: checkTable, read: readTable},
		Writer:    &Writer{Extensions: []string{"parquet"}, Write: tabular.WriteParquet},
	})
	register(Entry{
		Name: "npy", Title: ".npy", RealFile: true,
		container: &container{is: startsWith(npy.Magic), check: checkHead(npy.Check), read: readBytes(npy.Read)},
		Writer:    &Writer{Extensions: []string{"npy"}, Write: npy.Write},
	})
	register(Entry{
		Name: "mat", Title: "MAT 5 to 7.3", RealFile: true,
		container: &container{is: isMAT, check: checkHead(mat.Check), read: readMAT},
	})
	register(Entry{
		Name: "wav", Title: "WAV", RealFile: true,
		container: &container{is: wav.Is, check: checkWAV, read: readBytes(wav.Read)},
		Writer:    &Writer{Extensions: []string{"wav"}, Write: wav.Write, NeedsRate: true},
	})
	register(Entry{
		Name: "edf", Title: "EDF and BDF", aliases: []string{"bdf"}, RealFile: true,
		container: &container{is: edf.Is, check: checkEDF, read: readNamed(edf.Read)},
		Writer:    &Writer{Extensions: []string{"edf"}, Write: edf.Write, NeedsRate: true, Changes: edf.Changes},
	})
	register(Entry{
		Name: "c3d", Title: "C3D", RealFile: true,
		container: &container{is: c3d.Is, check: checkHead(c3d.Check), read: readNamed(c3d.Read)},
	})
	register(Entry{
		Name: "wfdb", Title: "WFDB", aliases: []string{"hea"}, RealFile: true,
		container: &container{is: wfdb.Is, check: checkWFDB, read: readWFDB},
		Writer: &Writer{
			Extensions: []string{"hea", "dat"}, NeedsRate: true, DropsAnnotations: true, Changes: wfdb.Changes,
		},
	})
	register(Entry{
		Name: "card", Title: "Toledo's acquisition card", aliases: []string{"toledo"},
		container: &container{is: card.Is, check: checkCard, read: readBytes(readCard)},
	})
	register(Entry{
		Name: "raw", Title: "Raw binary", RealFile: true,
		container: &container{check: checkRaw, read: readRaw},
	})
}

func startsWith(magic string) func([]byte) bool {
	return func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }
}

func checkHead(check func([]byte) error) func(source, int64) error {
	return func(in source, _ int64) error { return check(in.data) }
}

func readBytes(read func([]byte) (*content.Content, error)) func(*File, source) error {
	return func(f *File, in source) (err error) {
		f.other, err = read(in.data)
		return err
	}
}

// readNamed is readBytes for a format whose names may be in any code page.
func readNamed(read func([]byte, textable.CodePage) (*content.Content, error)) func(*File, source) error {
	return func(f *File, in source) (err error) {
		f.other, err = read(in.data, in.CodePage)
		return err
	}
}

func checkTable(in source, _ int64) error { return tabular.Check(in.path) }

func readTable(f *File, in source) (err error) {
	f.Arrow, err = tabular.Decode(in.data)
	return err
}

func checkWAV(in source, size int64) error { return wav.Check(in.data, size) }

func checkEDF(in source, size int64) error { return edf.Check(in.data, size) }

func checkWFDB(source, int64) error { return wfdb.ErrNoHeader } // as no header is so large

func readWFDB(f *File, in source) (err error) {
	open := func(name string) (io.ReadCloser, int64, error) { return f.openBeside(in.path, name) }
	f.other, err = wfdb.Read(in.data, in.CodePage, open)
	return err
}

func checkCard(in source, _ int64) error {
	_, err := readCard(in.data)
	return err
}

func readCard(data []byte) (*content.Content, error) {
	if textable.IsText(data) {
		data, _ = textable.Decode(data)
	}
	return card.Read(data)
}

func checkRaw(in source, size int64) error {
	return content.CheckSize(0, (size-int64(in.Layout.Offset))/int64(in.Layout.Size))
}

func readRaw(f *File, in source) (err error) {
	f.other, err = raw.Read(in.data, in.Layout)
	return err
}
