package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/model"
)

// numberFlag adds a flag whose default is the value that it writes to.
func numberFlag(flags *pflag.FlagSet, value *float64, name, help string) {
	flags.Float64Var(value, name, *value, help)
}

func rangeFlag(flags *pflag.FlagSet, value *model.Range, name, help string) {
	flags.Var(spanFlag{&value.Low, &value.High}, name, help)
}

// addMuscleFlags adds the anatomy and the firing of a healthy muscle.
func addMuscleFlags(flags *pflag.FlagSet, m *model.Muscle) {
	numberFlag(flags, &m.Width, "muscle-width", "width of the muscle, `mm`")
	numberFlag(flags, &m.Length, "fibre-length", "distance between the tendons, `mm`")
	flags.IntVar(&m.Units, "units", m.Units, "`number` of motor units")
	flags.IntVar(&m.Fibres, "unit-fibres", m.Fibres, "mean `number` of fibres in a unit")
	numberFlag(flags, &m.SizeRange, "size-range", "`ratio` of the largest unit's fibres to the smallest's")
	rangeFlag(flags, &m.Territory, "territory", "width of the smallest and the largest territory, mm")
	numberFlag(flags, &m.Diameter, "diameter", "mean diameter of a fibre, `mm`")
	numberFlag(flags, &m.DiameterSpread, "diameter-spread", "coefficient of variation of the diameters")
	numberFlag(flags, &m.Tail.Share, "tail", "`share` of the action potential's area that lies in its slow tail")
	numberFlag(flags, &m.Tail.Time, "tail-time", "time constant of that tail, `ms`")
	flags.IntVar(&m.Branches, "branches", m.Branches, "`number` of branches of an axon")
	numberFlag(flags, &m.BranchSpread, "branch-spread", "deviation between the branches' end-plate zones, `mm`")
	numberFlag(flags, &m.ZoneWidth, "zone-width", "width of a branch's end-plate zone, `mm`")
	numberFlag(flags, &m.Variation, "variation",
		"deviation between subjects of the log of the diameter; twice it, of the units' size")

	numberFlag(flags, &m.Firing.LastThreshold, "last-threshold", "drive that recruits the last unit, `%`")
	numberFlag(flags, &m.Firing.ThresholdRange, "threshold-range",
		"`ratio` of the last unit's threshold to the first's")
	rangeFlag(flags, &m.Firing.Rate, "firing-rate", "rate at recruitment and the highest rate, Hz")
	numberFlag(flags, &m.Firing.CoV, "interval-cov", "coefficient of variation of the intervals between discharges")
	numberFlag(flags, &m.Firing.Refractory, "refractory", "shortest interval between discharges, `ms`")
}

// addCohortFlags adds the muscle and its diseases. Call the result once the flags are read.
func addCohortFlags(cmd *cobra.Command, c *synth.Cohort) (finish func()) {
	flags := cmd.Flags()
	var classes []string
	for _, class := range c.Classes {
		classes = append(classes, string(class))
	}
	flags.StringSliceVar(&classes, "classes", classes, "`labels` to make: some of healthy, myopathy and neuropathy")
	completeWith(cmd, "classes", string(synth.Healthy), string(synth.Myopathy), string(synth.Neuropathy))
	rangeFlag(flags, &c.Severity, "severity", "range of the patients' severity, within 0:1")
	numberFlag(flags, &c.Effort, "effort", "median effort, `%` of the healthy maximum drive")
	numberFlag(flags, &c.NeuropathyEffort, "neuropathy-effort",
		"`factor` on the effort that is asked for in neuropathy, at severity 1")
	numberFlag(flags, &c.PatientUnsteadiness, "patient-unsteadiness",
		"`factor` on the unsteadiness of patients, at severity 1")

	addMuscleFlags(flags, &c.Muscle)
	rangeFlag(flags, &c.Muscle.Jitter, "jitter", "deviation of an end plate's delay, ms")
	nerve, fibre := &c.Muscle.Denervation, &c.Muscle.Wasting
	numberFlag(flags, &nerve.UnitLoss, "neuropathy-loss", "`share` of the units that die at severity 1")
	numberFlag(flags, &nerve.Reach, "neuropathy-reach", "distance within which an orphaned fibre is adopted, `mm`")
	numberFlag(flags, &nerve.Growth, "neuropathy-growth", "greatest `factor` by which a unit grows in one round")
	numberFlag(flags, &nerve.Success, "neuropathy-success", "`chance` that an orphan within reach is adopted")
	numberFlag(flags, &nerve.Jitter, "neuropathy-jitter", "`factor` by which jitter grows at severity 1")
	numberFlag(flags, &fibre.FibreLoss, "myopathy-loss", "`share` of the fibres that are lost at severity 1")
	numberFlag(flags, &fibre.Atrophy, "myopathy-atrophy", "`share` by which diameters fall at severity 1")
	numberFlag(flags, &fibre.DiameterSpread, "myopathy-spread",
		"deviation added to the log of the diameters at severity 1")
	return func() {
		c.Classes = nil
		for _, class := range classes {
			c.Classes = append(c.Classes, synth.Diagnosis(class))
		}
	}
}

func addContractionFlags(cmd *cobra.Command, c *synth.Contraction) {
	flags := cmd.Flags()
	flags.Var(secondsFlag{&c.Duration}, "duration", "length of a recording, in seconds or as in 500ms")
	flags.StringVar((*string)(&c.Drive), "drive", string(c.Drive),
		"`course` of the effort: constant, ramp, trapezoid or bursts")
	completeWith(cmd, "drive", string(synth.Constant), string(synth.Ramp),
		string(synth.Trapezoid), string(synth.Bursting))
	numberFlag(flags, &c.EffortSpread, "effort-spread", "deviation between recordings of the log of the effort")
	numberFlag(flags, &c.Unsteadiness, "unsteadiness", "deviation over time of the log of the drive")
}

func addInsertionFlags(flags *pflag.FlagSet, n *synth.Insertion) {
	flags.Var(tissueFlag{&n.Tissue}, "tissue", tissueHelp)
	numberFlag(flags, &n.Cannula, "cannula", "length of the cannula in the tissue, `mm`; 0 for a distant reference")
	rangeFlag(flags, &n.Distance, "distance", "range of the needle's distance from the end plates, mm")
	rangeFlag(flags, &n.Clearance, "clearance", "range of how far the needle pushes fibres aside, mm")
}
