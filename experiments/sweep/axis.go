package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
)

// maxLevels is the most values on one axis.
const maxLevels = 1000

// An Axis is a setting and the values that it takes: names for electrode and tissue, and otherwise rising numbers.
type Axis struct {
	Setting string    `json:"setting"`
	Values  []float64 `json:"values,omitempty"`
	Names   []string  `json:"names,omitempty"`
}

// ParseAxis reads a setting and its values, in one of these forms:
//
//	r0=0.2:1:0.2                 from, to and step
//	r0=0.2:1                     in ten steps
//	noise=0,5,20                 a list
//	electrode=point,concentric
//	n0                           a parameter's standard range, or every electrode or tissue
func ParseAxis(text string) (Axis, error) {
	name, values, hasValues := strings.Cut(text, "=")
	s, err := findSetting(strings.TrimSpace(name))
	if err != nil {
		return Axis{}, err
	}
	axis := Axis{Setting: s.name}
	values = strings.TrimSpace(values)
	switch {
	case !hasValues && s.choices != nil:
		axis.Names = slices.Clone(s.choices)
	case !hasValues && s.parameter != nil:
		standard := model.StandardRanges()[*s.parameter]
		axis.Values, err = steps(standard.Low, standard.High, s.parameter.SweepStep())
	case values == "":
		err = fmt.Errorf("there are no values\ngive %[1]s=FROM:TO:STEP, or a list such as %[1]s=A,B", s.name)
	case s.choices != nil:
		for name := range strings.SplitSeq(values, ",") {
			axis.Names = append(axis.Names, strings.ToLower(strings.TrimSpace(name)))
		}
	case strings.Contains(values, ":"):
		axis.Values, err = parseRange(values, s.name == model.N0.String())
	default:
		axis.Values, err = parseNumbers(values, ",")
		slices.Sort(axis.Values)
	}
	if err == nil {
		err = axis.validate()
	}
	if err != nil {
		return Axis{}, fmt.Errorf("cannot vary %s: %w", text, err)
	}
	return axis, nil
}

func parseNumbers(text, separator string) (numbers []float64, err error) {
	for field := range strings.SplitSeq(text, separator) {
		number, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(field), "−", "-"), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, fmt.Errorf("%q is not a number\n"+
				"give FROM:TO:STEP or a list such as 1,2,5, with decimal points and no units", field)
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

func parseRange(text string, whole bool) ([]float64, error) {
	const usualSteps = 10
	numbers, err := parseNumbers(text, ":")
	switch {
	case err != nil:
		return nil, err
	case len(numbers) > 3:
		return nil, fmt.Errorf("a range has two or three numbers, not %d\ngive FROM:TO:STEP", len(numbers))
	case len(numbers) == 3:
		return steps(numbers[0], numbers[1], numbers[2])
	}
	step := (numbers[1] - numbers[0]) / usualSteps
	if whole {
		step = max(1, math.Round(step))
	}
	return steps(numbers[0], numbers[1], step)
}

func steps(from, to, step float64) ([]float64, error) {
	n := math.Floor((to-from)/step+1e-9) + 1
	switch {
	case from > to:
		return nil, fmt.Errorf("the range is reversed\ngive the lower end first: %g:%g", to, from)
	case from == to:
		return nil, fmt.Errorf("the range is empty, as both ends are %g\ngive FROM:TO:STEP with FROM below TO", from)
	case step <= 0:
		return nil, fmt.Errorf("the step is %g\ngive a step above zero", step)
	case n < 2:
		return nil, fmt.Errorf("a step of %g is longer than the range\nthe order is FROM:TO:STEP", step)
	case !(n <= maxLevels):
		return nil, fmt.Errorf("that is %.4g values, and the limit is %d\ngive a longer step", n, maxLevels)
	}
	// Rounding to the step's tenth digit gives 0.6 and 0, and not 0.6000000000000001 and 1e-16.
	decimals := max(0, 10-int(math.Floor(math.Log10(step))))
	values := make([]float64, int(n))
	for i := range values {
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(from+float64(i)*step, 'f', decimals, 64), 64)
		values[i] += 0 // never −0
	}
	return values, nil
}

func (a Axis) validate() error {
	s, err := findSetting(a.Setting)
	switch {
	case err != nil:
		return err
	case s.choices != nil && a.Values != nil:
		return fmt.Errorf("%s takes names, not numbers", s.name)
	case s.choices == nil && a.Names != nil:
		return fmt.Errorf("%s takes numbers, not names", s.name)
	case a.levels() < 2 || a.levels() > maxLevels:
		return fmt.Errorf("a sweep takes 2 to %d values of %s, not %d", maxLevels, s.name, a.levels())
	}
	for i, name := range a.Names {
		if !slices.Contains(s.choices, name) {
			return suggest.Unknown(s.name, name, s.choices)
		}
		if slices.Contains(a.Names[:i], name) {
			return fmt.Errorf("%s is given twice", name)
		}
	}
	for i, value := range a.Values {
		if i > 0 && value == a.Values[i-1] {
			return fmt.Errorf("%g is given twice", value)
		}
		if i > 0 && !(value > a.Values[i-1]) {
			return fmt.Errorf("the values of %s must rise, but %g follows %g", s.name, value, a.Values[i-1])
		}
		if s.parameter != nil {
			if err := s.parameter.Check(value); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a Axis) levels() int { return len(a.Values) + len(a.Names) }

// setting returns what a valid axis varies.
func (a Axis) setting() setting {
	s, _ := findSetting(a.Setting)
	return s
}

// text returns one of the values as it would be typed.
func (a Axis) text(level int) string {
	if a.Names != nil {
		return a.Names[level]
	}
	return strconv.FormatFloat(a.Values[level], 'f', -1, 64)
}

// describe lists a few values, or gives the ends of many.
func (a Axis) describe() string {
	const mostListed = 8
	if a.levels() > mostListed {
		return fmt.Sprintf("%d values from %s to %s", a.levels(), a.text(0), a.text(a.levels()-1))
	}
	return strings.Join(a.texts(), ", ")
}

func (a Axis) texts() (texts []string) {
	for level := range a.levels() {
		texts = append(texts, a.text(level))
	}
	return texts
}
