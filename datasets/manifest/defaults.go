package manifest

import (
	"cmp"

	"github.com/scanemg/scanemg/datasets/recordings"
)

// Default gives each entry those of the options that its row leaves empty. Call it before Load.
func (m *Manifest) Default(o recordings.Options) {
	for i := range m.Entries {
		e := &m.Entries[i]
		e.Rate, e.Unit, e.Trial = cmp.Or(e.Rate, o.Rate), cmp.Or(e.Unit, o.Unit), cmp.Or(e.Trial, o.Trial)
		e.Format, e.Encoding = cmp.Or(e.Format, o.Format), cmp.Or(e.Encoding, o.Encoding)
		if len(e.Channels) == 0 {
			e.Channels = o.Channels
		}
	}
}
