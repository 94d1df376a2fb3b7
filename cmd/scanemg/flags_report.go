package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/experiments/reports"
	"github.com/scanemg/scanemg/experiments/studies"
	"github.com/scanemg/scanemg/internal/report"
)

// reportFlags says where a command's report and figures go. Call check before
// the work, and after it Write or Add if they are Wanted.
type reportFlags struct{ report.Outputs }

// addReportFlags adds --report, --figures and --figure-format.
func addReportFlags(cmd *cobra.Command) *reportFlags {
	f := addFigureFlags(cmd)
	cmd.Flags().StringVar(&f.HTML, "report", "", "write a report with figures to this HTML `file`")
	cmd.MarkFlagFilename("report", "html")
	return f
}

// addFigureFlags adds only --figures and --figure-format, for a command that chooses its report's path.
func addFigureFlags(cmd *cobra.Command) *reportFlags {
	f := new(reportFlags)
	cmd.Flags().StringVar(&f.Figures, "figures", "", "save each figure of the report in this `folder`")
	cmd.Flags().StringVar((*string)(&f.Format), "figure-format",
		string(report.SVG), "`format` of the saved figures: svg or png")
	cmd.MarkFlagDirname("figures")
	cmd.RegisterFlagCompletionFunc("figure-format",
		cobra.FixedCompletions([]string{string(report.SVG), string(report.PNG)}, cobra.ShellCompDirectiveNoFileComp))
	return f
}

// check refuses wrong flags, and outputs that cannot be written or that would
// replace one of the command's other files, read or written.
func (f *reportFlags) check(others ...string) error {
	if err := f.validate(); err != nil {
		return err
	}
	return f.Check(others...)
}

// validate refuses wrong flags, without looking at the disk.
func (f *reportFlags) validate() (err error) {
	f.Format, err = report.ParseFormat(string(f.Format))
	if err != nil {
		return usage(err)
	}
	if extension := strings.ToLower(filepath.Ext(f.HTML)); f.HTML != "" && extension != ".html" && extension != ".htm" {
		return usage(fmt.Errorf("--report %s: a report is an HTML file\n"+
			"end its name in .html; --figures saves the figures as SVG or PNG", f.HTML))
	}
	return nil
}

// folderFlags says where a sweep or a study saves its results.
type folderFlags struct {
	out     string
	reports *reportFlags
}

// addFolderFlags adds --out, with a default, and the flags of the report.
func addFolderFlags(cmd *cobra.Command, out string) *folderFlags {
	f := &folderFlags{reports: addReportFlags(cmd)}
	cmd.Flag("report").Usage = "write the report to this HTML `file` (default report.html in the folder)"
	cmd.Flags().StringVar(&f.out, "out", out, "`folder` for the report and the tables")
	cmd.MarkFlagDirname("out")
	return f
}

// check returns the files, once it is known that they can be written.
func (f *folderFlags) check() (studies.Files, error) {
	if f.out == "" {
		return studies.Files{}, usage(errors.New("--out is empty\ngive a folder"))
	}
	if err := f.reports.validate(); err != nil {
		return studies.Files{}, err
	}
	files := studies.Files{
		Folder: f.out, Report: f.reports.HTML, Figures: f.reports.Figures, FigureFormat: string(f.reports.Format),
	}
	return files, files.Check()
}

func pageOf(r reports.Report) report.Page { return report.Sealed(r).Page() }
