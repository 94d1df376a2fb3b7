package recordings

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/electrode"
)

// A File is a recording as it was read.
type File struct {
	electrode.Recording
	// Format is text, xlsx, wfdb, edf, bdf, mat, c3d, wav, npy, arrow, parquet, raw or card.
	Format string
	// Layout is the Name, among the Formats, of the program's export that this text or MAT file is; or empty.
	Layout string
	// Paths lists the files that were read: for WFDB the header and its signal files.
	Paths []string
	// Spare names the counters, labels and markers that were left out because no channels were named.
	Spare []string
	// Warnings holds reasons to doubt the recording. Each starts with the file's path.
	Warnings []string
	// SettledBy gives, for those Warnings that an option settles, which one: SettingRate and so on.
	SettledBy map[string]string
}

// Read reads a recording that has at least one channel, none of them empty.
func Read(path string, options Options) (*File, error) {
	source, err := OpenWith(path, options)
	if err != nil {
		return nil, err
	}
	return source.Select(options)
}

// A Source is a decoded file, from which recordings can be selected. It is safe for concurrent use.
type Source struct {
	path    string
	paths   []string
	content *content.Content
	stored  map[string]content.Stored // by name, the channels whose samples are still in the file
}

// Open decodes a file. The format is as in Options.
func Open(path, format string) (*Source, error) { return OpenWith(path, Options{Format: format}) }

// OpenWith decodes a file in the options' Format and Encoding. The other options are for Select.
func OpenWith(path string, options Options) (*Source, error) {
	file, err := formats.OpenEncoded(path, options.Format, options.Encoding)
	if err != nil {
		return nil, err
	}
	c, err := file.Content()
	if err != nil {
		return nil, err
	}
	return &Source{path: path, paths: file.Paths, content: c}, nil
}

// ErrNoSamples reports a file that is sound but holds no signal, such as one of annotations only.
var ErrNoSamples = errors.New("there are no samples")

// Select returns a recording. Its samples may share memory with the source and with other
// selections. With ErrNoSamples it still returns the file's format and annotations.
func (s *Source) Select(options Options) (*File, error) {
	chosen, err := s.choose(options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.path, err)
	}
	f := &File{Recording: chosen.Recording, Format: s.content.Format, Layout: s.content.Layout, Paths: s.paths}
	f.Warnings, f.SettledBy = options.warnings(s.path, chosen.Doubts)
	if len(options.Channels) == 0 {
		f.Spare = names(slices.Concat(s.content.Spare, chosen.Spare))
	}
	if len(f.Channels) == 0 {
		return f, fmt.Errorf("%s: %w%s", s.path, ErrNoSamples, s.instead())
	}
	for _, channel := range f.Channels {
		if len(channel.Samples) == 0 && s.stored[channel.Name].Length == 0 {
			return f, fmt.Errorf("%s: %w in channel %s", s.path, ErrNoSamples, channel.Name)
		}
	}
	return f, nil
}

func (s *Source) choose(options Options) (*content.Content, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	chosen, err := s.content.Choose(options.Channels, options.Trial)
	if err != nil {
		return nil, err
	}
	if err := options.apply(chosen); err != nil {
		return nil, err
	}
	chosen.TimeWords()
	return chosen, nil
}

// instead says what a file without channels holds.
func (s *Source) instead() string {
	if variables := s.Variables(); len(variables) > 0 {
		return fmt.Sprintf(": the variable %s is %s\nsave the signal as a vector or a matrix of real numbers",
			variables[0].Name, variables[0].Holds)
	} else if len(s.content.Annotations) > 0 {
		return ", only annotations"
	}
	return ""
}

// Trials returns how many trials the channels or variables have, as named in Options.
func (s *Source) Trials(channels []string) (int, error) {
	trials, err := s.content.Trials(channels)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", s.path, err)
	}
	return trials, nil
}

// Size returns the number of samples in memory.
func (s *Source) Size() int {
	size := 0
	for _, channel := range s.content.Channels {
		size += len(channel.Samples)
	}
	for _, array := range s.content.Arrays {
		size += len(array.Values)
	}
	return size
}

// Spare names the columns, such as counters, that are read only if they are asked for.
func (s *Source) Spare() []string {
	spare := s.content.Spare
	if len(s.content.Channels) == 0 {
		if usual, err := s.content.Choose(nil, 0); err == nil {
			spare = usual.Spare
		}
	}
	return names(spare)
}

func names(channels []electrode.Channel) (names []string) {
	for _, channel := range channels {
		names = append(names, channel.Name)
	}
	return names
}

// A Variable is one variable of a MAT file.
type Variable struct {
	Name string `json:"name"`
	// Holds is a shape such as "30 × 3000", or what the variable is instead of real numbers.
	Holds string `json:"holds"`
}

// Variables lists the variables of a MAT file, those that can be read first.
func (s *Source) Variables() []Variable {
	var variables []Variable
	for _, array := range s.content.Arrays {
		if array.Name != "" {
			variables = append(variables, Variable{array.Name, array.Shape()})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.content.Unreadable)) {
		variables = append(variables, Variable{name, s.content.Unreadable[name]})
	}
	return variables
}
