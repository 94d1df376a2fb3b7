package main

import (
	"log"
	"strings"
)

// lanewise holds the instructions that have one counterpart, with the same operands.
var lanewise = map[string]encoding{
	"VADDPS": fadd, "VSUBPS": fsub, "VMULPS": fmul, "VDIVPS": fdiv, "VMAXPS": fmaxnm, "VMINPS": fminnm,
	"VADDPD": fadd.double(), "VSUBPD": fsub.double(), "VMULPD": fmul.double(), "VDIVPD": fdiv.double(),
	"VMINPD": fminnm.double(), "VPADDD": add, "VPSUBD": sub, "VANDPS": and, "VORPS": orr, "VXORPS": eor,
	"VUNPCKLPS": zip1, "VUNPCKHPS": zip2,
}

var unary = map[string]encoding{"VSQRTPS": fsqrt, "VCVTDQ2PS": scvtf, "VCVTPS2DQ": fcvtns}

// source returns the register of an operand, which is loaded first if it is in memory.
func (t *translator) source(operand string) vreg {
	if isVector(operand) {
		return vectorNamed(operand)
	} else if held, ok := t.held[operand]; ok {
		return held
	}
	t.emit("FMOVQ", t.place(operand), loadedVector.scalar())
	return loadedVector
}

// set copies or loads an operand into a register.
func (t *translator) set(dst vreg, operand string) {
	if _, held := t.held[operand]; !held && isMemory(operand) {
		t.emit("FMOVQ", t.place(operand), dst.scalar())
	} else {
		t.copy(dst, t.source(operand))
	}
}

func (t *translator) copy(dst, src vreg) {
	if dst != src {
		t.word(mov(dst, src))
	}
}

// vectorInstruction takes the operands in Go's order: the destination last, and the sources from right to left.
func (t *translator) vectorInstruction(opcode string, operands []string) {
	first, last := operands[0], operands[len(operands)-1]
	if isMemory(last) {
		store := map[string]string{"VMOVUPS": "FMOVQ", "VMOVSD": "FMOVD", "VMOVQ": "FMOVD"}[opcode]
		if store == "" {
			log.Fatalf("%s to memory has no translation", opcode)
		}
		t.emit(store, vectorNamed(first).scalar(), t.place(last))
		return
	}
	if strings.HasPrefix(opcode, "VMOVMSK") {
		t.gatherSigns(whole(last), vectorNamed(first), opcode == "VMOVMSKPD")
		return
	}
	dst := vectorNamed(last)
	if e, ok := lanewise[opcode]; ok && opcode == "VXORPS" && first == operands[1] {
		t.word(zeroed(dst))
	} else if ok {
		t.word(e.of(dst, vectorNamed(operands[1]), t.source(first)))
	} else if e, ok := unary[opcode]; ok {
		t.word(e.of(dst, t.source(first)))
	} else if strings.HasPrefix(opcode, "VF") {
		t.fused(opcode, first, vectorNamed(operands[1]), dst)
	} else {
		t.special(opcode, operands, dst)
	}
}

// fused translates a multiply-add. Arm's always adds to its destination.
func (t *translator) fused(opcode, first string, second, dst vreg) {
	e := fmla
	if strings.HasPrefix(opcode, "VFNMADD") {
		e = fmls
	}
	if strings.HasSuffix(opcode, "PD") {
		e = e.double()
	}
	switch strings.TrimRight(opcode, "PSD") {
	case "VFMADD231", "VFNMADD231":
		t.word(e.of(dst, second, t.source(first)))
	case "VFMSUB231":
		t.word(fneg.of(dst, dst))
		t.word(e.of(dst, second, t.source(first)))
	case "VFMADD213", "VFNMADD213":
		t.set(spareVector, first)
		t.word(e.of(spareVector, dst, second))
		t.copy(dst, spareVector)
	default:
		log.Fatalf("%s has no translation", opcode)
	}
}

func (t *translator) special(opcode string, operands []string, dst vreg) {
	first := operands[0]
	if opcode == "VCMPPS" || opcode == "VCMPPD" || opcode == "VSHUFPS" || opcode == "VPALIGNR" {
		t.withImmediate(opcode+" "+first, dst, vectorNamed(operands[2]), t.source(operands[1]))
		return
	}
	switch opcode {
	case "VMOVUPS", "VMOVAPS", "VMOVDQU":
		t.set(dst, first)
	case "VBROADCASTSS", "VMOVDDUP":
		t.broadcast(dst, first, opcode == "VMOVDDUP")
	case "VPSLLD":
		t.word(shl.by(dst, vectorNamed(operands[1]), immediate(first)))
	case "VPSRLD":
		t.word(ushr.by(dst, vectorNamed(operands[1]), immediate(first)))
	case "VPSRAD":
		t.word(sshr.by(dst, vectorNamed(operands[1]), immediate(first)))
	case "VRSQRTPS": // Arm's estimate has 8 bits, and needs a step to pass the 12 of x86's
		x := vectorNamed(first)
		t.word(frsqrte.of(spareVector, x))
		t.word(fmul.of(dst, x, spareVector))
		t.word(frsqrts.of(dst, dst, spareVector))
		t.word(fmul.of(dst, dst, spareVector))
	case "VBLENDVPS":
		t.blend(dst, vectorNamed(first), t.source(operands[1]), vectorNamed(operands[2]))
	case "VCVTDQ2PD":
		t.word(widenWords.of(dst, vectorNamed(first)))
		t.word(scvtf.double().of(dst, dst))
	case "VPMOVSXWD":
		t.emit("FMOVD", t.place(first), dst.scalar())
		t.word(widenHalves.of(dst, dst))
	case "VPACKSSDW": // only the lower half is set
		t.word(narrowWords.of(dst, vectorNamed(operands[1])))
	case "VCVTSI2SDQ": // only the lowest lane is set
		t.emit("SCVTFD", whole(first), dst.scalar())
	default:
		log.Fatalf("%s has no translation", opcode)
	}
}

// withImmediate translates the forms in use of the instructions whose immediate says what they do.
func (t *translator) withImmediate(form string, dst, left, right vreg) {
	switch form {
	case "VCMPPS $0x11":
		t.word(fcmgt.of(dst, right, left))
	case "VCMPPD $0x1e":
		t.word(fcmgt.double().of(dst, left, right))
	case "VCMPPD $0x00":
		t.word(fcmeq.double().of(dst, left, right))
	case "VSHUFPS $0x44":
		t.word(zip1.double().of(dst, left, right))
	case "VSHUFPS $0xee":
		t.word(zip2.double().of(dst, left, right))
	case "VPALIGNR $0x0c":
		t.word(ext12.of(dst, right, left))
	default:
		log.Fatalf("%s has no translation", form)
	}
}

func (t *translator) broadcast(dst vreg, operand string, double bool) {
	load, lanes, lowest := "FMOVS", ".S4", ".S[0]"
	if double {
		load, lanes, lowest = "FMOVD", ".D2", ".D[0]"
	}
	switch {
	case isVector(operand):
		t.emit("VDUP", vectorNamed(operand).vector()+lowest, dst.vector()+lanes)
	case strings.HasSuffix(operand, "(FP)"):
		t.emit(load, operand, dst.scalar())
		t.emit("VDUP", dst.vector()+lowest, dst.vector()+lanes)
	default:
		place := t.place(operand)
		if !strings.HasPrefix(place, "(") { // this load takes no offset
			t.emit("MOVD", "$"+place, spareRegister)
			place = "(" + spareRegister + ")"
		}
		t.emit("VLD1R", place, "["+dst.vector()+lanes+"]")
	}
}

// blend chooses the form that overwrites the operand which is also the destination.
func (t *translator) blend(dst, mask, then, otherwise vreg) {
	switch dst {
	case otherwise:
		t.word(bit.of(dst, then, mask))
	case then:
		t.word(bif.of(dst, otherwise, mask))
	default:
		t.copy(dst, mask)
		t.word(bsl.of(dst, then, otherwise))
	}
}

// gatherSigns sets a bit of a general register for each lane of a mask.
func (t *translator) gatherSigns(dst string, mask vreg, double bool) {
	upper := spareRegister + "<<1"
	if double {
		t.word(ushr.double().by(spareVector, mask, 63))
	} else {
		t.word(ushr.by(spareVector, mask, 31))
		t.word(usra.double().by(spareVector, spareVector, 31))
		upper = spareRegister + "<<2"
	}
	t.emit("VMOV", spareVector.vector()+".S[0]", dst)
	t.emit("VMOV", spareVector.vector()+".S[2]", spareRegister)
	t.emit("ORR", upper, dst)
	t.sum = ""
}
