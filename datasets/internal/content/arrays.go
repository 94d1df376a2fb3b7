package content

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// An Array is a matrix of numbers.
type Array struct {
	Name, Unit    string
	Rate          float64
	Rows, Columns int
	ColumnMajor   bool
	Values        []float64
	// Whole says that the array's type is one of whole numbers.
	Whole bool
	// Stated says how the Rate was given. Times, if it has samples, is another variable that holds the array's.
	Stated Statement
	Times  electrode.Channel
	// Trials is 0, unless the array had three dimensions. Then each column is a channel's trials, end to end.
	Trials int
}

func (a Array) title() string { return strings.TrimSpace("the matrix " + a.Name) }

// FromCube returns the array that values of three dimensions make, the first of which runs fastest.
// Time is the longest axis, and trials come after channels unless trialsFirst says otherwise.
func FromCube(values []float64, shape [3]int, trialsFirst bool) Array {
	strides := [3]int{1, shape[0], shape[0] * shape[1]}
	time := slices.Index(shape[:], slices.Max(shape[:]))
	others := slices.Delete([]int{0, 1, 2}, time, time+1)
	channel, trial := others[0], others[1]
	if trialsFirst {
		channel, trial = trial, channel
	}
	a := Array{Rows: shape[time] * shape[trial], Columns: shape[channel], Trials: shape[trial], ColumnMajor: true}
	a.Values = make([]float64, 0, len(values))
	for c := range shape[channel] {
		for t := range shape[trial] {
			first := c*strides[channel] + t*strides[trial]
			for i := range shape[time] {
				a.Values = append(a.Values, values[first+i*strides[time]])
			}
		}
	}
	return a
}

// Length returns the number of samples in a channel, or in one trial of it.
func (a Array) Length() int {
	if a.Trials > 0 {
		return a.Rows / a.Trials
	}
	return max(a.Rows, a.Columns)
}

// Shape words the array's size.
func (a Array) Shape() string {
	if a.Trials > 0 {
		return fmt.Sprintf("%d × %d × %d (samples, channels, trials)", a.Length(), a.Columns, a.Trials)
	}
	return fmt.Sprintf("%d × %d", a.Rows, a.Columns)
}

// trials returns the number of trials, which for a matrix are its rows.
func (a Array) trials() int { return cmp.Or(a.Trials, asTrials(a).Rows) }

// Row returns one row, which may share memory with the array.
func (a Array) Row(row int) []float64 {
	if a.ColumnMajor {
		return strided(a.Values[row:], a.Columns, a.Rows)
	}
	return strided(a.Values[row*a.Columns:], a.Columns, 1)
}

// AllRows is Row for each row.
func (a Array) AllRows() [][]float64 {
	if a.ColumnMajor && a.Rows > 1 {
		return textable.Transpose(a.Values, a.Columns, a.Rows)
	}
	rows := make([][]float64, a.Rows)
	for i := range rows {
		rows[i] = a.Row(i)
	}
	return rows
}

// Column returns one column, which may share memory with the array.
func (a Array) Column(column int) []float64 { return a.Transposed().Row(column) }

// Transposed returns a view of the array with rows and columns swapped.
func (a Array) Transposed() Array {
	a.Rows, a.Columns, a.ColumnMajor = a.Columns, a.Rows, !a.ColumnMajor
	return a
}

func strided(values []float64, n, stride int) []float64 {
	if stride == 1 {
		return values[:n:n]
	}
	picked := make([]float64, n)
	for i := range picked {
		picked[i] = values[i*stride]
	}
	return picked
}

func (c *Content) errNoTrials() error {
	return fmt.Errorf("this %s file holds channels, not a matrix with a trial in each row\nleave out the trial",
		c.Format)
}

// Trials returns the number of rows that the named variables, or the usual ones, have in common.
func (c *Content) Trials(names []string) (int, error) {
	if parts := c.trialParts(names); parts != nil {
		return len(parts), nil
	}
	if len(c.Arrays) == 0 {
		return 0, c.errNoTrials()
	}
	var arrays []Array
	for _, name := range names {
		if array, ok := c.array(strings.TrimSpace(name)); ok {
			arrays = append(arrays, array)
		}
	}
	if len(arrays) == 0 {
		arrays = c.Signals()
	}
	if _, err := c.Select(names, 1); err != nil {
		return 0, err
	}
	rows := arrays[0].trials()
	for _, array := range arrays {
		if array.trials() != rows {
			return 0, fmt.Errorf("%s has %d trials and %s has %d", arrays[0].Name, rows, array.Name, array.trials())
		}
	}
	return rows, nil
}

// asTrials makes a vector one trial, whichever way it lies.
func asTrials(a Array) Array {
	if a.Columns == 1 {
		return a.Transposed()
	}
	return a
}

// Signals returns the arrays that are read when none is named: those called emg, or else the
// longest but for times, counters, labels and markers.
func (c *Content) Signals() []Array {
	signals, _ := c.signals()
	return signals
}

// signals is Signals, and also returns the arrays that only their values showed to be labels.
func (c *Content) signals() (best, codes []Array) {
	bestRank := 0
	for _, array := range c.Arrays {
		rank, name := array.Length(), LastName(array.Name)
		if textable.Key(name) == "emg" && rank > 1 {
			rank += MaxValues
		} else if rank >= bestRank && (array.NamesTime() || array.isSpare() || array.isRamp()) {
			rank = 1
		}
		if rank > bestRank {
			best, bestRank = nil, rank
		}
		if rank == bestRank {
			best = append(best, array)
		}
	}
	var signals []Array
	for _, array := range best {
		if array.looksSpare() {
			codes = append(codes, array)
		} else {
			signals = append(signals, array)
		}
	}
	if signals == nil {
		return best, nil
	}
	return signals, codes
}

// ownName returns the last part of a dotted name that is not a cell's number.
func (a Array) ownName() string { return LastName(cellNumbers.ReplaceAllString(a.Name, "")) }

var cellNumbers = regexp.MustCompile(`(\.\d+)+$`)

// NamesTime reports whether the array is named as times are, as t, Time.1, timevec and emg_time are.
func (a Array) NamesTime() bool {
	name, unit := textable.SplitHeading(a.ownName())
	key := textable.Key(name)
	mentions := strings.Contains(key, "time") && (key != "timeseries" || slices.IsSorted(a.Values))
	return mentions || textable.NamesTime(name, unit) && (unit == "" || slices.IsSorted(a.Values))
}

// isSpare reports whether a variable is named as a counter, a label or a marker is. A matrix of samples is none.
func (a Array) isSpare() bool {
	name := a.ownName()
	if key := textable.Key(name); key == "samples" || key == "sample" || key == "frames" {
		return Counts(a.Values)
	}
	return useOfChannel(electrode.Channel{Name: name, Samples: a.Values}) != SignalColumn
}

// isRamp reports whether a vector rises evenly, as times and counters do whatever their name.
func (a Array) isRamp() bool {
	return min(a.Rows, a.Columns) == 1 && len(a.Values) >= FewestTelling && LooksLikeTimes(a.Values)
}

// looksSpare reports whether a vector that is not named as a channel holds codes.
func (a Array) looksSpare() bool {
	if min(a.Rows, a.Columns) > 1 || NamesChannel(a.ownName()) {
		return false
	}
	codes, _ := holdsCodes(a.Values)
	return codes
}

// LastName returns the part of a dotted name after the last dot.
func LastName(name string) string { return strings.TrimPrefix(path.Ext("."+name), ".") }

func (c *Content) array(name string) (Array, bool) {
	return lookUp(c.Arrays, name, func(a Array) string { return a.Name })
}
