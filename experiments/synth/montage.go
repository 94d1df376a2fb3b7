package synth

import (
	"cmp"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
)

// A Montage says where pairs of electrodes lie on a flat skin. Its lengths are in mm.
type Montage struct {
	Tissue  model.Tissue `json:"tissue"`  // of muscle and fat alike
	Fat     model.Range  `json:"fat"`     // the range that each subject's thickness is drawn from
	Spacing float64      `json:"spacing"` // between a pair's electrodes, along the fibres
	// Distance is the range that the place of the pairs' middles is drawn from, along the fibres from the end plates.
	Distance model.Range `json:"distance"`
	Gap      float64     `json:"gap"` // between neighbouring muscles
	// the most by which a subject's electrodes miss the muscles' middles, across them
	Shift float64 `json:"shift"`
}

func defaultMontage() Montage {
	return Montage{
		Tissue:   model.Physiological(),
		Fat:      model.Range{Low: 2, High: 4},
		Spacing:  20,
		Distance: model.Range{Low: 20, High: 35},
		Gap:      1,
		Shift:    2,
	}
}

func (m Montage) validate(muscle model.Muscle) error {
	const widest = 50
	return cmp.Or(
		m.Tissue.Validate(),
		settings.Within("the width of a muscle under the skin (mm)", muscle.Width, 1, widest),
		m.Fat.CheckWithin("the fat (mm)", 0.5, widest),
		settings.Within("the electrodes' spacing (mm)", m.Spacing, 1, widest),
		m.Distance.CheckWithin("the distance from the end plates (mm)", 0, muscle.Length/2),
		settings.Within("the gap between muscles (mm)", m.Gap, 0, widest),
		settings.Within("the electrodes' shift (mm)", m.Shift, 0, widest),
	)
}

// A limb is one subject's muscles, side by side under the skin.
type limb struct {
	fat     float64 // mm
	muscles []*coveredMuscle
}

// A coveredMuscle is a muscle as all the pairs of electrodes see it.
//
// A point's potential depends only on its distance from a fibre. So the section
// is turned to lay the skin along the solver's corridor, and one scan gives a row of electrodes.
type coveredMuscle struct {
	pool       *model.Pool
	rows       [2]*electrode.Solver // of the electrodes nearer the end plates, and of those farther
	scans      [2]*electrode.Scan
	potentials [][]waveform // by unit and channel, once they are needed
}

func (m Montage) newLimb(muscle model.Muscle, muscles int, rate float64, rng *rand.Rand) (*limb, error) {
	l := &limb{fat: m.Fat.At(rng.Float64())}
	z, shift, pitch := muscle.Length/2+m.Distance.At(rng.Float64()), m.Shift*(2*rng.Float64()-1), muscle.Width+m.Gap
	for i := range muscles {
		covered := &coveredMuscle{pool: muscle.Pool(rng), potentials: make([][]waveform, muscle.Units)}
		grid := potentialGrid(covered.pool, m.Tissue, rate)
		grid.First, grid.Step, grid.Positions = shift-float64(i)*pitch, pitch, muscles
		for row, offset := range [2]float64{-m.Spacing / 2, m.Spacing / 2} {
			var err error
			covered.rows[row], err = electrode.NewSolver(electrode.Setup{
				Grid:        grid,
				X:           muscle.Width/2 + l.fat,
				Z:           z + offset,
				FibreLength: muscle.Length,
				Shape:       electrode.Point,
				Tissue:      m.Tissue,
			})
			if err != nil {
				return nil, err
			}
		}
		l.muscles = append(l.muscles, covered)
	}
	return l, nil
}

// insulation is the factor by which the skin raises a potential: no current
// crosses it, so each fibre acts with its mirror image.
const insulation = 2

// potential returns a unit's potential in each channel.
func (c *coveredMuscle) potential(unit int) []waveform {
	if c.potentials[unit] != nil {
		return c.potentials[unit]
	}
	var turned []model.Fibre
	for _, f := range c.pool.Units[unit].Fibres {
		f.X, f.Y = f.Y, f.X
		turned = append(turned, f)
	}
	for row, solver := range c.rows {
		c.scans[row] = solver.Scan(c.scans[row], turned)
	}
	grid := c.scans[0].Grid()
	for channel := range grid.Positions {
		values := make([]float64, grid.Samples)
		for i := range values {
			values[i] = insulation * float64(c.scans[0].At(i, channel)-c.scans[1].At(i, channel))
		}
		c.pool.Muscle.Tail.Apply(values, grid.Interval())
		c.potentials[unit] = append(c.potentials[unit], waveform{values: values})
	}
	return c.potentials[unit]
}
