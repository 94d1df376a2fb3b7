package evaluate

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestNoGroupStraddlesASplit(t *testing.T) {
	plans := []Plan{
		{Method: Folds, Folds: 3, Repeats: 2}, {Method: Holdout, Share: 0.3, Repeats: 3},
		{Method: Holdout, Share: 0.99}, {Method: LeaveOneOut}, {Method: Bootstrap, Draws: 4},
	}
	rapid.Check(t, func(t *rapid.T) {
		groups := rapid.SliceOfN(rapid.StringMatching("[a-l]"), 2, 40).Draw(t, "groups")
		classes := rapid.SliceOfN(rapid.StringMatching("[x-z]"), len(groups), len(groups)).Draw(t, "classes")
		_, distinct := number(groups)
		for _, plan := range plans {
			splits, err := plan.Splits(classes, groups, 7)
			if err != nil && distinct > 4 {
				t.Fatalf("%v: %v", plan, err)
			}
			tests := make([]int, len(groups))
			for _, split := range splits {
				if len(split.Train) == 0 || len(split.Test) == 0 ||
					len(slices.Compact(slices.Clone(split.Train)))+len(split.Test) != len(groups) {
					t.Fatalf("%v: %v does not divide the items", plan, split)
				}
				for _, i := range split.Test {
					tests[i]++
					if slices.ContainsFunc(split.Train, func(j int) bool { return groups[j] == groups[i] }) {
						t.Fatalf("%v: group %s is on both sides", plan, groups[i])
					}
				}
			}
			if err == nil && (plan.Method == Folds || plan.Method == LeaveOneOut) &&
				(slices.Min(tests) != max(plan.Repeats, 1) || slices.Max(tests) != slices.Min(tests)) {
				t.Fatalf("%v: items are tested %v times", plan, tests)
			}
		}
	})
}

func TestSplitsAreStratifiedAndSeeded(t *testing.T) {
	classes := append(slices.Repeat([]string{"common"}, 40), slices.Repeat([]string{"rare"}, 10)...)
	var groups []string
	for i := range classes {
		groups = append(groups, fmt.Sprint(i))
	}
	for _, plan := range []Plan{{Method: Folds, Folds: 5, Repeats: 2}, {Method: Holdout, Share: 0.2, Repeats: 2}} {
		splits, _ := plan.Splits(classes, groups, 1)
		for _, split := range splits {
			if common, _ := slices.BinarySearch(split.Test, 40); common != 8 || len(split.Test) != 10 {
				t.Errorf("%v tests %v", plan, split.Test)
			}
		}
		same, _ := plan.Splits(classes, groups, 1)
		other, _ := plan.Splits(classes, groups, 2)
		if !reflect.DeepEqual(splits, same) || reflect.DeepEqual(splits, other) ||
			slices.Equal(splits[0].Test, splits[len(splits)/2].Test) {
			t.Errorf("%v: splits do not follow the seed and the repeat", plan)
		}
	}
}

func ExamplePlan_Splits() {
	classes := []string{"rest", "grip", "rest", "grip", "rest", "grip"}
	subjects := []string{"s1", "s1", "s2", "s2", "s3", "s3"}
	splits, _ := Plan{Method: LeaveOneOut}.Splits(classes, subjects, 1)
	for _, split := range splits {
		fmt.Println(split.Train, split.Test)
	}
	// Output:
	// [2 3 4 5] [0 1]
	// [0 1 4 5] [2 3]
	// [0 1 2 3] [4 5]
}
