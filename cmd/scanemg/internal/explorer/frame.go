package explorer

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"net/http"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// A frame is all that the page draws of one scan, but for its values. page/types.js has its twin.
type frame struct {
	Grid electrode.Grid `json:"grid"`
	// Window holds the times of the signal, in ms.
	Window       model.Range   `json:"window"`
	Peak         float64       `json:"peak"`                // µV
	Noise        float64       `json:"noise"`               // µV
	Fractions    []model.Range `json:"fractions,omitempty"` // along the corridor, mm
	CrossSection float64       `json:"crossSection"`        // mm
	Trajectories []trajectory  `json:"trajectories,omitempty"`
	// Crowded says that other units were removed before the profile was taken.
	Crowded bool `json:"crowded"`

	Territory *model.Disc `json:"territory,omitempty"`
	Fibres    []fibre     `json:"fibres,omitempty"`

	Estimate estimate `json:"estimate"`
	Warnings []string `json:"warnings,omitempty"` // of reading
	Commands []string `json:"commands"`
}

type trajectory struct {
	Sign      int       `json:"sign"`
	Times     []float32 `json:"times"`     // ms
	Positions []float32 `json:"positions"` // mm
}

type fibre struct {
	X        float32 `json:"x"`        // mm
	Y        float32 `json:"y"`        // mm
	Z        float32 `json:"z"`        // mm
	Velocity float32 `json:"velocity"` // m/s
	Arrival  float32 `json:"arrival"`  // of its wave at the needle, ms
}

// An estimate has its intervals, or else is pending or has a fault.
type estimate struct {
	Intervals  []interval `json:"intervals,omitempty"`
	OutOfRange bool       `json:"outOfRange"`
	Warnings   []string   `json:"warnings,omitempty"`
	Notes      []string   `json:"notes,omitempty"`
	Pending    bool       `json:"pending"`
	Fault      string     `json:"fault,omitempty"`
}

type interval struct {
	Name string `json:"name"`
	Unit string `json:"unit"`
	estimator.Estimate
	Trained model.Range `json:"trained"`
	Truth   *float64    `json:"truth,omitempty"`
	// Blind says that no scan of this kind can tell the quantity.
	Blind bool `json:"blind"`
}

// serveFrame writes the length of the frame's JSON in 4 bytes, the JSON, and the scan as a row of float32
// for each sample. Numbers are little-endian, and the JSON is padded so that the page need not copy them.
func (s *Server) serveFrame(w http.ResponseWriter, r *http.Request, shown subject) error {
	examined := profile.Examine(shown.file.Scan, profile.CleanAuto, profile.Settings{})
	scan := shown.file.Scan
	if r.URL.Query().Has("cleaned") {
		scan = examined.Scan
	}
	f := frameOf(scan, examined)
	f.addAnatomy(shown)
	f.Estimate, f.Warnings, f.Commands = s.estimate(shown), s.reworded(shown.file.Warnings), s.commands(shown)

	text, err := json.Marshal(f)
	if err != nil {
		return err
	}
	text = append(text, "   "[:-len(text)&3]...)
	message := make([]byte, 0, 4+len(text)+4*f.Grid.Samples*f.Grid.Positions)
	message = binary.LittleEndian.AppendUint32(message, uint32(len(text)))
	message = append(message, text...)
	for sample := range f.Grid.Samples {
		for _, value := range scan.Row(sample) {
			message = binary.LittleEndian.AppendUint32(message, math.Float32bits(value))
		}
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Write(message)
	return nil
}

func frameOf(scan *electrode.Scan, examined profile.Examination) frame {
	f := frame{
		Grid: scan.Grid(), Window: scanfigure.Window(scan.Grid(), examined.Profile), Peak: examined.Scan.Peak(),
		Noise: examined.Noise, CrossSection: examined.Length,
		Crowded: examined.Cleaned != profile.CleanOff,
	}
	for _, fraction := range examined.Fractions {
		f.Fractions = append(f.Fractions, model.Range{Low: fraction.From, High: fraction.To})
	}
	for _, found := range examined.Trajectories {
		line := trajectory{Sign: found.Sign}
		for _, point := range found.Points {
			line.Times = append(line.Times, float32(point.Time))
			line.Positions = append(line.Positions, float32(point.Position))
		}
		f.Trajectories = append(f.Trajectories, line)
	}
	return f
}

func (f *frame) addAnatomy(shown subject) {
	if shown.state == nil {
		return
	}
	unit := shown.state.unit()
	f.Territory = &model.Disc{X: unit.X0, Y: unit.Y0, Radius: unit.R0}
	for _, one := range shown.fibres {
		arrival := math.Abs(shown.setup.Z-one.Z) / one.Velocity
		drawn := fibre{float32(one.X), float32(one.Y), float32(one.Z), float32(one.Velocity), float32(arrival)}
		f.Fibres = append(f.Fibres, drawn)
	}
}

// estimate never fails: a scan that the estimator cannot take is still drawn.
func (s *Server) estimate(shown subject) estimate {
	e, err := s.estimators.of(shown)
	if e == nil && err == nil {
		return estimate{Pending: true}
	}
	var r experiments.Estimated
	if err == nil {
		r, err = shown.estimate(e)
	}
	if err != nil {
		return estimate{Fault: s.options.Reword(err.Error())}
	}
	answer := estimate{OutOfRange: r.OutOfRange, Warnings: s.reworded(r.Warnings), Notes: r.Notes}
	if shown.state != nil && len(shown.state.moves) > 0 {
		answer.Notes = append(answer.Notes, "the truth is that of the sliders, before any fibre was moved")
	}
	for _, target := range e.Targets() {
		row := interval{Name: target.Name, Unit: target.Unit, Estimate: r.Estimates[target.Name], Trained: target.Range}
		row.Blind = slices.Contains(r.NotIdentifiable, target.Name)
		if target.Name == model.Y0.String() {
			row.Trained = model.Range{Low: target.Range.Low + r.Shift, High: target.Range.High + r.Shift}
		}
		if value, known := shown.truth(target.Name); known {
			row.Truth = &value
		}
		answer.Intervals = append(answer.Intervals, row)
	}
	return answer
}
