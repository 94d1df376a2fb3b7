// Package explorer serves the page of "scanemg explore". Start with [Listen] and [New].
//
// The server keeps nothing of a visitor. A request's query holds the whole state of the sliders, or its body holds a
// user's file, and the answer comes from the same library calls as the commands make. Only estimators are kept.
//
// The folder "page" is served as it is. Its script starts in main.js, and types.js describes the server's answers.
// "npm ci && npm run check" in this folder lints it and checks its types.
package explorer
