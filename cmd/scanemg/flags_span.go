package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A spanFlag is a flag of the form LOW:HIGH. One number stands for both ends.
type spanFlag struct{ low, high *float64 }

func (f spanFlag) Type() string { return "low:high" }

func (f spanFlag) String() string { return fmt.Sprintf("%g:%g", *f.low, *f.high) }

func (f spanFlag) Set(text string) error {
	// A list in a --config file arrives with a comma.
	first, second, both := strings.Cut(strings.Replace(text, ",", ":", 1), ":")
	if !both {
		second = first
	}
	low, lowErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	high, highErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if lowErr != nil || highErr != nil {
		return errors.New("give two numbers as LOW:HIGH")
	}
	*f.low, *f.high = low, high
	return nil
}
