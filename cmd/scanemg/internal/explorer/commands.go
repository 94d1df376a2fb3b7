package explorer

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// The files that the commands name.
const (
	scanName   = "scan.arrow"
	fibresName = "fibres.csv"
)

// commands returns the lines that give what the page shows.
func (s *Server) commands(shown subject) (lines []string) {
	if shown.state != nil {
		lines = append(lines, commandLine("simulate", shown.state.flags()))
	}
	estimating := slices.Concat(shown.arguments, s.estimatorFlags(shown))
	return append(lines,
		commandLine("profile", shown.arguments),
		commandLine("estimate", estimating),
		commandLine("reconstruct", estimating))
}

func (s *Server) estimatorFlags(shown subject) (flags []string) {
	if seed := s.options.Training.Seed; seed != 1 {
		flags = append(flags, "--seed", fmt.Sprint(seed))
	}
	if s.options.Model == nil {
		return flags
	}
	flags = append(flags, "--model", s.options.ModelPath)
	known := shown.known(s.options.Model)
	for _, name := range slices.Sorted(maps.Keys(known)) {
		flags = append(flags, "--known", name+"="+exact(known[name]))
	}
	return flags
}

// flags returns those of simulate.
func (s state) flags() (flags []string) {
	add := func(name, value string) { flags = append(flags, "--"+strings.ReplaceAll(name, "_", "-"), value) }
	if len(s.moves) > 0 {
		add("fibres", fibresName)
	}
	for _, p := range model.Parameters() {
		value := s.values[p.String()]
		if len(s.moves) == 0 && value != model.DefaultUnit().Get(p) {
			add(p.String(), exact(value))
		}
	}
	setup := s.simulation().Setup
	if setup.Shape != electrode.Concentric {
		add("electrode", string(setup.Shape))
	}
	if grid := setup.Grid; grid != electrode.DefaultGrid() {
		add("corridor", exact(grid.First)+":"+exact(grid.Position(grid.Positions-1)))
	}
	if band := setup.Band; band != (electrode.Band{}) {
		add("band", exact(band.Low)+":"+exact(band.High))
	}
	for _, c := range s.changedConditions() {
		if c != scene.BandLow && c != scene.BandHigh {
			add(c.String(), exact(s.values[c.String()]))
		}
	}
	if s.seed != 1 {
		add("seed", fmt.Sprint(s.seed))
	}
	add("out", scanName)
	return flags
}

func exact(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

var plainWord = regexp.MustCompile(`^[\pL\pN_./:=+-]+$`)

// commandLine quotes the arguments for a POSIX shell, so that a file's name stays a name when the line is pasted.
func commandLine(command string, arguments []string) string {
	line := "scanemg " + command
	for _, argument := range arguments {
		if !plainWord.MatchString(argument) {
			argument = "'" + strings.ReplaceAll(argument, "'", `'\''`) + "'"
		}
		line += " " + argument
	}
	return line
}
