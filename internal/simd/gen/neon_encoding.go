package main

import (
	"fmt"
	"strings"
)

// Go's assembler lacks most of Arm's vector arithmetic, so those instructions are written as words. Each has
// a comment in Arm's own syntax, and TestNEONWordsAreWhatTheirCommentsSay holds the two to a disassembler.

// A vreg is one of Arm's 32 vector registers.
type vreg uint32

func (r vreg) scalar() string { return fmt.Sprint("F", uint32(r)) }
func (r vreg) vector() string { return fmt.Sprint("V", uint32(r)) }

// A word is one encoded instruction.
type word struct {
	bits uint32
	text string
}

func (t *translator) word(w word) { fmt.Fprintf(t, "\tWORD $0x%08x // %s\n", w.bits, w.text) }

// An encoding is an instruction with zeros for its registers, and its text with a verb for each.
type encoding struct {
	bits uint32
	text string
}

func onWords(name string, bits uint32) encoding {
	return encoding{bits, name + " v%d.4s, v%d.4s, v%d.4s"}
}
func onBytes(name string, bits uint32) encoding {
	return encoding{bits, name + " v%d.16b, v%d.16b, v%d.16b"}
}
func onOne(name string, bits uint32) encoding { return encoding{bits, name + " v%d.4s, v%d.4s"} }

var (
	fadd, fsub     = onWords("fadd", 0x4e20d400), onWords("fsub", 0x4ea0d400)
	fmul, fdiv     = onWords("fmul", 0x6e20dc00), onWords("fdiv", 0x6e20fc00)
	fmla, fmls     = onWords("fmla", 0x4e20cc00), onWords("fmls", 0x4ea0cc00)
	fmaxnm, fminnm = onWords("fmaxnm", 0x4e20c400), onWords("fminnm", 0x4ea0c400)
	fcmeq, fcmgt   = onWords("fcmeq", 0x4e20e400), onWords("fcmgt", 0x6ea0e400)
	add, sub       = onWords("add", 0x4ea08400), onWords("sub", 0x6ea08400)
	zip1, zip2     = onWords("zip1", 0x4e803800), onWords("zip2", 0x4e807800)
	frsqrts        = onWords("frsqrts", 0x4ea0fc00)

	and, orr, eor = onBytes("and", 0x4e201c00), onBytes("orr", 0x4ea01c00), onBytes("eor", 0x6e201c00)
	bsl, bit, bif = onBytes("bsl", 0x6e601c00), onBytes("bit", 0x6ea01c00), onBytes("bif", 0x6ee01c00)
	ext12         = encoding{0x6e006000, "ext v%d.16b, v%d.16b, v%d.16b, #12"}

	fneg, fsqrt, frsqrte = onOne("fneg", 0x6ea0f800), onOne("fsqrt", 0x6ea1f800), onOne("frsqrte", 0x6ea1d800)
	scvtf, fcvtns        = onOne("scvtf", 0x4e21d800), onOne("fcvtns", 0x4e21a800)

	widenHalves = encoding{0x0f10a400, "sxtl v%d.4s, v%d.4h"}
	widenWords  = encoding{0x0f20a400, "sxtl v%d.2d, v%d.2s"}
	narrowWords = encoding{0x0e614800, "sqxtn v%d.4h, v%d.4s"}
)

// double returns the instruction for two lanes of 64 bits.
func (e encoding) double() encoding {
	return encoding{e.bits | 1<<22, strings.ReplaceAll(e.text, "4s", "2d")}
}

// of takes the destination, and then the sources from left to right.
func (e encoding) of(registers ...vreg) word {
	var numbers []any
	for i, r := range registers {
		e.bits |= uint32(r) << [...]int{0, 5, 16}[i]
		numbers = append(numbers, r)
	}
	return word{e.bits, fmt.Sprintf(e.text, numbers...)}
}

func mov(dst, src vreg) word {
	return word{orr.of(dst, src, src).bits, fmt.Sprintf("mov v%d.16b, v%d.16b", dst, src)}
}

func zeroed(dst vreg) word { return encoding{0x6f00e400, "movi v%d.2d, #0x0"}.of(dst) }

// A shift is an instruction that moves the bits of each lane by an immediate.
type shift struct {
	encoding
	laneBits int
	left     bool
}

var (
	shl  = shift{onOne("shl", 0x4f005400), 32, true}
	ushr = shift{onOne("ushr", 0x6f000400), 32, false}
	sshr = shift{onOne("sshr", 0x4f000400), 32, false}
	usra = shift{onOne("usra", 0x6f001400), 32, false}
)

func (s shift) double() shift {
	return shift{encoding{s.bits, s.encoding.double().text}, 64, s.left}
}

func (s shift) by(dst, src vreg, bits int) word {
	w, field := s.of(dst, src), 2*s.laneBits-bits
	if s.left {
		field = s.laneBits + bits
	}
	return word{w.bits | uint32(field)<<16, fmt.Sprintf("%s, #%d", w.text, bits)}
}
