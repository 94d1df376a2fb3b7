package scans

import (
	"bytes"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/model"
)

const cleanFibres = "x,y,z,v\n0.125,-0.5,70.25,3.5\n1,0.25,69,4.125\n"

func TestFibresAsPeopleSaveThem(t *testing.T) {
	want := []model.Fibre{{X: 0.125, Y: -0.5, Z: 70.25, Velocity: 3.5}, {X: 1, Y: 0.25, Z: 69, Velocity: 4.125}}
	forms := filetest.Forms(t, cleanFibres)
	forms["units"] = []byte("Fibre, V (m/s), X [µm], y_mm, Z (cm)\na,3.5,125,-0.5,7.025\nb,4.125,1000,0.25,6.9\n")
	forms["row of units"] = []byte("x,y,z,v\num,mm,-,m/s\n125,-0.5,70.25,3.5\n1000,0.25,69,4.125\n")
	for name, data := range forms {
		path := filetest.Write(t, "a.csv", data)
		if got, err := ReadFibres(path); err != nil || !slices.Equal(got, want) || !HoldsFibres(path) {
			t.Errorf("%s: %v; error %v", name, got, err)
		}
	}
}

func TestFaultsOfFibres(t *testing.T) {
	for text, want := range map[string]string{
		"x,y,z\n1,2,3\n":             "no header row has the columns x, y, z, v",
		"x,y,z,v\n":                  "no fibres",
		cleanFibres + "0,0,70\n":     "line 4: v is empty",
		cleanFibres + "0,NaN,70,4\n": "line 4: y is empty or NaN",
		cleanFibres + "0,0,7o,4\n":   `line 4, column z: "7o"`,
		cleanFibres + "0,0,70,-4\n":  "line 4: the velocity",
		"x (ms),y,z,v\n0,0,70,4\n":   "a unit that does not suit it",
	} {
		_, err := ReadFibres(filetest.Write(t, "a.csv", text))
		filetest.WantError(t, err, "a.csv: ", want)
	}
}

// FuzzFibres also checks that what is written reads back.
func FuzzFibres(f *testing.F) {
	f.Add(cleanFibres)
	f.Add("x;y;z;v;delay (us)\n0,5;1;70;4;250\n")
	f.Fuzz(func(t *testing.T, text string) {
		fibres, err := parseFibres([]byte(text))
		if err != nil {
			return
		}
		var out bytes.Buffer
		filetest.Check(t, WriteFibres(&out, fibres))
		if again, err := parseFibres(out.Bytes()); err != nil || !slices.Equal(again, fibres) {
			t.Errorf("wrote %v and read %v; error %v", fibres, again, err)
		}
	})
}
