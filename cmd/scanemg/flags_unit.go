package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/model"
)

// unitFlags give a motor unit's eight parameters.
type unitFlags map[model.Parameter]*float64

// addUnitFlags adds --n0 to --cov.
func addUnitFlags(cmd *cobra.Command) unitFlags {
	f := unitFlags{}
	for _, p := range model.Parameters() {
		help := fmt.Sprintf("%s, in `%s`", p.Meaning(), p.Unit())
		if p.Unit() == "" {
			help = cmp.Or(map[model.Parameter]string{model.N0: "`number` of fibres"}[p], p.Meaning()+", as a `share`")
		}
		f[p] = cmd.Flags().Float64(p.String(), model.DefaultUnit().Get(p), help)
	}
	return f
}

// unit returns the unit, once each value has a physical meaning.
func (f unitFlags) unit() (unit model.Unit, err error) {
	for _, p := range model.Parameters() {
		if err := p.Check(*f[p]); err != nil {
			return unit, usage(err)
		}
		unit.Set(p, *f[p])
	}
	return unit, nil
}
