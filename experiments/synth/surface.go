package synth

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
)

// Surface is the Kind of bipolar electrodes on the skin, one pair above each of a
// row of muscles. Every subject does every task.
type Surface struct {
	Muscle model.Muscle `json:"muscle"`
	Tasks  []Task       `json:"tasks"`
	Trials int          `json:"trials"` // of each task by each subject
	Contraction
	Montage
	Rate      float64   `json:"rate"` // Hz
	Amplifier Amplifier `json:"amplifier"`
}

// A Task is a class of surface recordings: a level of force, or a movement.
type Task struct {
	Label   string    `json:"label"`
	Efforts []float64 `json:"efforts"` // the median drive of each muscle, % of the maximum
}

// ForceLevels returns rest, a medium and a strong contraction of one muscle.
func ForceLevels() []Task {
	return []Task{{"rest", []float64{0}}, {"medium", []float64{15}}, {"strong", []float64{70}}}
}

// Movements returns five patterns of drive over four muscles, named as for a forearm.
func Movements() []Task {
	return []Task{
		{"flexion", []float64{35, 20, 4, 4}},
		{"extension", []float64{4, 4, 20, 35}},
		{"grip", []float64{20, 35, 15, 15}},
		{"opening", []float64{6, 6, 35, 15}},
		{"pinch", []float64{8, 20, 15, 6}},
	}
}

// DefaultSurface returns three trials of each force level, of 3 s at 2 kHz.
func DefaultSurface() Surface {
	return Surface{
		Muscle: model.DefaultMuscle(), Tasks: ForceLevels(), Trials: 3,
		Contraction: Contraction{Duration: 3, Drive: Constant, EffortSpread: 0.2, Unsteadiness: 0.1},
		Montage:     defaultMontage(),
		Rate:        2000,
		Amplifier:   Amplifier{Noise: 2, Band: electrode.Band{Low: 20, High: 450}, Spread: 0.15},
	}
}

// surfaceRate is the least rate, in Hz, that holds a potential on the skin.
const surfaceRate = 4000

// maxMuscles keeps the row within the solver's reach.
const maxMuscles = 8

// A label is part of the names of files, and of WFDB records.
var taskLabel = regexp.MustCompile(`^[A-Za-z0-9][\w-]{0,39}$`)

// Validate implements Kind.
func (s Surface) Validate() error {
	if err := s.validateTasks(); err != nil {
		return err
	}
	return cmp.Or(
		s.Muscle.Validate(), s.Contraction.validate(), s.Montage.validate(s.Muscle),
		settings.Within("the number of trials", s.Trials, 1, 1000),
		settings.Within("the rate (Hz)", s.Rate, 100, 50_000),
		checkSize(s.Duration*float64(s.muscles())*max(s.Rate*float64(len(s.Tasks)*s.Trials), 2*surfaceRate)),
		s.Amplifier.validate(s.Rate),
	)
}

func (s Surface) validateTasks() error {
	if len(s.Tasks) == 0 {
		return errors.New("no task is given")
	}
	for i, task := range s.Tasks {
		switch {
		case !taskLabel.MatchString(task.Label):
			return fmt.Errorf("a task cannot be named %q\ngive up to 40 letters, digits, _ and -", task.Label)
		case slices.ContainsFunc(s.Tasks[:i],
			func(other Task) bool { return strings.EqualFold(other.Label, task.Label) }):
			return fmt.Errorf("the task %s is given twice", task.Label)
		case len(task.Efforts) != s.muscles():
			return fmt.Errorf("the tasks %s and %s have %d and %d efforts\ngive every task one for each muscle",
				s.Tasks[0].Label, task.Label, s.muscles(), len(task.Efforts))
		}
		for _, effort := range task.Efforts {
			if err := settings.Within("an effort (%) of the task "+task.Label, effort, 0, 100); err != nil {
				return err
			}
		}
	}
	return settings.Within("the number of muscles", s.muscles(), 1, maxMuscles)
}

func (s Surface) muscles() int { return len(s.Tasks[0].Efforts) }

func (s Surface) describe() description {
	var tasks []string
	for _, task := range s.Tasks {
		tasks = append(tasks, task.Label+" "+strings.Trim(fmt.Sprint(task.Efforts), "[]"))
	}
	return description{
		name:    "surface",
		title:   "Synthetic surface EMG",
		groups:  1,
		columns: []string{"repetition"},
		formats: recordingFormats,
		method: fmt.Sprintf("Pairs of electrodes %g mm apart record %g s at %g Hz, above %g to %g mm of fat. "+
			"The median effort of each muscle, in %% of the maximum, is: %s.",
			s.Spacing, s.Duration, s.Rate, s.Fat.Low, s.Fat.High, strings.Join(tasks, "; ")),
	}
}

func (s Surface) subject(seed uint64, index int) (items []Item, err error) {
	axis := newCanvas(s.Duration, s.Rate, surfaceRate)
	limb, err := s.newLimb(s.Muscle, s.muscles(), axis.fineRate, random.Stream(seed, "synth limb", index))
	if err != nil {
		return nil, err
	}
	amplifier, err := s.Amplifier.recorder(s.Rate, random.Stream(seed, "synth surface amplifier", index))
	if err != nil {
		return nil, err
	}
	subject := numbered("subject", index)
	for _, task := range s.Tasks {
		rng := random.Stream(seed, "synth task "+task.Label, index)
		for trial := range s.Trials {
			item := Item{
				Name: fmt.Sprintf("%s-%s-%d", subject, task.Label, trial+1), Recording: new(electrode.Recording),
				Truth: amplifier.truth(task.Label, subject), fields: []string{strconv.Itoa(trial + 1)},
			}
			for channel, signal := range s.perform(limb, task, axis, &item.Truth, rng) {
				signal, err = axis.decimate(signal)
				if err != nil {
					return nil, err
				}
				item.Recording.Channels = append(item.Recording.Channels,
					amplifier.channel("EMG"+strconv.Itoa(channel+1), signal))
			}
			item.show = func() []report.Section { return []report.Section{recordingSection(item)} }
			items = append(items, item)
		}
	}
	return items, nil
}

// perform returns each channel's potential in one trial, at the fine rate, and fills in its truth.
func (s Surface) perform(l *limb, task Task, axis canvas, truth *Truth, rng *rand.Rand) (signals [][]float64) {
	truth.Fat, truth.PotentialRate = l.fat, axis.fineRate
	for range l.muscles {
		signals = append(signals, axis.blank())
	}
	var strongest course
	for m, muscle := range l.muscles {
		drive := s.effort(task.Efforts[m], rng)
		course := s.course(drive, 1, rng)
		truth.Drive = append(truth.Drive, drive)
		if drive == slices.Max(truth.Drive) {
			strongest = course
		}
		for u, train := range course.fire(muscle.pool, rng) {
			known := newUnitTruth(m, muscle.pool.Units[u], train)
			if len(train) > 0 {
				for channel, potential := range muscle.potential(u) {
					for _, time := range train {
						potential.addTo(signals[channel], time*axis.fineRate)
					}
					known.addPotential(potential.values)
				}
			}
			truth.Units = append(truth.Units, known)
		}
	}
	truth.Active = strongest.active(l.muscles[0].pool.Units[0].Threshold)
	return signals
}
