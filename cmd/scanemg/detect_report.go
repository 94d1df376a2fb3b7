package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/internal/report"
)

const (
	plotsInFigure   = 8
	burstsInCloseUp = 6
	burstsListed    = 2000
)

func (d detection) page() report.Page {
	page := report.Page{Title: "Activity in " + filepath.Base(d.File), Finding: d.finding()}
	var warnings []report.Block
	var notes report.List
	var whole, closeUps []report.Plot
	summary := report.Table{Header: []string{"Channel", "Bursts", "Active", "Median length (s)", "Hum removed (Hz)"}}
	for i, channel := range d.Channels {
		for _, warning := range channel.Warnings {
			warnings = append(warnings, report.Warning(warning))
		}
		notes = append(notes, channel.Notes...)
		summary.Add(d.summary(i)...)
		if slices.ContainsFunc(channel.Filtered, func(v float64) bool { return v > 0 }) {
			whole = append(whole, d.plot(i, 0, len(channel.Filtered), channel.Bursts))
		}
		if len(channel.Bursts) > 2*burstsInCloseUp {
			closeUps = append(closeUps, d.closeUp(i))
		}
	}
	page.Add("",
		append(warnings, stackedFigures("bursts", "The filtered signal, with its bursts shaded.", whole)...)...)
	if len(closeUps) > 0 {
		page.Add("Close up", stackedFigures("close-up",
			fmt.Sprintf("The %d bursts in the middle of each channel's list.", burstsInCloseUp), closeUps)...)
	}
	d.addCriteria(&page)
	method := report.Text(fmt.Sprintf("The method is %s. Gaps under %v were closed, "+
		"and then bursts under %v were dropped.", d.Method, d.options.MinGap, d.options.MinBurst))
	page.Add("Channels", summary, method, notes)

	if table := d.table(); len(table.Rows) > 0 {
		if len(table.Rows) > burstsListed {
			table.Rows = table.Rows[:burstsListed]
			table.Caption = fmt.Sprintf("The first %d; --out writes them all.", burstsListed)
		}
		page.Sections = append(page.Sections, report.Section{
			Title: "Bursts", Blocks: []report.Block{table}, Folded: len(table.Rows) > 20,
		})
	}
	return page
}

func (d detection) summary(i int) []string {
	channel, active, median, hum := d.Channels[i], 0.0, "–", "–"
	var lengths []float64
	for _, burst := range channel.Bursts {
		lengths, active = append(lengths, burst.End-burst.Start), active+burst.End-burst.Start
	}
	slices.Sort(lengths)
	if len(lengths) > 0 {
		median = report.Fixed((lengths[(len(lengths)-1)/2]+lengths[len(lengths)/2])/2, 3)
	}
	if channel.Mains > 0 {
		hum = report.Fixed(channel.Mains, 2)
	}
	share := active * d.searched.Channels[i].Rate / float64(d.searched.Length(i))
	return []string{channel.Name, strconv.Itoa(len(lengths)), report.Percent(share), median, hum}
}

// plot draws a range of the samples of channel i, and the bursts in it.
func (d detection) plot(i, from, to int, bursts []detect.Burst) report.Plot {
	channel, shaded := d.searched.Channels[i], report.Spans{Name: "burst"}
	for _, burst := range bursts {
		shaded.Start, shaded.End = append(shaded.Start, burst.Start), append(shaded.End, burst.End)
	}
	start, end := d.options.Start+float64(from)/channel.Rate, d.options.Start+float64(to)/channel.Rate
	return report.Plot{
		Title:  channel.Name,
		Height: 80,
		X:      report.Axis{Label: "Time (s)", Min: start, Max: end},
		Y:      report.Axis{Label: report.Label("Amplitude", channel.Unit)},
		Layers: []report.Layer{
			shaded, report.Line{
				Y:      d.Channels[i].Filtered[from:to],
				Start:  start,
				Step:   1 / channel.Rate,
				Thin:   true,
				Colour: report.Blue,
			},
		},
	}
}

// closeUp draws a few bursts of a channel that has many, from the middle of one rest to that of another.
func (d detection) closeUp(i int) report.Plot {
	bursts := d.Channels[i].Bursts
	first := (len(bursts) - burstsInCloseUp) / 2
	restBefore := func(b int) int {
		return int(((bursts[b-1].End+bursts[b].Start)/2 - d.options.Start) * d.searched.Channels[i].Rate)
	}
	return d.plot(i, restBefore(first), restBefore(first+burstsInCloseUp), bursts[first:first+burstsInCloseUp])
}

// stackedFigures stacks plots in figures that each fit on a sheet of paper.
func stackedFigures(name, caption string, plots []report.Plot) (figures []report.Block) {
	for group := range slices.Chunk(plots, plotsInFigure) {
		figure := report.Figure{Name: name, Caption: caption, Plots: group, Columns: 1}
		if len(plots) > plotsInFigure {
			figure.Name += "-" + strconv.Itoa(len(figures)+1)
		}
		figures = append(figures, figure)
	}
	return figures
}
