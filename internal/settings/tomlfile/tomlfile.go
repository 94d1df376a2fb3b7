// Package tomlfile reads settings from TOML. It goes by way of JSON, so that
// a recipe and the copy of it in a model go through the same checks.
package tomlfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/internal/textable"
)

// Decode fills the struct that into points to, from text in any common encoding.
// Keys that are absent keep their values.
func Decode[T any](text []byte, into *T) error {
	text, err := textable.Decode(slices.Clone(text))
	if err != nil {
		return err
	}
	tree := map[string]any{}
	if err := toml.Unmarshal(text, &tree); err != nil {
		if place, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := place.Position()
			return fmt.Errorf("line %d: %s", line, strings.TrimPrefix(err.Error(), "toml: "))
		}
		return err
	}
	data, err := json.Marshal(tree)
	if err != nil {
		return errors.New("a number is nan or inf\ngive finite numbers")
	}
	return settings.FromJSON(data, into)
}
