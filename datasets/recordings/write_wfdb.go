package recordings

import (
	"io"

	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/electrode"
)

// EncodeWFDB writes the two parts of a WFDB record, which belong in NAME.hea and NAME.dat.
func EncodeWFDB(header, samples io.Writer, name string, recording *electrode.Recording) error {
	if err := checkWritable("wfdb", recording); err != nil {
		return err
	}
	return wfdb.Write(header, samples, name, recording)
}
