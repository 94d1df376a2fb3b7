// Package settings decodes nested settings strictly, with errors that name the key.
//
// Settings are structs with json tags. The physics checks its values here, so the package
// links no file library: TOML is in tomlfile.
package settings

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/suggest"
)

// FromJSON fills the struct that into points to. Keys that are absent keep their values.
func FromJSON[T any](data []byte, into *T) error {
	return decode(data, reflect.ValueOf(into).Elem())
}

type object = map[string]json.RawMessage

func decode(data []byte, into reflect.Value) error {
	if _, custom := into.Addr().Interface().(json.Unmarshaler); custom || into.Kind() != reflect.Struct {
		err := json.Unmarshal(data, into.Addr().Interface())
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return fmt.Errorf("found %.40s where %s belongs", data, describe(mismatch.Type))
		}
		return err
	}
	var members object
	if err := decode(data, reflect.ValueOf(&members).Elem()); err != nil {
		return err
	}
	return decodeMembers(members, into)
}

func decodeMembers(members object, into reflect.Value) error {
	var keys []string
	fields := map[string][]int{}
	for _, field := range reflect.VisibleFields(into.Type()) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" && key != "-" {
			keys, fields[key] = append(keys, key), field.Index
		}
	}
	// Keys go in the order of the fields, so that a version is known before any other key fails.
	for _, key := range keys {
		if value, given := members[key]; given {
			if err := decode(value, into.FieldByIndex(fields[key])); err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if fields[key] == nil {
			return suggest.Unknown("key", key, keys)
		}
	}
	return nil
}

func describe(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.Int, reflect.Uint64:
		return "a whole number"
	case reflect.Float64:
		return "a number"
	case reflect.String:
		return "text in quotes"
	case reflect.Slice, reflect.Array:
		return "a list"
	}
	return "a table"
}

// A Registry holds the kinds of some stage, each a struct with settings of its own behind the interface T.
// In a file, the member Key of a table names its kind.
type Registry[T any] struct {
	Key   string
	kinds map[string]func() T
}

// Add registers a kind. withDefaults returns a pointer to a new struct.
func (r *Registry[T]) Add(name string, withDefaults func() T) {
	if r.kinds == nil {
		r.kinds = map[string]func() T{}
	}
	r.kinds[name] = withDefaults
}

// Name returns the name under which the type of value was added.
func (r *Registry[T]) Name(value T) string {
	for name, withDefaults := range r.kinds {
		if reflect.TypeOf(withDefaults()) == reflect.TypeOf(value) {
			return name
		}
	}
	return ""
}

// Decode returns the stage that a JSON object describes.
func (r *Registry[T]) Decode(data []byte) (value T, err error) {
	var members object
	if err := decode(data, reflect.ValueOf(&members).Elem()); err != nil {
		return value, err
	}
	names := slices.Sorted(maps.Keys(r.kinds))
	var name string
	if json.Unmarshal(members[r.Key], &name) != nil {
		return value, fmt.Errorf("no %s is named\nset %[1]s to one of %s", r.Key, strings.Join(names, ", "))
	}
	withDefaults, ok := r.kinds[name]
	if !ok {
		return value, suggest.Unknown(r.Key, name, names)
	}
	delete(members, r.Key)
	value = withDefaults()
	if err := decodeMembers(members, reflect.ValueOf(value).Elem()); err != nil {
		return value, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

// Encode is the inverse of Decode.
func (r *Registry[T]) Encode(value T) (json.RawMessage, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	members := object{}
	if err := json.Unmarshal(data, &members); err != nil {
		return nil, err
	}
	members[r.Key] = fmt.Appendf(nil, "%q", r.Name(value))
	return json.Marshal(members)
}

// DecodeList returns the stages of a JSON array.
func (r *Registry[T]) DecodeList(data []byte) ([]T, error) {
	var items []json.RawMessage
	if json.Unmarshal(data, &items) != nil {
		return nil, errors.New("this must be a list of tables\nput double brackets round the heading of each")
	}
	var values []T
	for _, item := range items {
		value, err := r.Decode(item)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// EncodeList is the inverse of DecodeList.
func (r *Registry[T]) EncodeList(values []T) (data []byte, err error) {
	items := make([]json.RawMessage, len(values))
	for i, value := range values {
		items[i], err = r.Encode(value)
		if err != nil {
			return nil, err
		}
	}
	return json.Marshal(items)
}

// OneOf returns an error unless value is among the choices.
func OneOf(what, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return suggest.Unknown(what, value, choices)
}

// Within returns an error unless the value of a key lies from low to high.
func Within[N int | float64](key string, value, low, high N) error {
	if value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("%s is %v\ngive %v to %v", key, value, low, high)
}
