package hdf5

// A Link is a named member of a group.
type Link struct {
	Name    string
	Address Address
}

// Links returns the members of a group. Soft and external links are left out.
func (o *Object) Links() (links []Link, err error) {
	for _, m := range o.messages {
		switch r := o.file.over(m.body); m.kind {
		case messageSymbolTable:
			return o.file.symbolTable(r.address(), r.address())
		case messageLink:
			if link, isHard := r.link(); r.failed {
				return nil, ErrDamaged
			} else if isHard {
				links = append(links, link)
			}
		case messageLinkInfo:
			r.skip(1)
			r.bytes(8 * (r.uint(1) & 1)) // the latest creation index
			if r.address() != undefined {
				return nil, UnsupportedError("groups in a fractal heap")
			}
		}
	}
	return links, nil
}

// link reads a link message (IV.A.2.g).
func (r *reader) link() (link Link, isHard bool) {
	const hasOrder, hasType, hasCharacterSet = 0x04, 0x08, 0x10
	r.skip(1)
	flags := r.uint(1)
	isHard = flags&hasType == 0 || r.uint(1) == 0
	if flags&hasOrder != 0 {
		r.skip(8)
	}
	if flags&hasCharacterSet != 0 {
		r.skip(1)
	}
	link.Name = text(r.bytes(r.uint(1 << (flags & 3))))
	if isHard {
		link.Address = r.address()
	}
	return link, isHard
}

// symbolTable reads the members of a group whose tree leads to symbol nodes (III.B) and whose heap has the names
// (III.D).
func (f *File) symbolTable(tree, heap Address) (links []Link, err error) {
	const scratchBytes = 24
	header := f.at(heap)
	header.expect("HEAP")
	header.skip(4)
	size := header.length()
	header.length() // the free list
	names := f.at(header.address()).bytes(size)
	err = f.walk(tree, f.lengthSize, func(_ []byte, leaf Address) error {
		r := f.at(leaf)
		r.expect("SNOD")
		r.skip(2)
		for range r.uint(2) {
			name, address := r.address(), r.address()
			r.skip(scratchBytes)
			if name >= Address(len(names)) || r.failed || !f.step() {
				return ErrDamaged
			}
			link := Link{text(names[name:]), address}
			if err := f.spend(int64(64 + len(link.Name))); err != nil {
				return err
			}
			if address != undefined {
				links = append(links, link)
			}
		}
		return r.err()
	})
	return links, err
}

// walk visits the leaves of a B-tree of version 1 (III.A.1) in order, each with the key before it.
func (f *File) walk(root Address, keySize int, visit func(key []byte, leaf Address) error) error {
	const levels = 256
	return f.walkBelow(levels, root, keySize, visit)
}

func (f *File) walkBelow(above uint64, node Address, keySize int, visit func([]byte, Address) error) error {
	r := f.at(node)
	r.expect("TREE")
	r.skip(1)
	level, entries := r.uint(1), r.uint(2)
	r.skip(2 * f.offsetSize) // the siblings
	for range entries {
		key, child := r.bytes(uint64(keySize)), r.address()
		var err error
		switch {
		case r.failed || level >= above:
			err = ErrDamaged
		case level == 0:
			err = visit(key, child)
		default:
			err = f.walkBelow(level, child, keySize, visit)
		}
		if err != nil {
			return err
		}
	}
	return r.err()
}
