package remedy

// An Error is a fault that another value of a setting would mend.
type Error struct {
	Fault error
	// Setting names the option, or the first of several. Of reading a file: format, rate, step, unit, channels and
	// rows. Of an estimator: seed, known and model. Of a classifier: window, causal, group and out.
	// Of a decomposition: modes.
	Setting string
	// Remedy says what to do, in words.
	Remedy string
}

// Error gives the fault, and on the next line the remedy.
func (e *Error) Error() string { return e.Fault.Error() + "\n" + e.Remedy }

// Unwrap returns the fault.
func (e *Error) Unwrap() error { return e.Fault }
