package report

// A Sealed holds a page out of sight. A public type that is defined as one shows its users nothing internal.
type Sealed struct{ page Page }

// Seal hides a page.
func Seal(page Page) Sealed { return Sealed{page} }

// Page returns the page that was hidden.
func (s Sealed) Page() Page { return s.page }
