package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scanemg/scanemg/internal/suggest"
)

const maxConfigBytes = 1 << 20

// applyConfig sets, from a TOML file whose keys are the flags' names, each flag
// that the command line left alone.
func applyConfig(flags *pflag.FlagSet, path string) error {
	if path == "" {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxConfigBytes+1))
	if err != nil {
		return err
	}
	if len(content) > maxConfigBytes {
		return fmt.Errorf("%s is over 1 MB, so it is no file of settings\ngive --config a TOML file of flags", path)
	}
	if err := setFlags(flags, content); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func setFlags(flags *pflag.FlagSet, content []byte) error {
	// Windows editors add a byte-order mark, or save UTF-16.
	content, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	if err != nil {
		return err
	}
	var settings map[string]any
	if err := toml.Unmarshal(content, &settings); err != nil {
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := syntax.Position()
			return fmt.Errorf("line %d: %w", line, err)
		}
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		flag := flags.Lookup(strings.ReplaceAll(key, "_", "-"))
		if flag == nil || flag.Name == "config" {
			var names []string
			flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
			return suggest.Unknown("setting", key,
				slices.DeleteFunc(names, func(name string) bool { return name == "config" }))
		}
		if flag.Changed {
			continue
		}
		values := flagValues(settings[key])
		if _, repeats := flag.Value.(pflag.SliceValue); !repeats {
			values = []string{strings.Join(values, ",")}
		}
		for _, value := range values {
			if err := flags.Set(flag.Name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// flagValues spells a TOML value as it would be typed: a list gives a value for
// each element, and a table gives key=value for each key.
func flagValues(value any) (values []string) {
	switch value := value.(type) {
	case []any:
		for _, element := range value {
			values = append(values, flagValues(element)...)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			values = append(values, key+"="+strings.Join(flagValues(value[key]), ","))
		}
	case float64: // without an exponent, so that 1e6 can be a count
		values = append(values, strconv.FormatFloat(value, 'f', -1, 64))
	default:
		values = append(values, fmt.Sprint(value))
	}
	return values
}
