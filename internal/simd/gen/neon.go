package main

import (
	"cmp"
	"fmt"
	"log"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// avo knows no Arm, so a NEON kernel is first written for 128-bit vectors in avo's notation, which also gives
// it registers. A translator then turns each of those instructions into one or a few of Arm's.
type translator struct {
	strings.Builder
	// held maps each constant that has a spare register to that.
	held map[string]vreg
	// sum is what the address register holds, as a base and an index, or "".
	sum string
}

// The translator's own registers.
const (
	addressRegister, spareRegister = "R16", "R17"
	spareVector, loadedVector      = vreg(30), vreg(31)
)

var (
	wholeRegisters = []string{
		"AX", "CX", "DX", "BX", "BP", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13", "R14", "R15",
	}
	lowBytes = map[string]string{"AL": "AX", "CL": "CX", "DL": "DX", "BL": "BX"}

	vectorPattern    = regexp.MustCompile(`\bX(\d+)\b`)
	constantPattern  = regexp.MustCompile(`\w+<>\+\d+\(SB\)`)
	broadcastPattern = regexp.MustCompile(`VBROADCAST|VMOVDDUP`)
	memoryPattern    = regexp.MustCompile(`^(-?\d*)\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
)

// translate returns one function, from its TEXT line on, in Arm's assembly.
func translate(function string) string {
	var t translator
	head, body, _ := strings.Cut(function, "\n")
	t.WriteString(regexp.MustCompile(`\$\d+-`).ReplaceAllString(head, "$$0-") + "\n")
	t.holdConstants(body)
	for line := range strings.Lines(body) {
		opcode, operands, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch {
		case opcode == "" || opcode == "//":
		case strings.HasSuffix(opcode, ":"):
			t.WriteString("\n" + opcode + "\n")
			t.sum = ""
		case strings.HasPrefix(opcode, "V"):
			t.vectorInstruction(opcode, strings.Split(strings.TrimSpace(operands), ", "))
		default:
			t.integerInstruction(opcode, strings.Split(strings.TrimSpace(operands), ", "))
		}
	}
	return t.String()
}

// holdConstants loads the most used constants into the registers that the function leaves free.
func (t *translator) holdConstants(body string) {
	var free vreg
	for _, name := range vectorPattern.FindAllString(body, -1) {
		free = max(free, vectorNamed(name)+1)
	}
	if free > spareVector {
		log.Fatalf("%sneeds the translator's own registers", t.String())
	}
	uses := map[string]int{}
	for line := range strings.Lines(body) {
		if name := constantPattern.FindString(line); name != "" && !broadcastPattern.MatchString(line) {
			uses[name]++
		}
	}
	names := slices.Sorted(maps.Keys(uses))
	slices.SortStableFunc(names, func(a, b string) int { return uses[b] - uses[a] })
	t.held = map[string]vreg{}
	for _, name := range names[:min(len(names), int(spareVector-free))] {
		t.emit("FMOVQ", t.place(name), free.scalar())
		t.held[name] = free
		free++
	}
}

func (t *translator) emit(opcode string, operands ...string) {
	t.WriteString(strings.TrimRight("\t"+opcode+" "+strings.Join(operands, ", "), " ") + "\n")
}

func isVector(operand string) bool { return vectorPattern.FindString(operand) == operand }
func isMemory(operand string) bool { return strings.HasSuffix(operand, ")") }

func vectorNamed(name string) vreg {
	number, err := strconv.Atoi(name[1:])
	check(err)
	return vreg(number)
}

// whole returns an immediate as it is, and Arm's counterpart of a general register.
func whole(operand string) string {
	if strings.HasPrefix(operand, "$") {
		return "$" + strconv.Itoa(immediate(operand))
	}
	number := slices.Index(wholeRegisters, cmp.Or(lowBytes[operand], operand))
	if number < 0 {
		log.Fatalf("%s is no general register", operand)
	}
	return "R" + strconv.Itoa(number)
}

func immediate(operand string) int {
	value, err := strconv.ParseInt(operand[1:], 0, 64)
	check(err)
	return int(value)
}

// place returns a memory operand in a form that Arm can address. An index is first added to its base.
func (t *translator) place(operand string) string {
	switch {
	case strings.HasSuffix(operand, "(FP)"):
		return operand
	case strings.HasSuffix(operand, "(SB)"):
		t.emit("MOVD", "$"+operand, spareRegister)
		return "(" + spareRegister + ")"
	}
	parts := memoryPattern.FindStringSubmatch(operand)
	offset, base, index, scale := parts[1], whole(parts[2]), parts[3], parts[4]
	if index == "" {
		return fmt.Sprintf("%s(%s)", offset, base)
	}
	shifted := fmt.Sprintf("%s<<%d", whole(index), strings.Index("1248", scale))
	if t.sum != base+shifted {
		t.emit("ADD", shifted, base, addressRegister)
		t.sum = base + shifted
	}
	return fmt.Sprintf("%s(%s)", offset, addressRegister)
}

var jumps = map[string]string{"JL": "BLT", "JGE": "BGE", "JG": "BGT", "JZ": "BEQ", "JNZ": "BNE", "JMP": "B"}

var arithmetic = map[string]string{"ADDQ": "ADD", "SUBQ": "SUB", "SHLQ": "LSL", "ORQ": "ORR", "XORQ": "EOR"}

// integerInstruction sets the flags only where a kernel goes on to test them: in DECQ, CMPQ and TESTB.
func (t *translator) integerInstruction(opcode string, operands []string) {
	from, to := operands[0], operands[len(operands)-1]
	switch {
	case jumps[opcode] != "":
		t.emit(jumps[opcode], to)
	case arithmetic[opcode] != "":
		t.emit(arithmetic[opcode], whole(from), whole(to))
	case opcode == "RET":
		t.emit("RET")
	case opcode == "INCQ":
		t.emit("ADD", "$1", whole(to))
	case opcode == "DECQ":
		t.emit("SUBS", "$1", whole(to))
	case opcode == "CMPQ":
		t.emit("CMP", whole(to), whole(from))
	case opcode == "TESTB":
		t.emit("TST", "$0xff", whole(to))
	case opcode == "CMOVQGT":
		t.emit("CSEL", "GT", whole(from), whole(to), whole(to))
	case opcode == "LEAQ":
		t.emit("MOVD", "$"+t.place(from), whole(to))
	case opcode == "ORB" && isMemory(to):
		place := t.place(to)
		t.emit("MOVBU", place, spareRegister)
		t.emit("ORR", whole(from), spareRegister)
		t.emit("MOVB", spareRegister, place)
	default:
		t.move(opcode, from, to)
	}
	if !isMemory(to) {
		t.sum = ""
	}
}

func (t *translator) move(opcode, from, to string) {
	move, known := map[string]string{"MOVQ": "MOVD", "MOVB": "MOVBU", "MOVLQSX": "MOVW"}[opcode]
	switch {
	case !known:
		log.Fatalf("%s has no translation", opcode)
	case isMemory(from):
		t.emit(move, t.place(from), whole(to))
	case isMemory(to):
		t.emit(move, whole(from), t.place(to))
	default:
		t.emit(move, whole(from), whole(to))
	}
}
