package explorer

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
)

// ErrAddress is in the error of [Listen] for an address that is malformed or not on loopback.
var ErrAddress = errors.New("the explorer listens only on a port of this machine's loopback")

// Listen opens HOST:PORT, :PORT or PORT. The host is 127.0.0.1 unless it is given, and port 0 is any free one.
func Listen(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = "", address
	}
	if host == "" || strings.EqualFold(host, "localhost") { // so that no resolver has a say
		host = "127.0.0.1"
	}
	_, err = strconv.ParseUint(port, 10, 16)
	if err != nil || !isLoopback(host) {
		return nil, fmt.Errorf("%w, and %q is not one", ErrAddress, address)
	}
	return net.Listen("tcp", net.JoinHostPort(host, port))
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// isForeign reports whether another site may be behind a request: by a name of its own that it has pointed at
// loopback, or by a page of its own. Any port will do in Host, since a tunnel may change it.
func isForeign(r *http.Request) bool {
	host := url.URL{Host: r.Host}
	if !isLoopback(host.Hostname()) {
		return true
	}
	for _, origin := range r.Header.Values("Origin") {
		if origin != "http://"+r.Host {
			return true
		}
	}
	// An image or a link has no Origin. It may lead to the page, but may not set the server to work.
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.URL.Path != "/"
}
