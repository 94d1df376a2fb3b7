package explorer

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"net"
	"net/http"
	"path"
	"time"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/estimator"
)

//go:embed page
var embedded embed.FS

// Options say where the estimates come from.
type Options struct {
	// Model estimates every scan. If it is nil, each kind of scan gets the estimator
	// of an experiments.Cache, which is trained in the background.
	Model *estimator.Estimator
	// ModelPath is the model's file, for the commands that the page shows.
	ModelPath string

	Training estimator.Options // but for its Progress
	Units    int               // to train on; 0 for the job's own number
	// Warn is told of trouble with the cache. It may be nil.
	Warn func(message string)
	// Reword puts the command's flags in the library's errors and warnings. It may be nil.
	Reword func(message string) string
}

// A Server answers the page's requests.
type Server struct {
	options    Options
	routes     *http.ServeMux
	estimators *estimators
	// A search takes seconds, so it has a lane of its own and the sliders go on.
	quick, slow lane
}

// New returns a server, which must be closed.
func New(options Options) *Server {
	if options.Reword == nil {
		options.Reword = func(message string) string { return message }
	}
	s := &Server{options: options, routes: http.NewServeMux(), estimators: newEstimators(options)}
	s.quick, s.slow = newLane(), newLane()
	s.routes.HandleFunc("GET /{$}", servePage)
	s.routes.HandleFunc("GET /{file}", servePage)
	s.routes.HandleFunc("GET /api/controls", func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, s.menu()) })
	s.routes.HandleFunc("GET /api/training", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, s.estimators.status())
	})
	// GET is for a simulated scan, and POST brings a file.
	for _, method := range []string{"GET", "POST"} {
		s.routes.Handle(method+" /api/frame", s.handle(s.quick, s.serveFrame))
		s.routes.Handle(method+" /api/reconstruction", s.handle(s.slow, s.serveReconstruction))
	}
	s.routes.Handle("GET /api/scan/{format}", s.handle(s.quick, serveScan))
	s.routes.Handle("GET /api/fibres", s.handle(s.quick, serveFibres))
	return s
}

// Close stops any training, and waits until its unfinished files are gone.
func (s *Server) Close() { s.estimators.close() }

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := http.Server{
		Handler: s, BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, MaxHeaderBytes: 64 << 10, IdleTimeout: 5 * time.Minute,
	}
	stop := context.AfterFunc(ctx, func() { server.Close() })
	defer stop()
	err := server.Serve(listener)
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// ServeHTTP implements [http.Handler].
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	if isForeign(r) {
		http.Error(w, "the explorer answers only its own page, at localhost or 127.0.0.1", http.StatusForbidden)
		return
	}
	s.routes.ServeHTTP(w, r)
}

// contentTypes is used because the system's own table may be wrong, and a browser then refuses the script.
var contentTypes = map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript"}

func servePage(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("file")
	if name == "" {
		name = "index.html"
	}
	content, err := fs.ReadFile(embedded, "page/"+name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)]+"; charset=utf-8")
	w.Write(content)
}

func writeJSON[T any](w http.ResponseWriter, answer T) {
	encoded, err := json.Marshal(answer)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Write(encoded)
}

// A lane lets one piece of work run at a time, which bounds the memory and the cores that requests take.
type lane chan struct{}

func newLane() lane { return make(lane, 1) }

// enter waits for the lane, unless ctx ends first. After a success the caller must leave.
func (l lane) enter(ctx context.Context) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	select {
	case l <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l lane) leave() { <-l }

// maxWork is how long a request may hold its lane.
const maxWork = 5 * time.Minute

// handle gives serve the scan that a request asks about. A request that is given up while it waits costs nothing.
func (s *Server) handle(l lane, serve func(http.ResponseWriter, *http.Request, subject) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if l.enter(r.Context()) != nil {
			return
		}
		defer l.leave()
		deadline, control := time.Now().Add(maxWork), http.NewResponseController(w)
		_ = control.SetReadDeadline(deadline.Add(time.Minute)) // a recorder in a test has no deadlines
		_ = control.SetWriteDeadline(deadline.Add(time.Minute))
		ctx, stop := context.WithDeadline(r.Context(), deadline)
		defer stop()

		shown, err := subjectOf(w, r)
		if err == nil {
			err = serve(w, r.WithContext(ctx), shown)
		}
		if err != nil {
			http.Error(w, s.options.Reword(err.Error()), http.StatusUnprocessableEntity)
		}
	}
}

// reworded returns the messages as the command would word them.
func (s *Server) reworded(messages []string) (worded []string) {
	for _, message := range messages {
		worded = append(worded, s.options.Reword(message))
	}
	return worded
}

func serveScan(w http.ResponseWriter, r *http.Request, shown subject) error {
	var file bytes.Buffer
	if err := scans.EncodeNoted(&file, r.PathValue("format"), shown.file.Scan, shown.file.Notes); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Write(file.Bytes())
	return nil
}

func serveFibres(w http.ResponseWriter, _ *http.Request, shown subject) error {
	w.Header().Set("Content-Type", "text/csv")
	return scans.WriteFibres(w, shown.fibres)
}
