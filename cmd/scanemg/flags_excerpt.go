package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/recordings"
)

// A secondsFlag is a time, as a number of seconds or with a unit, such as 480ms.
type secondsFlag struct{ seconds *float64 }

func (f secondsFlag) Type() string { return "seconds" }

func (f secondsFlag) String() string { return fmt.Sprint(*f.seconds) }

func (f secondsFlag) Set(text string) (err error) {
	if duration, err := time.ParseDuration(text); err == nil {
		*f.seconds = duration.Seconds()
		return nil
	}
	*f.seconds, err = strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("give seconds, as in 1.5, or a time with its unit, as in 480ms")
	}
	return nil
}

// excerptFlags are the reading flags, and the stretch of the recording to take.
type excerptFlags struct {
	readingFlags
	start, end float64
}

func addExcerptFlags(cmd *cobra.Command) *excerptFlags {
	f := new(excerptFlags)
	f.addRecordingFlags(cmd)
	cmd.Flags().Var(secondsFlag{&f.start}, "start", "take the recording from this time on")
	cmd.Flags().Var(secondsFlag{&f.end}, "end", "take the recording up to this time")
	return f
}

// readExcerpt reads the stretch. It calls checkOutputs with the inputs before the
// reading, and again after it, when all the files of the recording are known.
func (f *excerptFlags) readExcerpt(
	a *app, path string, checkOutputs func(inputs ...string) error,
) (*recordings.File, error) {
	if err := f.checkBeforeReading(path, checkOutputs); err != nil {
		return nil, err
	}
	file, err := f.readRecording(a, path)
	if err != nil {
		return nil, err
	}
	if f.start != 0 || f.end != 0 {
		part, err := recordings.Excerpt(&file.Recording, f.start, f.end)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		file.Recording = *part
	}
	return file, checkOutputs(file.Paths...)
}

func (f *excerptFlags) checkStretch() error {
	if !(f.start >= 0) || f.cmd.Flags().Changed("end") && !(f.end > f.start) {
		return usage(fmt.Errorf("--start is %g s and --end is %g s\ngive a start of 0 or more, and an end after it",
			f.start, f.end))
	}
	return nil
}

func (f *excerptFlags) checkBeforeReading(path string, checkOutputs func(inputs ...string) error) error {
	if err := f.checkStretch(); err != nil {
		return err
	}
	return checkOutputs(path)
}

// openExcerpt is like readExcerpt, but leaves the samples in the file if it can. The caller must close the result.
func (f *excerptFlags) openExcerpt(
	a *app, path string, checkOutputs func(inputs ...string) error,
) (*recordings.Deferred, error) {
	if err := cmp.Or(f.checkBeforeReading(path, checkOutputs), f.check()); err != nil {
		return nil, err
	}
	file, err := recordings.ReadDeferred(path, f.options())
	if err != nil {
		return nil, err
	}
	a.warnOf(&file.File)
	err = file.Crop(f.start, f.end)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	err = cmp.Or(err, checkOutputs(file.Paths...))
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}
