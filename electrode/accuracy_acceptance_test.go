//go:build acceptance

package electrode

import "testing"

func TestManyRandomUnitsMatchTheReference(t *testing.T) {
	checkAgainstReference(t, 600, 4, randomDefaultSetup)
	checkAgainstReference(t, 300, 4, randomRig)
}
