package mat

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/hdf5"
)

// An hdf5Reader reads a file of version 7.3. Each variable is an object whose attribute MATLAB_class gives its
// class and whose dimensions are MATLAB's in reverse. Cells and struct arrays hold references to other objects.
type hdf5Reader struct {
	*File
	source *hdf5.File
}

func (f *File) readHDF5(data []byte) error {
	source, err := hdf5.Open(data)
	if err == nil {
		err = hdf5Reader{f, source}.root()
	}
	var unsupported hdf5.UnsupportedError
	if errors.As(err, &unsupported) {
		return fmt.Errorf("the MAT file has %w, which scanemg does not read%s", err, resave)
	} else if errors.Is(err, hdf5.ErrDamaged) {
		return errDamaged
	}
	return err
}

func (r hdf5Reader) root() error {
	root, err := r.source.Object(r.source.Root)
	if err != nil {
		return err
	}
	links, err := root.Links()
	for _, link := range links {
		// #refs# and #subsystem# hold what other variables refer to.
		if err == nil && !strings.HasPrefix(link.Name, "#") {
			err = r.variable(link.Address, strings.ToValidUTF8(link.Name, "?"), 0)
		}
	}
	return err
}

func classOf(object *hdf5.Object) string {
	attribute, _ := object.Attribute("MATLAB_class")
	return strings.Join(attribute.Strings(), "")
}

var numericClasses = []string{
	"", "double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
}

func (r hdf5Reader) variable(address hdf5.Address, name string, depth int) error {
	if err := r.count(name, depth); err != nil {
		return err
	}
	object, err := r.source.Object(address)
	if err != nil {
		return err
	}
	class := classOf(object)
	_, isEmpty := object.Attribute("MATLAB_empty")
	_, isSparse := object.Attribute("MATLAB_sparse")
	switch {
	case isEmpty && class == "char":
		r.addText(name, nil, 0)
	case isEmpty:
		r.Unreadable[name] = "empty"
	case isSparse:
		r.Unreadable[name] = "sparse"
	case object.IsGroup() && (class == "struct" || class == ""):
		return r.fields(object, name, depth)
	case !object.IsGroup() && (class == "cell" || class == "char" || slices.Contains(numericClasses, class)):
		return r.dataSet(object, name, class, depth)
	default:
		r.Unreadable[name] = "an object"
	}
	return nil
}

func (r hdf5Reader) dataSet(object *hdf5.Object, name, class string, depth int) error {
	a, err := object.Describe()
	if err != nil {
		return err
	}
	slices.Reverse(a.Shape)
	shape := squeeze(a.Shape)
	switch {
	case a.Class == hdf5.Compound:
		r.Unreadable[name] = "complex"
		return nil
	case a.Class != hdf5.Reference && !a.Valid():
		r.Unreadable[name] = "an object"
		return nil
	case a.Class != hdf5.Reference && class != "char" && !r.canHold(name, shape):
		return nil
	}
	a, err = object.Read()
	if err != nil {
		return err
	}
	switch {
	case a.Class == hdf5.Reference:
		for i, item := range a.References() {
			if err := r.variable(item, name+"."+strconv.Itoa(i+1), depth+1); err != nil {
				return err
			}
		}
	case class == "char":
		r.addCharacters(name, shape[0], a.Encoding, a.Data)
	default:
		return r.addNumbers(name, shape, a.Class == hdf5.Integer, a.Encoding, a.Data)
	}
	return nil
}

// fields reads a struct. In a struct array each field is a list of references, with no class of its own.
func (r hdf5Reader) fields(group *hdf5.Object, name string, depth int) error {
	links, err := group.Links()
	if err != nil {
		return err
	}
	attribute, _ := group.Attribute("MATLAB_fields")
	order := map[string]int{}
	for i, field := range attribute.Strings() {
		order[field] = i
	}
	slices.SortStableFunc(links, func(a, b hdf5.Link) int { return cmp.Compare(order[a.Name], order[b.Name]) })
	members, items := make([][]hdf5.Address, len(links)), 0
	for i, link := range links {
		members[i], err = r.items(link.Address)
		if err != nil {
			return err
		}
		if i > 0 && len(members[i]) != items || len(members[i])*len(links) > maxVariables {
			return errDamaged
		}
		items = len(members[i])
	}
	for item := range items {
		prefix := name
		if items > 1 {
			prefix += "." + strconv.Itoa(item+1)
		}
		for i, link := range links {
			field := prefix + "." + strings.ToValidUTF8(link.Name, "?")
			if err := r.variable(members[i][item], field, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// items returns a field's value in each item of its struct.
func (r hdf5Reader) items(field hdf5.Address) ([]hdf5.Address, error) {
	object, err := r.source.Object(field)
	if err != nil || object.IsGroup() || classOf(object) != "" {
		return []hdf5.Address{field}, err
	}
	if a, err := object.Describe(); err != nil || a.Class != hdf5.Reference {
		return []hdf5.Address{field}, err
	}
	a, err := object.Read()
	if err != nil {
		return nil, err
	}
	return a.References(), nil
}
