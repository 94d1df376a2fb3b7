package classify

import (
	"cmp"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/internal/settings/tomlfile"
	"github.com/scanemg/scanemg/internal/suggest"
)

//go:embed recipes/*.toml
var builtIn embed.FS

const (
	recipeVersion  = 1
	maxRecipeBytes = 1 << 20
	maxRate        = 1e6 // Hz
)

// A Recipe chooses each stage of the pipeline. Its TOML keys are the JSON keys of its fields.
type Recipe struct {
	Version     int    `json:"version"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Notice is shown with every result.
	Notice string `json:"notice,omitempty"`
	// NeedsUnit refuses recordings of unknown unit, as the needle features do by themselves.
	NeedsUnit bool `json:"needs_unit,omitempty"`
	Extraction
	classifier.Settings
	Vote Vote `json:"vote"`
}

// Extraction is the part of a recipe that turns a recording into rows of features. Nothing in it is fitted.
type Extraction struct {
	// Rate is that to which recordings are resampled, in Hz. 0 stands for the commonest in the training data.
	Rate float64 `json:"rate"`
	// Causal runs filters forwards only, as live use needs. Otherwise they have zero phase.
	Causal        bool               `json:"causal"`
	Conditioning  Conditioning       `json:"conditioning"`
	Decomposition Decomposition      `json:"decomposition"`
	Windows       Windows            `json:"windows"`
	Features      features.WindowSet `json:"features"`
	// Scan, unless nil, takes the place of all these.
	Scan *ScanExtraction `json:"scan,omitempty"`
}

// Recipes returns the names of the built-in recipes.
func Recipes() (names []string) {
	files, _ := builtIn.ReadDir("recipes") // embedded, so it cannot fail
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), ".toml"))
	}
	slices.Sort(names)
	return names
}

// RecipeText returns the TOML of a built-in recipe.
func RecipeText(name string) ([]byte, error) {
	if !slices.Contains(Recipes(), name) {
		return nil, SettingsError{suggest.Unknown("recipe", name, Recipes())}
	}
	return builtIn.ReadFile("recipes/" + name + ".toml")
}

// LoadRecipe returns the built-in recipe of that name, or else the one in the file at that path.
func LoadRecipe(nameOrPath string) (Recipe, error) {
	text, unknown := RecipeText(nameOrPath)
	if unknown != nil {
		file, err := os.Open(nameOrPath)
		if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, `./\`) {
			return Recipe{}, unknown
		} else if err != nil {
			return Recipe{}, err
		}
		defer file.Close()
		text, err = io.ReadAll(io.LimitReader(file, maxRecipeBytes+1))
		if err != nil {
			return Recipe{}, err
		}
	}
	r, err := ParseRecipe(text)
	if err != nil {
		return r, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	r.Name = cmp.Or(r.Name, strings.TrimSuffix(filepath.Base(nameOrPath), ".toml"))
	return r, nil
}

// ParseRecipe reads and checks a recipe's TOML. Keys that are left out take their defaults.
func ParseRecipe(text []byte) (Recipe, error) {
	r := Recipe{
		Version:    recipeVersion,
		Extraction: Extraction{Causal: true},
		Settings:   classifier.DefaultSettings(),
		Vote:       Vote{Rule: "majority"},
	}
	if len(text) > maxRecipeBytes {
		return r, SettingsError{errors.New("this is too large for a recipe\nsee 'scanemg recipe surface' for one")}
	}
	if err := tomlfile.Decode(text, &r); err != nil && r.Version <= recipeVersion { // a newer one has keys of its own
		return r, SettingsError{err}
	}
	return r, r.Validate()
}

// Validate reports a setting that no recordings could satisfy.
func (r Recipe) Validate() error {
	if r.Version > recipeVersion {
		return SettingsError{fmt.Errorf("the recipe has version %d, and this program knows %d\nupdate scanemg",
			r.Version, recipeVersion)}
	}
	err := cmp.Or(settings.Within("version", r.Version, 1, recipeVersion), r.Settings.Validate(), r.Windows.validate(),
		settings.Within("rate", r.Rate, 0, maxRate), settings.OneOf("vote rule", r.Vote.Rule, "majority", "mean"))
	if err == nil && r.Scan != nil {
		err = r.validateScans()
	} else if err == nil {
		// Every frequency that any recording can hold fits the highest rate.
		_, err = features.NewWindowExtractor(r.Features, features.WindowSignal{
			Channels: []string{"ch1"}, Rate: cmp.Or(r.Rate, maxRate), Unit: microvolts,
		})
		if err != nil {
			err = fmt.Errorf("features: %w", err)
		}
	}
	if err != nil {
		return SettingsError{err}
	}
	return nil
}

// differences names the keys in which two extractions differ.
func (e Extraction) differences(other Extraction) (keys []string) {
	members := func(e Extraction) (m map[string]json.RawMessage) {
		data, _ := json.Marshal(e) // a valid recipe holds only finite numbers
		_ = json.Unmarshal(data, &m)
		return m
	}
	mine, theirs := members(e), members(other)
	all := maps.Clone(mine)
	maps.Copy(all, theirs)
	for _, key := range slices.Sorted(maps.Keys(all)) {
		if !slices.Equal(mine[key], theirs[key]) {
			keys = append(keys, key)
		}
	}
	return keys
}
