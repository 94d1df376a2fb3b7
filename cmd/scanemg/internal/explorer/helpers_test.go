package explorer

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/scanemg/scanemg/estimator"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// storedModel is a small estimator of standard units under ideal conditions.
const storedModel = "../../testdata/released/files/rich.model"

func serverWith(t testing.TB, path string) *Server {
	s := New(Options{Model: must(estimator.Open(path)), ModelPath: "my.model", Training: estimator.Options{Seed: 1}})
	t.Cleanup(s.Close)
	return s
}

// trainingServer has an empty cache, and trains the smallest of estimators.
func trainingServer(t testing.TB) *Server {
	training := estimator.Options{Seed: 1, Workers: 1, Epochs: 1, Hidden: []int{16}}
	s := New(Options{Training: training, Units: 300})
	t.Cleanup(s.Close)
	return s
}

// request is a GET, or with a body a POST.
func request(target string, body []byte) *http.Request {
	if body == nil {
		return httptest.NewRequest(http.MethodGet, "http://127.0.0.1:8750"+target, nil)
	}
	return httptest.NewRequest(http.MethodPost, "http://127.0.0.1:8750"+target, bytes.NewReader(body))
}

func answer(s *Server, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.ServeHTTP(w, r)
	return w
}

func fetch(t testing.TB, s *Server, target string, body []byte) []byte {
	t.Helper()
	w := answer(s, request(target, body))
	if w.Code != http.StatusOK {
		t.Fatalf("%s: %d %s", target, w.Code, w.Body)
	}
	return w.Body.Bytes()
}

func fetchFrame(t testing.TB, s *Server, query string, body []byte) (f frame, scan []float32) {
	t.Helper()
	message := fetch(t, s, "/api/frame?"+query, body)
	end := 4 + binary.LittleEndian.Uint32(message)
	if err := json.Unmarshal(message[4:end], &f); err != nil || end%4 != 0 {
		t.Fatalf("the JSON ends at byte %d: %v", end, err)
	}
	scan = make([]float32, f.Grid.Samples*f.Grid.Positions)
	must(binary.Decode(message[end:], binary.LittleEndian, scan))
	return f, scan
}
