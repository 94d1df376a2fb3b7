// Package kinds tells what a file holds, so that the package that reads that kind can be called. Start with [Of].
package kinds
