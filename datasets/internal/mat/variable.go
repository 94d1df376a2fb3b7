package mat

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"
)

// Classes of array, and the flag of a complex one.
const (
	classCell    = 1
	classStruct  = 2
	classChar    = 4
	classSparse  = 5
	classDouble  = 6
	classSingle  = 7
	classUint64  = 15
	classOpaque  = 17
	flagComplex  = 0x800
	maxNameBytes = 256
)

// variable reads one matrix element. Inside a struct or a cell it takes the name that it is given.
func (r *reader) variable(body []byte, name string, depth int) error {
	if err := r.count(name, depth); err != nil {
		return err
	}
	if len(body) == 0 {
		r.Unreadable[name] = "empty"
		return nil
	}
	_, flags, err := r.next(&body)
	if err != nil || len(flags) < 4 {
		return errDamaged
	}
	class := r.order.Uint32(flags) & 0xff
	var shape []int
	if class != classOpaque { // which has no dimensions
		shape, err = r.shape(&body)
		if err != nil {
			return err
		}
	}
	_, ownName, err := r.next(&body)
	if err != nil || len(ownName) > maxNameBytes {
		return errDamaged
	}
	if depth == 0 {
		name = strings.ToValidUTF8(string(ownName), "?")
		if name == "" {
			return nil // MATLAB's own store of objects
		}
	}
	switch {
	case class == classCell:
		return r.members(body, name, elements(shape), []string{""}, depth)
	case class == classStruct:
		fields, err := r.fieldNames(&body)
		if err != nil {
			return err
		}
		return r.members(body, name, elements(shape), fields, depth)
	case class == classChar:
		r.characters(body, name, shape[0])
	case class == classSparse:
		r.Unreadable[name] = "sparse"
	case class < classDouble || class > classUint64:
		r.Unreadable[name] = "an object"
	case r.order.Uint32(flags)&flagComplex != 0:
		r.Unreadable[name] = "complex"
	case r.canHold(name, shape):
		return r.numbers(body, name, shape, class > classSingle)
	}
	return nil
}

// shape returns an array's dimensions, squeezed.
func (r *reader) shape(body *[]byte) ([]int, error) {
	_, data, err := r.next(body)
	if err != nil || len(data) < 8 {
		return nil, errDamaged
	}
	var dimensions []int
	for ; len(data) >= 4; data = data[4:] {
		length := int32(r.order.Uint32(data))
		if length < 0 {
			return nil, errDamaged
		}
		dimensions = append(dimensions, int(length))
	}
	return squeeze(dimensions), nil
}

func (r *reader) fieldNames(body *[]byte) (fields []string, err error) {
	_, data, err := r.next(body)
	if err != nil || len(data) != 4 {
		return nil, errDamaged
	}
	length := int(r.order.Uint32(data))
	_, data, err = r.next(body)
	if err != nil || len(data) > 0 && (length < 1 || length > maxNameBytes || len(data)/length > maxVariables) {
		return nil, errDamaged
	}
	for ; len(data) > 0 && len(data) >= length; data = data[length:] {
		field, _, _ := bytes.Cut(data[:length], []byte{0})
		fields = append(fields, "."+strings.ToValidUTF8(string(field), "?"))
	}
	return fields, nil
}

// members reads the fields of each item of a struct array. A cell array has one field, with no name.
func (r *reader) members(body []byte, name string, count int, fields []string, depth int) error {
	for item := 0; item < count && len(fields) > 0; item++ {
		prefix := name
		if count > 1 || fields[0] == "" {
			prefix += "." + strconv.Itoa(item+1)
		}
		for _, field := range fields {
			kind, member, err := r.next(&body)
			if err != nil || kind != typeMatrix {
				return errDamaged
			}
			if err := r.variable(member, prefix+field, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// numbers reads an array's values, which may be stored in a narrower type than its class.
func (r *reader) numbers(body []byte, name string, shape []int, whole bool) error {
	kind, data, err := r.next(&body)
	encoding, ok := numericTypes[kind]
	if err != nil || !ok {
		return errDamaged
	}
	encoding.BigEndian = r.order == binary.BigEndian
	return r.addNumbers(name, shape, whole, encoding, data)
}

// characters reads text. Damaged text is left empty, as the numbers do not need it.
func (r *reader) characters(body []byte, name string, rows int) {
	kind, data, _ := r.next(&body)
	encoding, isNumbers := numericTypes[kind]
	encoding.BigEndian = r.order == binary.BigEndian
	switch {
	case isNumbers:
		r.addCharacters(name, rows, encoding, data)
	case kind == typeUTF8 && len(data) <= maxCharacters:
		r.addText(name, bytes.Runes(data), rows)
	default:
		r.addText(name, nil, 0)
	}
}
