package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/internal/advice"
)

func TestEveryRemedyGetsItsFlag(t *testing.T) {
	for _, a := range advice.All {
		got := withFlags(fmt.Errorf("a.csv: %w", a.Errorf("it is wrong")).Error())
		if want := "a.csv: it is wrong\n" + flagAdvice[a]; got != want || !strings.Contains(got, "--") {
			t.Errorf("%q becomes %q, want %q with a flag", a, got, want)
		}
		if again := withFlags(got); again != got {
			t.Errorf("%q is reworded twice, to %q", a, again)
		}
	}
}
